"""All arithmetic on shifts and closed time.

A *stretch* is a piece of a machine's open time between two edges, where an edge is the start or end of a shift or of
downtime. Work may pause only at edges, and each stretch lies in one shift.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

FOREVER = 1 << 60

Interval = tuple[int, int]


class Shift(NamedTuple):
    """One shift. Those of a shop with no calendar have no name."""

    start: int
    end: int
    name: str = ""


class Stretch(NamedTuple):
    """Open time within one shift."""

    start: int
    end: int
    shift: int


def joined(intervals: Iterable[Sequence[int]]) -> list[Interval]:
    """The union of some intervals, in order, with those that touch made one."""
    union: list[Interval] = []
    for start, end in sorted((interval[0], interval[1]) for interval in intervals):
        if union and start <= union[-1][1]:
            union[-1] = union[-1][0], max(union[-1][1], end)
        else:
            union.append((start, end))
    return union


class OpenTime:
    """When one machine can work. Where work does not fit, its end is FOREVER and its start is -FOREVER."""

    def __init__(self, stretches: Sequence[Stretch]) -> None:
        self.stretches = stretches
        self._starts = [stretch.start for stretch in stretches]
        self._ends = [stretch.end for stretch in stretches]
        self._open_before = [0, *accumulate(end - start for start, end, _ in stretches)]

    @cached_property
    def blocks(self) -> list[Interval]:
        """The stretches, joined where they touch. An operation that cannot pause lies within one block."""
        return joined(self.stretches)

    def between(self, start: int, end: int) -> "OpenTime":
        """The same open time, closed outside an interval."""
        if not self.stretches or (start <= self._starts[0] and self._ends[-1] <= end):
            return self
        return OpenTime(self.parts(start, end))

    def overlapping(self, start: int, end: int) -> range:
        """The numbers of the stretches that an interval overlaps."""
        return range(bisect_right(self._ends, start), bisect_left(self._starts, end)) if start < end else range(0)

    def parts(self, start: int, end: int) -> list[Stretch]:
        """The open time within an interval, cut at the edges."""
        whole = (self.stretches[number] for number in self.overlapping(start, end))
        return [Stretch(max(start, opens), min(end, closes), shift) for opens, closes, shift in whole]

    def stretch_at(self, time: int) -> Stretch | None:
        """The stretch that holds this moment."""
        return next((self.stretches[number] for number in self.overlapping(time, time + 1)), None)

    def may_pause(self, start: int, end: int) -> bool:
        """Whether work may stop at `start` and go on at `end`."""
        before, after = self.stretch_at(start - 1), self.stretch_at(end)
        return bool(before and after and before.end == start and after.start == end)

    def open_until(self, time: int) -> int:
        """How much open time lies before this moment."""
        number = bisect_right(self._ends, time)
        inside = max(0, time - self._starts[number]) if number < len(self._starts) else 0
        return self._open_before[number] + inside

    def earliest(self, ready: int, work: int, *, pausable: bool) -> Interval:
        """The first start and end of some work that cannot start before `ready`."""
        if not work:
            return ready, ready
        if not pausable:
            for number in range(max(0, bisect_left(self.blocks, (ready,)) - 1), len(self.blocks)):
                opens, closes = self.blocks[number]
                if max(ready, opens) + work <= closes:
                    return max(ready, opens), max(ready, opens) + work
            return FOREVER, FOREVER
        done = self.open_until(ready)
        if done + work > self._open_before[-1]:
            return FOREVER, FOREVER
        return self._time_after(done), self._time_after(done + work - 1) + 1

    def latest(self, limit: int, work: int, *, pausable: bool) -> Interval:
        """The last start and end of some work that must end by `limit`."""
        if not work:
            return limit, limit
        if not pausable:
            for number in reversed(range(bisect_left(self.blocks, (limit,)))):
                opens, closes = self.blocks[number]
                if min(limit, closes) - work >= opens:
                    return min(limit, closes) - work, min(limit, closes)
            return -FOREVER, -FOREVER
        done = self.open_until(limit)
        if done < work:
            return -FOREVER, -FOREVER
        return self._time_after(done - work), self._time_after(done - 1) + 1

    def _time_after(self, done: int) -> int:
        """The open moment that has this much open time before it."""
        number = bisect_right(self._open_before, done) - 1
        return self._starts[number] + done - self._open_before[number]


class Timeline:
    """A shop's shifts, and each machine's open time. With no shifts, the shop is always open.

    `downtime` holds rows of (machine, start, end), where a machine of None stands for all. `period` is the calendar's.
    """

    def __init__(
        self, shifts: Sequence[Shift], downtime: Iterable[tuple[str | None, int, int]], period: int | None = None
    ) -> None:
        self.shifts, self._period = shifts, period
        self._downtime: dict[str | None, list[Interval]] = defaultdict(list)
        for machine, start, end in downtime:
            self._downtime[machine].append((start, end))
        self._open_times: dict[str | None, OpenTime] = {}

    def downtime(self, machine: str | None) -> list[Interval]:
        """When a machine is down, or with None the whole shop."""
        return joined([*self._downtime.get(None, ()), *self._downtime.get(machine, ())])

    def open_time(self, machine: str | None) -> OpenTime:
        """When a machine can work. Those with no downtime of their own share the whole shop's, which is None's."""
        key = machine if machine in self._downtime else None
        if key not in self._open_times:
            self._open_times[key] = OpenTime(list(self._stretches(self.downtime(key))))
        return self._open_times[key]

    def _stretches(self, stops: list[Interval]) -> Iterator[Stretch]:
        ends = [end for _, end in stops]
        for number, (opens, closes, _) in enumerate(self.shifts or [Shift(0, FOREVER)]):
            start, stop = opens, bisect_right(ends, opens)
            while stop < len(stops) and stops[stop][0] < closes:
                if start < stops[stop][0]:
                    yield Stretch(start, stops[stop][0], number)
                start = stops[stop][1]
                stop += 1
            if start < closes:
                yield Stretch(start, closes, number)

    def shifts_before(self, time: int) -> int:
        """How many shifts start before this moment."""
        return bisect_left(self.shifts, (time,))

    def rest_runs(self, min_rest: int) -> list[range]:
        """The longest runs of shifts of which one person can work only one, with this much rest between shifts."""
        runs: list[range] = []
        for number, shift in enumerate(self.shifts):
            stop = self.shifts_before(shift.end + min_rest)
            if not runs or stop > runs[-1].stop:
                runs.append(range(number, stop))
        return runs

    def period_of(self, shift: int) -> int:
        """The period of the calendar in which a shift starts."""
        return self.shifts[shift].start // self._period if self._period else 0

    def period_runs(self) -> list[range]:
        """The shifts that start in each period of the calendar."""
        periods = [self.period_of(shift) for shift in range(len(self.shifts))]
        return [range(bisect_left(periods, period), bisect_right(periods, period)) for period in dict.fromkeys(periods)]
