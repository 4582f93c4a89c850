"""The iterations: ruin, recreate, and accept by the rule of simulated annealing."""

import math

from hybrid.native import Ints, compiled, uniform
from hybrid.shop.heuristics.ruin_recreate.hiring import forget_prices, reassign_some, use_freed_people
from hybrid.shop.heuristics.ruin_recreate.placing import settle_setups, unplace
from hybrid.shop.heuristics.ruin_recreate.recreate import draw_haste, draw_keys, find_limits, order_by_keys, put_back
from hybrid.shop.heuristics.ruin_recreate.ruin import choose_ruin
from hybrid.shop.heuristics.ruin_recreate.state import (
    LIBRARY,
    MAKESPAN,
    NONE,
    OBJECTIVE_COUNT,
    OVERRUN,
    TOTAL_COUNT,
    UNPLACED,
    Search,
)
from hybrid.shop.heuristics.ruin_recreate.trail import undo, write

_ATTEMPTS = 3
_FIRST_ATTEMPTS = 200
_WORDS_COPIED_PER_ITERATION = 4000  # the best plan of a large shop is copied less often


@compiled
def _rise(s: Search) -> float:
    """How much worse the plan is than the one last accepted, the operations that are not placed aside."""
    rise = 0.0
    for total in range(UNPLACED):
        rise += s.weight[total] * (s.plan.totals[total] - s.accepted[total])
    return rise


@compiled
def _breaks_a_limit(s: Search) -> bool:
    for objective in range(OBJECTIVE_COUNT):
        if s.plan.totals[objective] > max(s.limit[objective], s.accepted[objective]):
            return True
    return False


@compiled
def _measure_makespan(s: Search) -> None:
    makespan = 0
    for job in range(len(s.operations.due)):
        makespan = max(makespan, s.plan.job_end[job])
    write(s.trail, s.plan.totals, MAKESPAN, makespan)


@compiled
def _accept(s: Search) -> None:
    s.trail.size = 0
    for total in range(TOTAL_COUNT):
        s.accepted[total] = s.plan.totals[total]


@compiled
def _excess(s: Search, totals: Ints) -> float:
    excess = 0.0
    for objective in range(OBJECTIVE_COUNT):
        excess += max(0, totals[objective] - s.cap[objective]) / s.unit[objective]
    return excess


@compiled
def _is_best(s: Search) -> bool:
    """By the operations placed, then the excess over the caps, then the objective."""
    now, best = s.accepted, s.best_totals
    if now[UNPLACED] != best[UNPLACED]:
        return now[UNPLACED] < best[UNPLACED]
    if _excess(s, now) != _excess(s, best):
        return _excess(s, now) < _excess(s, best)
    return now[s.objective] < best[s.objective]


@compiled
def _keep_as_best(s: Search) -> None:
    for word in range(len(s.best_memory)):
        s.best_memory[word] = s.trail.memory[word]
    for total in range(TOTAL_COUNT):
        s.best_totals[total] = s.accepted[total]
    s.best_iteration = s.iteration


@compiled
def _unmark_removed(s: Search) -> None:
    for position in range(s.removed_count):
        s.is_removed[s.removed[position]] = 0
    s.removed_count = 0


@compiled
def _ruin_and_recreate(s: Search, allowed_rise: float) -> bool:
    """False as soon as it is clear that the new plan will not be accepted."""
    favoured_job = choose_ruin(s)
    for position in range(s.removed_count):
        if s.plan.mode[s.removed[position]] != NONE:
            unplace(s, s.removed[position])
    find_limits(s)
    draw_keys(s, favoured_job)
    order_by_keys(s)
    haste = draw_haste(s)
    s.placer.wage_share = s.tuning.most_wage_share * uniform(s.rng)
    for position in range(s.removed_count):
        is_placed = put_back(s, s.removed[position], haste, _ATTEMPTS)
        failures = s.plan.totals[UNPLACED] - (s.removed_count - position - 1)
        if s.trail.overflowed or (not is_placed and failures > s.accepted[UNPLACED]):
            return False
        if not s.accepted[UNPLACED] and _rise(s) > allowed_rise + s.tuning.recovery:
            return False
    return settle_setups(s)


@compiled
def _iterate(s: Search) -> None:
    s.iteration += 1
    s.crew.freed_count = s.unsettled_count = 0
    forget_prices(s)
    allowed_rise = -s.temperature * math.log(uniform(s.rng))
    if len(s.crew.team) and uniform(s.rng) < s.tuning.crew_chance:
        is_whole = reassign_some(s)
    else:
        is_whole = _ruin_and_recreate(s, allowed_rise)
    _unmark_removed(s)
    if is_whole and not s.trail.overflowed:
        use_freed_people(s)
        _measure_makespan(s)
        is_fuller = s.plan.totals[UNPLACED] < s.accepted[UNPLACED]
        if is_fuller or (_rise(s) <= allowed_rise and not _breaks_a_limit(s)):
            _accept(s)
            s.acceptances += 1
    undo(s.trail, 0)


@LIBRARY.entry
def anneal(s: Search, work_limit: int) -> None:
    """Iterate until the work is done or the trail overflows."""
    while s.work < work_limit:
        s.work += 10
        _iterate(s)
        if s.trail.overflowed:
            return
        is_due = (s.iteration - s.best_iteration) * _WORDS_COPIED_PER_ITERATION >= len(s.best_memory)
        if (is_due or s.work >= work_limit) and _is_best(s):
            _keep_as_best(s)


@LIBRARY.entry
def take_stock(s: Search) -> None:
    """After the plan or the target was changed from outside: measure it, accept it, and keep it if it is the best."""
    overrun = 0
    for job in range(len(s.operations.due)):
        overrun += max(0, s.plan.job_end[job] - s.target)
    s.trail.size = 0
    write(s.trail, s.plan.totals, OVERRUN, overrun)
    _measure_makespan(s)
    _accept(s)
    if _is_best(s):
        _keep_as_best(s)


@LIBRARY.entry
def begin_construction(s: Search) -> None:
    """Line up every operation of an empty plan by `first_key`."""
    s.removed_count = len(s.removed)
    for operation in range(len(s.removed)):
        s.removed[operation] = operation
        s.is_removed[operation] = 1
    find_limits(s)
    for operation in range(len(s.removed)):
        s.key[operation] = s.first_key[operation]
    order_by_keys(s)
    s.placer.wage_share = s.tuning.most_wage_share / 2


@LIBRARY.entry
def construct(s: Search, first: int, end: int) -> None:
    """Place a part of the operations that `begin_construction` lined up. Those that do not fit stay out."""
    for position in range(first, min(end, len(s.removed))):
        forget_prices(s)
        s.trail.size = s.crew.freed_count = 0
        put_back(s, s.removed[position], s.tuning.most_haste, _FIRST_ATTEMPTS)
        if s.trail.overflowed:
            return
    if end >= len(s.removed):
        _unmark_removed(s)
