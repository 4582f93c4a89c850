"""The best place for one operation: over its modes, the gaps on their machines, its starts and its pauses."""

from hybrid.native import compiled, uniform
from hybrid.shop.heuristics.ruin_recreate.demand import next_relief
from hybrid.shop.heuristics.ruin_recreate.open_time import (
    last_starting_before,
    latest_begin,
    next_on,
    setup_for,
    stretch_after,
)
from hybrid.shop.heuristics.ruin_recreate.placing import is_moved, place, work_out
from hybrid.shop.heuristics.ruin_recreate.state import (
    COST,
    IMPOSSIBLE,
    LATE_JOBS,
    MOVES,
    NEVER,
    NONE,
    OVERRUN,
    TARDINESS,
    Search,
)

_MOST_THRESHOLDS = 3
_JUST_BELOW = 0.999


@compiled
def find_window(s: Search, operation: int) -> None:
    """Make this the placer's operation, between those of its predecessors and successors that are placed."""
    operations, plan, placer = s.operations, s.plan, s.placer
    placer.operation = operation
    placer.ready = operations.earliest_start[operation]
    placer.limit = operations.latest_end[operation]
    for arc in range(operations.first_predecessor[operation], operations.first_predecessor[operation + 1]):
        if plan.mode[operations.predecessor[arc]] != NONE:
            placer.ready = max(placer.ready, plan.end[operations.predecessor[arc]] + operations.predecessor_delay[arc])
    for arc in range(operations.first_successor[operation], operations.first_successor[operation + 1]):
        if plan.mode[operations.successor[arc]] != NONE:
            placer.limit = min(placer.limit, plan.start[operations.successor[arc]] - operations.successor_delay[arc])
    for mode in range(operations.first_mode[operation], operations.first_mode[operation + 1]):
        placer.not_before[mode] = 0


@compiled
def _time_score(s: Search, end: int) -> float:
    """What ending at this time adds to the score, or is likely to. It never falls with the time."""
    placer = s.placer
    score = placer.haste * (end - s.operations.earliest_end[placer.operation])
    score += s.weight[OVERRUN] * max(0, end - placer.within_target_by)
    if end > placer.on_time_by:
        weight = s.operations.weight[s.operations.job[placer.operation]]
        score += s.weight[LATE_JOBS] + s.weight[TARDINESS] * weight * (end - placer.on_time_by)
    return score


@compiled
def _try_begin(s: Search, base: float) -> None:
    """Score the trial with no pause that it can avoid, and then with pauses through ever cheaper stretches."""
    placer = s.placer
    trial, best = placer.trial, placer.best
    trial.ready, trial.threshold = placer.ready, IMPOSSIBLE / 2
    for _ in range(_MOST_THRESHOLDS):
        placer.price_limit = best.score - base - _time_score(s, trial.begin + s.modes.duration[trial.mode])
        end = work_out(s, trial, False)
        if end != NEVER:
            moved = is_moved(s, placer.operation, trial.mode, placer.start)
            score = base + placer.price + _time_score(s, end) + s.weight[MOVES] * moved
            if score < best.score and (best.mode == NONE or uniform(s.rng) >= s.tuning.blink_chance):
                best.score, best.mode, best.before, best.limit = score, trial.mode, trial.before, trial.limit
                best.stretch, best.begin, best.threshold, best.end = trial.stretch, trial.begin, trial.threshold, end
                best.ready = trial.ready
        if not placer.dearest:
            return
        trial.threshold = placer.dearest * _JUST_BELOW


