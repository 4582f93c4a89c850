"""The compiled searches' schedule and goal, as Python sets them up and reads them."""

import numpy as np

from formulations.tour.indexed import NOBODY, Flags, IndexedTour
from formulations.tour.problem import MOST_PLACES, MOVES, OBJECTIVES
from hybrid.native import Ints, ints
from hybrid.search.archive import Caps
from hybrid.tour.engine.schedule import NONE, Goal, Schedule, adopt

_JOURNAL_PER_ITEM = 32  # a step of a search gives each item out only a few times


def new_schedule(tour: IndexedTour) -> Schedule:
    """Build a schedule with only the duties and the pinned tasks in place."""
    places, people = len(tour.task_at), len(tour.people)
    source = np.concatenate([tour.task_at, np.arange(len(tour), len(tour.start))])  # by item, its task or duty
    s = Schedule(places=places, weeks=tour.tour.weeks, has_rules=tour.tour.rules is not None, **tour.limits)
    s.start, s.end, s.day, s.task = tour.start[source], tour.end[source], tour.day[source], source
    s.days_before, s.first_place = tour.days_before, tour.first_place
    s.is_fixed = np.concatenate([tour.pinned_owners != NOBODY, ints(len(source) - places, 1)])
    _set_bundles(s, tour)
    _set_pairs(s, tour)

    s.owner, s.following = ints(len(source), NOBODY), ints(len(source))
    s.first, s.gap, s.count = ints(people, NONE), -tour.target, ints(people)
    s.pool = np.flatnonzero(s.bundle[:places] == np.arange(places))
    s.pool_size, s.position_in_pool = len(s.pool), ints(places)
    s.position_in_pool[s.pool] = np.arange(len(s.pool))
    s.unassigned, s.journal = tour.tour.places, ints(_JOURNAL_PER_ITEM * (len(source) + 1))
    set_owners(s, tour, tour.pinned_owners)
    s.moves = tour.forced_moves + len(s.previous_task)
    return s


def _set_bundles(s: Schedule, tour: IndexedTour) -> None:
    items = len(s.start)
    s.bundle, s.next_in_bundle = np.arange(items), ints(items, NONE)
    last: dict[int, int] = {}  # by bundle, its latest place so far
    for place in np.flatnonzero(tour.bundle[tour.task_at] != tour.task_at).tolist():
        bundle = s.bundle[place] = int(tour.first_place[tour.bundle[tour.task_at[place]]])
        s.next_in_bundle[last.get(bundle, bundle)] = place
        last[bundle] = place
    s.size = np.bincount(s.bundle, minlength=items)
    s.minutes = np.bincount(s.bundle, s.end - s.start, items).astype(np.int64)


def _set_pairs(s: Schedule, tour: IndexedTour) -> None:
    """Pinned pairs are left out of both sets, since they can be neither taken up nor lost."""
    s.words = -(-len(tour.people) // 64)
    able = tour.able.copy()
    able[tour.pins] = False
    s.able = _bits(able, s.words)
    tasks, people = tour.previous
    is_free = able[tasks, people]
    s.previous_task, s.previous_person = tasks[is_free], people[is_free]
    had = np.zeros_like(able, shape=(len(able) if is_free.any() else 0, len(tour.people)))
    had[s.previous_task, s.previous_person] = True
    s.had = _bits(had, s.words)
    s.has, s.bit = ints(len(s.had)), 1 << np.arange(64)


def _bits(flags: Flags, words: int) -> Ints:
    packed = np.zeros((len(flags), 8 * words), np.uint8)
    packed[:, : -(-flags.shape[1] // 8)] = np.packbits(flags, axis=1, bitorder="little")
    return packed.view(np.int64)


def set_owners(schedule: Schedule, tour: IndexedTour, owners: Ints) -> None:
    """Make a schedule hold a solution."""
    adopt(schedule, Schedule(owner=np.concatenate([owners, tour.on_duty[len(tour) :]])))


def owners_in(schedule: Schedule) -> Ints:
    """Return a copy of a schedule's solution."""
    return schedule.owner[: schedule.places].copy()


def value_in(schedule: Schedule, objective: str) -> int:
    """Return a schedule's value on an objective."""
    return int(np.ptp(schedule.gap)) if objective == "equity" else getattr(schedule, objective)


def set_goal(goal: Goal, caps: Caps) -> None:
    """Copy the caps on the objectives into a goal."""
    for name in OBJECTIVES:
        setattr(goal, name, caps[name])
    goal.moves = caps.get(MOVES, MOST_PLACES)
