"""The timetable, one person at a time: hire the cheapest who is free, or free one by finding them a substitute."""

from formulations.shop.amounts import PERSON
from hybrid.native import below, compiled, uniform
from hybrid.shop.heuristics.ruin_recreate.state import COST, IMPOSSIBLE, MOVES, NONE, Search
from hybrid.shop.heuristics.ruin_recreate.trail import add

_NEARBY_SHIFTS = 2  # a change in one shift is taken to change the prices this far away


@compiled
def heads_for(load: int) -> int:
    """The people that a load in hundredths takes."""
    return (load + PERSON - 1) // PERSON


@compiled
def slot_price(s: Search, slot: int) -> float:
    """What one person in a slot adds to the score. Keeping an assignment of the previous plan saves a move."""
    return s.weight[COST] * s.crew.cost[slot] - s.weight[MOVES] * s.crew.previous[slot]


@compiled
def is_free(s: Search, slot: int) -> bool:
    """Whether the slot's team has a member who can work its shift within the limits."""
    crew = s.crew
    shift = crew.shift[slot]
    row = crew.team[slot] * crew.run_count
    for at in range(crew.first_run[shift], crew.first_run[shift + 1]):
        if s.plan.worked[row + crew.runs[at]] >= crew.capacity[row + crew.runs[at]]:
            return False
    return True


@compiled
def assign(s: Search, slot: int, count: int) -> None:
    """Put more people in a slot, or with a negative count fewer."""
    crew, plan, trail = s.crew, s.plan, s.trail
    shift = crew.shift[slot]
    add(trail, plan.people, slot, count)
    add(trail, plan.heads, crew.cell[slot], count)
    add(trail, plan.totals, COST, count * crew.cost[slot])
    add(trail, plan.totals, MOVES, -count * crew.previous[slot])
    for at in range(crew.first_run[shift], crew.first_run[shift + 1]):
        add(trail, plan.worked, crew.team[slot] * crew.run_count + crew.runs[at], count)
    crew.clock += 1
    for nearby in range(max(0, shift - _NEARBY_SHIFTS), min(crew.shift_count, shift + _NEARBY_SHIFTS + 1)):
        crew.changed_at[nearby] = crew.clock


@compiled
def forget_prices(s: Search) -> None:
    """Call it when the timetable or the weights have changed by other means than `assign`."""
    s.crew.clock += 1
    s.crew.all_changed_at = s.crew.clock


@compiled
def _cheapest_free(s: Search, cell: int, other_than: int) -> int:
    """A slot of the cell, for any team but this one; or NONE."""
    crew = s.crew
    found = NONE
    for slot in range(crew.first_slot[cell], crew.first_slot[cell + 1]):
        if found != NONE and not s.weight[MOVES]:
            break
        is_cheaper = found == NONE or slot_price(s, slot) < slot_price(s, found)
        if is_cheaper and crew.team[slot] != other_than and is_free(s, slot):
            found = slot
    return found


@compiled
def _price_by_exchange(s: Search, slot: int, to_beat: float) -> float:
    """Free a member of the slot's team by giving one of their assignments to another team, if that is cheaper."""
    crew, plan = s.crew, s.plan
    team = crew.team[slot]
    first, end = 0, crew.shift_count
    for at in range(crew.first_run[crew.shift[slot]], crew.first_run[crew.shift[slot] + 1]):
        run = crew.runs[at]
        if plan.worked[team * crew.run_count + run] >= crew.capacity[team * crew.run_count + run]:
            first = max(first, crew.run_first[run])
            end = min(end, crew.run_end[run])
    row = team * crew.shift_count
    for at in range(crew.first_of_team[row + first], crew.first_of_team[row + end]):
        other = crew.team_slots[at]
        if plan.people[other] <= crew.pinned[other] or other == slot:
            continue
        cell = crew.cell[other]
        price = slot_price(s, slot) - slot_price(s, other)
        substitute = NONE
        if plan.heads[cell] <= heads_for(plan.load[cell]):
            substitute = _cheapest_free(s, cell, team)
            price += IMPOSSIBLE if substitute == NONE else slot_price(s, substitute)
        if price < to_beat and price < IMPOSSIBLE / 2:
            to_beat = price
            crew.hired, crew.vacated, crew.substitute = slot, other, substitute
    return to_beat


@compiled
def _find_hire(s: Search, cell: int) -> float:
    """The least price of one more person in a cell. The way to it is left in the crew's last fields."""
    crew = s.crew
    best = IMPOSSIBLE
    for slot in range(crew.first_slot[cell], crew.first_slot[cell + 1]):
        price = slot_price(s, slot)
        s.work += 1
        if price >= best:
            if not s.weight[MOVES]:
                break
        elif is_free(s, slot):
            best = price
            crew.hired, crew.vacated, crew.substitute = slot, NONE, NONE
        else:
            best = _price_by_exchange(s, slot, best)
    return best


