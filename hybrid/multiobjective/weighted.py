"""A weighted sum of objectives. The method minimises the part that it can, and `Cheapest` does the rest."""

import math
from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import partial
from typing import Protocol, runtime_checkable

from formulations.core.objectives import Scale
from hybrid.multiobjective.cheapest import Cheapest
from hybrid.multiobjective.hitting_sets import Price
from hybrid.search.archive import WEIGHTED_SUM, Archive, Caps
from hybrid.search.budget import Budget
from hybrid.search.persistence import Persistent
from hybrid.search.stage import Method, OpenStage, Stage, run_stage

_LARGEST_WEIGHT = 10_000  # beyond it, a solver's tolerances could hide the lighter terms
_CORNERS_SHARE = 0.4
_FIRST_PROOF_SHARE = 0.15  # of the rest, for a method that has a heuristic
_HEURISTIC_SHARE = 0.8  # of what is left then


@runtime_checkable
class SumHeuristic(Protocol):
    """A method that can look for plans with a low weighted sum, though it cannot prove one."""

    def improve_sum(self, stage: Stage, rates: Mapping[str, Fraction]) -> None:
        """Offer plans within the stage's caps and time. `rates` are for a step of each objective."""


def whole_ratios(weights: Mapping[str, Fraction]) -> dict[str, int]:
    """The smallest whole numbers in the same ratios, or nothing if they are too large to solve with."""
    scale = math.lcm(*(weight.denominator for weight in weights.values()))
    divisor = math.gcd(*(int(weight * scale) for weight in weights.values()))
    ratios = {name: int(weight * scale) // divisor for name, weight in weights.items()}
    return ratios if max(ratios.values(), default=0) <= _LARGEST_WEIGHT else {}


def sum_weights_of(weights: Mapping[str, Fraction], summable: Collection[str]) -> dict[str, int]:
    """Whole weights for the objectives whose sum a method can minimise. Their steps are whole units."""
    linear = {name: weight for name, weight in weights.items() if name in summable}
    return whole_ratios(linear) if len(linear) > 1 else {}


def prices_of(weights: Mapping[str, Fraction], archive: Archive) -> dict[str, Price]:
    """The price of each objective's steps. The archive's weighted sum stands first, in place of its terms."""
    name = next(iter(archive.sum_weights), None)
    rates = {WEIGHTED_SUM: weights[name] / archive.sum_weights[name]} if name else {}
    rates |= {name: weight for name, weight in weights.items() if name not in archive.sum_weights}
    return {name: partial(_price, rate, archive.scales[name]) for name, rate in rates.items()}


def _price(rate: Fraction, scale: Scale, steps: int) -> Fraction:
    return rate * Fraction(str(scale.value(steps)))


class WeightedSearch(Cheapest):
    """The search for the plan with the least weighted sum of its objectives' values."""

    def __init__(self, archive: Archive, weights: Mapping[str, Fraction], caps: Caps) -> None:
        super().__init__(archive, prices_of(weights, archive), caps)

    def minimise(self, method: Method, budget: Budget) -> None:
        """Minimise each part alone, for a plan and a bound, and then the sum."""
        share = _CORNERS_SHARE / len(self._prices) if len(self._prices) > 1 else 1.0
        for name in self._prices:
            run_stage(method, Stage(self._archive, name, self._caps, budget, share, followed=share < 1))
        inner = method.method if isinstance(method, Persistent) else method
        if isinstance(inner, SumHeuristic) and len(self._prices) > 1:
            self.search(method, budget.share(_FIRST_PROOF_SHARE))
            self._improve(inner, budget)
        self.search(method, budget)

    def _improve(self, heuristic: SumHeuristic, budget: Budget) -> None:
        """Hitting sets find good plans only near the end of a proof, which a large problem never reaches."""
        if not self.proven:
            stage = OpenStage(self._archive, next(iter(self._prices)), self._caps, budget, _HEURISTIC_SHARE, quiet=True)
            heuristic.improve_sum(stage, {name: price(1) for name, price in self._prices.items()})
