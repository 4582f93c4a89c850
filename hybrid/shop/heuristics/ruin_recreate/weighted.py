"""Ruin and recreate on a weighted sum of objectives."""

from collections.abc import Mapping
from fractions import Fraction

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from hybrid.search.archive import Candidate
from hybrid.search.stage import Stage
from hybrid.shop.heuristics.ruin_recreate import state
from hybrid.shop.heuristics.ruin_recreate.search import TOTALS, RuinRecreate


class WeightedRuinRecreate(RuinRecreate):
    """`rates` are what a step of each objective adds to the sum. The stage gives only the caps and the time."""

    def __init__(
        self, shop: IndexedShop, network: Network, stage: Stage, seed: int, rates: Mapping[str, Fraction]
    ) -> None:
        super().__init__(shop, network, stage, seed)
        self._rates = rates
        typical = {name: float(rate) * self._search.unit[TOTALS[name]] for name, rate in rates.items()}
        # The temperatures suit the cost at a weight of 1, or with no cost the heaviest objective.
        scale = typical.get("cost", max(typical.values()))
        self._goal = {name: weight / scale for name, weight in typical.items()}
        self._prices = {name: 1.0 for name in stage.caps if name not in rates and stage.is_capped(name)}

    def _sum(self, steps: Mapping[str, int]) -> Fraction:
        return sum((rate * steps[name] for name, rate in self._rates.items()), Fraction(0))

    def _best_known(self) -> Candidate | None:
        return min(self._stage.archive.within(self._stage.caps), key=lambda each: self._sum(each.steps), default=None)

    def _adopt_better(self) -> None:
        best = self._best_known()
        if best:
            self._editor.load(best.plan)

    def _is_wanted(self) -> bool:
        best = self._best_known()
        steps = {name: int(self._search.best_totals[TOTALS[name]]) for name in self._rates}
        return not best or (self._is_within_caps() and self._sum(steps) < self._sum(best.steps))

    def _offer(self) -> None:
        """The compiled search ranks plans by one objective, so the current plan stands in for its best."""
        if self._is_loaded:
            self._search.best_totals[:] = state.NEVER
            self._editor.take_stock()
            super()._offer()
