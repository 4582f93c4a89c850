"""What a piece of work asks of the crew: a demand level for its whole shift, or a share of a pool while it lasts."""

from formulations.shop.amounts import PERSON
from hybrid.native import compiled
from hybrid.shop.heuristics.ruin_recreate.hiring import cover, heads_for, hiring_price, release_surplus
from hybrid.shop.heuristics.ruin_recreate.state import IMPOSSIBLE, NEVER, NONE, Plan, Search
from hybrid.shop.heuristics.ruin_recreate.trail import add, give_back, take_free, write


@compiled
def _machine_need(s: Search, level: int, shift: int) -> int:
    """The largest need in use, among the levels of this one's machine and activity."""
    crew = s.crew
    for other in range(crew.level_end[level] - 1, crew.level_first[level] - 1, -1):
        if s.plan.level_users[other * crew.shift_count + shift]:
            return crew.level_need[other]
    return 0


@compiled
def _peak(plan: Plan, cell: int, start: int, end: int) -> int:
    """A pool's highest load within an interval."""
    change, load, peak = plan.first_change[cell], 0, 0
    while change != NONE and plan.change_time[change] < end:
        load += plan.change_amount[change]
        peak = load if plan.change_time[change] <= start else max(peak, load)
        change = plan.next_change[change]
    return peak


@compiled
def _change_pool(s: Search, cell: int, time: int, amount: int) -> None:
    plan, trail = s.plan, s.trail
    earlier, change = NONE, plan.first_change[cell]
    while change != NONE and plan.change_time[change] < time:
        earlier, change = change, plan.next_change[change]
    if change == NONE or plan.change_time[change] > time:
        link = take_free(trail, plan.next_change)
        write(trail, plan.change_time, link, time)
        write(trail, plan.change_amount, link, amount)
        write(trail, plan.next_change, link, change)
    elif plan.change_amount[change] + amount:
        add(trail, plan.change_amount, change, amount)
        return
    else:
        link = plan.next_change[change]
        give_back(trail, plan.next_change, change)
    if earlier == NONE:
        write(trail, plan.first_change, cell, link)
    else:
        write(trail, plan.next_change, earlier, link)


@compiled
def change_load(s: Search, need: int, shift: int, start: int, end: int, sign: int) -> int:
    """Add one need of a piece of work, or with a sign of -1 take it away. Return its cell."""
    modes, plan = s.modes, s.plan
    cell = modes.activity[need] * s.crew.shift_count + shift
    level = modes.level[need]
    if level == NONE:
        _change_pool(s, cell, start, sign * modes.need[need])
        _change_pool(s, cell, end, -sign * modes.need[need])
        add(s.trail, plan.load, cell, _peak(plan, cell, 0, NEVER) - plan.load[cell])
    else:
        before = _machine_need(s, level, shift)
        add(s.trail, plan.level_users, level * s.crew.shift_count + shift, sign)
        add(s.trail, plan.load, cell, _machine_need(s, level, shift) - before)
    return cell


@compiled
def piece_price(s: Search, mode: int, shift: int, start: int, end: int) -> float:
    """About what the people for a new piece of work would add to the score, or IMPOSSIBLE."""
    modes, plan = s.modes, s.plan
    price = 0.0
    s.work += 1
    for need in range(modes.first_need[mode], modes.first_need[mode + 1]):
        cell = modes.activity[need] * s.crew.shift_count + shift
        load = plan.load[cell] + modes.need[need]
        if load <= PERSON * plan.heads[cell]:
            continue
        if modes.level[need] == NONE:
            load = _peak(plan, cell, start, end) + modes.need[need]
        else:
            load -= _machine_need(s, modes.level[need], shift)
        missing = heads_for(load) - plan.heads[cell]
        if missing > 0:
            price += missing * hiring_price(s, cell, shift) if s.placer.may_hire else IMPOSSIBLE
    return price


@compiled
def next_relief(s: Search, mode: int, shift: int, time: int) -> int:
    """The first time after this one at which the load falls in a pool that the mode needs, or NEVER."""
    modes, plan = s.modes, s.plan
    relief = NEVER
    for need in range(modes.first_need[mode], modes.first_need[mode + 1]):
        if modes.level[need] == NONE:
            change = plan.first_change[modes.activity[need] * s.crew.shift_count + shift]
            while change != NONE and (plan.change_time[change] <= time or plan.change_amount[change] > 0):
                change = plan.next_change[change]
            if change != NONE:
                relief = min(relief, plan.change_time[change])
    return relief


@compiled
def add_piece(s: Search, owner: int, mode: int, shift: int, start: int, end: int) -> bool:
    """Record a piece of work, and hire for it. If that fails, the caller must undo it."""
    plan, trail = s.plan, s.trail
    piece = take_free(trail, plan.next_piece)
    write(trail, plan.piece_owner, piece, owner)
    write(trail, plan.piece_start, piece, start)
    write(trail, plan.piece_end, piece, end)
    write(trail, plan.piece_shift, piece, shift)
    write(trail, plan.next_piece, piece, plan.first_piece[owner])
    write(trail, plan.first_piece, owner, piece)
    s.work += 4
    for need in range(s.modes.first_need[mode], s.modes.first_need[mode + 1]):
        if not cover(s, change_load(s, need, shift, start, end, 1)):
            return False
    return True


@compiled
def remove_pieces(s: Search, owner: int, mode: int) -> None:
    """Take away all the pieces of an operation or of its set-up, and the people whom only they needed."""
    plan, trail = s.plan, s.trail
    while plan.first_piece[owner] != NONE:
        piece = plan.first_piece[owner]
        for need in range(s.modes.first_need[mode], s.modes.first_need[mode + 1]):
            cell = change_load(s, need, plan.piece_shift[piece], plan.piece_start[piece], plan.piece_end[piece], -1)
            release_surplus(s, cell)
        write(trail, plan.first_piece, owner, plan.next_piece[piece])
        write(trail, plan.piece_owner, piece, NONE)
        give_back(trail, plan.next_piece, piece)
        s.work += 4
