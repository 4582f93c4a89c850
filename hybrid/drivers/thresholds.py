"""Mugdan's relative thresholds: caps between an objective's own best and its value when all are minimised together."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from formulations.objectives import exact
from formulations.records import Problem
from hybrid.drivers.budget import Budget
from hybrid.drivers.kind import Kind
from hybrid.drivers.ledger import Ledger
from hybrid.drivers.lexicographic import run_stage
from hybrid.drivers.stage import Method, Stage
from hybrid.drivers.weighted import WeightedSearch, blend_of


def threshold(best: Fraction, average: Fraction, factor: Fraction) -> Fraction:
    distance = math.ceil(((average - best) or 1) * abs(factor))
    return max(best, average + (distance if factor > 0 else -distance))


def relative_caps(
    kind: Kind, problem: Problem[Any], factors: Mapping[str, Fraction], build: Callable[[Any], Method], budget: Budget
) -> dict[str, Fraction]:
    """From the best plans found in time, as in the thesis. There are none if no plan is found."""
    weights, method = dict.fromkeys(kind.objectives, Fraction(1)), build(problem)
    ledger = Ledger(
        kind.scales(problem), lambda plan: kind.measure(problem, plan), blend=blend_of(weights, kind.summable)
    )
    for name in factors:
        run_stage(method, Stage(ledger, name, {}, budget, 0.5 / len(factors), followed=True))
    together = WeightedSearch(ledger, weights, {})
    together.minimise(method, budget)
    caps = {}
    for name, factor in factors.items():
        if (alone := ledger.best([name], {})) and together.best:
            best, average = (exact(ledger.scales[name].value(c.steps[name])) for c in (alone, together.best))
            caps[name] = threshold(best, average, factor)
    return caps
