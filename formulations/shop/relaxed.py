"""Shops that are easier than a whole family of shops. If one has no plan within some caps, none of the family has."""

from collections import Counter
from collections.abc import Mapping

from formulations.shop.data.past import past_of
from formulations.shop.jobs import Mode, Operation, Setup
from formulations.shop.problem import Shop
from formulations.shop.variants import jobs_with


def edges_matter(shop: Shop) -> bool:
    """Whether the shop may lose a plan when downtime is removed, and with it some edges at which work could pause.

    Elsewhere the work can simply go on. In a pool a pause frees people, and after `now` it says when work may resume.
    """
    can_pause = bool(shop.setups) or any(operation.pausable for operation in shop.operations)
    return can_pause and bool(shop.pooled or shop.now)


def for_any_downtime(shop: Shop) -> Shop | None:
    """Easier than the shop with any further downtime: its pools need nobody. None if paused work waits to resume."""
    if past_of(shop).unfinished or past_of(shop).contradiction:
        return None

    def outside_pools(needs: Mapping[str, float] | None) -> dict[str, float] | None:
        return None if needs is None else {name: 0 if name in shop.pooled else people for name, people in needs.items()}

    operations = [
        operation.replace(
            needs=outside_pools(operation.needs),
            alternatives=[other.replace(needs=outside_pools(other.needs)) for other in operation.alternatives],
        )
        for operation in shop.operations
    ]
    return shop.replace(jobs=jobs_with(shop, operations), pooled=())


def for_any_horizon(shop: Shop, caps: Mapping[str, int]) -> Shop | None:
    """Easier than the shop with any longer horizon: only the work is left that must be done within this one.

    A deadline at the horizon counts as none. None if there is a record of set-ups, which needs all its operations,
    or if a fixed date lies too near the horizon.
    """
    if caps.get("makespan", shop.horizon) < shop.horizon:
        return shop
    if not _has_fixed_dates_within(shop) or (
        shop.setups and any(op.left or op.worked or op.worked_setup for op in shop.operations)
    ):
        return None
    needed = _bounded_operations(shop, caps)
    operations: list[Operation] = []
    dropped: list[Mode] = []
    for number, operation in enumerate(shop.operations):
        if number in needed:
            operations.append(operation)
        elif _must_begin_within(shop, operation):
            operations.append(_first_unit(operation))
        else:
            operations.append(_stub(operation))
            dropped += operation.open_modes
    kept = [mode for operation in operations for mode in operation.open_modes]
    return shop.replace(jobs=jobs_with(shop, operations), setups=_sure_setups(shop, kept, dropped))


def _has_fixed_dates_within(shop: Shop) -> bool:
    dates = [job.release for job in shop.jobs]
    dates += [max(operation.start or 0, operation.release) for operation in shop.operations]
    previous = shop.previous
    dates += [start for starts in previous.starts.values() for start in starts] if previous else []
    has_all_shifts = not previous or all(row.shift < shop.shift_count for row in previous.assignments)
    return max(dates) <= shop.horizon and has_all_shifts


def _bounded_operations(shop: Shop, caps: Mapping[str, int]) -> set[int]:
    """Those whose end and wait must lie within the horizon, and those that nobody can ever do."""
    skilled = Counter(skill for person in shop.employees for skill in person.costs)
    limit = shop.horizon - max(operation.wait for operation in shop.operations)
    bounded: list[bool] = []
    for job in shop.jobs:
        ends = [] if job.deadline is None else [job.deadline]
        if job.due is not None and "tardiness" in caps:
            ends.append(job.due + caps["tardiness"] // job.weight)
        if job.due is not None and caps.get("late_jobs") == 0:
            ends.append(job.due)
        bounded += [min(ends, default=limit) < limit] * len(job.operations)
    for number, operation in enumerate(shop.operations):
        if operation.start is not None and not operation.pausable:
            bounded[number] |= operation.start + max(mode.duration for mode in operation.open_modes) < limit
        bounded[number] |= all(_lacks_people(mode, skilled) for mode in operation.open_modes)
    needed = {number for number, is_bounded in enumerate(bounded) if is_bounded}
    needed |= {before for before, after in shop.precedences if shop.operations[after].start is not None}
    while earlier := {before for before, after in shop.precedences if after in needed} - needed:
        needed |= earlier
    return needed


def _lacks_people(mode: Mode, skilled: Mapping[str, int]) -> bool:
    return bool(mode.duration) and any(people > skilled[activity] for activity, people in mode.needs.items())


def _must_begin_within(shop: Shop, operation: Operation) -> bool:
    """Whether it is pinned within the horizon, and no record of the past says how its work goes on."""
    has_past = shop.now or operation.done or operation.left is not None or operation.worked or operation.worked_setup
    return operation.start is not None and operation.start < shop.horizon and not has_past


def _first_unit(operation: Operation) -> Operation:
    """The operation's first unit of work, which lies at its pin however late the rest is done."""
    alternatives = [other.replace(duration=other.duration and 1) for other in operation.alternatives]
    return operation.replace(duration=min(operation.duration, 1), alternatives=alternatives, wait=0)


def _stub(operation: Operation) -> Operation:
    """The operation with no length. It keeps its names, since other fields refer to them."""
    alternatives = [other.replace(duration=None) for other in operation.alternatives]
    records = {"left": None, "worked": (), "worked_setup": (), "pinned_machine": operation.required_machine}
    return operation.replace(duration=0, alternatives=alternatives, wait=0, **records)


def _sure_setups(shop: Shop, kept: list[Mode], dropped: list[Mode]) -> list[Setup]:
    """A dropped operation may have saved a set-up, unless its own time and people would do for any on its machine.

    The machines on which that is not so lose their set-ups.
    """
    longest = {
        machine: max((row.duration for row in shop.setups if row.machine in (None, machine)), default=0)
        for machine in shop.machines
    }
    needs: dict[str, dict[str, float]] = {machine: {} for machine in shop.machines}
    for machine, duration, wanted in kept:
        for activity, people in wanted.items() if duration else ():
            needs[machine][activity] = max(people, needs[machine].get(activity, 0))
    doubtful = {
        machine
        for machine, duration, own in dropped
        if duration and (duration < longest[machine] or any(own.get(a, 0) < n for a, n in needs[machine].items()))
    }
    repeats = dict.fromkeys([None, *(row.to for row in shop.setups if row.from_ == row.to)])
    free = (
        Setup.parse({"machine": m, "from": name, "to": name, "duration": 0})
        for m in sorted(doubtful)
        for name in repeats
    )
    return [*shop.setups, *free] if shop.setups else []
