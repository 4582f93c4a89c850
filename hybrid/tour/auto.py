"""The tuned path: counting bounds and local search, joined by the LP and by exact solves if they do not meet."""

import random
from collections.abc import Iterator
from itertools import count as counter
from itertools import islice

import numpy as np

from formulations.core.week import DAY
from formulations.tour.indexed import Flags, IndexedTour
from formulations.tour.plan import TourPlan
from formulations.tour.problem import MOVES, Tour
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage
from hybrid.tour.counting import count, equity_bound
from hybrid.tour.lagrangian import lagrangian_search, suits_lagrangian
from hybrid.tour.local_search import LocalSearch
from hybrid.tour.params import AUTO as PARAMS
from hybrid.tour.relax import bound_by_lp, caps_moves, suits_lp
from relaxations.lp import Ints


class Auto:
    """The `auto` method."""

    def __init__(self, tour: Tour) -> None:
        self._tour = IndexedTour(tour)
        self._tried: set[tuple[bytes, float, int]] = set()  # relaxations: their tasks, effort and cap

    def minimise(self, stage: Stage) -> None:
        """Search until the stage is settled or out of time."""
        tour = self._tour
        if tour.precheck:
            stage.prove_infeasible(tour.precheck)
            return
        first = self._local_search(stage, 0)
        count(tour, stage)
        run_portfolio(stage, [self._lead(stage, first)])

    def _local_search(self, stage: Stage, index: int) -> LocalSearch:
        search = LocalSearch(self._tour, stage.budget.seed + index)
        search.start(stage)
        return search

    def _lead(self, stage: Stage, first: LocalSearch) -> Search:
        """Run the first local search, and after its head start bring in the other searches."""
        slices = first.search(stage)
        yield from islice(slices, self._head_start(stage))
        if suits_lagrangian(self._tour, stage):
            sweeps = lagrangian_search(self._tour, stage)
            yield from islice(sweeps, self._head_start(stage))
            yield sweeps
        yield self._exact_rounds(stage)
        for index in range(2, stage.budget.threads):
            yield self._local_search(stage, index).search(stage)
        yield from slices

    def _head_start(self, stage: Stage) -> int:
        if self._tour.choices <= PARAMS.tiny:
            return 1
        suits_exact = (stage.takes_any_plan or stage.objective == MOVES) and not stage.is_capped("equity")
        return PARAMS.short_head_start if suits_exact else PARAMS.head_start

    def _exact_rounds(self, stage: Stage) -> Search:
        """Run rounds of growing effort: bounds, the whole model, parts, and a second local search."""
        from hybrid.tour import exact, replanning  # OR-Tools loads slowly

        tour, draw = self._tour, random.Random(stage.budget.seed)
        slices = self._local_search(stage, 1).search(stage)
        handicap = 1 if suits_lp(stage) else PARAMS.equity_handicap
        if stage.objective == MOVES and stage.best and tour.choices > PARAMS.tiny:
            yield from replanning.minimise_moves(tour, stage, draw)
        for round_ in counter():
            effort = PARAMS.first_effort * PARAMS.effort_growth**round_
            if tour.choices > PARAMS.tiny:
                yield from self._bound_unassigned(stage, effort)
                if stage.objective == "equity":
                    yield from self._bound_equity(stage, effort)
                if caps_moves(stage) and stage.objective != MOVES:
                    replanning.redistribute_cover(tour, stage, effort)
                    yield None
            if round_ == 1 and tour.choices <= PARAMS.provable and suits_lp(stage):
                yield from bound_by_lp(tour, stage)
            if handicap * tour.choices <= min(PARAMS.provable, PARAMS.choices_per_effort * effort):
                exact.prove(tour, stage, effort, round_)
                yield None
            for _ in range(PARAMS.parts_per_round):
                if nearest := stage.best or stage.archive.best(["unassigned"], {}):
                    exact.improve_a_part(tour, stage, tour.owners_of(nearest.plan), draw, PARAMS.part_effort)
                yield None
            for _ in range(int(PARAMS.slices_per_effort * effort)):
                yield next(slices)

    def _bound_unassigned(self, stage: Stage, effort: float) -> Search:
        from hybrid.tour import exact

        fullest = stage.archive.best(["unassigned"], {})
        if not fullest or fullest.steps["unassigned"] <= stage.wanted["unassigned"]:
            return
        for tasks in self._suspects(fullest.plan):
            key = tasks.tobytes(), effort, stage.wanted["unassigned"]
            if key not in self._tried:
                self._tried.add(key)
                exact.bound_on_tasks(self._tour, stage, "unassigned", tasks, effort)
                yield None

    def _bound_equity(self, stage: Stage, effort: float) -> Search:
        """Which places stay open decides whether the rest can be shared evenly, so find out which can."""
        from hybrid.tour import exact

        tour, droppable = self._tour, stage.caps["unassigned"] - self._tour.unfillable
        if not stage.best or not droppable or stage.archive.bound("unassigned", {}) < stage.caps["unassigned"]:
            return
        for tasks in self._suspects(stage.best.plan):
            totals = exact.open_minutes(tour, stage, tasks, effort)
            if totals is not None:
                stage.prove(equity_bound(tour, droppable, totals), objective="equity")
                return
            yield None

    def _suspects(self, plan: TourPlan) -> Iterator[Flags]:
        """Find sets of tasks that may be why places are open: those that few can do, and those near in time."""
        tour = self._tour
        distance = self._distance_to_open(tour.owners_of(plan))
        scarce = tour.takers <= len(tour.people) // 3
        for reach in (0, DAY // 2, DAY):
            tasks = scarce | (distance <= reach)
            if tour.takers[tasks].sum() <= min(PARAMS.provable // 4, 0.8 * tour.choices):
                yield tasks

    def _distance_to_open(self, owners: Ints) -> Ints:
        """Return for each task the minutes between its start and the nearest start of an open place."""
        tour, far = self._tour, 2 * self._tour.tour.latest_end
        starts = tour.start[: len(tour)]
        opens = np.concatenate([[-far], starts[tour.open_tasks(owners)], [far]])
        after = np.searchsorted(opens, starts)
        return np.minimum(opens[after] - starts, starts - opens[after - 1])
