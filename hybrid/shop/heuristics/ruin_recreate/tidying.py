"""Moving each operation as early as it can go with the same machine and the same people."""

from hybrid.native import compiled
from hybrid.shop.heuristics.ruin_recreate.insertion import find_window, try_mode
from hybrid.shop.heuristics.ruin_recreate.placing import is_moved, place, settle_setups, unplace
from hybrid.shop.heuristics.ruin_recreate.recreate import sort_removed
from hybrid.shop.heuristics.ruin_recreate.state import IMPOSSIBLE, LIBRARY, MOVES, NEVER, NONE, Search
from hybrid.shop.heuristics.ruin_recreate.trail import undo


@compiled
def _move_earlier(s: Search, operation: int, anywhere: bool) -> bool:
    """Let an operation end earlier, or else start earlier: in any gap of its machine, or between its neighbours."""
    plan, placer = s.plan, s.placer
    mode, before = plan.mode[operation], plan.before[operation]
    start, end = plan.start[operation], plan.end[operation]
    s.trail.size = s.unsettled_count = 0
    unplace(s, operation)
    find_window(s, operation)
    placer.limit = min(placer.limit, end)
    placer.best.score, placer.best.mode = IMPOSSIBLE, NONE
    try_mode(s, mode, before, anywhere)
    is_placed = placer.best.mode != NONE and place(s, placer.best) and settle_setups(s)
    if is_placed and (plan.end[operation] < end or plan.start[operation] < start):
        return True
    undo(s.trail, 0)
    return False


@LIBRARY.entry
def shift_left(s: Search) -> bool:
    """One pass over the operations in order of time. Return whether any has moved.

    While moves have a weight, an operation that is where the previous plan had it stays there.
    """
    plan, placer = s.plan, s.placer
    placer.may_hire, placer.lookback = 0, len(s.machines.opens)
    placer.haste, placer.wage_share = 1.0, 0.0
    placer.on_time_by = placer.within_target_by = NEVER
    s.removed_count = len(s.removed)
    for operation in range(len(s.removed)):
        s.removed[operation] = operation
        s.key[operation] = plan.start[operation] + s.operations.rank[operation] / len(s.removed)
    sort_removed(s)
    s.removed_count = 0
    has_moved = False
    for position in range(len(s.removed)):
        operation = s.removed[position]
        has_place = s.weight[MOVES] > 0 and s.operations.previous_mode[operation] != NONE
        if has_place and not is_moved(s, operation, plan.mode[operation], plan.start[operation]):
            continue
        if _move_earlier(s, operation, True) or (s.machines.class_count and _move_earlier(s, operation, False)):
            has_moved = True
        if s.trail.overflowed:
            return False
    return has_moved
