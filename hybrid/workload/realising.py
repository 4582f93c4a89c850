"""From windows to pieces: first when each operator works, and then Jackson's schedule within those hours."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from formulations.workload.indexed import IndexedWorkload
from formulations.workload.timeline import Span, Timeline
from hybrid.workload.dispatch import working_hours
from relaxations.capacity import Limit
from relaxations.jackson import jackson_schedule

Window = tuple[int, int, int]  # release, duration, deadline


def pieces_within(windows: Sequence[Window], rests: Sequence[Window]) -> list[list[Span]]:
    """For each window, when each rest also takes its duration somewhere between its ends."""
    pieces: list[list[Span]] = [[] for _ in (*windows, *rests)]
    for task, start, end in jackson_schedule([*windows, *rests]):
        pieces[task].append((start, end))
    return pieces[: len(windows)]


def rests_that_fit(workload: IndexedWorkload, operator: int, windows: Sequence[Window]) -> list[Window] | None:
    """Rests that keep every limit and leave room for the work. None if there are none.

    The operator works whenever allowed, but holds back before each release what the later windows will need.
    Each round of that is one of Bellman and Ford's, so it settles within one for each window unless nothing fits.
    """
    if not (windows and (workload.limits[operator] or workload.rolling[operator])):
        return []
    release, duration, deadline = np.array(windows, np.int64).T
    loads = ((release[:, None] <= release) * duration) @ (deadline[:, None] <= deadline)  # by release and deadline
    horizon, held_back = int(deadline.max()), dict[int, int]()
    for _ in range(len(windows) + 1):
        limits = [*workload.limits[operator], *(Limit(0, time, most) for time, most in held_back.items())]
        hours = Timeline(working_hours(limits, workload.rolling[operator], horizon))
        at_release, at_deadline = (
            np.array([hours.done_by(t) for t in times.tolist()]) for times in (release, deadline)
        )
        most = np.where(loads > 0, at_deadline - loads, horizon).min(axis=1)
        if (most >= at_release).all():
            return [(a, b - a, b) for (_, a), (b, _) in pairwise([(0, 0), *hours.spans, (horizon, horizon)]) if a < b]
        if (most < 0).any():
            break
        for time, amount in zip(release[most < at_release].tolist(), most[most < at_release].tolist(), strict=True):
            held_back[time] = min(amount, held_back.get(time, amount))
    return None


def widest_misfit(
    workload: IndexedWorkload, operator: int, windows: Sequence[Window], horizon: int
) -> dict[int, Window]:
    """Of windows that no rests fit: as few as will do, each as wide as it can be, by position."""
    kept = dict(enumerate(windows))

    def fits(position: int, window: Window | None) -> bool:
        trial = (each for each in (kept | {position: window}).values() if each)
        return rests_that_fit(workload, operator, list(trial)) is not None

    for position in range(len(windows)):
        if not fits(position, None):
            del kept[position]
    for position in kept:
        kept[position] = _widened(kept[position], horizon, partial(fits, position))
    return kept


def _widened(window: Window, horizon: int, fits: Callable[[Window], bool]) -> Window:
    release, duration, deadline = window
    end = deadline + bisect_left(range(deadline + 1, horizon + 1), True, key=lambda t: fits((release, duration, t)))
    return (
        release - bisect_left(range(release - 1, -1, -1), True, key=lambda t: fits((t, duration, end))),
        duration,
        end,
    )
