"""What an earlier plan has begun by some time, in a shop that may have changed since.

Work happened as planned, except where downtime now cuts into it. Then a pausable operation or a set-up goes on
afterwards, and any other operation counts as not begun, so that it starts again. What had to wait for such work, in
its job or on its machine, has not begun either. The shop has the last word on its own pins and records.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from formulations.shop.data.past import length
from formulations.shop.data.timeline import FOREVER, OpenTime, joined
from formulations.shop.jobs import Job
from formulations.shop.plan import Pieces, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Run

Entry = TypeVar("Entry")


def history_of(shop: Shop, plan: ShopPlan, until: int) -> dict[int, Run]:
    """By operation, those that began before `until`, or whose set-up did. The latter have a start of FOREVER."""
    steps = [(job, step) for job in shop.jobs for step in range(len(job.operations))]
    planned = {number: run for number, place in enumerate(steps) if (run := _as_planned(shop, plan, *place))}
    replay = _Replay(shop, until)
    # Among operations that start together, those of length 0 may precede the others, in any order of the jobs.
    order = sorted(planned, key=lambda number: (planned[number].start, bool(planned[number].mode.duration)))
    for number in order:
        replay.take(number, planned)
    return replay.runs


def _entry(field: Mapping[str, Sequence[Entry]] | None, job: Job, step: int) -> Entry | None:
    entries = (field or {}).get(job.name, ())
    return entries[step] if step < len(entries) else None


def _as_planned(shop: Shop, plan: ShopPlan, job: Job, step: int) -> Run | None:
    """None where the plan says nothing that still applies to an operation."""
    operation = job.operations[step]
    machine = _entry(plan.machines, job, step) or operation.machine
    start, pieces = _entry(plan.starts, job, step), _entry(plan.pieces, job, step)
    setup = _entry(plan.setups, job, step) or ()
    is_elsewhere = machine not in operation.modes or operation.required_machine not in (None, machine)
    if is_elsewhere or operation.start not in (None, start):
        machine = operation.open_modes[0].machine if is_elsewhere else machine
        start, pieces, setup = operation.start, None, ()
    mode = operation.modes[machine]
    if operation.worked:
        start = operation.worked[0][0]
    if start is None or start < 0:
        return None
    if operation.left and not operation.worked and length(pieces or ()) != operation.left and operation.start is None:
        return None  # the plan was made before that progress was recorded
    if not (pieces and operation.pausable):
        pieces = ((start, start + mode.duration),)
    pieces, setup = (
        _after_record(operation.worked, pieces, shop.now),
        _after_record(operation.worked_setup, setup, shop.now),
    )
    if mode.duration and (not pieces or pieces[0][0] != start):
        start, pieces = FOREVER, ()  # it was planned before the shop's now, and is not recorded
    return Run(job, step, operation, start, mode, pieces if mode.duration else (), setup if mode.duration else ())


def _after_record(recorded: Pieces, planned: Pieces, now: int) -> Pieces:
    """Before the shop's now only the record counts."""
    later = [(max(start, now), end) for start, end in planned if end > max(start, now)]
    return tuple(joined([*recorded, *later])) if recorded or tuple(later) == planned else ()


