"""Any shop's scheduling problem as arrays: operations and their modes, precedences, set-ups and open time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from formulations.shop.data.setups import Setups
from formulations.shop.data.timeline import FOREVER, OpenTime
from relaxations.lp import Ints

Bools = NDArray[np.bool_]

NONE = -1


@dataclass(frozen=True)
class Modes:
    """The ways to do each operation. Those of one operation stand together."""

    operation: Ints
    machine: Ints
    duration: Ints  # a mode of length 0 occupies nothing, needs nobody and has no set-up
    needs: Ints  # rows of (mode, activity, hundredths of a person), by mode

    def __len__(self) -> int:
        return len(self.operation)

    @cached_property
    def first_need(self) -> Ints:
        """By mode, and one past the last: where its rows of `needs` begin."""
        return np.searchsorted(self.needs[:, 0], np.arange(len(self) + 1))

    def needs_of(self, mode: int) -> list[tuple[int, int]]:
        """Pairs of an activity and hundredths of a person."""
        rows = self.needs[self.first_need[mode] : self.first_need[mode + 1]].tolist()
        return [(activity, need) for _, activity, need in rows]


@dataclass(frozen=True)
class Windows:
    """By operation, the bounds on its start and end, and by mode whether it fits within them."""

    earliest_start: Ints
    earliest_end: Ints
    latest_start: Ints
    latest_end: Ints
    usable: Bools


@dataclass(frozen=True)
class Network:
    """What is left to plan. Operations are numbered as in `Shop.operations`.

    A pin is a window with one start. An operation that is already finished has length 0 and is pinned at its end; one
    that has begun has only its remaining length.
    """

    job: Ints  # by operation
    pausable: Bools  # by operation
    modes: Modes
    arcs: Ints  # rows of (before, after, delay): `after` starts at least `delay` after `before` ends
    order: Ints  # the operations, each after all that must precede it
    windows: Windows
    open_time: list[OpenTime]  # by machine; a shop that is always open has one shift, of number 0
    horizon: int
    shift_count: int  # at least 1
    pooled: Bools  # by activity
    setups: Setups | None
    lead: Ints  # by machine: an operation that holds it already, and so must be its first; or NONE
    resumed: Bools  # by operation: its set-up, or with none left the operation, goes on from the start of a stretch
    recorded: Ints  # work that is done and still needs its people: rows of (machine, activity, need, start, end, shift)
    previous_mode: Ints  # by operation: with `previous_start`, the place that spares a move; or NONE if none counts
    previous_start: Ints

    def __len__(self) -> int:
        return len(self.job)

    @cached_property
    def first_mode(self) -> Ints:
        """By operation, and one past the last: where its modes begin."""
        return np.searchsorted(self.modes.operation, np.arange(len(self) + 1))

    def modes_of(self, operation: int) -> list[int]:
        """The modes that fit within the operation's window."""
        every = range(self.first_mode[operation], self.first_mode[operation + 1])
        return [mode for mode in every if self.windows.usable[mode]]

    @cached_property
    def on_machine(self) -> list[Ints]:
        """By machine, the usable modes that occupy it."""
        busy = np.flatnonzero(self.windows.usable & (self.modes.duration > 0))
        busy = busy[np.argsort(self.modes.machine[busy], kind="stable")]
        return np.split(busy, np.searchsorted(self.modes.machine[busy], np.arange(1, len(self.open_time))))

    @cached_property
    def predecessors(self) -> list[list[tuple[int, int]]]:
        """By operation, pairs of an operation that must end first and the delay after it."""
        return _grouped(len(self), self.arcs[:, [1, 0, 2]])

    @cached_property
    def successors(self) -> list[list[tuple[int, int]]]:
        """By operation, pairs of an operation that must follow and the delay before it."""
        return _grouped(len(self), self.arcs)

    @property
    def has_room(self) -> bool:
        """False proves that there is no schedule within the windows."""
        return bool(np.logical_or.reduceat(self.windows.usable, self.first_mode[:-1]).all())

    def job_ends(self, ends: Ints) -> list[int]:
        """From the ends of the operations, those of the jobs."""
        return np.maximum.reduceat(ends, np.flatnonzero(np.diff(self.job, prepend=NONE))).tolist()

    def with_deadlines(self, deadlines: Iterable[tuple[int, int]]) -> "Network":
        """The network with more deadlines, each a job and a time."""
        by_job = np.full(self.job[-1] + 1, self.horizon)
        for job, time in deadlines:
            by_job[job] = max(-1, min(by_job[job], time))
        if (self.windows.latest_end <= by_job[self.job]).all():
            return self
        windows = replace(self.windows, latest_end=np.minimum(self.windows.latest_end, by_job[self.job]))
        return replace(self, windows=windows).tightened()

    def tightened(self) -> "Network":
        """Pass the windows along the precedences, as if each operation had its machine to itself."""
        earliest_start, earliest_end, usable = self._forward_pass()
        latest_start, latest_end = self._backward_pass(earliest_start, usable)
        times = np.clip([earliest_start, earliest_end, latest_start, latest_end], -1, self.horizon + 1)
        return replace(self, windows=Windows(times[0], times[1], times[2], times[3], np.array(usable, bool)))

    def _forward_pass(self) -> tuple[list[int], list[int], list[bool]]:
        windows, first_mode = self.windows, self.first_mode.tolist()
        starts, ends, usable = windows.earliest_start.tolist(), [0] * len(self), windows.usable.tolist()
        machine, duration, pausable = self.modes.machine.tolist(), self.modes.duration.tolist(), self.pausable.tolist()
        for i in self.order.tolist():
            ready = max([starts[i], *(ends[before] + delay for before, delay in self.predecessors[i])])
            starts[i] = ends[i] = FOREVER
            for mode in range(first_mode[i], first_mode[i + 1]):
                start, end = self.open_time[machine[mode]].earliest(ready, duration[mode], pausable=pausable[i])
                if usable[mode]:
                    starts[i], ends[i] = min(starts[i], start), min(ends[i], end)
                usable[mode] &= start <= windows.latest_start.item(i) and end <= windows.latest_end.item(i)
        return starts, ends, usable

    def _backward_pass(self, earliest_start: list[int], usable: list[bool]) -> tuple[list[int], list[int]]:
        first_mode = self.first_mode.tolist()
        starts, ends = self.windows.latest_start.tolist(), self.windows.latest_end.tolist()
        machine, duration, pausable = self.modes.machine.tolist(), self.modes.duration.tolist(), self.pausable.tolist()
        for i in self.order[::-1].tolist():
            limit = min([ends[i], *(starts[after] - delay for after, delay in self.successors[i])])
            last_start, starts[i], ends[i] = starts[i], -FOREVER, -FOREVER
            for mode in range(first_mode[i], first_mode[i + 1]):
                pauses = pausable[i] and duration[mode] > 0
                last_end = limit if pauses else min(limit, last_start + duration[mode])
                start, end = self.open_time[machine[mode]].latest(last_end, duration[mode], pausable=pauses)
                usable[mode] &= start >= earliest_start[i]
                if usable[mode]:
                    starts[i], ends[i] = max(starts[i], min(start, last_start)), max(ends[i], end)
        return starts, ends


def _grouped(count: int, rows: Ints) -> list[list[tuple[int, int]]]:
    groups: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for key, other, delay in rows.tolist():
        groups[key].append((other, delay))
    return groups
