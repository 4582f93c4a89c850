"""Dispatch lists: what each machine does in each shift."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from formulations.shop.data.timeline import Interval, OpenTime
from formulations.shop.runs import Run


def length_of(intervals: Iterable[Sequence[int]]) -> int:
    """The total length of some intervals that do not overlap."""
    return sum(interval[1] - interval[0] for interval in intervals)


class Entry(NamedTuple):
    """The part of an operation, or of its set-up, that lies in one shift."""

    run: Run
    setup: Sequence[Interval]
    pieces: Sequence[Interval]

    @property
    def start(self) -> int:
        """When the first of this work begins."""
        return (self.setup or self.pieces)[0][0]

    @property
    def end(self) -> int:
        """When the last of it ends."""
        return (self.pieces or self.setup)[-1][1]

    @property
    def remark(self) -> str:
        """How this part lies within the whole operation."""
        if not self.pieces:
            return "set-up only"
        words = ["continued"] * (self.run.start < self.pieces[0][0]) + ["to be continued"] * (self.end < self.run.end)
        return ", ".join(words)


def dispatch_list(runs: Iterable[Run], open_time: OpenTime) -> dict[int, list[Entry]]:
    """One machine's work by shift, in order of time. In a shop with no shifts, all of it is in shift 0."""
    entries = defaultdict(list)
    for run in runs:
        setups = _by_shift(run.setup, open_time)
        pieces = _by_shift(run.pieces, open_time)
        for shift in sorted({*setups, *pieces}):
            entries[shift].append(Entry(run, setups.get(shift, ()), pieces.get(shift, ())))
    return dict(entries)


def _by_shift(intervals: Iterable[Interval], open_time: OpenTime) -> dict[int, list[Interval]]:
    parts = defaultdict(list)
    for interval in intervals:
        for start, end, shift in open_time.parts(*interval):
            parts[shift].append((start, end))
    return parts
