"""What stands in for `auto` with no compiled code: a greedy plan, and then the exact model, whole or in parts."""

import random
from collections import defaultdict

import numpy as np

from formulations.tour.indexed import NOBODY, IndexedTour
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Task, Tour
from formulations.tour.variants import repaired
from hybrid.search.stage import Stage
from hybrid.tour.counting import count
from hybrid.tour.exact import CpSat, improve_a_part
from hybrid.tour.params import AUTO


class Fallback:
    """A method in plain Python and OR-Tools, for a tour of any size."""

    def __init__(self, tour: Tour) -> None:
        self._tour = IndexedTour(tour)

    def minimise(self, stage: Stage) -> None:
        """Search until the stage is settled or out of time."""
        tour, draw = self._tour, random.Random(stage.budget.seed)
        if tour.precheck:
            stage.prove_infeasible(tour.precheck)
            return
        self._offer_greedy(stage)
        count(tour, stage)
        if tour.able.size <= AUTO.provable and stage.remaining:
            CpSat(tour.tour).minimise(stage)
        while stage.remaining and (nearest := stage.best or stage.archive.best(["unassigned"], {})):
            improve_a_part(tour, stage, tour.owners_of(nearest.plan), draw, AUTO.part_effort)

    def _offer_greedy(self, stage: Stage) -> None:
        """Fill up the previous plan. The tasks that few can do go first, each to whoever is furthest below target."""
        tour = self._tour
        earlier = repaired(tour.tour, TourPlan(assignments=dict(tour.tour.previous)))
        owners = tour.owners_of(earlier) if earlier else tour.pinned_owners.copy()
        gaps, mine = tour.gaps(owners), defaultdict[int, list[Task]](list)
        for task, person in zip(*tour.pairs_of(owners), strict=True):
            mine[person].append(tour.tasks[task])
        for first in np.lexsort([-tour.minutes, tour.takers > len(tour.people) // 3]).tolist():
            members = np.flatnonzero(tour.bundle == first)
            places = range(tour.first_place[first], tour.first_place[first + 1]) if len(members) else ()
            seats = [place - tour.first_place[first] for place in places if owners[place] == NOBODY]
            bundle, able = [tour.tasks[task] for task in members], np.flatnonzero(tour.able[first])
            for person in able[np.argsort(gaps[able], kind="stable")].tolist():
                if not seats or not stage.budget.remaining:
                    break
                if tour.contracts[person].allows(mine[person] + bundle):
                    owners[tour.first_place[members] + seats.pop(0)] = person
                    mine[person] += bundle
                    gaps[person] += tour.minutes[members].sum()
        stage.offer(tour.plan(owners))
