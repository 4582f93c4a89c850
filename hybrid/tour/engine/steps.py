"""The local search's steps: for few enough people, then few enough open places, then the moves and the balance."""

import math

from hybrid.native import below, compiled, uniform
from hybrid.tour.engine.chains import rebalance, shuffle
from hybrid.tour.engine.ejections import IMPOSSIBLE, best_taker, cheapest_ejection, cover, push_in, relieve
from hybrid.tour.engine.schedule import LIBRARY, NONE, equity, fits, give, is_able, is_lost, previous_places, undo
from hybrid.tour.engine.state import State, may_take, moves_penalty, penalty, random_able, random_bundle_of


@compiled
def _shed_a_person(state: State) -> None:
    """Relieve the least busy of a few people."""
    s, chosen = state.schedule, NONE
    for _ in range(8):
        person = below(state.rng, len(s.first))
        if s.count[person] and (chosen == NONE or s.count[person] < s.count[chosen]):
            chosen = person
    if chosen != NONE:
        relieve(state, chosen, NONE)


@compiled
def _pool_weight(state: State) -> int:
    s, total = state.schedule, 0
    for index in range(s.pool_size):
        total += state.open_weight[s.task[s.pool[index]]] * s.size[s.pool[index]]
    return total


@compiled
def _bring_in(state: State, bundle: int, newcomer: int) -> None:
    """Let somebody who has no tasks take over from another, if that leaves no more weight open."""
    s, before = state.schedule, _pool_weight(state)
    mark = s.journal_used
    relieve(state, below(state.rng, len(s.first)), newcomer)
    if s.owner[bundle] == NONE and may_take(state, newcomer):
        weight, day = cheapest_ejection(state, bundle, newcomer, IMPOSSIBLE)
        if weight < IMPOSSIBLE:
            push_in(state, bundle, newcomer, day)
    if _pool_weight(state) > before:
        undo(s, mark)


