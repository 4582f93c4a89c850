"""The constraint search of Lapegue et al.: pick a person and an open task; give it to them, or else rule that out.

It takes no teams and no `together` groups, so a task here is one place and one bundle.
"""

from hybrid.native import Ints, RandomGenerator, Struct, below, compiled
from hybrid.tour.engine.schedule import LIBRARY, NONE, Goal, Schedule, fits, set_owner

LESS_WORKING, MOST_WORKING = range(2)
INCREASE_DENSITY, BIGGEST_OVERLAP, LACK_OF_NURSES, BIGGEST_TASK, MIXED = range(5)
FOUND, EXHAUSTED, SPENT = range(3)

_NEW_DAY = -2.0  # below any change of density, so that days are filled before new ones begin
_GIVEN = -2  # in the trail, in place of a person


class Tree(Struct):
    """A depth-first search that can be paused: its strategy, its domains and its trail."""

    schedule: Schedule
    goal: Goal
    rng: RandomGenerator
    variable_order: int
    value_order: int
    load_limit: int
    min_duration: int
    min_density: float
    overlapping: Ints  # by task, its largest set of overlapping tasks
    is_open: Ints  # by person and task
    available: Ints  # by task, those for whom it is open
    open_minutes: Ints  # by person
    trail: Ints  # pairs of a task and the person for whom it closed
    trail_used: int
    decisions: Ints  # rows of a task, a person and the trail's length before
    depth: int
    nodes: int
    fails: int


@compiled
def _set_open(t: Tree, task: int, person: int, change: int) -> None:
    t.is_open[person * t.schedule.places + task] += change
    t.available[task] += change
    t.open_minutes[person] += change * (t.schedule.end[task] - t.schedule.start[task])


@compiled
def _note(t: Tree, task: int, person: int) -> None:
    t.trail[t.trail_used], t.trail[t.trail_used + 1] = task, person
    t.trail_used += 2


@compiled
def _close(t: Tree, task: int, person: int) -> None:
    _set_open(t, task, person, -1)
    _note(t, task, person)


@compiled
def _assign(t: Tree, task: int, person: int) -> None:
    s = t.schedule
    set_owner(s, task, person)
    _note(t, task, _GIVEN)
    for other in range(len(s.first)):
        if t.is_open[other * s.places + task]:
            _close(t, task, other)
    for another in range(s.places):
        if t.is_open[person * s.places + another] and not fits(s, another, person):
            _close(t, another, person)


@compiled
def _propagate(t: Tree) -> bool:
    """False if the caps cannot be met. Once no more may be left over, a task with one person left goes to them."""
    s = t.schedule
    while True:
        lost, returnable, last_chance = s.unassigned - s.pool_size, 0, NONE
        for index in range(s.pool_size):
            task = s.pool[index]
            lost += t.available[task] == 0
            last_chance = task if t.available[task] == 1 else last_chance
        for pair in range(len(s.previous_task)):
            returnable += t.is_open[s.previous_person[pair] * s.places + s.first_place[s.previous_task[pair]]]
        highest, lowest = s.gap[0], s.gap[0] + t.open_minutes[0]
        for person in range(len(s.first)):
            highest, lowest = max(highest, s.gap[person]), min(lowest, s.gap[person] + t.open_minutes[person])
        if lost > t.goal.unassigned or highest - lowest > t.goal.equity:
            return False
        if s.employees_used > t.goal.employees_used or s.moves - returnable > t.goal.moves:
            return False
        if lost < t.goal.unassigned or last_chance == NONE:
            return True
        for person in range(len(s.first)):
            if t.is_open[person * s.places + last_chance]:
                _assign(t, last_chance, person)


