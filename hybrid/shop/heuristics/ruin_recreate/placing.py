"""The one routine that places an operation, as a trial or for good, and the one that takes it out again."""

from hybrid.native import compiled
from hybrid.shop.heuristics.ruin_recreate.demand import add_piece, next_relief, piece_price, remove_pieces
from hybrid.shop.heuristics.ruin_recreate.open_time import next_on, setup_for, stretch_after
from hybrid.shop.heuristics.ruin_recreate.state import (
    FLOW,
    IMPOSSIBLE,
    LATE_JOBS,
    MOVES,
    NEVER,
    NONE,
    OPERATION,
    OVERRUN,
    SETUP,
    TARDINESS,
    UNPLACED,
    Choice,
    Search,
)
from hybrid.shop.heuristics.ruin_recreate.trail import add, undo, write


@compiled
def _staffed(s: Search, owner: int, mode: int, shift: int, start: int, end: int) -> bool:
    """Add a piece if it can be staffed, and otherwise leave all as it was."""
    size = s.trail.size
    if add_piece(s, owner, mode, shift, start, end):
        return True
    undo(s.trail, size)
    return False


@compiled
def _work_forward(s: Search, choice: Choice, part: int, stretch: int, begin: int, work: int, for_good: bool) -> int:
    """Work from `begin` until done, pausing where that is allowed and people are lacking or too dear.

    Return the end, or NEVER.
    """
    machines, placer = s.machines, s.placer
    may_pause = part == SETUP or s.operations.pausable[placer.operation] > 0
    last_stretch = machines.end_stretch[s.modes.machine[choice.mode]]
    end = NONE
    while stretch < last_stretch:
        start = max(begin, machines.opens[stretch])
        stop = min(machines.closes[stretch], start + work)
        is_optional = may_pause and end != NONE
        would_pause = end != NONE and end < start
        if start + work > choice.limit or (would_pause and not may_pause):
            return NEVER
        shift = machines.shift[stretch]
        price = piece_price(s, choice.mode, shift, start, stop)
        if shift == placer.priced_shift and price < IMPOSSIBLE:
            price = 0.0
        is_worked = price < IMPOSSIBLE and not (is_optional and price > choice.threshold)
        if is_worked and for_good:
            is_worked = _staffed(s, 2 * placer.operation + part, choice.mode, shift, start, stop)
        if is_worked:
            placer.price += price
            if price:
                placer.priced_shift = shift
            if is_optional:
                placer.dearest = max(placer.dearest, price)
            work -= stop - start
            end = stop
            if not work:
                return end
            if placer.price > placer.price_limit:
                return NEVER
        elif not is_optional:
            return NEVER
        stretch += 1
    return NEVER


@compiled
def _work_after_setup(s: Search, choice: Choice, ready: int, for_good: bool) -> int:
    """Work the operation from the first time at which it can start. Return its end, or NEVER."""
    machines, placer, mode = s.machines, s.placer, choice.mode
    setup_price, setup_shift = placer.price, placer.priced_shift
    stretch = stretch_after(machines, s.modes.machine[mode], ready)
    while stretch < machines.end_stretch[s.modes.machine[mode]]:
        start = max(ready, machines.opens[stretch])
        if start > s.operations.latest_start[placer.operation] or start + s.modes.duration[mode] > choice.limit:
            return NEVER
        shift = machines.shift[stretch]
        price = piece_price(s, mode, shift, start, min(machines.closes[stretch], start + s.modes.duration[mode]))
        if price <= choice.threshold or (shift == setup_shift and price < IMPOSSIBLE):
            size = s.trail.size
            placer.start = start
            placer.price, placer.priced_shift = setup_price, setup_shift
            if shift != setup_shift:
                placer.dearest = max(placer.dearest, price)
            end = _work_forward(s, choice, OPERATION, stretch, start, s.modes.duration[mode], for_good)
            if end != NEVER or placer.price > placer.price_limit:
                return end
            undo(s.trail, size)
        ready = next_relief(s, mode, shift, start)
        if ready >= machines.closes[stretch]:
            ready = machines.closes[stretch]
            stretch += 1
    return NEVER