@compiled
def _cover_step(state: State) -> None:
    s = state.schedule
    bundle = s.pool[below(state.rng, s.pool_size)]
    newcomer = random_able(state, bundle)
    if newcomer != NONE and not may_take(state, newcomer):
        _bring_in(state, bundle, newcomer)
    if s.owner[bundle] == NONE:
        cover(state, bundle)
    for _ in range(state.shuffles if s.unassigned > state.goal.unassigned and s.moves <= state.goal.moves else 0):
        s.journal_used = 0
        bundle = s.pool[below(state.rng, s.pool_size)]
        one, other = random_able(state, bundle), below(state.rng, len(s.first))
        if one != NONE and one != other:
            shuffle(state, one, other, s.day[bundle] // 7)


@compiled
def _lost_bundle(state: State, pair: int) -> int:
    """Return a bundle that would give a previous task back to its person. NONE if they have it, or there is none."""
    s, chosen, seen = state.schedule, NONE, 0
    if not is_lost(s, pair):
        return NONE
    task = s.previous_task[pair]
    for place in range(s.first_place[task], s.first_place[task + 1]):
        owner = s.owner[place]
        if owner == NONE:
            return s.bundle[place]
        if s.is_fixed[place]:
            continue
        if not previous_places(s, s.bundle[place], owner):
            chosen, seen = s.bundle[place], IMPOSSIBLE
        elif seen < IMPOSSIBLE:
            seen += 1
            chosen = s.bundle[place] if below(state.rng, seen) == 0 else chosen
    return chosen


@compiled
def _draw_a_move(state: State) -> tuple[int, int]:
    """Draw a previous task that its person has lost: a bundle and that person, or NONE twice."""
    s = state.schedule
    pairs = len(s.previous_task)
    first = below(state.rng, max(1, pairs))
    for step in range(pairs):
        pair = first + step - pairs * (first + step >= pairs)
        bundle = _lost_bundle(state, pair)
        if bundle != NONE:
            return bundle, s.previous_person[pair]
    return NONE, NONE


@compiled
def _draw_new_bundle(state: State) -> int:
    """Draw a bundle that can change hands without a move. NONE if a few hundred draws find none."""
    s = state.schedule
    for _ in range(min(s.places, 300)):
        bundle = s.bundle[below(state.rng, s.places)]
        if not s.is_fixed[bundle] and (s.owner[bundle] == NONE or not previous_places(s, bundle, s.owner[bundle])):
            return bundle
    return NONE


@compiled
def _return_step(state: State) -> None:
    """Give a lost task back to its previous person, whatever that ejects, and make it harder to lose again."""
    s = state.schedule
    bundle, person = _draw_a_move(state)
    if bundle == NONE:
        return
    state.move_weight[s.task[bundle]] += 1
    weight, day = cheapest_ejection(state, bundle, person, IMPOSSIBLE)
    if weight < IMPOSSIBLE:
        if s.owner[bundle] != NONE:
            give(s, bundle, NONE)
        push_in(state, bundle, person, day)


@compiled
def _energy(state: State) -> int:
    total = moves_penalty(state, state.schedule.moves)
    for person in range(len(state.schedule.gap)):
        total += penalty(state, state.schedule.gap[person])
    return total


@compiled
def _reassign(state: State, bundle: int, person: int, tolerance: int) -> None:
    """Move a bundle, and find new owners for what it ejects. With NONE for a person, it is left open."""
    s, before, count = state.schedule, _energy(state), 0
    if s.owner[bundle] != NONE:
        give(s, bundle, NONE)
    if person != NONE and is_able(s, bundle, person) and may_take(state, person):
        weight, day = cheapest_ejection(state, bundle, person, IMPOSSIBLE)
        count = push_in(state, bundle, person, day) if weight < IMPOSSIBLE else 0
    waiting = 0
    for index in range(count):
        waiting += s.size[state.ejected[index]]
    for index in range(count):
        taker = best_taker(state, state.ejected[index])
        waiting -= s.size[state.ejected[index]]
        if taker != NONE:
            give(s, state.ejected[index], taker)
        elif s.unassigned - waiting > state.goal.unassigned:
            break
    if s.unassigned > state.goal.unassigned or _energy(state) > before + tolerance:
        undo(s, 0)


@compiled
def _person_outside_band(state: State) -> int:
    """Draw somebody whose gap is outside the band, or anybody if there is none."""
    s = state.schedule
    people = len(s.first)
    person = below(state.rng, people)
    for _ in range(people):
        if penalty(state, s.gap[person]):
            break
        person = person + 1 if person + 1 < people else 0
    return person


@compiled
def _balance_step(state: State) -> None:
    """Try a trade or a reassignment, and accept it as simulated annealing does."""
    s, rng = state.schedule, state.rng
    tolerance = int(-state.temperature * math.log(uniform(rng)))
    one = _person_outside_band(state) if below(rng, 3) else below(rng, len(s.first))
    other = below(rng, len(s.first)) if below(rng, 4) else _person_outside_band(state)
    kind = below(rng, 8)
    if kind < 3 and state.caps_moves:
        bundle = _draw_new_bundle(state)
        if bundle != NONE and s.owner[bundle] != one:
            _reassign(state, bundle, one, tolerance)
        return
    if kind < 5:
        if one != other:
            rebalance(state, one, other, tolerance)
        return
    bundle = random_bundle_of(state, one)
    if kind == 5 and s.pool_size:
        bundle, other = s.pool[below(rng, s.pool_size)], one
    elif kind == 6 and s.moves > state.goal.moves:
        bundle, other = _draw_a_move(state)
    elif kind == 6 and s.unassigned < state.goal.unassigned:
        other = NONE
    elif kind == 6:
        bundle, other = random_bundle_of(state, other), one
    if bundle != NONE and s.owner[bundle] != other:
        _reassign(state, bundle, other, tolerance)


@LIBRARY.entry
def search(state: State, steps: int) -> bool:
    """Take up to so many steps. Return True as soon as the goal is met."""
    s, goal = state.schedule, state.goal
    for _ in range(steps):
        s.journal_used = 0
        if s.employees_used > goal.employees_used:
            _shed_a_person(state)
        elif s.unassigned > goal.unassigned and s.pool_size:
            _cover_step(state)
        elif s.moves > goal.moves and state.minimises_moves:
            _return_step(state)
        elif s.moves > goal.moves or equity(s) > goal.equity:
            _balance_step(state)
        else:
            return s.unassigned <= goal.unassigned
    return False


@LIBRARY.entry
def restore_previous(state: State) -> None:
    """Give the open places back to their previous people where they fit, in order of time."""
    s = state.schedule
    for pair in range(len(s.previous_task)):
        s.journal_used = 0
        bundle, person = _lost_bundle(state, pair), s.previous_person[pair]
        if bundle != NONE and s.owner[bundle] == NONE and fits(s, bundle, person):
            give(s, bundle, person)


@LIBRARY.entry
def fill(state: State) -> None:
    """Give out the open bundles that fit somebody, in order of time."""
    s = state.schedule
    for place in range(s.places):
        s.journal_used = 0
        if s.owner[place] == NONE and s.bundle[place] == place:
            taker = best_taker(state, place)
            if taker != NONE:
                give(s, place, taker)