@compiled
def _choose_person(t: Tree) -> int:
    s, chosen, anybody, seen = t.schedule, NONE, NONE, 0
    for person in range(len(s.first)):
        if t.open_minutes[person]:
            seen += 1
            anybody = person if below(t.rng, seen) == 0 else anybody
            if t.variable_order == LESS_WORKING:
                chosen = person if chosen == NONE or s.gap[person] < s.gap[chosen] else chosen
            elif s.gap[person] <= t.load_limit and (chosen == NONE or s.gap[person] > s.gap[chosen]):
                chosen = person
    return anybody if chosen == NONE else chosen


@compiled
def _density_gain(s: Schedule, task: int, person: int) -> float:
    """Return the day's density with the task less that without it; the paper's formula has the sign reversed."""
    item, work, first, last = s.first[person], 0, s.start[task], s.end[task]
    began = ended = 0
    while item != NONE:
        if s.day[item] == s.day[task]:
            began, ended = began if work else s.start[item], s.end[item]
            work, first, last = work + ended - s.start[item], min(first, s.start[item]), max(last, ended)
        item = s.following[item]
    return (work + s.end[task] - s.start[task]) / (last - first) - work / (ended - began) if work else _NEW_DAY


@compiled
def _best_open(t: Tree, person: int, order: int) -> tuple[int, float, int]:
    """The open task with the highest score, that score, and the first open task. For MIXED, a score of 1 is urgent."""
    s, best, highest, first = t.schedule, NONE, 0.0, NONE
    for task in range(s.places):
        if t.is_open[person * s.places + task]:
            if order == INCREASE_DENSITY:
                score = _density_gain(s, task, person)
            elif order == BIGGEST_TASK:
                score = float(s.end[task] - s.start[task])
            elif order == MIXED:
                score = 1.0 if t.available[task] <= t.overlapping[task] else 0.0
            else:
                score = float(t.overlapping[task] if order == BIGGEST_OVERLAP else -t.available[task])
            first = task if first == NONE else first
            if best == NONE or score > highest:
                best, highest = task, score
    return best, highest, first


@compiled
def _choose_task(t: Tree, person: int) -> int:
    """MIXED is Algorithm 1: each order in turn, until one's best is good enough."""
    order = t.value_order
    while True:
        task, score, first = _best_open(t, person, order)
        if order == MIXED and not score:
            order = BIGGEST_TASK
        elif (order == BIGGEST_TASK and score < t.min_duration) or (
            order == INCREASE_DENSITY and score < t.min_density
        ):
            if t.value_order != MIXED:
                return first
            order = INCREASE_DENSITY if order == BIGGEST_TASK else BIGGEST_OVERLAP
        else:
            return task


@compiled
def _take_other_branch(t: Tree) -> None:
    t.depth, t.fails = t.depth - 1, t.fails + 1
    while t.trail_used > t.decisions[3 * t.depth + 2]:
        t.trail_used -= 2
        task, person = t.trail[t.trail_used], t.trail[t.trail_used + 1]
        if person == _GIVEN:
            set_owner(t.schedule, task, NONE)
        else:
            _set_open(t, task, person, 1)
    _close(t, t.decisions[3 * t.depth], t.decisions[3 * t.depth + 1])


@LIBRARY.entry
def open_domains(t: Tree) -> None:
    """Open each task for everybody whom it fits at the root."""
    s = t.schedule
    for index in range(s.pool_size):
        for person in range(len(s.first)):
            if fits(s, s.pool[index], person):
                _set_open(t, s.pool[index], person, 1)


@LIBRARY.entry
def descend(t: Tree, nodes: int) -> int:
    """Search up to so many nodes, going on from the last call. After FOUND, the goal must be lowered."""
    for _ in range(nodes):
        t.nodes += 1
        if not _propagate(t):
            if not t.depth:
                return EXHAUSTED
            _take_other_branch(t)
            continue
        person = _choose_person(t)
        if person == NONE:
            return FOUND
        task, at = _choose_task(t, person), 3 * t.depth
        t.decisions[at], t.decisions[at + 1], t.decisions[at + 2], t.depth = task, person, t.trail_used, t.depth + 1
        _assign(t, task, person)
    return SPENT
