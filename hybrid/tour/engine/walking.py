"""The local search: first few enough people, then few enough tasks left over, and then the balance."""

import math

from hybrid.native import below, compiled, uniform
from hybrid.tour.engine.chains import MOVE_PENALTY, rebalance, shuffle
from hybrid.tour.engine.ejections import IMPOSSIBLE, best_taker, cheapest_day_out, cover, push_in, relieve
from hybrid.tour.engine.state import Walk, may_take, penalty, random_able, random_task_of
from hybrid.tour.engine.week import LIBRARY, NONE, equity, give, is_able, undo

_SHUFFLES = 4  # after each try to cover a task


@compiled
def _shed_a_person(s: Walk) -> None:
    w, chosen = s.week, NONE
    for _ in range(8):
        person = below(s.rng, len(w.first))
        if w.count[person] and (chosen == NONE or w.count[person] < w.count[chosen]):
            chosen = person
    if chosen != NONE:
        relieve(s, chosen, NONE)


@compiled
def _pool_weight(s: Walk) -> int:
    total = 0
    for index in range(s.week.pool_size):
        total += s.weight[s.week.pool[index]]
    return total


@compiled
def _bring_in(s: Walk, task: int, newcomer: int) -> None:
    """Somebody who has no tasks takes another's place, if that leaves no more weight over."""
    w, before = s.week, _pool_weight(s)
    mark = w.journal_used
    relieve(s, below(s.rng, len(w.first)), newcomer)
    if w.owner[task] == NONE and may_take(s, newcomer):
        weight, day = cheapest_day_out(s, task, newcomer, IMPOSSIBLE)
        if weight < IMPOSSIBLE:
            push_in(s, task, newcomer, day)
    if _pool_weight(s) > before:
        undo(w, mark)


@compiled
def _cover_step(s: Walk) -> None:
    w = s.week
    task = w.pool[below(s.rng, w.pool_size)]
    newcomer = random_able(s, task)
    if newcomer != NONE and not may_take(s, newcomer):
        _bring_in(s, task, newcomer)
    if w.owner[task] == NONE:
        cover(s, task)
    for _ in range(_SHUFFLES if w.pool_size > s.most_in_pool and w.moves <= s.most_moves else 0):
        w.journal_used = 0
        one, other = random_able(s, w.pool[below(s.rng, w.pool_size)]), below(s.rng, len(w.first))
        if one != NONE and one != other:
            shuffle(s, one, other)


@compiled
def _energy(s: Walk) -> int:
    total = MOVE_PENALTY * max(0, s.week.moves - s.most_moves)
    for person in range(len(s.week.gap)):
        total += penalty(s, s.week.gap[person])
    return total


@compiled
def _reassign(s: Walk, task: int, person: int, tolerance: int) -> None:
    """Move a task, and find new places for what it pushes out. With NONE for a person, it is left over."""
    w, before, count = s.week, _energy(s), 0
    if w.owner[task] != NONE:
        give(w, task, NONE)
    if person != NONE and is_able(w, task, person) and may_take(s, person):
        weight, day = cheapest_day_out(s, task, person, IMPOSSIBLE)
        count = push_in(s, task, person, day) if weight < IMPOSSIBLE else 0
    for index in range(count):
        taker = best_taker(s, s.ejected[index])
        if taker != NONE:
            give(w, s.ejected[index], taker)
        elif w.pool_size - (count - index - 1) > s.most_in_pool:
            break
    if w.pool_size > s.most_in_pool or _energy(s) > before + tolerance:
        undo(w, 0)


@compiled
def _uneasy_person(s: Walk) -> int:
    """Mostly one whose gap is outside the band."""
    person = below(s.rng, len(s.week.first))
    for _ in range(min(len(s.week.first), 20) if below(s.rng, 3) else 0):
        if penalty(s, s.week.gap[person]):
            break
        person = below(s.rng, len(s.week.first))
    return person


@compiled
def _balance_step(s: Walk) -> None:
    w, tolerance = s.week, int(-s.temperature * math.log(uniform(s.rng)))
    one, other, kind = _uneasy_person(s), below(s.rng, len(w.first)), below(s.rng, 8)
    if kind < 5:
        if one != other:
            rebalance(s, one, other, tolerance)
        return
    task = random_task_of(s, one)
    if kind == 5 and w.pool_size:
        task, other = w.pool[below(s.rng, w.pool_size)], one
    elif kind == 6 and w.moves > s.most_moves:
        for _ in range(50):
            task = below(s.rng, w.tasks)
            if w.previous[task] != NONE and w.previous[task] != w.owner[task]:
                break
        other = w.previous[task] if w.previous[task] < len(w.first) else NONE
    elif kind == 6 and w.pool_size < s.most_in_pool:
        other = NONE
    elif kind == 6:
        task, other = random_task_of(s, other), one
    if task != NONE and not w.is_fixed[task] and w.owner[task] != other:
        _reassign(s, task, other, tolerance)


@LIBRARY.entry
def walk(s: Walk, steps: int) -> bool:
    """True as soon as the goal is met."""
    w = s.week
    for _ in range(steps):
        w.journal_used = 0
        if w.used > s.most_used:
            _shed_a_person(s)
        elif w.pool_size > s.most_in_pool:
            _cover_step(s)
        elif w.moves > s.most_moves or equity(w) > s.most_equity:
            _balance_step(s)
        else:
            return True
    return False


@LIBRARY.entry
def fill(s: Walk) -> None:
    """Give out the left-over tasks that fit somebody, in order of time."""
    w = s.week
    for task in range(w.tasks):
        w.journal_used = 0
        taker = best_taker(s, task) if w.owner[task] == NONE and not w.is_fixed[task] else NONE
        if taker != NONE:
            give(w, task, taker)
