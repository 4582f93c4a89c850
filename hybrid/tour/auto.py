"""The tuned path: counting bounds and local search, joined by the LP and by exact solves if they do not meet."""

import random
from collections.abc import Iterator
from itertools import count as counter

import numpy as np

from formulations.core.week import DAY
from formulations.tour.indexed import NOBODY, Flags, IndexedTour
from formulations.tour.problem import Tour
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage
from hybrid.tour.counting import count
from hybrid.tour.local_search import LocalSearch
from hybrid.tour.relax import bound_by_lp

_HEAD_START = 30  # turns of local search
_TINY, _PROVABLE = 150, 30_000  # choices of a person for a task
_PARTS_PER_ROUND = 3
_SLICES_PER_EFFORT = 200  # of local search, for a unit of CP-SAT's effort


class Auto:
    def __init__(self, tour: Tour) -> None:
        self._tour = IndexedTour(tour)
        self._tried: set[tuple[bytes, float, int]] = set()

    def minimise(self, stage: Stage) -> None:
        tour = self._tour
        if tour.precheck:
            stage.prove_infeasible(tour.precheck)
            return
        first = LocalSearch(tour, stage.budget.seed)
        first.start(stage)
        count(tour, stage)
        run_portfolio(stage, [self._lead(stage, first)])

    def _lead(self, stage: Stage, first: LocalSearch) -> Search:
        steps = first.search(stage)
        for _ in range(1 if self._tour.able.sum() <= _TINY else _HEAD_START):
            yield next(steps)
        yield self._assist(stage, 1)
        for index in range(2, stage.budget.threads):
            yield self._walker(stage, index).search(stage)
        yield from steps

    def _walker(self, stage: Stage, index: int) -> LocalSearch:
        walker = LocalSearch(self._tour, stage.budget.seed + index)
        walker.start(stage)
        return walker

    def _assist(self, stage: Stage, index: int) -> Search:
        """Rounds of doubling effort: bounds, the whole model, parts, and a second local search."""
        from hybrid.tour import exact  # OR-Tools loads slowly

        tour, draw, steps = self._tour, random.Random(stage.budget.seed), self._walker(stage, index).search(stage)
        choices = int(tour.able.sum())
        for round_ in counter():
            effort = 0.5 * 3**round_
            for tasks in self._suspects(stage) if choices > _TINY else ():
                if (key := (tasks.tobytes(), effort, stage.wanted["unassigned"])) not in self._tried:
                    self._tried.add(key)
                    exact.bound_unassigned(tour, stage, tasks, effort)
                    yield None
            if round_ == 1 and choices <= _PROVABLE and stage.objective != "equity":
                yield from bound_by_lp(tour, stage)
            if choices <= min(_PROVABLE, 3000 * effort) // (8 if stage.objective == "equity" else 1):
                exact.prove(tour, stage, effort, round_)
                yield None
            for _ in range(_PARTS_PER_ROUND):
                if nearest := stage.best or stage.archive.best(["unassigned"], {}):
                    exact.improve_a_part(tour, stage, tour.owners_of(nearest.plan), draw, 0.1)
                yield None
            for _ in range(int(_SLICES_PER_EFFORT * effort)):
                yield next(steps)

    def _suspects(self, stage: Stage) -> Iterator[Flags]:
        """Sets of tasks that may be why some are left over: those that few can do, and those near in time."""
        tour, fullest = self._tour, stage.archive.best(["unassigned"], {})
        if not fullest or fullest.steps["unassigned"] <= stage.wanted["unassigned"]:
            return
        takers = tour.able.sum(axis=1)
        left = (tour.owners_of(fullest.plan) == NOBODY) & (takers > 0)
        distance = np.abs(tour.start[: len(tour), None] - tour.start[: len(tour)][left]).min(axis=1, initial=7 * DAY)
        scarce = takers <= len(tour.people) // 3
        for tasks in (left | scarce, scarce | (distance <= DAY // 2), scarce | (distance <= DAY)):
            if takers[tasks].sum() <= min(_PROVABLE // 4, 0.8 * takers.sum()):
                yield tasks
