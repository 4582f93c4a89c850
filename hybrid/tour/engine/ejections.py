"""Putting a task in by pushing others out."""

from hybrid.native import below, compiled
from hybrid.tour.engine.chains import MOVE_PENALTY
from hybrid.tour.engine.state import Walk, may_take, penalty
from hybrid.tour.engine.week import ALL_DAYS, NONE, clash, fits, give, is_able, keeps_rules

IMPOSSIBLE = 1 << 60


@compiled
def _weight_out(s: Walk, task: int, person: int, day_out: int) -> int:
    w, total = s.week, 0
    item = w.first[person]
    while item != NONE:
        if not w.is_fixed[item] and (w.day[item] == day_out or clash(w, task, item)):
            total += s.weight[item]
        item = w.following[item]
    return total


@compiled
def cheapest_day_out(s: Walk, task: int, person: int, below_weight: int) -> tuple[int, int]:
    """The weight that must go for the task to fit, and the day that must go as well as what clashes."""
    least, chosen = _weight_out(s, task, person, ALL_DAYS), ALL_DAYS
    if least < below_weight and not keeps_rules(s.week, task, person, ALL_DAYS):
        least, first = IMPOSSIBLE, below(s.rng, 7)
        for step in range(7):
            weight = _weight_out(s, task, person, (first + step) % 7)
            if weight < min(least, below_weight) and keeps_rules(s.week, task, person, (first + step) % 7):
                least, chosen = weight, (first + step) % 7
    return least, chosen


@compiled
def push_in(s: Walk, task: int, person: int, day_out: int) -> int:
    """Return the number of tasks that are `ejected`. Those of the day out that still fit stay."""
    w, count = s.week, 0
    item = w.first[person]
    while item != NONE:
        if not w.is_fixed[item] and (w.day[item] == day_out or clash(w, task, item)):
            s.ejected[count], count = item, count + 1
        item = w.following[item]
    for index in range(count):
        give(w, s.ejected[index], NONE)
    give(w, task, person)
    out = 0
    for index in range(count):
        if day_out != ALL_DAYS and fits(w, s.ejected[index], person):
            give(w, s.ejected[index], person)
        else:
            s.ejected[out], out = s.ejected[index], out + 1
    return out


@compiled
def best_taker(s: Walk, task: int) -> int:
    """Among those whom the task fits as they are, or NONE."""
    w, best, least = s.week, NONE, IMPOSSIBLE
    first, minutes = below(s.rng, len(w.first)), w.end[task] - w.start[task]
    for step in range(len(w.first)):
        person = first + step - len(w.first) * (first + step >= len(w.first))
        cost = penalty(s, w.gap[person] + minutes) - penalty(s, w.gap[person])
        cost -= MOVE_PENALTY * (w.previous[task] == person and w.moves > s.most_moves)
        if cost < least and may_take(s, person) and fits(w, task, person):
            best, least = person, cost
    return best


@compiled
def cover(s: Walk, task: int) -> None:
    """Give a left-over task to whoever loses the least weight for it. Tasks that are often left over grow heavy."""
    w = s.week
    best, least, best_day = best_taker(s, task), IMPOSSIBLE, ALL_DAYS
    if best != NONE:
        give(w, task, best)
        return
    s.weight[task] += 1
    first = below(s.rng, len(w.first))
    for step in range(len(w.first)):
        person = first + step - len(w.first) * (first + step >= len(w.first))
        if is_able(w, task, person) and may_take(s, person):
            weight, day = cheapest_day_out(s, task, person, least)
            if weight < least:
                best, least, best_day = person, weight, day
    if best != NONE and least <= s.weight[task]:
        push_in(s, task, best, best_day)


@compiled
def relieve(s: Walk, person: int, successor: int) -> None:
    """Take all of a person's tasks away. The successor, if there is one, gets those that fit."""
    w, count = s.week, 0
    item = w.first[person]
    while item != NONE:
        if not w.is_fixed[item]:
            s.ejected[count], count = item, count + 1
        item = w.following[item]
    for index in range(count):
        give(w, s.ejected[index], NONE)
    for index in range(count if successor != NONE and may_take(s, successor) else 0):
        if fits(w, s.ejected[index], successor):
            give(w, s.ejected[index], successor)
