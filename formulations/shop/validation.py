"""What can be wrong between the parts of a shop, when each part is valid by itself."""

from __future__ import annotations

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

from formulations.core.errors import Fault, pointer, unknown
from formulations.core.records import LARGEST_TOTAL, duplicate_names, objective_faults
from formulations.core.wording import TimedCause
from formulations.shop.calendar import MOST_SHIFTS
from formulations.shop.objectives import OBJECTIVES, objectives_of

if TYPE_CHECKING:
    from formulations.shop.problem import Shop

MOST_STOPS = 100_000  # of downtime, with every repeat
MOST_STRETCHES = 2_000_000  # of open time, over the machines that have downtime of their own
MOST_SETUP_TIMES = 20_000_000  # machines times pairs of families that rows name
MOST_PRECEDENCES = 1_000_000


def shop_faults(shop: Shop) -> Iterator[Fault]:
    """Every fault, each with a pointer to its place."""
    yield from _objective_faults(shop)
    yield from duplicate_names("jobs", (job.name for job in shop.jobs))
    yield from duplicate_names("employees", (person.name for person in shop.employees))
    if not shop.jobs:
        yield Fault("/jobs", "a shop needs at least one job")
        return
    yield from _job_order_faults(shop)
    yield from _downtime_faults(shop)
    yield from _shift_faults(shop)
    yield from _employee_faults(shop)
    yield from _setup_faults(shop)
    yield from _pool_faults(shop)
    yield from _record_faults(shop)
    too_large = list(_size_faults(shop))
    yield from too_large
    if not too_large and shop.shift_count <= MOST_SHIFTS:
        yield from _assignment_faults(shop)


def _objective_faults(shop: Shop) -> Iterator[Fault]:
    available = objectives_of(shop)
    for name in shop.objective:
        if name in OBJECTIVES and name not in available:
            yield Fault("/objective", f"{name} needs {OBJECTIVES[name].requires}")
    yield from objective_faults(shop.objective, OBJECTIVES, "/objective")


def _job_order_faults(shop: Shop) -> Iterator[Fault]:
    numbers = {job.name: index for index, job in enumerate(shop.jobs)}
    earlier = {job.name: job.after for job in shop.jobs if job.after}
    for name, others in earlier.items():
        for position, other in enumerate(others):
            if other not in numbers:
                yield Fault(pointer("jobs", numbers[name], "after", position), unknown("job", other, numbers))
    try:
        TopologicalSorter(earlier).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        yield Fault(pointer("jobs", numbers[cycle[0]], "after"), f"these jobs form a cycle: {' after '.join(cycle)}")


def _downtime_faults(shop: Shop) -> Iterator[Fault]:
    machines = set(shop.machines) if shop.downtime else set()
    for index, stop in enumerate(shop.downtime):
        if stop.machine is not None and stop.machine not in machines:
            yield Fault(pointer("downtime", index, "machine"), unknown("machine", stop.machine, shop.machines))
        if stop.every and not (shop.calendar or shop.shifts):
            cause = "downtime that repeats needs a horizon: give a calendar, or shifts"
            yield Fault(pointer("downtime", index, "every"), cause)


def _shift_faults(shop: Shop) -> Iterator[Fault]:
    if shop.calendar:
        for field, value in (("shifts", shop.shifts), ("shift_length", shop.shift_length)):
            if value is not None:
                yield Fault(pointer(field), "a calendar stands in place of shifts and shift_length")
        return
    has_crew = bool(shop.employees or shop.activities)
    if has_crew and shop.shifts is None:
        yield Fault("/shifts", "required when there are employees or needs")
    if (has_crew or shop.shifts) and shop.shift_length is None:
        yield Fault("/shift_length", "required when there are shifts, employees or needs")


def _employee_faults(shop: Shop) -> Iterator[Fault]:
    names = dict.fromkeys(shift.name for shift in shop.calendar.shifts) if shop.calendar else {}
    for index, person in enumerate(shop.employees):
        if person.max_shifts is not None and not shop.calendar:
            yield Fault(pointer("employees", index, "max_shifts"), "it counts by period, so it needs a calendar")
        for activity, rate in person.costs.items():
            if not isinstance(rate, dict):
                continue
            place = pointer("employees", index, "costs", activity)
            if not shop.calendar:
                yield Fault(place, "costs by shift name need a calendar")
                continue
            yield from (
                Fault(place + pointer(name), unknown("shift", name, names)) for name in rate if name not in names
            )


