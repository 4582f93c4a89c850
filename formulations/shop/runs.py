"""A plan read against its shop: each operation where and when it is worked, and the people that this takes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from formulations.shop.amounts import PERSON, heads, hundredths
from formulations.shop.jobs import Job, Mode, Operation
from formulations.shop.plan import Assignment, Pieces, ShopPlan
from formulations.shop.problem import Shop


class Run(NamedTuple):
    """An operation as it is planned. It holds its machine from `start` to `end`, pauses included."""

    job: Job
    step: int
    operation: Operation
    start: int
    mode: Mode
    pieces: Pieces
    setup: Pieces

    @property
    def machine(self) -> str:
        return self.mode.machine

    @property
    def end(self) -> int:
        return self.pieces[-1][1] if self.pieces else self.start

    def __str__(self) -> str:
        return f"{self.job.name} (operation {self.job.step_number(self.step)}, on {self.machine})"


def runs_of(job: Job, plan: ShopPlan) -> list[Run]:
    """For a plan that has an entry for each of the job's operations, on one of its machines."""
    runs = []
    for step, (operation, start) in enumerate(zip(job.operations, plan.starts[job.name], strict=True)):
        mode = operation.mode_on(plan.machines[job.name][step] if plan.machines else operation.machine)
        whole = ((start, start + mode.duration),) if mode.duration else ()
        pieces = plan.pieces[job.name][step] if plan.pieces else whole
        runs.append(Run(job, step, operation, start, mode, pieces, plan.setups[job.name][step] if plan.setups else ()))
    return runs


def all_runs(shop: Shop, plan: ShopPlan) -> list[Run]:
    """In the order of `Shop.operations`."""
    return [run for job in shop.jobs for run in runs_of(job, plan)]


def job_end(job: Job, plan: ShopPlan) -> int:
    """When the last of a job's operations ends."""
    starts, ends = plan.starts[job.name], []
    for step in job.last_steps:
        operation = job.operations[step]
        if plan.pieces:
            pieces = plan.pieces[job.name][step]
            ends.append(pieces[-1][1] if pieces else starts[step])
        else:
            machine = plan.machines[job.name][step] if plan.machines else operation.machine
            ends.append(starts[step] + operation.mode_on(machine).duration)
    return max(ends)


def by_machine(shop: Shop, runs: Iterable[Run]) -> dict[str, list[Run]]:
    """In order of time, without the operations that occupy nothing."""
    machines: dict[str, list[Run]] = {machine: [] for machine in shop.machines}
    for run in sorted(runs, key=lambda run: run.start):
        if run.mode.duration:
            machines[run.machine].append(run)
    return machines


def runs_by_machine(shop: Shop, plan: ShopPlan) -> dict[str, list[Run]]:
    """A whole plan, by machine."""
    return by_machine(shop, all_runs(shop, plan))


class Demand(NamedTuple):
    """The people that an activity takes in a shift, and what each machine needs of them."""

    people: int
    machines: dict[str, int | float]


def demands(shop: Shop, runs: Iterable[Run]) -> dict[tuple[int, str], Demand]:
    """By shift and activity. The machines' largest needs add up; a pool takes the most that is needed at once."""
    largest: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    changes: dict[tuple[int, str], list[tuple[int, int]]] = defaultdict(list)
    for run in runs:
        needs = [(activity, hundredths(people)) for activity, people in run.mode.needs.items() if people]
        open_time = shop.timeline.open_time(run.machine)
        parts = [part for piece in run.setup + run.pieces for part in open_time.parts(*piece)] if needs else []
        for start, end, shift in parts:
            for activity, need in needs:
                machines = largest[shift, activity]
                machines[run.machine] = max(machines[run.machine], need)
                if activity in shop.pooled:
                    changes[shift, activity] += [(start, need), (end, -need)]
    found = {}
    for cell, machines in sorted(largest.items()):
        total = max(accumulate(change for _, change in sorted(changes[cell]))) if cell in changes else machines.total()
        found[cell] = Demand(heads(total), {name: _people(need) for name, need in machines.items()})
    return found


def _people(need: int) -> int | float:
    return need / PERSON if need % PERSON else need // PERSON


class Shortage(NamedTuple):
    """An activity that has too few people in a shift."""

    shift: int
    activity: str
    demand: Demand
    present: int


def shortages(shop: Shop, runs: Iterable[Run], assignments: Iterable[Assignment]) -> Iterator[Shortage]:
    """Where these assignments do not cover these runs."""
    assigned = Counter((row.shift, row.activity) for row in assignments)
    for (shift, activity), demand in demands(shop, runs).items():
        if assigned[shift, activity] < demand.people:
            yield Shortage(shift, activity, demand, assigned[shift, activity])
