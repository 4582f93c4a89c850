"""Repairs of a roster: the circulation model on a wider graph, with demand as ranges and runs behind switches."""

import math
from collections.abc import Callable
from functools import partial

from formulations.errors import pointer
from formulations.objectives import EvenScale
from formulations.roster.elastic import repair_weight
from formulations.roster.indexed import IndexedRoster
from formulations.roster.network import TooLargeError
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import Roster
from formulations.roster.rules import measure, scales
from hybrid.drivers.easing import Easing, minimise_by_checks
from hybrid.drivers.ledger import BLEND, Caps, Ledger
from hybrid.drivers.stage import Stage
from hybrid.roster.branch_and_cut import BranchAndCut
from hybrid.roster.models import Models

_WEIGHT = "weight"
_WIDEST = 8  # steps of a run's bound that switches are worth


class ElasticSearch:
    """The ledger's blend, if it has one, is the weight of the changes to demand and runs."""

    def __init__(self, easing: Easing, _: Callable[..., object]) -> None:
        assert isinstance(easing.problem, Roster)
        self._easing, self._roster = easing, easing.problem
        self._runs = [knob.name for knob in easing.knobs if knob.group == "runs"]
        self._rules = [knob.name for knob in easing.knobs if knob.group in ("runs", "forbidden", "weekly_rest")]
        self._refuted: set[tuple[int, ...]] = set()

    def minimise(self, stage: Stage) -> None:
        try:
            if stage.objective == BLEND:
                self._widen(stage)
            else:
                minimise_by_checks(stage, self._check)
        except TooLargeError:
            return

    def _check(self, stage: Stage) -> None:
        if self._search(stage, self._within_blend(stage, stage.caps), math.inf) == math.inf:
            stage.exhaust()

    def _within_blend(self, stage: Stage, levels: Caps) -> dict[str, int]:
        return {**levels, **{name: min(levels[name], levels[BLEND] // w) for name, w in stage.ledger.blend.items()}}

    def _widen(self, stage: Stage) -> None:
        """Runs get a few steps at first. A repair that needs more weighs at least as much as those steps."""
        reach, weights = 1, stage.ledger.blend
        while stage.remaining and reach <= _WIDEST:
            levels = self._within_blend(stage, stage.wanted)
            narrowed = [name for name in self._runs if levels[name] > reach]
            beyond = min((weights[name] * (reach + 1) for name in narrowed), default=math.inf)
            stage.prove(self._search(stage, levels | dict.fromkeys(narrowed, reach), beyond))
            if not narrowed:
                return
            if not stage.best and stage.remaining:
                self._check(stage.part(BLEND, {}, share=0))
            reach += 1 + reach // 2

    def _search(self, stage: Stage, levels: Caps, most_bound: float) -> float:
        """Offer rosters within the levels. Return a bound on their blend, up to `most_bound`."""
        now, bound = self._roster.employees, most_bound
        counts = range(now - levels.get("/employees-", 0), now + levels.get("/employees+", 0) + 1)
        others = tuple(level for name, level in levels.items() if not name.startswith("/employees"))
        for employees in sorted(counts, key=lambda count: abs(count - now)):
            if not stage.remaining:
                return 0
            if (employees, *others) not in self._refuted:
                inner = self._solve(stage, levels, employees)
                bound = min(bound, math.inf if inner.settled and not inner.best else inner.bound)
                if inner.settled and not inner.best:
                    self._refuted.add((employees, *others))
        return bound

    def _solve(self, stage: Stage, levels: Caps, employees: int) -> Stage:
        outer, original = stage.ledger, self._roster
        roster = self._easing.eased({name: levels[name] for name in self._rules}).replace(employees=employees)
        assert isinstance(roster, Roster)
        fewest, most = (
            [
                [
                    needed + sign * levels.get(pointer("shifts", index, "demand", day) + way, 0)
                    for day, needed in enumerate(shift.demand)
                ]
                for index, shift in enumerate(original.shifts)
            ]
            for sign, way in ((-1, "-"), (1, "+"))
        )

        def measured(plan: RosterPlan) -> dict[str, int]:
            steps = outer.add(plan).steps
            return measure(roster, plan) | {_WEIGHT: steps.get(BLEND, 0)}

        weighs = BLEND in levels and (stage.objective == BLEND or stage.is_capped(BLEND))
        ledger = Ledger(
            scales(roster) | {_WEIGHT: EvenScale(outer.scales[BLEND].highest if outer.blend else 0)}, measured
        )
        caps = self._easing.eased_caps(levels, ledger.scales) | ({_WEIGHT: levels[BLEND]} if weighs else {})
        inner = stage.within(ledger, _WEIGHT, caps)
        models = Models(IndexedRoster.of(roster, fewest, most), tuned=True)
        weight = partial(repair_weight, original=original, weights=outer.blend, most=ledger.scales[_WEIGHT].highest)
        BranchAndCut(roster, models, {_WEIGHT: weight}).search(inner)
        if not any(level for name, level in levels.items() if name != BLEND):
            outer.reason = ledger.reason
        return inner
