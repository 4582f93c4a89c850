"""Trades between two people, by Kempe chains: their bundles fall into chains that clash only within.

So each chain can change sides alone. A trade looks at one or two weeks, however long the tour is.
"""

from hybrid.native import below, compiled
from hybrid.tour.engine.schedule import NONE, Schedule, clash, fits, give, is_able, previous_places, undo
from hybrid.tour.engine.state import State, moves_penalty, penalty

MOST_CHAINS = 9  # whose subsets are all tried


@compiled
def _list_members(state: State, one: int, other: int, early: int, late: int) -> int:
    """List the bundles and duties that two people begin in two weeks, note their room there, and return the count."""
    s, size = state.schedule, 0
    for side in range(2):
        person = other if side else one
        state.room[2 * side] = state.room[2 * side + 1] = s.max_weekly_work[person]
        item = s.first[person]
        while item != NONE and s.day[item] < 7 * late + 7:
            if s.day[item] >= 7 * late or 7 * early <= s.day[item] < 7 * early + 7:
                state.room[2 * side + (s.day[item] >= 7 * early + 7)] -= s.end[item] - s.start[item]
                state.members[size] = item
                size += s.bundle[item] == item
            item = s.following[item]
    return size


@compiled
def _bundles_clash(s: Schedule, bundle: int, other: int, person: int) -> bool:
    place = other
    while place != NONE and not clash(s, bundle, place, person):
        place = s.next_in_bundle[place]
    return place != NONE


@compiled
def find_chains(state: State, one: int, other: int, week: int) -> int:
    """Count the chains that can change sides, in a week and often in a second one. Note what each would bring."""
    s, members = state.schedule, state.members
    second = below(state.rng, s.weeks) if s.weeks > 1 and below(state.rng, 2) else week
    early = min(week, second)
    size = _list_members(state, one, other, early, max(week, second))
    chains = done = 0
    while done < size:
        first, reached, is_free = done, done + 1, True
        minutes = early_minutes = moves = 0
        while done < reached:
            bundle = members[done]
            taker = one + other - s.owner[bundle]
            is_free = is_free and not s.is_fixed[bundle] and is_able(s, bundle, taker)
            for index in range(reached, size):
                if s.owner[members[index]] == taker and _bundles_clash(s, bundle, members[index], taker):
                    is_free = is_free and s.task[bundle] != s.task[members[index]]
                    members[index], members[reached] = members[reached], members[index]
                    reached += 1
            if is_free:
                gain = s.minutes[bundle] if taker == one else -s.minutes[bundle]
                minutes += gain
                early_minutes += gain if s.day[bundle] < 7 * early + 7 else 0
                moves += previous_places(s, bundle, s.owner[bundle]) - previous_places(s, bundle, taker)
            done += 1
        if is_free:
            state.chain_first[chains] = first
            state.chain_stop[chains] = done
            state.chain_minutes[chains] = minutes
            state.chain_early_minutes[chains] = early_minutes
            state.chain_moves[chains] = moves
            chains += 1
    return chains


@compiled
def trade(state: State, one: int, other: int, first_chain: int, chosen: int) -> None:
    """Move the chains whose bits are set. If that breaks a rule, nothing changes."""
    s = state.schedule
    mark = s.journal_used
    for bit in range(MOST_CHAINS):
        if (chosen >> bit) & 1:
            for index in range(state.chain_first[first_chain + bit], state.chain_stop[first_chain + bit]):
                give(s, state.members[index], NONE)
    for entry in range(mark, s.journal_used, 2):
        bundle, taker = s.journal[entry], one + other - s.journal[entry + 1]
        if not fits(s, bundle, taker):
            undo(s, mark)
            return
        give(s, bundle, taker)
    if s.employees_used > state.goal.employees_used:
        undo(s, mark)


@compiled
def shuffle(state: State, one: int, other: int, week: int) -> None:
    """Make a random trade."""
    chains = find_chains(state, one, other, week)
    if chains:
        count = min(chains, MOST_CHAINS)
        chosen = 1 << below(state.rng, count) if below(state.rng, 2) else below(state.rng, 1 << count)
        trade(state, one, other, below(state.rng, chains - count + 1), chosen)


@compiled
def rebalance(state: State, one: int, other: int, tolerance: int) -> None:
    """Make the best trade, if it is worse than none by at most the tolerance. Subsets come in Gray's order."""
    s, room = state.schedule, state.room
    chains = find_chains(state, one, other, below(state.rng, s.weeks))
    count = min(chains, MOST_CHAINS)
    first = below(state.rng, chains - count + 1)
    now = penalty(state, s.gap[one]) + penalty(state, s.gap[other]) + moves_penalty(state, s.moves)
    best, best_cost = 0, now + tolerance + 1
    chosen, gain, early_gain, moves = 0, 0, 0, s.moves
    for step in range(1, 1 << count):
        bit = 0
        while not (step >> bit) & 1:
            bit += 1
        chosen ^= 1 << bit
        sign = 2 * ((chosen >> bit) & 1) - 1
        gain += sign * state.chain_minutes[first + bit]
        early_gain += sign * state.chain_early_minutes[first + bit]
        moves += sign * state.chain_moves[first + bit]
        cost = penalty(state, s.gap[one] + gain) + penalty(state, s.gap[other] - gain) + moves_penalty(state, moves)
        if cost > best_cost or not (-room[2] <= early_gain <= room[0] and -room[3] <= gain - early_gain <= room[1]):
            continue
        if cost < best_cost or (best and below(state.rng, 4) == 0):
            best, best_cost = chosen, cost
    if best:
        trade(state, one, other, first, best)
