"""Reasons, found at a glance, why a shop has no plan."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from formulations.core.errors import plural, unknown
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Job
from formulations.shop.rules import work_limits


def precheck(shop: IndexedShop, caps: Mapping[str, int]) -> str | None:
    """The first one found. None does not mean that there is a plan."""
    end, reason = shop.shop.horizon, "the last shift ends at"
    if caps.get("makespan", end) < end:
        end, reason = caps["makespan"], "the makespan is capped at"
    limit = f"{reason} {end}"
    for job in shop.shop.jobs:
        if found := _job_precheck(job, end, limit):
            return found
    return next(_machine_prechecks(shop, end, limit), None) or next(_crew_prechecks(shop), None)


def _job_precheck(job: Job, end: int, limit: str) -> str | None:
    ready = job.release
    for step, operation in enumerate(job.operations):
        ready = max(ready, operation.release)
        if operation.start is not None and operation.start < ready:
            return f"operation {step} of {job.name} is pinned at {operation.start}, but cannot start before {ready}"
        ready = max(ready, operation.start or 0) + operation.duration
    if job.deadline is not None and ready > job.deadline:
        return f"{job.name} cannot end before {ready}, but its deadline is {job.deadline}"
    return f"{job.name} cannot end before {ready}, but {limit}" if ready > end else None


def _machine_prechecks(shop: IndexedShop, end: int, limit: str) -> Iterator[str]:
    job_shop = shop.job_shop
    for machine, mine in job_shop.on_machine.items():
        name = shop.machines[machine]
        if (bound := job_shop.machine_bound(machine)) > end:
            work = job_shop.duration[mine].sum()
            yield f"{name} has {work} units of work, so its jobs cannot all end before {bound}, but {limit}"
        spans = [(start, stop, "be down") for start, stop in job_shop.stops(machine)]
        for i in mine[job_shop.earliest[mine] == job_shop.latest[mine]]:
            start = int(job_shop.earliest[i])
            spans.append((start, start + int(job_shop.duration[i]), f"run {shop.shop.jobs[job_shop.job[i]].name}"))
        for (_, stop, one), (start, _, other) in pairwise(sorted(spans)):
            if start < stop:
                yield f"at {start}, {name} must both {one} and {other}"


def _crew_prechecks(shop: IndexedShop) -> Iterator[str]:
    yield from work_limits(shop.shop, ShopPlan(starts={}, assignments=shop.shop.assignments))
    skills = {skill for person in shop.shop.employees for skill in person.costs}
    most_able = np.max(shop.crew.able, axis=1)
    for operation, activity, people in shop.needs:
        if people > most_able[activity]:
            job, name = shop.shop.jobs[shop.job_shop.job[operation]].name, shop.activities[activity]
            wanted = f"{job} needs {plural(people, 'person', 'people')} for {name}"
            if name in skills:
                yield f"{wanted}, but no shift has more than {most_able[activity]} with that skill"
            else:
                yield f"{wanted}, but nobody has that skill ({unknown('skill', name, sorted(skills))})"
