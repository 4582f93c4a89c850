"""How `explain` decides a shop whose rules have given way.

The general way takes a proof for the eased shop as one for every shop that gives less, and at a rule's highest level
for every shop that gives more. Two of the shop's rules break that, so they need more before anything is ruled out:

- Removing downtime also removes edges, at which work may pause. So a shop that keeps some of it may have a plan.
- The horizon is extended only within a range, which is seldom proven enough beforehand.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, NamedTuple

from formulations.shop import relaxed, rules
from formulations.shop.extension import longest_extension
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from hybrid.diagnosis.elastic import ElasticProblem, minimise_by_checks
from hybrid.search.archive import WEIGHTED_SUM, Archive, Caps
from hybrid.search.stage import Method, Stage, run_stage

_MOST_STOPS_TO_COMBINE = 4  # every subset of them is a shop to solve


class _Answer(NamedTuple):
    plan: ShopPlan | None = None
    is_infeasible: bool = False
    reason: str | None = None


class ElasticShop:
    """The method for a shop's elastic problem. A check that it cannot settle with a proof stays open."""

    def __init__(self, elastic: ElasticProblem, build: Callable[[Any], Method]) -> None:
        self._elastic, self._build = elastic, build
        shop = Shop.parse(elastic.problem)
        softs = elastic.soft_constraints
        self._stops = [soft.name for soft in softs if soft.group == "downtime"] if relaxed.edges_matter(shop) else []
        self._horizon = next((soft for soft in softs if soft.group == "horizon"), None)
        if self._horizon:
            extension = longest_extension(shop)
            if extension.is_enough_for_any_cost if "cost" in elastic.caps else extension.is_enough:
                self._horizon = None

    def minimise(self, stage: Stage) -> None:
        """Find the lowest level of the stage's soft constraint at which there is a plan."""
        minimise_by_checks(stage, self._check)

    def _check(self, stage: Stage) -> None:
        levels = {name: cap for name, cap in stage.caps.items() if name != WEIGHTED_SUM}
        horizon = self._horizon
        is_at_the_end = horizon is not None and levels[horizon.name] >= horizon.steps
        answer = self._decide(stage, levels)
        if answer.plan:
            stage.offer(answer.plan)
        elif answer.is_infeasible and (not is_at_the_end or self._is_hopeless(stage, levels)):
            stage.prove_infeasible(None if any(levels.values()) else answer.reason)
        elif answer.is_infeasible and horizon:
            stage.archive.rule_out(stage.caps | {horizon.name: horizon.steps - 1})

    def _decide(self, stage: Stage, levels: Caps) -> _Answer:
        """For the shops that give at most this much."""
        shop = self._eased(levels)
        answer = self._solve(stage, shop, levels)
        removed = [name for name in self._stops if levels[name]]
        if not (answer.is_infeasible and removed):
            return answer
        if self._has_no_plan(stage, relaxed.for_any_downtime(shop), levels):
            return answer
        if len(removed) > _MOST_STOPS_TO_COMBINE:
            return _Answer()
        answers = (self._solve(stage, self._eased(fewer), fewer) for fewer in _keeping_some(levels, removed))
        return next((each for each in answers if not each.is_infeasible), answer)

    def _is_hopeless(self, stage: Stage, levels: Caps) -> bool:
        """Whether no longer horizon has a plan either."""
        shop = self._eased(levels)
        caps = self._elastic.eased_caps(levels, rules.scales(shop))
        easier = relaxed.for_any_horizon(shop, caps)
        if easier and any(levels[name] for name in self._stops):
            easier = relaxed.for_any_downtime(easier)
        return self._has_no_plan(stage, easier, levels)

    def _eased(self, levels: Caps) -> Shop:
        return Shop.parse(self._elastic.eased(levels))

    def _has_no_plan(self, stage: Stage, shop: Shop | None, levels: Caps) -> bool:
        return shop is not None and self._solve(stage, shop, levels).is_infeasible

    def _solve(self, stage: Stage, shop: Shop, levels: Caps) -> _Answer:
        archive = Archive(rules.scales(shop), lambda plan: rules.measure(shop, plan))
        inner = Stage(archive, "makespan", self._elastic.eased_caps(levels, archive.scales), stage.time, share=0)
        run_stage(self._build(shop), inner)
        return _Answer(inner.best.plan) if inner.best else _Answer(None, inner.settled, archive.reason)


def _keeping_some(levels: Caps, removed: list[str]) -> Iterator[Caps]:
    for count in range(len(removed), 0, -1):
        for kept in combinations(removed, count):
            yield {**levels, **dict.fromkeys(kept, 0)}
