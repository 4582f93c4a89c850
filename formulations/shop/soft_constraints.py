"""What can give in a shop."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from formulations.core.errors import plural, pointer
from formulations.core.objectives import exact, plain
from formulations.core.soft_constraints import SoftConstraint, moving, switch
from formulations.shop.calendar import MOST_SHIFTS, Downtime
from formulations.shop.crew import Employee, WorkLimit
from formulations.shop.jobs import Job
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.rules import runs_of

GROUPS = ("horizon", "deadlines", "pins", "downtime", "availability")
LAWS = ("work_limits", "skills")


def soft_constraints(shop: Shop, groups: Sequence[str]) -> Iterator[SoftConstraint]:
    shifts = _most_useful_shifts(shop) if "horizon" in groups else shop.shifts or 0
    if "skills" in groups:
        yield from (soft for index, person in enumerate(shop.employees) for soft in _skills(shop, index, person))
    for index, person in enumerate(shop.employees):
        yield from (_absence(index, person, position) for position in range(len(person.unavailable)))
    yield from (_downtime(shop, index, stop) for index, stop in enumerate(shop.downtime))
    yield from (_pinned_assignment(index, row) for index, row in enumerate(shop.assignments))
    yield from (_work_limit(index, limit) for index, limit in enumerate(shop.work_limits))
    for index, job in enumerate(shop.jobs):
        yield from (_pin(index, job, step) for step, each in enumerate(job.operations) if each.start is not None)
        if job.deadline is not None:
            yield _deadline(index, job, job.deadline, shifts * (shop.shift_length or 0) or shop.horizon)
    if shop.shifts:
        words, span = f"there are {plural(shop.shifts, 'shift')}", (shop.shifts, shifts)
        yield moving("/shifts", "horizon", words, span, lambda count: plural(count, "shift"), partial(_shifts, shop))


def _most_useful_shifts(shop: Shop) -> int:
    """Enough to run the operations one at a time after the last fixed date, each with a rested crew."""
    if not (shop.shifts and shop.shift_length):
        return 0
    dates = [shop.horizon, *(job.release for job in shop.jobs), *(stop.end for stop in shop.downtime)]
    dates += [max(operation.start or 0, operation.release) for operation in shop.operations]
    absences = [shift for person in shop.employees for shift in person.unavailable]
    rest = max((limit.window for limit in shop.work_limits), default=0)
    serial = sum(-(-operation.duration // shop.shift_length) + rest for operation in shop.operations)
    return min(MOST_SHIFTS, max(max(dates) // shop.shift_length, *absences, 0) + 1 + serial)


def _shifts(shop: Shop, plan: ShopPlan) -> int:
    end = max(runs_of(job, plan)[-1].end for job in shop.jobs)
    return max([-(-end // (shop.shift_length or 1)), *(row.shift + 1 for row in plan.assignments)])


def _deadline(index: int, job: Job, deadline: int, horizon: int) -> SoftConstraint:
    return moving(
        pointer("jobs", index, "deadline"),
        "deadlines",
        f"{job.name} is due at {deadline}",
        (deadline, max(deadline, horizon)),
        lambda time: f"{job.name} due at {time}",
        lambda plan: runs_of(job, plan)[-1].end,
    )


def _pin(index: int, job: Job, step: int) -> SoftConstraint:
    start, what = job.operations[step].start, f"operation {step} of {job.name}"
    path, rule = pointer("jobs", index, "operations", step, "start"), f"{what} is pinned at {start}"
    return switch(path, "pins", rule, (start, None), f"{what} unpinned", lambda p: p.starts[job.name][step] != start)


def _pinned_assignment(index: int, row: Assignment) -> SoftConstraint:
    rule = f"{row.employee} is pinned to {row.activity} in shift {row.shift}"
    words, values = f"{row.employee} unpinned in shift {row.shift}", (row.to_dict(), None)
    return switch(pointer("assignments", index), "pins", rule, values, words, lambda plan: row not in plan.assignments)


def _downtime(shop: Shop, index: int, stop: Downtime) -> SoftConstraint:
    def is_used(plan: ShopPlan) -> bool:
        runs = (run for job in shop.jobs for run in runs_of(job, plan) if run.operation.machine == stop.machine)
        return any(max(run.start, stop.start) < min(run.end, stop.end) for run in runs)

    when, values = f"from {stop.start} to {stop.end}", (stop.to_dict(), None)
    rule, words = f"{stop.machine} is down {when}", f"{stop.machine} running {when}"
    return switch(pointer("downtime", index), "downtime", rule, values, words, is_used)


def _absence(index: int, person: Employee, position: int) -> SoftConstraint:
    shift = person.unavailable[position]
    return switch(
        pointer("employees", index, "unavailable", position),
        "availability",
        f"{person.name} is away in shift {shift}",
        (shift, None),
        f"{person.name} available in shift {shift}",
        lambda plan: any(row.shift == shift and row.employee == person.name for row in plan.assignments),
    )


def _work_limit(index: int, limit: WorkLimit) -> SoftConstraint:
    def busiest(plan: ShopPlan) -> int:
        worked = defaultdict[str, list[int]](list)
        for row in sorted(plan.assignments, key=lambda row: row.shift):
            worked[row.employee].append(row.shift)
        counts = (
            bisect_left(mine, s + limit.window) - first for mine in worked.values() for first, s in enumerate(mine)
        )
        return max(counts, default=0)

    return moving(
        pointer("work_limits", index, "max_shifts"),
        "work_limits",
        f"nobody works more than {limit.max_shifts} of any {limit.window} shifts in a row",
        (limit.max_shifts, max(limit.max_shifts, limit.window)),
        lambda most: f"up to {most} of any {limit.window} shifts worked",
        busiest,
    )


def _skills(shop: Shop, index: int, person: Employee) -> Iterator[SoftConstraint]:
    """A new skill is paid at the person's highest rate."""
    rate = plain(exact(max((amount for skill in person.costs for amount in person.rates(skill)), default=0)))

    def does(activity: str, plan: ShopPlan) -> bool:
        return any(row.activity == activity and row.employee == person.name for row in plan.assignments)

    for activity in dict.fromkeys(activity for operation in shop.operations for activity in operation.needs):
        if activity not in person.costs:
            path, rule = pointer("employees", index, "costs", activity), f"{person.name} lacks the skill {activity}"
            words = f"{person.name} trained for {activity}"
            yield switch(path, "skills", rule, (None, rate), words, partial(does, activity))