def _setup_faults(shop: Shop) -> Iterator[Fault]:
    """A machine may start in a family that no operation has, if a row says how to change from it."""
    if not (shop.setups or shop.initial_families):
        return
    machines = dict.fromkeys(shop.machines)
    families = dict.fromkeys(operation.family for operation in shop.operations if operation.family)
    families |= dict.fromkeys(job.name for job in shop.jobs)
    in_rows = dict.fromkeys(name for row in shop.setups for name in (row.from_, row.to) if name)
    known = families | dict.fromkeys(shop.initial_families.values())
    for index, row in enumerate(shop.setups):
        if row.machine is not None and row.machine not in machines:
            yield Fault(pointer("setups", index, "machine"), unknown("machine", row.machine, machines))
        for field, name in (("from", row.from_), ("to", row.to)):
            if name is not None and name not in known:
                yield Fault(pointer("setups", index, field), unknown("family", name, known))
    for machine, name in shop.initial_families.items():
        if machine not in machines:
            yield Fault(pointer("initial_families", machine), unknown("machine", machine, machines))
        if name not in families and name not in in_rows:
            yield Fault(pointer("initial_families", machine), unknown("family", name, families | in_rows))
    if len(machines) * len(in_rows) ** 2 > MOST_SETUP_TIMES:
        size = f"{len(machines)} machines and {len(in_rows)} families"
        yield Fault("/setups", f"{size} make more than {MOST_SETUP_TIMES} set-up times")


def _pool_faults(shop: Shop) -> Iterator[Fault]:
    if not shop.pooled:
        return
    known = dict.fromkeys([*shop.activities, *(skill for person in shop.employees for skill in person.costs)])
    for index, activity in enumerate(shop.pooled):
        if activity not in known:
            yield Fault(pointer("pooled", index), unknown("activity", activity, known))


def _record_faults(shop: Shop) -> Iterator[Fault]:
    for index, job in enumerate(shop.jobs):
        for step, operation in enumerate(job.operations):
            recorded = operation.worked or operation.worked_setup
            if recorded and recorded[-1][1] > shop.now:
                place = pointer("jobs", index, "operations", step, "worked" if operation.worked else "worked_setup")
                yield Fault(
                    place,
                    TimedCause.of("recorded work must end by the shop's now, ", shop.now, ", not at ", recorded[-1][1]),
                )


def _size_faults(shop: Shop) -> Iterator[Fault]:
    if shop.horizon > LARGEST_TOTAL:
        yield Fault("", f"the horizon, {shop.horizon}, is above {LARGEST_TOTAL}; use a longer unit of time")
    elif shop.has_due_dates and OBJECTIVES["tardiness"].scale(shop).highest > LARGEST_TOTAL:
        cause = f"the tardiness can add up to over {LARGEST_TOTAL}; use smaller weights, or a longer unit of time"
        yield Fault("/jobs", cause)
    if shop.highest_cost > LARGEST_TOTAL:
        step = float(shop.cost_step)
        yield Fault("/employees", f"the costs can add up to over {LARGEST_TOTAL} steps of {step:g}; round them")
    yield from _open_time_size_faults(shop)
    jobs = {job.name: job for job in shop.jobs}
    arcs = sum(
        len(jobs[name].last_steps) * len(job.first_steps) for job in shop.jobs for name in job.after if name in jobs
    )
    if arcs > MOST_PRECEDENCES:
        yield Fault("/jobs", f"the jobs' order makes {arcs} precedences, and there may be at most {MOST_PRECEDENCES}")


def _open_time_size_faults(shop: Shop) -> Iterator[Fault]:
    repeats = [len(stop.starts_before(shop.horizon)) for stop in shop.downtime]
    if sum(repeats) > MOST_STOPS:
        yield Fault("/downtime", f"with its repeats it has {sum(repeats)} stops, and may have at most {MOST_STOPS}")
        return
    shop_wide = sum(count for stop, count in zip(shop.downtime, repeats, strict=True) if stop.machine is None)
    stretches = len({stop.machine for stop in shop.downtime}) * (shop.shift_count + shop_wide)
    if (shop.calendar or shop_wide) and stretches > MOST_STRETCHES:
        yield Fault("/downtime", f"it cuts the machines' open time into more than {MOST_STRETCHES} stretches")


def _assignment_faults(shop: Shop) -> Iterator[Fault]:
    staff = {person.name: person for person in shop.employees}
    taken = set()
    for index, row in enumerate(shop.assignments):
        place, person = pointer("assignments", index), staff.get(row.employee)
        if person is None:
            yield Fault(f"{place}/employee", unknown("employee", row.employee, staff))
        elif row.activity not in person.costs:
            yield Fault(f"{place}/activity", f"{person.name} lacks the skill {row.activity!r}")
        elif not 0 <= row.shift < shop.shift_count or row.shift in person.unavailable:
            yield Fault(f"{place}/shift", f"{person.name} is not available in {shop.shift_name(row.shift)}")
        elif not person.works_in(row.activity, name := shop.timeline.shifts[row.shift].name):
            yield Fault(f"{place}/shift", f"{person.name} has no cost for {row.activity} in {name} shifts")
        elif (row.employee, row.shift) in taken:
            yield Fault(place, f"{person.name} already has an activity in {shop.shift_name(row.shift)}")
        taken.add((row.employee, row.shift))
