"""The `search` method: the strategies of Lapegue et al., one or all in series."""

from dataclasses import dataclass, replace
from itertools import product

from formulations.tour.indexed import IndexedTour
from formulations.tour.problem import Tour
from hybrid.native import ints, seeded_generator
from hybrid.search.stage import Stage
from hybrid.tour.engine import tree
from hybrid.tour.engine.schedule import Goal
from hybrid.tour.schedules import new_schedule, owners_in, set_goal
from hybrid.tour.sizes import require_size
from relaxations.overlap import largest_overlaps

_VARIABLE_ORDERS = {"lw": tree.LESS_WORKING, "mw": tree.MOST_WORKING}
_VALUE_ORDERS = {
    "mx": tree.MIXED,
    "bt": tree.BIGGEST_TASK,
    "id": tree.INCREASE_DENSITY,
    "ln": tree.LACK_OF_NURSES,
    "bo": tree.BIGGEST_OVERLAP,
}
_LOAD_LIMITS = (-180, 180)
_MOST_CHOICES = 3_000_000
_WORK_PER_SLICE = 2_000_000  # nodes x tasks


@dataclass(frozen=True)
class Strategy:
    """How the search picks a person and a task. None is the paper's setting, and `all` is each order in turn."""

    variable_order: str = "all"
    value_order: str = "all"
    load_limit: int | None = None
    min_duration: int | None = None
    min_density: float | None = None

    def series(self) -> list["Strategy"]:
        """List the single strategies that this one stands for."""
        limits = _LOAD_LIMITS if self.load_limit is None else (self.load_limit,)
        variables = [("lw", 0), *(("mw", limit) for limit in limits[: 1 if self.variable_order == "mw" else 2])]
        return [
            replace(self, variable_order=variable, value_order=value, load_limit=limit)
            for (variable, limit), value in product(variables, _VALUE_ORDERS)
            if self.variable_order in ("all", variable) and self.value_order in ("all", value)
        ]


class Lapegue:
    """Runs each strategy's tree search in turn, with equal shares of the time."""

    def __init__(self, tour: Tour, **settings: object) -> None:
        self._tour, self._series = IndexedTour(tour), Strategy(**settings).series()  # type: ignore[arg-type]
        require_size(self._tour, _MOST_CHOICES)

    def minimise(self, stage: Stage) -> None:
        """Search until a strategy exhausts its tree, or all have had their time."""
        if self._tour.precheck:
            stage.prove_infeasible(self._tour.precheck)
        for position, strategy in enumerate(self._series):
            if stage.remaining:
                self._run(
                    stage.part(stage.objective, {}, budget=stage.time.share(1 / (len(self._series) - position))),
                    strategy,
                )

    def _run(self, stage: Stage, strategy: Strategy) -> None:
        tour, mixed = self._tour, strategy.value_order == "mx"
        schedule, places = new_schedule(tour), tour.task_at
        t = tree.Tree(schedule=schedule, goal=Goal(), rng=seeded_generator(stage.budget.seed))
        t.load_limit = strategy.load_limit or 0
        t.variable_order, t.value_order = _VARIABLE_ORDERS[strategy.variable_order], _VALUE_ORDERS[strategy.value_order]
        t.min_duration = (30 if mixed else 5) if strategy.min_duration is None else strategy.min_duration
        t.min_density = (0 if mixed else -1) if strategy.min_density is None else strategy.min_density
        t.overlapping = largest_overlaps(tour.start[: len(tour)], tour.end[: len(tour)])[places]
        t.is_open, t.available, t.open_minutes = ints(tour.able.size), ints(len(tour)), ints(len(tour.people))
        t.trail, t.decisions = ints(2 * (tour.able.size + len(tour))), ints(3 * len(tour))
        tree.open_domains(t)
        while stage.remaining:
            set_goal(t.goal, stage.wanted)
            outcome = tree.descend(t, 1 + _WORK_PER_SLICE // (len(tour) + len(tour.people) + 100))
            if outcome == tree.FOUND:
                stage.offer(tour.plan(owners_in(schedule)))
            elif outcome == tree.EXHAUSTED:
                stage.prove_infeasible()
        stage.archive.count(nodes=t.nodes, fails=t.fails)
