"""The order in which `explain` spends its time."""

from collections.abc import Callable
from functools import partial
from typing import Any

from formulations.objectives import EvenScale
from hybrid.drivers.budget import Budget
from hybrid.drivers.conflicts import Conflicts
from hybrid.drivers.easing import EasedSolving, Easing
from hybrid.drivers.ledger import Ledger
from hybrid.drivers.lexicographic import run_stage
from hybrid.drivers.repairs import Repairs
from hybrid.drivers.stage import Method, Stage
from hybrid.drivers.weighted import whole_ratios

_AS_IT_STANDS_SHARE, _LIGHTEST_SHARE, _CONFLICT_SHARE, _ALL_REPAIRS_SHARE = 0.4, 0.6, 0.6, 0.7
_NO_KNOB = "nothing"  # a ledger needs an objective


class _AllKnown:
    """Once every minimal repair is in the ledger, a box that holds none of them is empty."""

    def minimise(self, stage: Stage) -> None:
        stage.exhaust()


class Inquiry:
    def __init__(self, easing: Easing) -> None:
        self.easing, knobs = easing, easing.knobs
        scales = {knob.name: EvenScale(knob.steps) for knob in knobs} or {_NO_KNOB: EvenScale(0)}
        blend = whole_ratios({knob.name: knob.weight for knob in knobs if knob.group in easing.kind.giving.summable})
        self.ledger = Ledger(scales, lambda plan: {_NO_KNOB: 0} if not knobs else easing.levels(plan), blend=blend)
        self.repairs, self.conflicts = Repairs(self.ledger, knobs), Conflicts(self.ledger, knobs)
        self._standing = {knob.name: 0 for knob in knobs}

    @property
    def is_feasible(self) -> bool:
        return bool(self.ledger.within(self._standing))

    @property
    def is_infeasible(self) -> bool:
        return self.ledger.is_empty(self._standing)

    def method(self, build: Callable[[Any], Method]) -> Method:
        return (self.easing.kind.giving.method or EasedSolving)(self.easing, build)

    def decide(self, method: Method, budget: Budget) -> None:
        run_stage(method, Stage(self.ledger, next(iter(self.ledger.scales)), self._standing, budget, share=0))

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
            lister = partial(self.easing.kind.giving.lister, self.easing)
            self.repairs.find_all(method, budget.share(_ALL_REPAIRS_SHARE), lister)
            list(self.conflicts.search(_AllKnown() if self.repairs.complete else method, budget))
            if not self.repairs.complete:
                self.repairs.find_all(method, budget, lister)
