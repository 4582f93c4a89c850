"""What the local search knows beside the week."""

from hybrid.native import Ints, RandomGenerator, Struct, below, compiled
from hybrid.tour.engine.week import NONE, Week, is_able


class Walk(Struct):
    week: Week
    rng: RandomGenerator
    most_in_pool: int  # the goal: these four
    most_equity: int
    most_used: int
    most_moves: int
    band_low: int  # gaps outside the band are penalised
    band_width: int
    temperature: float
    weight: Ints  # by task: it rises while the task is left over
    members: Ints  # the tasks of two people, in order of their chains
    chain_start: Ints
    chain_minutes: Ints
    chain_moves: Ints
    ejected: Ints


@compiled
def penalty(s: Walk, gap: int) -> int:
    return max(0, s.band_low - gap, gap - s.band_low - s.band_width)


@compiled
def may_take(s: Walk, person: int) -> bool:
    return s.week.count[person] > 0 or s.week.used < s.most_used


@compiled
def random_able(s: Walk, task: int) -> int:
    """Somebody other than the task's owner, or NONE."""
    for _ in range(30):
        person = below(s.rng, len(s.week.first))
        if person != s.week.owner[task] and is_able(s.week, task, person):
            return person
    return NONE


@compiled
def random_task_of(s: Walk, person: int) -> int:
    w = s.week
    item, chosen, seen = w.first[person], NONE, 0
    while item != NONE:
        if not w.is_fixed[item]:
            seen += 1
            chosen = item if below(s.rng, seen) == 0 else chosen
        item = w.following[item]
    return chosen
