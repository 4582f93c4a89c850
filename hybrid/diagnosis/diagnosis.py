"""The order in which `explain` spends its time."""

from collections.abc import Callable
from functools import partial
from typing import Any

from formulations.core.objectives import EvenScale
from hybrid.diagnosis.conflicts import Conflicts
from hybrid.diagnosis.elastic import ElasticProblem, ElasticSolving
from hybrid.diagnosis.repairs import Repairs
from hybrid.multiobjective.weighted import whole_ratios
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage

_AS_IT_STANDS_SHARE, _LIGHTEST_SHARE, _CONFLICT_SHARE, _ALL_REPAIRS_SHARE = 0.4, 0.6, 0.6, 0.7
_NO_OBJECTIVE = "nothing"  # an archive needs an objective


class _AllKnown:
    """Once every minimal repair is in the archive, a box that holds none of them is empty."""

    def minimise(self, stage: Stage) -> None:
        stage.prove_infeasible()


class Diagnosis:
    def __init__(self, elastic: ElasticProblem) -> None:
        self.elastic, soft_constraints = elastic, elastic.soft_constraints
        scales = {soft.name: EvenScale(soft.steps) for soft in soft_constraints} or {_NO_OBJECTIVE: EvenScale(0)}
        sum_weights = whole_ratios(
            {soft.name: soft.weight for soft in soft_constraints if soft.group in elastic.kind.soft_rules.summable}
        )
        self.archive = Archive(
            scales,
            lambda plan: {_NO_OBJECTIVE: 0} if not soft_constraints else elastic.levels(plan),
            sum_weights=sum_weights,
        )
        self.repairs, self.conflicts = (
            Repairs(self.archive, soft_constraints),
            Conflicts(self.archive, soft_constraints),
        )
        self._standing = {soft.name: 0 for soft in soft_constraints}

    @property
    def is_feasible(self) -> bool:
        return bool(self.archive.within(self._standing))

    @property
    def is_infeasible(self) -> bool:
        return self.archive.is_infeasible(self._standing)

    def method(self, build: Callable[[Any], Method]) -> Method:
        return (self.elastic.kind.soft_rules.method or ElasticSolving)(self.elastic, build)

    def decide(self, method: Method, budget: Budget) -> None:
        run_stage(method, Stage(self.archive, next(iter(self.archive.scales)), self._standing, budget, share=0))

    def explain(self, method: Method, budget: Budget, aside: Callable[[Budget], None], *, everything: bool) -> None:
        """The lightest repair matters most, and then one conflict."""
        self.decide(method, budget.share(_AS_IT_STANDS_SHARE if self._standing else 1.0))
        if self.is_feasible:
            return
        self.repairs.find_lightest(method, budget.share(_LIGHTEST_SHARE))
        if self.is_infeasible:
            aside(budget.share(1 - _CONFLICT_SHARE))
        if self.is_infeasible and self.repairs.bound is not None:
            next(self.conflicts.search(method, budget.share(_CONFLICT_SHARE)), None)
        if self.is_feasible or self.repairs.bound is None:
            return
        if not self.repairs.has_lightest:
            self.repairs.find_lightest(method, budget.share(_LIGHTEST_SHARE))
        if self.is_feasible or self.repairs.bound is None:
            return
        if not everything:
            self.repairs.find_others(method, budget)
        elif self.repairs.has_lightest:
            lister = partial(self.elastic.kind.soft_rules.lister, self.elastic)
            self.repairs.find_all(method, budget.share(_ALL_REPAIRS_SHARE), lister)
            list(self.conflicts.search(_AllKnown() if self.repairs.complete else method, budget))
            if not self.repairs.complete:
                self.repairs.find_all(method, budget, lister)
