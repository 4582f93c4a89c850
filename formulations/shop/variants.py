"""Shops derived from a shop. A plan for one with more rules is a plan for the original."""

from collections.abc import Iterable, Iterator, Sequence

from formulations.core.errors import Fault, InputError, pointer
from formulations.shop.data.past import past_of
from formulations.shop.features import extensions
from formulations.shop.history import history_of
from formulations.shop.jobs import Job, Operation
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Run, all_runs, shortages


def without_extras(shop: Shop) -> Shop:
    """The shop with its regular crew alone. It is refused if an extra is pinned, since a plan must keep every pin."""
    extras = {person.name for person in shop.employees if person.extra}
    faults = [
        Fault(
            pointer("assignments", index),
            f"{row.employee} is an extra, but is pinned to shift {row.shift}; remove the pin, or let the extras work",
        )
        for index, row in enumerate(shop.assignments)
        if row.employee in extras
    ]
    if faults:
        raise InputError(*faults)
    regulars = [person for person in shop.employees if not person.extra]
    known = {*shop.activities, *(skill for person in regulars for skill in person.costs)}
    return shop.replace(employees=regulars, pooled=[activity for activity in shop.pooled if activity in known])


def without_crew(shop: Shop) -> Shop:
    """The machines alone: nothing needs people, and there are none."""
    operations = [
        operation.replace(needs={}, alternatives=[other.replace(needs=None) for other in operation.alternatives])
        for operation in shop.operations
    ]
    previous = shop.previous.replace(assignments=()) if shop.previous else None
    crew = {"employees": (), "assignments": (), "work_limits": (), "min_rest": 0, "pooled": ()}
    return shop.replace(jobs=jobs_with(shop, operations), previous=previous, **crew)


def with_schedule(shop: Shop, plan: ShopPlan) -> Shop:
    """The shop in which only the timetable is left to plan: all work is fixed as a valid plan has it."""
    runs = all_runs(shop, plan)
    if not (shop.setups or any(operation.pausable for operation in shop.operations)):
        return shop.replace(jobs=jobs_with(shop, map(_pinned, runs)))
    now = max(shop.now, *(run.end for run in runs))
    return shop.replace(jobs=jobs_with(shop, (_recorded(run, now) for run in runs)), now=now)


def replanned(shop: Shop, plan: ShopPlan) -> Shop:
    """The shop with a plan as its `previous`, which gives it the objective `moves`."""
    return shop.replace(previous=plan)


def frozen(shop: Shop, plan: ShopPlan, until: int) -> Shop:
    """What was worked before `until` stays as in an earlier plan, and nothing else is worked before then.

    `history_of` says what that is. A classical shop stays classical, since pins and releases can say it all. A shift
    that has begun takes on more people only if it has lost some that its work needs.
    """
    until = max(until, shop.now)
    history, is_classical = history_of(shop, plan, until), not extensions(shop)
    operations = []
    for number, operation in enumerate(shop.operations):
        run = history.get(number)
        if run and run.start < until:
            operations.append(_pinned(run) if is_classical else _recorded(run, until))
        elif operation.done or operation.worked:
            operations.append(operation)
        else:
            waiting = _recorded(run, until) if run else operation
            operations.append(waiting.replace(release=max(operation.release, until)))
    kept = shop.replace(jobs=jobs_with(shop, operations), now=0 if is_classical else until)
    runs = history.values() if is_classical else past_of(kept).runs.values()
    return _with_past_crew(kept, plan, list(runs), shop.timeline.shifts_before(until))


def jobs_with(shop: Shop, operations: Iterable[Operation]) -> list[Job]:
    """The shop's jobs with other operations, which are given in the order of `Shop.operations`."""
    remaining = iter(operations)
    return [job.replace(operations=[next(remaining) for _ in job.operations]) for job in shop.jobs]


def _pinned(run: Run) -> Operation:
    return run.operation.replace(start=run.start, pinned_machine=_machine_pin(run))


def _recorded(run: Run, now: int) -> Operation:
    """The operation with a record of its work before `now`. One that occupies nothing can only be pinned."""
    if not run.mode.duration:
        return _pinned(run)
    worked, worked_setup = (
        [(start, min(end, now)) for start, end in work if start < now] for work in (run.pieces, run.setup)
    )
    return run.operation.replace(worked=worked, worked_setup=worked_setup, pinned_machine=_machine_pin(run))


def _machine_pin(run: Run) -> str | None:
    return run.machine if run.operation.alternatives else run.operation.pinned_machine


def _with_past_crew(shop: Shop, plan: ShopPlan, runs: Sequence[Run], begun: int) -> Shop:
    """Pin the plan's assignments in the first `begun` shifts, and keep everybody else out of them."""
    kept = [*shop.assignments, *_still_possible(shop, [row for row in plan.assignments if 0 <= row.shift < begun])]
    closed = sorted(set(range(begun)) - {shortage.shift for shortage in shortages(shop, runs, kept)})
    taken = {(row.employee, row.shift) for row in kept}
    taken |= {(person.name, shift) for person in shop.employees for shift in person.unavailable}
    employees = [
        person.replace(unavailable=[*person.unavailable, *(s for s in closed if (person.name, s) not in taken)])
        for person in shop.employees
    ]
    return shop.replace(employees=employees, assignments=kept)


def _still_possible(shop: Shop, rows: list[Assignment]) -> Iterator[Assignment]:
    staff = {person.name: person for person in shop.employees}
    taken = {(row.employee, row.shift) for row in shop.assignments}
    for row in rows:
        person = staff.get(row.employee)
        if not person or row.activity not in person.costs or (row.employee, row.shift) in taken:
            continue
        if row.shift not in person.unavailable and person.works_in(row.activity, shop.timeline.shifts[row.shift].name):
            taken.add((row.employee, row.shift))
            yield row
