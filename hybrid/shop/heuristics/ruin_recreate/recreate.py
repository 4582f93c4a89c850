"""Putting the removed operations back: in which order, and how each weighs time against cost."""

import math

from hybrid.native import compiled, uniform
from hybrid.shop.heuristics.ruin_recreate.insertion import find_window, insert
from hybrid.shop.heuristics.ruin_recreate.open_time import latest_begin
from hybrid.shop.heuristics.ruin_recreate.state import COST, FLOW, NEVER, NONE, OVERRUN, Search

_FIRST = -1e18


@compiled
def sort_removed(s: Search) -> None:
    """By rising key, with Shell's method."""
    removed, step = s.removed, s.removed_count // 3 + 1
    while True:
        for position in range(step, s.removed_count):
            operation = removed[position]
            at = position
            while at >= step and s.key[removed[at - step]] > s.key[operation]:
                removed[at] = removed[at - step]
                at -= step
            removed[at] = operation
        if step == 1:
            return
        step = step // 3 + 1 if step > 2 else 1


@compiled
def _start_by(s: Search, operation: int, end: int) -> int:
    """About when an operation must start to end by this time."""
    if end >= NEVER // 2:
        return NEVER
    mode = s.operations.fastest_mode[operation]
    return latest_begin(s.machines, s.modes.machine[mode], end, s.modes.duration[mode])


@compiled
def find_limits(s: Search) -> None:
    """Sort the removed operations by precedence, and find when each must end for those after it to be in time."""
    operations, plan = s.operations, s.plan
    for position in range(s.removed_count):
        s.key[s.removed[position]] = operations.rank[s.removed[position]]
    sort_removed(s)
    for position in range(s.removed_count - 1, -1, -1):
        operation = s.removed[position]
        hard, due = operations.latest_end[operation], operations.due[operations.job[operation]]
        target = s.target if s.weight[OVERRUN] else NEVER
        steps = 0
        for arc in range(operations.first_successor[operation], operations.first_successor[operation + 1]):
            after, delay = operations.successor[arc], operations.successor_delay[arc]
            if s.is_removed[after]:
                hard = min(hard, _start_by(s, after, s.hard_limit[after]) - delay)
                due = min(due, _start_by(s, after, s.due_limit[after]) - delay)
                target = min(target, _start_by(s, after, s.target_limit[after]) - delay)
                steps = max(steps, s.steps_after[after] + 1)
            elif plan.mode[after] != NONE:
                hard = min(hard, plan.start[after] - delay)
        s.hard_limit[operation], s.due_limit[operation], s.target_limit[operation] = hard, due, target
        s.steps_after[operation] = steps


@compiled
def draw_keys(s: Search, favoured_job: int) -> None:
    """Job by job at random, or by their old starts with each job's shifted a little."""
    operations = s.operations
    job_by_job = uniform(s.rng) < s.tuning.job_by_job_chance
    spread = s.typical_duration * s.tuning.order_noise * uniform(s.rng) * uniform(s.rng)
    longest_first = uniform(s.rng) < s.tuning.longest_first_chance
    for position in range(s.removed_count):
        s.job_key[operations.job[s.removed[position]]] = 0.0
    for position in range(s.removed_count):
        operation = s.removed[position]
        job = operations.job[operation]
        if job_by_job and longest_first:
            s.job_key[job] -= s.modes.duration[operations.fastest_mode[operation]] * (0.5 + uniform(s.rng))
        else:
            s.job_key[job] = uniform(s.rng)
    for position in range(s.removed_count):
        operation = s.removed[position]
        job = operations.job[operation]
        if job == favoured_job:
            s.key[operation] = -1e12
        elif job_by_job:
            s.key[operation] = s.job_key[job]
        else:
            s.key[operation] = s.plan.start[operation] + spread * s.job_key[job]


@compiled
def order_by_keys(s: Search) -> None:
    """From an order by precedence to one by key that still keeps precedence. What has no choice of time goes first."""
    operations = s.operations
    for position in range(s.removed_count):
        operation = s.removed[position]
        for arc in range(operations.first_predecessor[operation], operations.first_predecessor[operation + 1]):
            if s.is_removed[operations.predecessor[arc]]:
                earlier = s.key[operations.predecessor[arc]]
                s.key[operation] = max(s.key[operation], earlier + 1e-9 * (1 + abs(earlier)))
    for position in range(s.removed_count):
        operation = s.removed[position]
        is_lead = s.machines.lead[s.modes.machine[operations.fastest_mode[operation]]] == operation
        if is_lead or operations.earliest_start[operation] == operations.latest_start[operation]:
            s.key[operation] = _FIRST * (1 + int(is_lead))
    sort_removed(s)


@compiled
def draw_haste(s: Search) -> float:
    """How many shifts' pay it is worth to leave the later operations of a job all their slack."""
    tuning = s.tuning
    return tuning.least_haste * math.exp(uniform(s.rng) * math.log(tuning.most_haste / tuning.least_haste))


@compiled
def put_back(s: Search, operation: int, haste: float, attempts: int) -> bool:
    """Insert one of the removed operations."""
    placer = s.placer
    find_window(s, operation)
    placer.limit = min(placer.limit, s.hard_limit[operation])
    placer.on_time_by, placer.within_target_by = s.due_limit[operation], s.target_limit[operation]
    slack = max(s.typical_duration, min(placer.limit, placer.on_time_by) - placer.ready)
    placer.haste = s.weight[FLOW] + s.time_rate
    placer.haste += (
        haste * s.weight[COST] * s.unit[COST] * (s.steps_after[operation] + s.tuning.last_step_haste) / slack
    )
    return insert(s, attempts)
