"""Shops derived from a shop. A plan for one with more rules is a plan for the original."""

from collections import Counter
from collections.abc import Iterator

from formulations.shop.jobs import Job
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.rules import Run, shortages


def without_extras(shop: Shop) -> Shop:
    regulars = [person for person in shop.employees if not person.extra]
    names = {person.name for person in regulars}
    return shop.replace(employees=regulars, assignments=[row for row in shop.assignments if row.employee in names])


def without_crew(shop: Shop) -> Shop:
    jobs = [job.replace(operations=[operation.replace(needs={}) for operation in job.operations]) for job in shop.jobs]
    return shop.replace(jobs=jobs, employees=(), assignments=(), work_limits=())


def with_schedule(shop: Shop, plan: ShopPlan) -> Shop:
    """Every operation pinned where the plan has it."""
    jobs = [
        job.replace(operations=[run.operation.replace(start=run.start) for run in _runs(job, plan)])
        for job in shop.jobs
    ]
    return shop.replace(jobs=jobs)


def frozen(shop: Shop, plan: ShopPlan, until: int) -> Shop:
    """What began before `until` stays as in an earlier plan, and nothing else begins before then.

    The shop has the last word on its own pins. A shift that has begun takes on more people only if it has lost
    some that the work in progress needs.
    """
    begun = [run for job in shop.jobs for run in _begun(job, plan, until)]
    done = Counter(run.job.name for run in begun)
    starts = {(run.job.name, run.step): run.start for run in begun}
    jobs = [
        job.replace(
            operations=[
                operation.replace(start=starts[job.name, step])
                if step < done[job.name]
                else operation.replace(release=max(operation.release, until if operation.start is None else 0))
                for step, operation in enumerate(job.operations)
            ]
        )
        for job in shop.jobs
    ]
    past = {shift for shift in range(shop.shifts or 0) if shift * (shop.shift_length or 0) < until}
    kept = [*shop.assignments, *_still_possible(shop, [row for row in plan.assignments if row.shift in past])]
    closed = past - {shortage.shift for shortage in shortages(shop, begun, kept)}
    working = {(row.employee, row.shift) for row in kept}
    employees = [
        person.replace(
            unavailable=sorted({*person.unavailable, *(s for s in closed if (person.name, s) not in working)})
        )
        for person in shop.employees
    ]
    return shop.replace(jobs=jobs, employees=employees, assignments=kept)


def _runs(job: Job, plan: ShopPlan) -> list[Run]:
    """As far as both the job and the plan go."""
    pairs = zip(job.operations, plan.starts.get(job.name, ()), strict=False)
    return [_run(job, step, start) for step, (_, start) in enumerate(pairs)]


def _run(job: Job, step: int, start: int) -> Run:
    operation = job.operations[step]
    pieces = ((start, start + operation.duration),) if operation.duration else ()
    return Run(job, step, operation, start, operation.modes[operation.machine], pieces, ())


def _begun(job: Job, plan: ShopPlan, until: int) -> Iterator[Run]:
    for run in _runs(job, plan):
        start = run.start if run.operation.start is None else run.operation.start
        if not 0 <= start < until:
            return
        yield _run(job, run.step, start)


def _still_possible(shop: Shop, rows: list[Assignment]) -> Iterator[Assignment]:
    staff = {person.name: person for person in shop.employees}
    taken = {(row.employee, row.shift) for row in shop.assignments}
    for row in rows:
        person = staff.get(row.employee)
        able = person and row.activity in person.costs and row.shift not in person.unavailable
        if able and (row.employee, row.shift) not in taken:
            taken.add((row.employee, row.shift))
            yield row