@compiled
def _try_gap(s: Search, mode: int, before: int, after: int) -> None:
    """Try each begin between two neighbours on a machine at which something changes: an edge, or the load of a pool."""
    machines, placer, plan = s.machines, s.placer, s.plan
    trial, operation = placer.trial, placer.operation
    machine, duration = s.modes.machine[mode], s.modes.duration[mode]
    trial.mode, trial.before, trial.limit = mode, before, placer.limit
    setup = setup_for(s, before, operation, mode)
    added_work = duration + setup
    if after != NONE:
        next_setup = setup_for(s, operation, after, plan.mode[after])
        added_work += next_setup - setup_for(s, before, after, plan.mode[after])
        trial.limit = min(trial.limit, latest_begin(machines, machine, plan.start[after], next_setup))
    base = placer.wage_share * (s.weight[COST] * s.modes.wage_rate[mode] + s.machine_rate) * added_work
    time = max(placer.not_before[mode], 0 if before == NONE else plan.end[before])
    needed_from = latest_begin(machines, machine, placer.ready, setup)
    stretch = stretch_after(machines, machine, max(time, needed_from))
    if setup:
        stretch = max(stretch - placer.lookback, stretch_after(machines, machine, time))
    if not (setup and placer.lookback):
        time = max(time, needed_from)
    while stretch < machines.end_stretch[machine]:
        time = max(time, machines.opens[stretch])
        soonest_start = max(time + setup, placer.ready)
        if soonest_start > s.operations.latest_start[operation] or soonest_start + duration > trial.limit:
            return
        if base + _time_score(s, soonest_start + duration) >= placer.best.score:
            return
        if time == machines.opens[stretch] or not s.operations.resumed[operation]:
            trial.stretch, trial.begin = stretch, time
            _try_begin(s, base)
        relief = next_relief(s, mode, machines.shift[stretch], time)
        time = min(relief, needed_from) if time < needed_from else relief
        if time >= machines.closes[stretch]:
            time = machines.closes[stretch]
            stretch += 1


@compiled
def _try_empty_mode(s: Search, mode: int) -> None:
    """An operation of length 0 needs only a time."""
    placer = s.placer
    trial = placer.trial
    trial.mode, trial.before, trial.begin, trial.limit = mode, NONE, placer.ready, placer.limit
    if placer.ready <= min(placer.limit, s.operations.latest_start[placer.operation]):
        _try_begin(s, 0.0)


@compiled
def try_mode(s: Search, mode: int, only_after: int, anywhere: bool) -> None:
    """Improve the placer's best choice with this mode: in any gap of its machine, or only after one operation."""
    placer, plan = s.placer, s.plan
    machine, duration = s.modes.machine[mode], s.modes.duration[mode]
    if not duration:
        _try_empty_mode(s, mode)
        return
    lead = s.machines.lead[machine]
    before = last_starting_before(s, machine, placer.ready + duration) if anywhere else only_after
    while True:
        after = next_on(s, machine, before)
        soonest_end = max(placer.ready, 0 if before == NONE else plan.end[before]) + duration
        if soonest_end > placer.limit or _time_score(s, soonest_end) >= placer.best.score:
            return
        keeps_lead = lead == NONE or (before == NONE) == (lead == placer.operation)
        s.work += 1
        if keeps_lead and (after == NONE or soonest_end <= plan.start[after]):
            _try_gap(s, mode, before, after)
        if after == NONE or not anywhere:
            return
        before = after


@compiled
def _try_previous_place(s: Search) -> None:
    """Try the mode of the previous plan again, as if the operation were not ready until its previous start."""
    operations, placer = s.operations, s.placer
    mode, ready = operations.previous_mode[placer.operation], placer.ready
    if 0 <= mode < len(s.modes.machine) and operations.previous_start[placer.operation] > ready:
        placer.ready = operations.previous_start[placer.operation]
        try_mode(s, mode, NONE, True)
        placer.ready = ready


@compiled
def insert(s: Search, attempts: int) -> bool:
    """Put the placer's operation at its best place.

    Prices are for one person at a time, so a place may turn out to need somebody twice. Then the next is tried.
    """
    placer = s.placer
    best = placer.best
    for _ in range(attempts):
        best.score, best.mode = IMPOSSIBLE, NONE
        for mode in range(s.operations.first_mode[placer.operation], s.operations.first_mode[placer.operation + 1]):
            try_mode(s, mode, NONE, True)
        if s.weight[MOVES]:
            _try_previous_place(s)
        if best.mode == NONE or s.trail.overflowed:
            return False
        if place(s, best):
            return True
        closes = s.machines.closes[best.stretch]
        is_within_stretch = best.end <= closes
        placer.not_before[best.mode] = best.end if is_within_stretch else closes
    return False
