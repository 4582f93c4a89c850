"""What an order waited for between its release and its end.

The order is followed back from its last operation, each time to the predecessor that let it start last. Every moment
on that route in which it is not worked gets the first `Cause` that applies. This says what the plan shows at that
moment, and not that the order would end sooner without it.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from formulations.shop.amounts import PERSON, hundredths
from formulations.shop.data.timeline import Interval, joined
from formulations.shop.plan import Assignment
from formulations.shop.problem import Shop
from formulations.shop.runs import Demand, Run
from hybrid.reports.shop.dispatch import length_of


class Cause(Enum):
    """Why an order stood still."""

    PARTS = auto()  # a job that it follows had not ended
    WAIT = auto()  # the `wait` after the operation before, such as drying
    RELEASE = auto()  # the operation had a release or a pinned start
    PAST = auto()  # it was before the shop's `now`
    CLOSED = auto()  # the whole shop was closed
    DOWN = auto()  # its machine was down
    SETUP = auto()  # its machine was being set up for it
    MACHINE = auto()  # its machine had other work
    SKILL = auto()  # the people of that shift were too few to work on it as well
    NO_ROOM = auto()  # it cannot pause, and would not have ended before closed time
    NOTHING = auto()  # its machine and its people were free


class Wait(NamedTuple):
    """The time for which one operation stood still for one cause. `subject` is the machine, skill or part, if any."""

    run: Run
    cause: Cause
    subject: str
    length: int


def split(intervals: Iterable[Interval], by: Sequence[Interval]) -> tuple[list[Interval], list[Interval]]:
    """The parts of some intervals that lie inside others, and those outside. The others are in order and apart."""
    inside, outside = [], []
    for start, end in intervals:
        reached = start
        for number in range(max(0, bisect_right(by, (start,)) - 1), bisect_left(by, (end,))):
            opens, closes = max(reached, by[number][0]), min(end, by[number][1])
            if opens < closes:
                outside.append((reached, opens))
                inside.append((opens, closes))
                reached = closes
        outside.append((reached, end))
    return inside, [(start, end) for start, end in outside if start < end]


class WaitFinder:
    """Finds the waits of any order in one plan."""

    def __init__(
        self,
        shop: Shop,
        runs: Sequence[Run],
        assignments: Iterable[Assignment],
        demands: Mapping[tuple[int, str], Demand],
    ) -> None:
        self._shop = shop
        self._demands = demands
        self._present = Counter((row.shift, row.activity) for row in assignments)
        self._runs: dict[str, list[Run]] = defaultdict(list)
        working: dict[str, list[Interval]] = defaultdict(list)
        held: dict[str, list[Interval]] = defaultdict(list)
        self._pool_changes: dict[str, Counter[int]] = defaultdict(Counter)
        for run in runs:
            self._runs[run.job.name].append(run)
            working[run.machine] += run.setup + run.pieces
            held[run.machine] += [(run.start, run.end)] if run.pieces else []
            for activity in run.mode.needs.keys() & shop.pooled:
                for start, end in run.setup + run.pieces:
                    self._pool_changes[activity][start] += hundredths(run.mode.needs[activity])
                    self._pool_changes[activity][end] -= hundredths(run.mode.needs[activity])
        self._working = {machine: joined(intervals) for machine, intervals in working.items()}
        self._held = {machine: joined(intervals) for machine, intervals in held.items()}
        self._shortages: dict[tuple[str, str, int], list[Interval]] = {}

    def waits(self, job: str) -> list[Wait]:
        """An order's waits, in the order of its route."""
        by_operation = []
        run: Run | None = max(self._runs[job], key=lambda run: run.end)
        while run:
            earlier = [self._runs[job][step] for step in run.job.predecessors(run.step)]
            before = max(earlier, key=_ready_after, default=None)
            by_operation.append([wait for wait in self._waits_of(run, before) if wait.length])
            run = before
        return [wait for waits in reversed(by_operation) for wait in waits]

    def _waits_of(self, run: Run, before: Run | None) -> Iterator[Wait]:
        if before:
            ready = _ready_after(before)
            yield Wait(run, Cause.WAIT, before.machine, before.operation.wait)
        else:
            ready = run.job.release
            last = max((each for name in run.job.after for each in self._runs[name]), key=_ready_after, default=None)
            if last and _ready_after(last) > ready:
                yield Wait(run, Cause.PARTS, last.job.name, _ready_after(last) - ready)
                ready = _ready_after(last)
        allowed = max(ready, run.operation.release, run.operation.start or 0)
        yield Wait(run, Cause.RELEASE, "", allowed - ready)
        idle = [(allowed, run.start), *((stop, resume) for (_, stop), (resume, _) in pairwise(run.pieces))]
        past, idle = split(idle, [(0, self._shop.now)])
        yield Wait(run, Cause.PAST, "", length_of(past))
        if run.pieces:
            yield from self._waits_for_resources(run, idle)
        else:
            yield Wait(run, Cause.NOTHING, "", length_of(idle))

    def _waits_for_resources(self, run: Run, idle: list[Interval]) -> Iterator[Wait]:
        timeline = self._shop.timeline
        machine = run.machine
        idle, closed = split(idle, timeline.open_time(None).blocks)
        yield Wait(run, Cause.CLOSED, "", length_of(closed))
        idle, down = split(idle, timeline.open_time(machine).blocks)
        yield Wait(run, Cause.DOWN, machine, length_of(down))
        setup, idle = split(idle, run.setup)
        yield Wait(run, Cause.SETUP, machine, length_of(setup))
        busy, idle = split(idle, self._working[machine])
        for skill, people in run.mode.needs.items():
            short, idle = split(idle, self._short_of(skill, machine, hundredths(people)) if people else ())
            yield Wait(run, Cause.SKILL, skill, length_of(short))
        # Other work that pauses on the machine holds it too. The operation's own pauses are no such cause.
        own, idle = split(idle, [(run.start, run.end)])
        held, idle = split(idle, self._held[machine])
        yield Wait(run, Cause.MACHINE, machine, length_of(busy + held))
        if idle and not run.operation.pausable:
            ends = [(max(a, b - run.mode.duration + 1), b) for a, b in timeline.open_time(machine).blocks]
            no_room, idle = split(idle, ends)
            yield Wait(run, Cause.NO_ROOM, "", length_of(no_room))
        yield Wait(run, Cause.NOTHING, "", length_of(idle + own))

    def _short_of(self, skill: str, machine: str, need: int) -> list[Interval]:
        """When the people in a skill could not meet this need on a machine, beside their other work."""
        is_pooled = skill in self._shop.pooled
        key = skill, "" if is_pooled else machine, need
        if key not in self._shortages:
            self._shortages[key] = joined(self._short_in_pool(skill, need) if is_pooled else self._short(*key))
        return self._shortages[key]

    def _short(self, skill: str, machine: str, need: int) -> Iterator[Interval]:
        for number, shift in enumerate(self._shop.timeline.shifts):
            machines = self._demands.get((number, skill), Demand(0, {})).machines
            elsewhere = sum(hundredths(people) for name, people in machines.items() if name != machine)
            if elsewhere + need > PERSON * self._present[number, skill]:
                yield shift.start, shift.end

    def _short_in_pool(self, skill: str, need: int) -> Iterator[Interval]:
        changes = self._pool_changes[skill].copy()
        for number, shift in enumerate(self._shop.timeline.shifts):
            changes[shift.start] -= PERSON * self._present[number, skill]
            changes[shift.end] += PERSON * self._present[number, skill]
        lacking = need
        for start, end in pairwise(sorted(changes)):
            lacking += changes[start]
            if lacking > 0:
                yield start, end


def _ready_after(run: Run) -> int:
    return run.end + run.operation.wait
