"""Reasons, found without a search, why a shop has no plan."""

from collections.abc import Iterator, Mapping
from itertools import chain, pairwise

import numpy as np

from formulations.core.errors import plural, unknown
from formulations.core.wording import Wording
from formulations.shop import rules
from formulations.shop.amounts import heads, hundredths
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.jobs import Job
from formulations.shop.objectives import objectives_of
from formulations.shop.plan import ShopPlan


def precheck(shop: IndexedShop, caps: Mapping[str, int]) -> str | None:
    """The first reason found. None does not mean that there is a plan."""
    wording = Wording(shop.shop)
    end = min(shop.shop.horizon, caps.get("makespan", shop.shop.horizon))
    if end < shop.shop.horizon:
        limit = f"the makespan is capped at {wording.time(end)}"
    else:
        limit = (
            f"the horizon is at {wording.time(end)}"
            if shop.shop.calendar
            else f"the last shift ends at {wording.time(end)}"
        )
    if shop.is_classical:
        reasons = chain(*(_job(job, end, limit, wording) for job in shop.shop.jobs), _machines(shop, end, limit))
    else:
        reasons = chain(_past(shop), _network(shop, end, limit), _caps(shop, caps))
    return next(chain(reasons, _crew(shop)), None)


def _job(job: Job, end: int, limit: str, wording: Wording) -> Iterator[str]:
    ready = job.release
    for step, operation in enumerate(job.operations):
        ready = max(ready, operation.release)
        if operation.start is not None and operation.start < ready:
            yield (
                f"operation {job.step_number(step)} of {job.name} is pinned at {wording.time(operation.start)}, "
                f"but cannot start before {wording.time(ready)}"
            )
        ready = max(ready, operation.start or 0) + operation.duration
    yield from _job_end(job, ready, end, limit, wording)


def _job_end(job: Job, earliest: int, end: int, limit: str, wording: Wording) -> Iterator[str]:
    if job.deadline is not None and earliest > job.deadline:
        yield f"{job.name} cannot end before {wording.time(earliest)}, but its deadline is {wording.time(job.deadline)}"
    if earliest > end:
        yield f"{job.name} cannot end before {wording.time(earliest)}, but {limit}"


def _machines(shop: IndexedShop, end: int, limit: str) -> Iterator[str]:
    wording = Wording(shop.shop)
    job_shop = shop.job_shop
    for machine, mine in job_shop.on_machine.items():
        name = shop.machines[machine]
        if (bound := job_shop.machine_bound(machine)) > end:
            work = wording.duration(int(job_shop.duration[mine].sum())) + ("" if wording.has_dates else " units")
            yield f"{name} has {work} of work, so its jobs cannot all end before {wording.time(bound)}, but {limit}"
        spans = [(start, stop, "be down") for start, stop in job_shop.stops(machine)]
        for i in mine[job_shop.earliest[mine] == job_shop.latest[mine]]:
            start = int(job_shop.earliest[i])
            spans.append((start, start + int(job_shop.duration[i]), f"run {shop.shop.jobs[job_shop.job[i]].name}"))
        for (_, stop, one), (start, _, other) in pairwise(sorted(spans)):
            if start < stop:
                yield f"at {wording.time(start)}, {name} must both {one} and {other}"


def _past(shop: IndexedShop) -> Iterator[str]:
    if shop.past.contradiction:
        yield f"the recorded work breaks a rule: {shop.past.contradiction}"


def _network(shop: IndexedShop, end: int, limit: str) -> Iterator[str]:
    """Each job by itself, with the jobs that it follows."""
    wording = Wording(shop.shop)
    network, jobs = shop.network, shop.shop.jobs
    windows, first_of_job = network.windows, np.searchsorted(network.job, network.job)

    def name_of(number: int) -> str:
        job = jobs[network.job[number]]
        return f"operation {job.step_number(int(number - first_of_job[number]))} of {job.name}"

    for number in network.order.tolist():
        pin, earliest = shop.shop.operations[number].start, int(windows.earliest_start[number])
        what = name_of(number)
        if windows.earliest_end[number] > network.horizon:
            where = "" if shop.shop.operations[number].pausable else " in one piece"
            yield f"{what} does not fit{where} into the open time that is left for it, and {limit}"
        if pin is not None and pin < earliest and number not in shop.past.runs:
            yield f"{what} is pinned at {wording.time(pin)}, but cannot start before {wording.time(earliest)}"
    for job, earliest_end in zip(jobs, network.job_ends(windows.earliest_end), strict=True):
        yield from _job_end(job, earliest_end, end, limit, wording)
    if not network.has_room:
        number = next(number for number in network.order[::-1].tolist() if not network.modes_of(number))
        what = name_of(number)
        yield f"{what} does not fit between what must precede and follow it"


def _caps(shop: IndexedShop, caps: Mapping[str, int]) -> Iterator[str]:
    wording = Wording(shop.shop)
    earliest_ends = shop.network.job_ends(shop.network.windows.earliest_end)
    for name, objective in objectives_of(shop.shop).items():
        bound = objective.bound(shop.shop, earliest_ends)
        if 0 <= caps.get(name, bound) < bound:
            cap, least = wording.value(name, caps[name]), wording.value(name, bound)
            yield f"{name} is capped at {cap}, but would be {least} if each job had the shop to itself"


def _crew(shop: IndexedShop) -> Iterator[str]:
    pinned = ShopPlan(starts={}, assignments=shop.shop.assignments)
    for rule in (rules.work_limits, rules.min_rest, rules.max_shifts):
        yield from rule(shop.shop, pinned)
    if not shop.activities:
        return
    skills = {skill for person in shop.shop.employees for skill in person.costs}
    most_able = dict(zip(shop.activities, np.max(shop.crew.able, axis=1).tolist(), strict=True))
    for job in shop.shop.jobs:
        for operation in job.operations:
            short = [_shortage(mode.needs, most_able) if mode.duration else None for mode in operation.open_modes]
            if short[0] and all(short):
                activity, people = short[0]
                wanted = f"{job.name} needs {plural(people, 'person', 'people')} for {activity}"
                if activity in skills:
                    yield f"{wanted}, but no shift has more than {most_able[activity]} with that skill"
                else:
                    yield f"{wanted}, but nobody has that skill ({unknown('skill', activity, sorted(skills))})"


def _shortage(needs: Mapping[str, float], most_able: Mapping[str, int]) -> tuple[str, int] | None:
    """An activity for which no shift has enough people, and how many it takes."""
    for activity, people in needs.items():
        if people > most_able.get(activity, 0):
            return activity, heads(hundredths(people))
    return None