@compiled
def work_out(s: Search, choice: Choice, for_good: bool) -> int:
    """Follow a choice through its set-up and its operation. Return the end, or NEVER; the placer has the rest."""
    placer = s.placer
    placer.price, placer.dearest, placer.priced_shift = 0.0, 0.0, NONE
    placer.start = choice.begin
    duration = s.modes.duration[choice.mode]
    if not duration:
        return choice.begin
    setup = setup_for(s, choice.before, placer.operation, choice.mode)
    part = SETUP if setup else OPERATION
    end = _work_forward(s, choice, part, choice.stretch, choice.begin, setup if setup else duration, for_good)
    if not setup or end == NEVER:
        return end
    return _work_after_setup(s, choice, max(end, choice.ready), for_good)


@compiled
def _remove_setup(s: Search, operation: int) -> None:
    remove_pieces(s, 2 * operation + SETUP, s.plan.mode[operation])
    write(s.trail, s.plan.setup_length, operation, 0)
    write(s.trail, s.plan.setup_start, operation, s.plan.start[operation])


@compiled
def _set_up_backward(s: Search, operation: int, work: int, threshold: float) -> bool:
    """Work a set-up as late as it can be before its operation, in stretches that cost no more than the threshold."""
    plan, machines = s.plan, s.machines
    mode = plan.mode[operation]
    machine = s.modes.machine[mode]
    free_from = 0 if plan.before[operation] == NONE else plan.end[plan.before[operation]]
    write(s.trail, plan.setup_length, operation, work)
    stretch = stretch_after(machines, machine, plan.start[operation])
    while stretch >= machines.first_stretch[machine] and machines.closes[stretch] > free_from:
        stop = min(machines.closes[stretch], plan.start[operation])
        start = max(machines.opens[stretch], stop - work)
        shift = machines.shift[stretch]
        if start < free_from:
            return False
        is_affordable = start < stop and piece_price(s, mode, shift, start, stop) <= threshold
        if is_affordable and _staffed(s, 2 * operation + SETUP, mode, shift, start, stop):
            work -= stop - start
            if not work:
                write(s.trail, plan.setup_start, operation, start)
                return True
        stretch -= 1
    return False


@compiled
def settle_setup(s: Search, operation: int) -> bool:
    """Give a placed operation the set-up that its predecessor now calls for. If that fails, the caller must undo it."""
    plan = s.plan
    work = setup_for(s, plan.before[operation], operation, plan.mode[operation])
    if work == plan.setup_length[operation]:
        return True
    _remove_setup(s, operation)
    size = s.trail.size
    if not work or _set_up_backward(s, operation, work, 0.0):
        return True
    undo(s.trail, size)
    return not s.trail.overflowed and _set_up_backward(s, operation, work, IMPOSSIBLE / 2)


@compiled
def _link(s: Search, machine: int, before: int, after: int) -> None:
    if before == NONE:
        write(s.trail, s.plan.first_on, machine, after)
    else:
        write(s.trail, s.plan.after, before, after)
    if after != NONE:
        write(s.trail, s.plan.before, after, before)


@compiled
def _set_job_end(s: Search, job: int, end: int) -> None:
    totals, trail = s.plan.totals, s.trail
    old, due = s.plan.job_end[job], s.operations.due[job]
    add(trail, totals, TARDINESS, s.operations.weight[job] * (max(0, end - due) - max(0, old - due)))
    add(trail, totals, LATE_JOBS, int(end > due) - int(old > due))
    add(trail, totals, OVERRUN, max(0, end - s.target) - max(0, old - s.target))
    add(trail, s.plan.job_end, job, end - old)


