"""Putting a bundle in by ejecting others. Tasks that are often left open grow heavy, and are then ejected less."""

from hybrid.native import below, compiled
from hybrid.tour.engine.schedule import NONE, clash, fits, give, is_able, keeps_rules, previous_places
from hybrid.tour.engine.state import MOVE_PENALTY, State, may_take, penalty

IMPOSSIBLE = 1 << 60


@compiled
def _ejected_weight(state: State, bundle: int, person: int, day_off: int) -> int:
    s, total = state.schedule, 0
    item = s.first[person]
    while item != NONE:
        if not s.is_fixed[item] and (s.day[item] == day_off or clash(s, bundle, item, person)):
            if s.task[item] == s.task[bundle]:  # the person is in this team already
                return IMPOSSIBLE
            total += state.open_weight[s.task[item]]
            total += state.move_weight[s.task[item]] * previous_places(s, s.bundle[item], person)
        item = s.following[item]
    return total


@compiled
def cheapest_ejection(state: State, bundle: int, person: int, below_weight: int) -> tuple[int, int]:
    """Return the weight that must go for the bundle to fit, and a day that must go as well as what clashes."""
    s = state.schedule
    least, chosen = _ejected_weight(state, bundle, person, NONE), NONE
    if least >= below_weight or keeps_rules(s, bundle, person, NONE, True):
        return least, chosen
    least, item, day, ties = IMPOSSIBLE, s.first[person], NONE, 0
    while item != NONE and s.day[item] < s.day[bundle] + 7:
        if s.day[item] != day and s.day[item] > s.day[bundle] - 7:
            day = s.day[item]
            weight = _ejected_weight(state, bundle, person, day)
            if weight <= least and weight < below_weight and keeps_rules(s, bundle, person, day, True):
                ties = ties + 1 if weight == least else 1
                if below(state.rng, ties) == 0:
                    least, chosen = weight, day
        item = s.following[item]
    return least, chosen


@compiled
def push_in(state: State, bundle: int, person: int, day_off: int) -> int:
    """Give an open bundle to a person, and return how many are `ejected`. Those of the day off that still fit stay."""
    s, count = state.schedule, 0
    item = s.first[person]
    while item != NONE:
        if not s.is_fixed[item] and (s.day[item] == day_off or clash(s, bundle, item, person)):
            state.ejected[count] = s.bundle[item]
            count += 1
        item = s.following[item]
    taken = 0
    for index in range(count):
        if s.owner[state.ejected[index]] != NONE:  # a bundle is listed once for each of its places
            give(s, state.ejected[index], NONE)
            state.ejected[taken] = state.ejected[index]
            taken += 1
    give(s, bundle, person)
    count = 0
    for index in range(taken):
        if day_off != NONE and fits(s, state.ejected[index], person):
            give(s, state.ejected[index], person)
        else:
            state.ejected[count] = state.ejected[index]
            count += 1
    return count


@compiled
def best_taker(state: State, bundle: int) -> int:
    """Return whom the bundle suits best among those whom it fits as they are, or NONE."""
    s, best, least = state.schedule, NONE, IMPOSSIBLE
    people = len(s.first)
    first, reward = below(state.rng, people), MOVE_PENALTY if s.moves > state.goal.moves else 1
    for step in range(people):
        person = first + step - people * (first + step >= people)
        cost = penalty(state, s.gap[person] + s.minutes[bundle]) - penalty(state, s.gap[person])
        cost -= reward * previous_places(s, bundle, person)
        if cost < least and may_take(state, person) and fits(s, bundle, person):
            best, least = person, cost
    return best


@compiled
def cover(state: State, bundle: int) -> None:
    """Give an open bundle to whoever loses the least weight for it."""
    s = state.schedule
    best, least, best_day = best_taker(state, bundle), IMPOSSIBLE, NONE
    if best != NONE:
        give(s, bundle, best)
        return
    worth, place = 0, bundle
    while place != NONE:
        state.open_weight[s.task[place]] += 1
        worth += state.open_weight[s.task[place]]
        place = s.next_in_bundle[place]
    people = len(s.first)
    first = below(state.rng, people)
    for step in range(people):
        person = first + step - people * (first + step >= people)
        if is_able(s, bundle, person) and may_take(state, person):
            weight, day = cheapest_ejection(state, bundle, person, least)
            if weight < least:
                best, least, best_day = person, weight, day
    if best != NONE and least <= worth:
        push_in(state, bundle, best, best_day)


@compiled
def relieve(state: State, person: int, successor: int) -> None:
    """Take all of a person's bundles away. The successor, if there is one, gets those that fit."""
    s, count = state.schedule, 0
    item = s.first[person]
    while item != NONE:
        if not s.is_fixed[item] and s.bundle[item] == item:
            state.ejected[count] = item
            count += 1
        item = s.following[item]
    for index in range(count):
        give(s, state.ejected[index], NONE)
    for index in range(count if successor != NONE and may_take(state, successor) else 0):
        if fits(s, state.ejected[index], successor):
            give(s, state.ejected[index], successor)