class _Replay:
    """Takes the planned operations in order of time, and keeps those that can have happened."""

    def __init__(self, shop: Shop, until: int) -> None:
        self._shop, self._until = shop, until
        self.runs: dict[int, Run] = {}
        self._taken: set[int] = set()
        self._delayed: set[int] = set()  # operations that have begun, but end later than planned
        self._ends: dict[int, int] = {}  # by operation that has begun; FOREVER if it is left unfinished
        self._free: dict[str, int] = defaultdict(int)  # by machine
        self._family = dict(shop.initial_families)
        self._disturbed: set[str] = set()  # machines that have left the plan
        self._predecessors: dict[int, list[int]] = defaultdict(list)
        for before, after in shop.precedences:
            self._predecessors[after].append(before)

    def take(self, number: int, planned: Mapping[int, Run]) -> None:
        """Decide on an operation, and first on any of length 0 that precede it at the same moment."""
        pending = [number]
        while pending:
            start = planned[pending[-1]].start
            earlier = (other for other in self._predecessors[pending[-1]] if other in planned)
            undecided = [other for other in earlier if other not in self._taken and planned[other].start <= start]
            if undecided:
                pending += undecided
            elif (last := pending.pop()) not in self._taken:
                self._taken.add(last)
                self._decide(last, planned[last])

    def _decide(self, number: int, run: Run) -> None:
        may_begin = run.start < self._until and self._is_ready(number, run)
        if not run.mode.duration:
            if may_begin:
                self.runs[number], self._ends[number] = run, run.start
            if run.operation.done:
                self._disturbed.add(run.machine)
            return
        actual = self._as_worked(run, may_begin=may_begin) if self._has_its_machine(run, may_begin=may_begin) else None
        if actual is None or actual != run:
            self._disturbed.add(run.machine)
        if actual is None:
            return
        self.runs[number] = actual
        end = actual.end if length(actual.pieces) == run.mode.duration else FOREVER
        self._free[run.machine], self._family[run.machine] = end, run.job.family(run.step)
        if actual.pieces:
            self._ends[number] = end
        if end > run.end:
            self._delayed.add(number)

    def _is_ready(self, number: int, run: Run) -> bool:
        operations = self._shop.operations
        return bool(run.operation.worked) or all(
            (before in self._ends or operations[before].done)
            and (before not in self._delayed or self._ends[before] + operations[before].wait <= run.start)
            for before in self._predecessors[number]
        )

    def _has_its_machine(self, run: Run, *, may_begin: bool) -> bool:
        """On a machine that has left the plan, only work that still fits has happened."""
        if run.machine not in self._disturbed or run.operation.worked or run.operation.worked_setup:
            return True
        setup = self._shop.setup_time(run.machine, self._family.get(run.machine), run.job.family(run.step))
        return may_begin and self._free[run.machine] <= (run.setup + run.pieces)[0][0] and length(run.setup) == setup

    def _as_worked(self, run: Run, *, may_begin: bool) -> Run | None:
        """The run within the machine's open time as it is now. None if nothing of it lies in the past."""
        open_time = self._shop.timeline.open_time(run.machine)
        setup = _carried_on(open_time, run.setup, length(run.setup))
        if may_begin and length(setup) == length(run.setup) and all(end <= run.start for _, end in setup):
            pieces = _carried_on(open_time, run.pieces, run.mode.duration)
            if not run.operation.pausable and pieces != run.pieces:
                return None
            if pieces and pieces[0][0] < self._until:
                return run._replace(start=pieces[0][0], pieces=pieces, setup=setup)
        return run._replace(start=FOREVER, pieces=(), setup=setup) if setup and setup[0][0] < self._until else None


def _carried_on(open_time: OpenTime, planned: Pieces, total: int) -> Pieces:
    """Work of this length in the stretches of its planned pieces, and then in what is left of the last one's shift."""
    pieces = []
    for start, end in _usable_time(open_time, planned):
        if not total:
            break
        pieces.append((start, min(end, start + total)))
        total -= pieces[-1][1] - start
    return tuple(joined(pieces))


def _usable_time(open_time: OpenTime, planned: Pieces) -> Iterator[tuple[int, int]]:
    numbers = sorted({number for piece in planned for number in open_time.overlapping(*piece)})
    if not numbers:
        return
    later = open_time.overlapping(open_time.stretches[numbers[-1]].end, FOREVER)
    last_shift = open_time.stretches[numbers[-1]].shift
    for number in (*numbers, *later):
        start, end, shift = open_time.stretches[number]
        if shift > last_shift:
            return
        yield max(start, planned[0][0]), end
