"""Which operations an iteration takes out: strings of neighbours on related machines, or what holds up a late job."""

from hybrid.native import below, compiled, uniform
from hybrid.shop.heuristics.ruin_recreate.open_time import last_starting_before, next_on, stretch_after
from hybrid.shop.heuristics.ruin_recreate.placing import is_moved
from hybrid.shop.heuristics.ruin_recreate.state import LATE_JOBS, MOVES, NONE, OVERRUN, TARDINESS, UNPLACED, Search

# How much of its job goes with an operation.
_ALONE, _WITH_LATER_STEPS, _WHOLE_JOB = range(3)
_MOST_STEPS = 12  # of a long job, on either side


@compiled
def _mark(s: Search, operation: int) -> None:
    if not s.is_removed[operation]:
        s.is_removed[operation] = 1
        s.removed[s.removed_count] = operation
        s.removed_count += 1


@compiled
def _mark_with_job(s: Search, operation: int, extent: int) -> None:
    job = s.operations.job[operation]
    first = max(s.operations.first_of_job[job], operation - _MOST_STEPS) if extent == _WHOLE_JOB else operation
    end = operation + 1 if extent == _ALONE else min(s.operations.first_of_job[job + 1], operation + _MOST_STEPS)
    for other in range(first, end):
        _mark(s, other)


@compiled
def _draw_extent(s: Search) -> int:
    draw = uniform(s.rng)
    if draw < s.tuning.whole_job_chance:
        return _WHOLE_JOB
    return _WITH_LATER_STEPS if draw < s.tuning.whole_job_chance + s.tuning.suffix_chance else _ALONE


@compiled
def _mark_interval(s: Search, machine: int, start: int, end: int, extent: int, most: int) -> None:
    """Up to `most` operations that hold a machine within an interval, from the last one back."""
    operation = last_starting_before(s, machine, end)
    while operation != NONE and s.plan.end[operation] > start and most:
        _mark_with_job(s, operation, extent)
        operation = s.plan.before[operation]
        most -= 1


@compiled
def _mark_string(s: Search, machine: int, time: int, extent: int) -> None:
    """The operations of a machine's shift at about this time, or a few in a row."""
    machines = s.machines
    stretch = stretch_after(machines, machine, time)
    if uniform(s.rng) < s.tuning.whole_shift_chance and stretch < machines.end_stretch[machine]:
        _mark_interval(s, machine, machines.opens[stretch], machines.closes[stretch], extent, s.tuning.most_removed)
        return
    length = 1 + below(s.rng, s.tuning.longest_string)
    before = last_starting_before(s, machine, time + 1)
    for _ in range(below(s.rng, length + 1)):
        if before != NONE:
            before = s.plan.before[before]
    for _ in range(length):
        before = next_on(s, machine, before)
        if before == NONE:
            return
        _mark_with_job(s, before, extent)


@compiled
def _mark_near(s: Search, operation: int, extent: int) -> None:
    """A string at about the time of an operation, on its machine or on a related one."""
    plan, machines = s.plan, s.machines
    if plan.mode[operation] == NONE:
        return
    machine = s.modes.machine[plan.mode[operation]]
    related = machines.first_related[machine + 1] - machines.first_related[machine]
    if related and uniform(s.rng) < s.tuning.related_chance:
        machine = machines.related[machines.first_related[machine] + below(s.rng, related)]
    time = plan.start[operation] + below(s.rng, plan.end[operation] - plan.start[operation] + 1)
    if uniform(s.rng) < s.tuning.elsewhen_chance:
        time += int((uniform(s.rng) - 0.5) * s.tuning.elsewhen_span * s.typical_duration)
    _mark_string(s, machine, time, extent)


@compiled
def _mark_route(s: Search, job: int, wanted: int) -> None:
    """A job, and some of what runs on its machines while its operations wait."""
    operations, plan = s.operations, s.plan
    first, end = operations.first_of_job[job], operations.first_of_job[job + 1]
    first += below(s.rng, max(1, end - first - _MOST_STEPS + 1))
    end = min(end, first + _MOST_STEPS)
    for operation in range(first, end):
        _mark(s, operation)
    for _ in range(wanted):
        if s.removed_count >= wanted + end - first:
            return
        operation = first + below(s.rng, end - first)
        modes = operations.first_mode[operation + 1] - operations.first_mode[operation]
        mode = operations.first_mode[operation] + below(s.rng, modes)
        earliest = operations.earliest_start[operation]
        latest = operations.latest_start[operation] if plan.mode[operation] == NONE else plan.start[operation]
        time = earliest + int(uniform(s.rng) * (latest - earliest))
        machine = s.modes.machine[mode]
        related = s.machines.first_related[machine + 1] - s.machines.first_related[machine]
        if related and uniform(s.rng) < s.tuning.related_chance / 2:
            machine = s.machines.related[s.machines.first_related[machine] + below(s.rng, related)]
        _mark_string(s, machine, time, _WITH_LATER_STEPS)


@compiled
def _is_wanting(s: Search, operation: int) -> bool:
    """Whether an operation adds to the score by itself or through its job."""
    plan, job = s.plan, s.operations.job[operation]
    if plan.totals[UNPLACED]:
        return plan.mode[operation] == NONE
    if s.weight[MOVES] and is_moved(s, operation, plan.mode[operation], plan.start[operation]):
        return True
    if s.weight[OVERRUN] and plan.job_end[job] > s.target:
        return True
    unavoidable = s.operations.earliest_end[s.operations.first_of_job[job + 1] - 1]
    is_late = plan.job_end[job] > max(s.operations.due[job], unavoidable)
    return is_late and s.weight[TARDINESS] + s.weight[LATE_JOBS] > 0


@compiled
def _draw_wanting(s: Search) -> int:
    """An operation that adds to the score, or NONE if a sample shows none."""
    count = len(s.removed)
    for _ in range(count if s.plan.totals[UNPLACED] else min(count, 50)):
        operation = below(s.rng, count)
        if _is_wanting(s, operation):
            return operation
    return NONE


@compiled
def choose_ruin(s: Search) -> int:
    """Fill `removed`. Return a job that should be placed first, or NONE."""
    wanted = 1 + below(s.rng, s.tuning.most_removed)
    wanting = _draw_wanting(s) if uniform(s.rng) < s.tuning.focus_chance else NONE
    if wanting != NONE and (s.plan.mode[wanting] == NONE or uniform(s.rng) < s.tuning.route_chance):
        _mark(s, wanting)
        _mark_route(s, s.operations.job[wanting], wanted)
        return s.operations.job[wanting]
    extent = _draw_extent(s)
    _mark_with_job(s, below(s.rng, len(s.removed)) if wanting == NONE else wanting, extent)
    for _ in range(wanted):
        if s.removed_count < wanted:
            _mark_near(s, s.removed[below(s.rng, s.removed_count)], extent)
    return NONE