@compiled
def is_moved(s: Search, operation: int, mode: int, start: int) -> int:
    """1 if this place counts as a move from the previous plan."""
    previous = s.operations.previous_mode[operation]
    return int(previous != NONE and (previous != mode or s.operations.previous_start[operation] != start))


@compiled
def _count(s: Search, operation: int, sign: int) -> None:
    plan = s.plan
    add(s.trail, plan.totals, UNPLACED, -sign)
    add(s.trail, plan.totals, FLOW, sign * (plan.end[operation] - s.operations.earliest_end[operation]))
    add(s.trail, plan.totals, MOVES, sign * is_moved(s, operation, plan.mode[operation], plan.start[operation]))


@compiled
def enter(s: Search, operation: int, mode: int, before: int, start: int, end: int, setup_start: int) -> None:
    """Record an operation whose pieces are in the plan, after `before` on its machine."""
    plan, trail = s.plan, s.trail
    write(trail, plan.mode, operation, mode)
    write(trail, plan.start, operation, start)
    write(trail, plan.end, operation, end)
    if s.modes.duration[mode]:
        machine = s.modes.machine[mode]
        _link(s, machine, operation, next_on(s, machine, before))
        _link(s, machine, before, operation)
        write(trail, plan.setup_length, operation, setup_for(s, before, operation, mode))
        write(trail, plan.setup_start, operation, setup_start)
    _count(s, operation, 1)
    job = s.operations.job[operation]
    _set_job_end(s, job, max(end, plan.job_end[job]))


@compiled
def place(s: Search, choice: Choice) -> bool:
    """Put the placer's operation in the plan, with the set-up of the one after it. False leaves the plan as it was."""
    plan, placer, size = s.plan, s.placer, s.trail.size
    operation, mode = placer.operation, choice.mode
    after = next_on(s, s.modes.machine[mode], choice.before) if s.modes.duration[mode] else NONE
    if after != NONE and plan.setup_length[after]:
        is_same = setup_for(s, operation, after, plan.mode[after]) == plan.setup_length[after]
        if is_same and choice.end <= plan.setup_start[after]:
            choice.limit = min(choice.limit, plan.setup_start[after])
        else:
            _remove_setup(s, after)
    placer.price_limit = IMPOSSIBLE
    end = work_out(s, choice, True)
    if end != NEVER:
        enter(s, operation, mode, choice.before, placer.start, end, choice.begin)
        if after == NONE or settle_setup(s, after):
            return True
    undo(s.trail, size)
    return False


@compiled
def unplace(s: Search, operation: int) -> None:
    """Take an operation out of the plan. The set-up of the next on its machine is left for `settle_setups`."""
    plan, operations = s.plan, s.operations
    mode = plan.mode[operation]
    _count(s, operation, -1)
    if s.modes.duration[mode]:
        remove_pieces(s, 2 * operation + OPERATION, mode)
        remove_pieces(s, 2 * operation + SETUP, mode)
        _link(s, s.modes.machine[mode], plan.before[operation], plan.after[operation])
        if plan.before[operation] != NONE:
            s.machines.near[s.modes.machine[mode]] = plan.before[operation]
        if s.machines.class_count and plan.after[operation] != NONE:
            s.unsettled[s.unsettled_count] = plan.after[operation]
            s.unsettled_count += 1
    write(s.trail, plan.mode, operation, NONE)
    job = operations.job[operation]
    if plan.end[operation] == plan.job_end[job]:
        end = 0
        for other in range(operations.first_of_job[job], operations.first_of_job[job + 1]):
            if plan.mode[other] != NONE:
                end = max(end, plan.end[other])
        _set_job_end(s, job, end)


@compiled
def settle_setups(s: Search) -> bool:
    """Mend the set-up of each operation that has lost its predecessor. If that fails, the caller must undo it."""
    while s.unsettled_count:
        s.unsettled_count -= 1
        operation = s.unsettled[s.unsettled_count]
        mode = s.plan.mode[operation]
        if mode != NONE and s.modes.duration[mode] and not settle_setup(s, operation):
            return False
    return True
