"""Bounds from counting, for tasks that are fixed in time."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from relaxations.lp import Ints


def largest_overlaps(start: Ints, end: Ints) -> Ints:
    """For each task, the most that are under way at one time during it, itself included."""
    times = np.sort(start)
    under_way = np.searchsorted(times, times, side="right") - np.searchsorted(np.sort(end), times, side="right")
    spans = zip(np.searchsorted(times, start), np.searchsorted(times, end), strict=True)
    return np.array([under_way[first:stop].max() for first, stop in spans], np.int64)


def left_over(start: Ints, end: Ints, people: int) -> int:
    """The fewest tasks that must be dropped so that no more than `people` overlap: always the one that ends last."""
    under_way: list[int] = []
    dropped = 0
    for begins, ends in sorted(zip(start.tolist(), end.tolist(), strict=True)):
        del under_way[: bisect_right(under_way, begins)]
        under_way.insert(bisect_left(under_way, ends), ends)
        dropped += len(under_way) > people
        del under_way[people:]
    return dropped


def most_work(start: Ints, end: Ints) -> int:
    """The most minutes that one person can get out of these tasks."""
    ends, best = [0], [0]
    for finishes, begins in sorted(zip(end.tolist(), start.tolist(), strict=True)):
        best.append(max(best[-1], best[bisect_right(ends, begins) - 1] + finishes - begins))
        ends.append(finishes)
    return best[-1]


def subset_sums(minutes: Sequence[int], most: int) -> Ints:
    """Every total of some of them, up to `most`."""
    reachable, mask = 1, (2 << most) - 1
    for amount in minutes:
        reachable = (reachable | reachable << amount) & mask
    bits = np.frombuffer(reachable.to_bytes(most // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(bits, bitorder="little"))


def narrowest_band(values: Sequence[Ints], least_total: int, most_total: int) -> int | None:
    """The least width of a band from which each can take one of its sorted values, with a total in the range."""
    if not all(map(len, values)):
        return None
    lows = np.unique(np.concatenate(values))
    lows = lows[lows <= min(mine[-1] for mine in values)]
    smallest = [mine[np.searchsorted(mine, lows)] for mine in values]
    reach, fits = np.max(smallest, axis=0) - lows, np.sum(smallest, axis=0) <= most_total

    def is_wide_enough(width: int) -> bool:
        bottoms = lows[fits & (reach <= width) & (len(values) * (lows + width) >= least_total)]
        largest = np.sum([mine[np.searchsorted(mine, bottoms + width, side="right") - 1] for mine in values], axis=0)
        return bool((largest >= least_total).any())

    widths = range(max(int(mine[-1]) for mine in values) - int(lows[0]) + 1)
    enough = 1  # narrow bands are the usual answer and the quickest to test, so they come first
    while enough < len(widths) and not is_wide_enough(enough):
        enough *= 4
    width = bisect_left(widths, True, hi=min(enough, len(widths)), key=is_wide_enough)
    return width if width < len(widths) else None