@compiled
def hiring_price(s: Search, cell: int, shift: int) -> float:
    """About what one more person in a cell would add to the score, or IMPOSSIBLE."""
    crew = s.crew
    if crew.priced_at[cell] < max(crew.changed_at[shift], crew.all_changed_at):
        crew.hiring_price[cell] = max(0.0, _find_hire(s, cell))
        crew.priced_at[cell] = crew.clock
    return crew.hiring_price[cell]


@compiled
def cover(s: Search, cell: int) -> bool:
    """Hire until a cell's load is covered. False if it cannot be."""
    crew = s.crew
    while s.plan.heads[cell] < heads_for(s.plan.load[cell]):
        if not s.placer.may_hire or _find_hire(s, cell) >= IMPOSSIBLE:
            return False
        assign(s, crew.hired, 1)
        if crew.vacated != NONE:
            assign(s, crew.vacated, -1)
        if crew.substitute != NONE:
            assign(s, crew.substitute, 1)
    return True


@compiled
def _dearest_present(s: Search, cell: int) -> int:
    """The slot of a cell that it saves most to vacate, or NONE if all who are there are pinned."""
    crew = s.crew
    found = NONE
    for slot in range(crew.first_slot[cell], crew.first_slot[cell + 1]):
        if s.plan.people[slot] > crew.pinned[slot] and (found == NONE or slot_price(s, slot) >= slot_price(s, found)):
            found = slot
    return found


@compiled
def _vacate(s: Search, slot: int) -> None:
    crew = s.crew
    assign(s, slot, -1)
    if crew.freed_count < len(crew.freed):
        crew.freed[crew.freed_count] = slot
        crew.freed_count += 1


@compiled
def release_surplus(s: Search, cell: int) -> None:
    """Send home those whom a cell no longer needs, unless that would raise the score."""
    while s.placer.may_hire and s.plan.heads[cell] > heads_for(s.plan.load[cell]):
        slot = _dearest_present(s, cell)
        if slot == NONE or slot_price(s, slot) < 0:
            return
        _vacate(s, slot)


@compiled
def use_freed_people(s: Search) -> None:
    """Let each person who was sent home take the place of a dearer one nearby, or their own of the previous plan."""
    crew = s.crew
    while crew.freed_count:
        crew.freed_count -= 1
        freed = crew.freed[crew.freed_count]
        row = crew.team[freed] * crew.shift_count
        first = max(0, crew.shift[freed] - _NEARBY_SHIFTS)
        end = min(crew.shift_count, crew.shift[freed] + _NEARBY_SHIFTS + 1)
        for at in range(crew.first_of_team[row + first], crew.first_of_team[row + end]):
            slot = crew.team_slots[at]
            if not is_free(s, slot):
                continue
            dearest = _dearest_present(s, crew.cell[slot]) if s.plan.heads[crew.cell[slot]] else NONE
            if slot_price(s, slot) < 0:
                assign(s, slot, 1)
                release_surplus(s, crew.cell[slot])
            elif dearest != NONE and slot_price(s, dearest) > slot_price(s, slot):
                assign(s, slot, 1)
                _vacate(s, dearest)


@compiled
def reassign_some(s: Search) -> bool:
    """Give a random team a place in a random cell that has people, and cover what it must leave for that."""
    crew, plan = s.crew, s.plan
    slot = below(s.rng, len(crew.team))
    for _ in range(20):
        if plan.heads[crew.cell[slot]] or crew.previous[slot]:
            break
        slot = below(s.rng, len(crew.team))
    replaced = _dearest_present(s, crew.cell[slot])
    if replaced == slot:
        return False
    if replaced != NONE:
        _vacate(s, replaced)
    team = crew.team[slot]
    first_left = crew.freed_count
    for at in range(crew.first_run[crew.shift[slot]], crew.first_run[crew.shift[slot] + 1]):
        run = crew.runs[at]
        if plan.worked[team * crew.run_count + run] < crew.capacity[team * crew.run_count + run]:
            continue
        left, seen = NONE, 0
        row = team * crew.shift_count
        for other in range(crew.first_of_team[row + crew.run_first[run]], crew.first_of_team[row + crew.run_end[run]]):
            if plan.people[crew.team_slots[other]] > crew.pinned[crew.team_slots[other]]:
                seen += 1
                if uniform(s.rng) * seen < 1:
                    left = crew.team_slots[other]
        if left == NONE or crew.freed_count == len(crew.freed):
            return False
        _vacate(s, left)
    assign(s, slot, 1)
    for at in range(first_left, crew.freed_count):
        if not cover(s, crew.cell[crew.freed[at]]):
            return False
    release_surplus(s, crew.cell[slot])
    return True
