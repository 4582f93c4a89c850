"""The shop's rules and objectives, with no solver."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from formulations.core.errors import Violation, breaches, plural, unknown
from formulations.core.objectives import EvenScale, Scale
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Job, Operation, Shop


class Run(NamedTuple):
    """An operation at its planned time."""

    job: Job
    step: int
    operation: Operation
    start: int

    @property
    def end(self) -> int:
        return self.start + self.operation.duration

    def __str__(self) -> str:
        return f"{self.job.name} (operation {self.step}, on {self.operation.machine})"


def runs_of(job: Job, plan: ShopPlan) -> list[Run]:
    return [Run(job, step, *pair) for step, pair in enumerate(zip(job.operations, plan.starts[job.name], strict=True))]


def runs_by_machine(shop: Shop, plan: ShopPlan) -> dict[str, list[Run]]:
    """In order of time, without the operations that occupy nothing."""
    machines: dict[str, list[Run]] = {machine: [] for machine in shop.machines}
    for run in sorted((run for job in shop.jobs for run in runs_of(job, plan)), key=lambda run: run.start):
        if run.operation.duration:
            machines[run.operation.machine].append(run)
    return machines


def scales(shop: Shop) -> dict[str, Scale]:
    return {"makespan": EvenScale(shop.horizon), "cost": EvenScale(shop.highest_cost, shop.cost_step)}


def measure(shop: Shop, plan: ShopPlan) -> dict[str, int]:
    """The objectives of a valid plan, in steps."""
    staff = {person.name: person for person in shop.employees}
    cost = sum(staff[row.employee].cost(row.activity, row.shift) for row in plan.assignments)
    return {
        "makespan": max(plan.starts[job.name][-1] + job.operations[-1].duration for job in shop.jobs),
        "cost": int(Fraction(cost) / shop.cost_step),
    }


def violations(shop: Shop, plan: ShopPlan) -> list[Violation]:
    """Every broken rule. The schedule's rules wait until it has one start for each operation."""
    incomplete = breaches(shop, plan, completeness)
    rules = (skills, availability, one_activity, work_limits, pinned_assignments)
    if not incomplete:
        schedule_rules = (release, precedence, deadline, pins, horizon, machine_overlap, downtime, cover)
        return breaches(shop, plan, *schedule_rules, *rules)
    return incomplete + breaches(shop, plan, *rules)


