"""What stands in for `auto` until that is compiled: a greedy plan, and then the exact model if the tour is small."""

import numpy as np

from formulations.tour.indexed import NOBODY, IndexedTour
from formulations.tour.problem import Tour
from formulations.tour.working_time import Contract
from hybrid.search.stage import Stage
from hybrid.tour.counting import count
from hybrid.tour.exact import CpSat

_MOST_CHOICES = 30_000


class Fallback:
    def __init__(self, tour: Tour) -> None:
        self._tour = IndexedTour(tour)

    def minimise(self, stage: Stage) -> None:
        tour = self._tour
        if not tour.precheck:
            self._offer_greedy(stage)
            count(tour, stage)
        if tour.able.size <= _MOST_CHOICES and stage.remaining:
            CpSat(tour.tour).minimise(stage)

    def _offer_greedy(self, stage: Stage) -> None:
        """The tasks that fewest can do go first, each to whoever is furthest below their target."""
        tour, owners, gaps = self._tour, self._tour.fixed.copy(), -self._tour.target
        for task in np.lexsort([-tour.minutes, tour.able.sum(axis=1) > len(tour.people) // 3]).tolist():
            able = np.flatnonzero(tour.able[task] & (owners[task] == NOBODY) & bool(stage.budget.remaining))
            for person in able[np.argsort(gaps[able], kind="stable")].tolist():
                mine = [tour.tasks[t] for t in [*np.flatnonzero(owners[: len(tour)] == person), task]]
                if Contract(tour.tour, tour.tour.employees[person]).allows(mine):
                    owners[task], gaps[person] = person, gaps[person] + tour.minutes[task]
                    break
        stage.offer(tour.plan(owners))
