"""Trades between two people. Their tasks fall into *chains* that clash only within, so each can change sides alone."""

from hybrid.native import below, compiled
from hybrid.tour.engine.state import Walk, penalty
from hybrid.tour.engine.week import NONE, clash, fits, give, is_able, undo

MOST_CHAINS = 9  # whose subsets are all tried
MOVE_PENALTY = 40


@compiled
def find_chains(s: Walk, one: int, other: int) -> int:
    """Count the chains that can change sides, and note for each what `one` would gain."""
    w, size = s.week, 0
    for side in range(2):
        item = w.first[other if side else one]
        while item != NONE:
            s.members[size], item, size = item, w.following[item], size + 1
    chains = done = 0
    while done < size:
        first, reached, minutes, moves, free = done, done + 1, 0, 0, True
        while done < reached:
            item = s.members[done]
            taker = one + other - w.owner[item]
            for index in range(reached, size):
                if w.owner[s.members[index]] == taker and clash(w, item, s.members[index]):
                    s.members[index], s.members[reached] = s.members[reached], s.members[index]
                    reached += 1
            free = free and not w.is_fixed[item] and is_able(w, item, taker)
            if free:
                minutes += (w.end[item] - w.start[item]) * (1 if taker == one else -1)
                moves += (w.previous[item] == w.owner[item]) - (w.previous[item] == taker)
            done += 1
        if free:
            s.chain_start[2 * chains], s.chain_start[2 * chains + 1] = first, done
            s.chain_minutes[chains], s.chain_moves[chains] = minutes, moves
            chains += 1
    return chains


@compiled
def trade(s: Walk, one: int, other: int, first_chain: int, chosen: int) -> bool:
    """Move the chains whose bits are set. If that breaks a rule, nothing changes."""
    w = s.week
    mark = w.journal_used
    for bit in range(MOST_CHAINS):
        if (chosen >> bit) & 1:
            for index in range(s.chain_start[2 * (first_chain + bit)], s.chain_start[2 * (first_chain + bit) + 1]):
                give(w, s.members[index], NONE)
    for entry in range(mark, w.journal_used, 2):
        task, taker = w.journal[entry], one + other - w.journal[entry + 1]
        if not fits(w, task, taker):
            undo(w, mark)
            return False
        give(w, task, taker)
    if w.used > s.most_used:
        undo(w, mark)
        return False
    return True


@compiled
def shuffle(s: Walk, one: int, other: int) -> None:
    chains = find_chains(s, one, other)
    if chains:
        count = min(chains, MOST_CHAINS)
        chosen = 1 << below(s.rng, count) if below(s.rng, 2) else below(s.rng, 1 << count)
        trade(s, one, other, below(s.rng, chains - count + 1), chosen)


@compiled
def rebalance(s: Walk, one: int, other: int, tolerance: int) -> None:
    """Make the best trade, if it is worse than none by at most the tolerance. Subsets come in Gray's order."""
    w, chains = s.week, find_chains(s, one, other)
    count = min(chains, MOST_CHAINS)
    first = below(s.rng, chains - count + 1)
    now = penalty(s, w.gap[one]) + penalty(s, w.gap[other]) + MOVE_PENALTY * max(0, w.moves - s.most_moves)
    best, best_cost, chosen, gain, moves = 0, now + tolerance + 1, 0, 0, w.moves
    for step in range(1, 1 << count):
        bit = 0
        while not (step >> bit) & 1:
            bit += 1
        chosen ^= 1 << bit
        sign = 2 * ((chosen >> bit) & 1) - 1
        gain, moves = gain + sign * s.chain_minutes[first + bit], moves + sign * s.chain_moves[first + bit]
        cost = (
            penalty(s, w.gap[one] + gain)
            + penalty(s, w.gap[other] - gain)
            + MOVE_PENALTY * max(0, moves - s.most_moves)
        )
        if cost < best_cost or (cost == best_cost and best and below(s.rng, 4) == 0):
            best, best_cost = chosen, cost
    if best:
        trade(s, one, other, first, best)