def completeness(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    jobs = {job.name: job for job in shop.jobs}
    for name in plan.starts:
        if name not in jobs:
            yield unknown("job", name, jobs)
    for job in shop.jobs:
        if (given := len(plan.starts.get(job.name, ()))) != len(job.operations):
            yield f"{job.name} has {plural(len(job.operations), 'operation')}, but {plural(given, 'start')}"


def release(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for job in shop.jobs:
        if (start := plan.starts[job.name][0]) < job.release:
            yield f"{job.name} starts at {start}, before its release at {job.release}"
        for run in runs_of(job, plan):
            if run.operation.release and run.start < run.operation.release:
                yield f"{run} starts at {run.start}, before its release at {run.operation.release}"


def precedence(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for job in shop.jobs:
        for earlier, later in pairwise(runs_of(job, plan)):
            if later.start < earlier.end:
                yield f"{later} starts at {later.start}, before the job's previous operation ends at {earlier.end}"


def deadline(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for job in shop.jobs:
        if job.deadline is not None and (end := runs_of(job, plan)[-1].end) > job.deadline:
            yield f"{job.name} ends at {end}, after its deadline at {job.deadline}"


def pins(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for job in shop.jobs:
        for run in runs_of(job, plan):
            if run.operation.start not in (None, run.start):
                yield f"{run} is pinned at {run.operation.start}, but starts at {run.start}"


def horizon(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for job in shop.jobs if shop.shifts else ():
        if (end := runs_of(job, plan)[-1].end) > shop.horizon:
            yield f"{job.name} ends at {end}, after the last shift ends at {shop.horizon}"


def machine_overlap(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    for machine, runs in runs_by_machine(shop, plan).items():
        longest = None
        for run in runs:
            if longest and run.start < longest.end:
                both = f"{longest.job.name} and {run.job.name}"
                yield f"{machine} runs {both} at once, from {run.start} to {min(run.end, longest.end)}"
            if not longest or run.end > longest.end:
                longest = run


def downtime(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    machines = runs_by_machine(shop, plan)
    for stop in shop.downtime:
        for run in machines[stop.machine]:
            if run.start < stop.end and stop.start < run.end:
                down = f"the machine is down from {stop.start} to {stop.end}"
                yield f"{run} runs from {run.start} to {run.end}, but {down}"


class Shortage(NamedTuple):
    shift: int
    activity: str
    needed: Counter[str]  # by machine
    present: int


def shortages(shop: Shop, runs: Iterable[Run], assignments: Iterable[Assignment]) -> Iterator[Shortage]:
    if not (shop.shifts and shop.shift_length):
        return
    needs: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    for run in runs:
        first, last = max(0, run.start // shop.shift_length), (run.end - 1) // shop.shift_length
        for shift in range(first, min(last + 1, shop.shifts)) if run.operation.duration else ():
            for activity, people in run.operation.needs.items():
                machines = needs[shift, activity]
                machines[run.operation.machine] = max(machines[run.operation.machine], people)
    assigned = Counter((row.shift, row.activity) for row in assignments)
    for cell, machines in sorted(needs.items()):
        if assigned[cell] < machines.total():
            yield Shortage(*cell, +machines, assigned[cell])


def cover(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    runs = (run for job in shop.jobs for run in runs_of(job, plan))
    for shift, activity, needed, present in shortages(shop, runs, plan.assignments):
        people = plural(needed.total(), "person", "people")
        yield f"shift {shift} needs {people} for {activity} (on {', '.join(needed)}), but has {present}"


def pinned_assignments(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    given = set(plan.assignments) if shop.assignments else set()
    for row in shop.assignments:
        if row not in given:
            yield f"{row.employee} is pinned to {row.activity} in shift {row.shift}, but is not given it"


def skills(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    staff = {person.name: person for person in shop.employees}
    for row in plan.assignments:
        if row.employee not in staff:
            yield f"shift {row.shift}: {unknown('employee', row.employee, staff)}"
        elif row.activity not in staff[row.employee].costs:
            yield f"{row.employee} is given {row.activity} in shift {row.shift}, but lacks that skill"


def availability(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    away = {(person.name, shift) for person in shop.employees for shift in person.unavailable}
    for row in plan.assignments:
        if not 0 <= row.shift < (shop.shifts or 0):
            yield f"{row.employee} works in shift {row.shift}, but the shop has {plural(shop.shifts or 0, 'shift')}"
        elif (row.employee, row.shift) in away:
            yield f"{row.employee} works in shift {row.shift}, but is unavailable then"


def one_activity(_: Shop, plan: ShopPlan) -> Iterator[str]:
    for (name, shift), count in Counter((row.employee, row.shift) for row in plan.assignments).items():
        if count > 1:
            yield f"{name} is given {count} activities in shift {shift}"


def work_limits(shop: Shop, plan: ShopPlan) -> Iterator[str]:
    worked: dict[str, list[int]] = defaultdict(list)
    for name, shift in sorted({(row.employee, row.shift) for row in plan.assignments}):
        worked[name].append(shift)
    for name, shifts in worked.items():
        for limit in shop.work_limits:
            for first, shift in enumerate(shifts):
                inside = shifts[first : bisect_left(shifts, shift + limit.window)]
                if len(inside) > limit.max_shifts:
                    allowed = f"{limit.max_shifts} in any {limit.window} in a row"
                    yield f"{name} works in shifts {', '.join(map(str, inside))}, but may work only {allowed}"
                    break
