"""The compiled searches' week, as Python sets it up."""

import numpy as np

from formulations.tour.indexed import NOBODY, IndexedTour
from formulations.tour.problem import MOVES
from hybrid.native import Ints, ints
from hybrid.search.archive import Caps
from hybrid.tour.engine.week import Week, adopt


def new_week(tour: IndexedTour) -> Week:
    """With the duties and the pinned tasks in place. A task that nobody can do is fixed where it is."""
    items, people, words = len(tour.start), len(tour.people), -(-len(tour.people) // 64)
    doable = np.flatnonzero(tour.able.any(axis=1))
    bits = np.zeros((len(tour), 8 * words), np.uint8)
    bits[:, : -(-people // 8)] = np.packbits(tour.able, axis=1, bitorder="little")
    w = Week(tasks=len(tour), start=tour.start, end=tour.end, day=tour.day, able=bits.view(np.int64), words=words)
    w.days_before, w.previous, w.has_rules = tour.days_before, tour.previous, tour.tour.rules is not None
    for name, value in tour.rules.model_dump(exclude={"day_starts"}).items():
        setattr(w, name, value)
    w.is_fixed, w.owner, w.following = ints(items, 1), ints(items, NOBODY), ints(items)
    w.is_fixed[doable] = tour.fixed[doable] != NOBODY
    w.first, w.gap, w.count = ints(people, NOBODY), -tour.target, ints(people)
    w.pool, w.place_in_pool, w.pool_size = doable.copy(), ints(items), len(doable)
    w.place_in_pool[doable] = np.arange(len(doable))
    w.moves, w.journal = int((tour.previous != NOBODY).sum()), ints(32 * items + 32)
    set_owners(w, tour, tour.fixed[: len(tour)])
    return w


def set_owners(week: Week, tour: IndexedTour, owners: Ints) -> None:
    adopt(week, Week(owner=np.concatenate([owners, tour.fixed[len(tour) :]])))


def goal_of(week: Week, caps: Caps) -> dict[str, int]:
    """The caps, by the names of the searches' fields."""
    return {
        "most_in_pool": caps["unassigned"] - (week.tasks - len(week.pool)),
        "most_equity": caps["equity"],
        "most_used": caps["employees_used"],
        "most_moves": caps.get(MOVES, week.tasks),
    }
