"""What the local search knows beside the schedule."""

from hybrid.native import Ints, RandomGenerator, Struct, below, compiled
from hybrid.tour.engine.schedule import NONE, Goal, Schedule, is_able

MOVE_PENALTY = 1 << 36  # for each move beyond the goal: more than any gain in balance
_MOST_SQUARED = 1 << 16  # minutes; it keeps the sum of all penalties within 64 bits


class State(Struct):
    """One local search: its schedule, what it aims for, its weights and its scratch space."""

    schedule: Schedule
    goal: Goal
    rng: RandomGenerator
    band_low: int  # gaps outside the band are penalised
    band_width: int
    temperature: float
    flatness: int  # the penalty per minute has doubled at 2 ** flatness minutes outside the band
    shuffles: int  # random trades after each try to cover a bundle
    minimises_moves: int
    caps_moves: int
    open_weight: Ints  # by task: it rises while the task lacks people
    move_weight: Ints  # by task: it rises while a previous person is off the task
    # The chains of two people, as `find_chains` leaves them.
    members: Ints  # their bundles, chain by chain
    chain_first: Ints  # by chain, where its members begin
    chain_stop: Ints
    chain_minutes: Ints  # what the first person would gain
    chain_early_minutes: Ints  # the part of that in the first of the two weeks
    chain_moves: Ints
    room: Ints  # by person and week, of those two: the minutes of work that they could still take
    ejected: Ints


@compiled
def penalty(state: State, gap: int) -> int:
    """Penalise a gap outside the band. The penalty is convex, so that what cannot be inside is spread evenly."""
    outside = max(0, state.band_low - gap, gap - state.band_low - state.band_width)
    return outside + (outside * min(outside, _MOST_SQUARED) >> state.flatness)


@compiled
def moves_penalty(state: State, moves: int) -> int:
    """Return the penalty for the moves beyond the goal."""
    return MOVE_PENALTY * max(0, moves - state.goal.moves)


@compiled
def may_take(state: State, person: int) -> bool:
    """Say whether giving the person a task keeps the employees used within the goal."""
    return state.schedule.count[person] > 0 or state.schedule.employees_used < state.goal.employees_used


@compiled
def random_able(state: State, bundle: int) -> int:
    """Draw somebody able other than the bundle's owner. NONE if a few draws find nobody."""
    s = state.schedule
    for _ in range(30):
        person = below(state.rng, len(s.first))
        if person != s.owner[bundle] and is_able(s, bundle, person):
            return person
    return NONE


@compiled
def random_bundle_of(state: State, person: int) -> int:
    """Draw one of a person's bundles that is not fixed. NONE if they have none."""
    s = state.schedule
    item, chosen, seen = s.first[person], NONE, 0
    while item != NONE:
        if not s.is_fixed[item]:
            seen += 1
            if below(state.rng, seen) == 0:
                chosen = s.bundle[item]
        item = s.following[item]
    return chosen
