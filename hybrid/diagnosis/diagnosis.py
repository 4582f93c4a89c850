"""The order in which `explain` spends its time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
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

Builder = Callable[[Any], Method]  # makes the chosen method for any problem of the kind

_NO_OBJECTIVE = "nothing"  # an archive needs an objective
_IDLE_ROUNDS = 2  # in a row, each with another seed, after which more time would not help


@dataclass(frozen=True)
class Shares:
    """The share of the time left that each part of an explanation may take."""

    as_it_stands: float = 0.4
    lightest: float = 0.6
    conflict: float = 0.6
    conflict_after_proof: float = 0.85  # once the lightest repair is proven
    aside: float = 0.5
    all_repairs: float = 0.7
    shortest_check: float = 0.02  # a round in which a check runs out of time takes longer than this


_SHARES = Shares()


class _AllKnown:
    """Once every minimal repair is in the archive, a box that holds none of them is empty."""

    def minimise(self, stage: Stage) -> None:
        stage.prove_infeasible()


class Diagnosis:
    """The search for an elastic problem's conflicts and repairs, which share one archive."""

    def __init__(self, elastic: ElasticProblem) -> None:
        self.elastic = elastic
        softs, rules = elastic.soft_constraints, elastic.kind.soft_rules
        self.archive = Archive(
            {soft.name: EvenScale(soft.steps) for soft in softs} or {_NO_OBJECTIVE: EvenScale(0)},
            lambda plan: elastic.levels(plan) if softs else {_NO_OBJECTIVE: 0},
            sum_weights=whole_ratios({soft.name: soft.weight for soft in softs if soft.group in rules.summable}),
        )
        self.repairs = Repairs(self.archive, softs, rules.background)
        self.conflicts = Conflicts(self.archive, softs, rules.background)
        self._standing = {soft.name: 0 for soft in softs}

    @property
    def is_feasible(self) -> bool:
        """A plan is known that needs no change."""
        return bool(self.archive.within(self._standing))

    @property
    def is_infeasible(self) -> bool:
        """It is proven that every plan needs some change."""
        return self.archive.is_infeasible(self._standing)

    @property
    def _has_nothing_to_repair(self) -> bool:
        return self.is_feasible or self.repairs.bound is None

    def method(self, build: Builder) -> Method:
        """The kind's method for the elastic problem."""
        return (self.elastic.kind.soft_rules.method or ElasticSolving)(self.elastic, build)

    def explain(
        self, build: Builder, budget: Budget, aside: Callable[[Budget], None], *, everything: bool, persist: bool
    ) -> None:
        """The lightest repair matters most, then one conflict, then other repairs.

        `aside` is called once the problem is proven infeasible. With `persist`, it goes on while more time could help.
        """
        method = self.method(build)
        self._decide(method, build, budget.share(_SHARES.as_it_stands if self._standing else 1.0))
        if self.is_feasible:
            return
        self.repairs.find_lightest(method, budget.share(_SHARES.lightest))
        share = _SHARES.conflict_after_proof if self.repairs.has_lightest else _SHARES.conflict
        self._improve_conflict(method, budget.share(share))
        if self.is_infeasible:
            aside(budget.share(_SHARES.aside))
        self._improve_lightest(method, budget.share(_SHARES.lightest))
        if self._has_nothing_to_repair:
            return
        if everything:
            self._list_all(method, budget)
        else:
            self.repairs.find_others(method, budget)
        idle_rounds = 0
        while persist and budget.remaining and idle_rounds < _IDLE_ROUNDS and not self._is_done(everything=everything):
            budget = replace(budget, seed=(budget.seed + 1) % 2**31)
            version, shortest_time_out = self.archive.version, budget.share(_SHARES.shortest_check)
            self._decide(method, build, budget.share(_SHARES.as_it_stands))
            self._improve_lightest(method, budget.share(_SHARES.lightest))
            self._improve_conflict(method, budget.share(_SHARES.conflict))
            if everything and not self._has_nothing_to_repair:
                self._list_all(method, budget)
            # If nothing was learnt and nothing ran out of time, what is open lies beyond the range of the method.
            is_idle = self.archive.version == version and shortest_time_out.remaining > 0
            idle_rounds = idle_rounds + 1 if is_idle else 0

    def _is_done(self, *, everything: bool) -> bool:
        if self._has_nothing_to_repair:
            return True
        if everything:
            return self.repairs.complete and self.conflicts.complete
        return self.repairs.has_lightest and any(conflict.minimal for conflict in self.conflicts.found)

    def _decide(self, method: Method, build: Builder, budget: Budget) -> None:
        """Solve the problem as it stands. If the kind's own elastic method cannot, the ordinary one does."""
        stage = Stage(self.archive, next(iter(self.archive.scales)), self._standing, budget, share=0)
        run_stage(method, stage)
        if not isinstance(method, ElasticSolving):
            run_stage(ElasticSolving(self.elastic, build), stage)

    def _improve_lightest(self, method: Method, budget: Budget) -> None:
        if not self._has_nothing_to_repair and not self.repairs.has_lightest:
            self.repairs.find_lightest(method, budget)

    def _improve_conflict(self, method: Method, budget: Budget) -> None:
        if self._has_nothing_to_repair or not self.is_infeasible:
            return
        if self.conflicts.found:
            self.conflicts.refine(method, budget)
        else:
            next(self.conflicts.search(method, budget), None)

    def _list_all(self, method: Method, budget: Budget) -> None:
        if not self.repairs.has_lightest:
            return
        lister = partial(self.elastic.kind.soft_rules.lister, self.elastic)
        if not self.repairs.complete:
            self.repairs.find_all(method, budget.share(_SHARES.all_repairs), lister)
        checker = _AllKnown() if self.repairs.complete else method
        self.conflicts.refine(checker, budget)
        list(self.conflicts.search(checker, budget))
        if not self.repairs.complete:
            self.repairs.find_all(method, budget, lister)
