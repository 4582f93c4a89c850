"""Mugdan's relative thresholds: caps between an objective's own best and its value when all are minimised together."""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from formulations.core.objectives import exact
from formulations.core.records import Problem
from hybrid.multiobjective.weighted import WeightedSearch, sum_weights_of
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.kind import AnyKind
from hybrid.search.stage import Method, Stage, run_stage


def threshold(best: Fraction, average: Fraction, factor: Fraction) -> Fraction:
    """The cap that lies a `factor` from -1 to 1 away from the `average`, towards or away from the `best`."""
    distance = math.ceil(((average - best) or 1) * abs(factor))
    return max(best, average + (distance if factor > 0 else -distance))


def relative_caps(
    kind: AnyKind,
    problem: Problem[Any],
    factors: Mapping[str, Fraction],
    build: Callable[[Any], Method],
    budget: Budget,
    known: Iterable[Any] = (),
) -> dict[str, Fraction]:
    """The caps' values, from the best plans `known` or found in time, as in the thesis. With no plan there are none."""
    weights, method = dict.fromkeys(kind.scales(problem), Fraction(1)), build(problem)
    archive = Archive(
        kind.scales(problem),
        lambda plan: kind.measure(problem, plan),
        sum_weights=sum_weights_of(weights, kind.summable),
    )
    for plan in known:
        archive.add(plan)
    for name in factors:
        run_stage(method, Stage(archive, name, {}, budget, 0.5 / len(factors), followed=True))
    together = WeightedSearch(archive, weights, {})
    together.minimise(method, budget)
    caps = {}
    for name, factor in factors.items():
        if (alone := archive.best([name], {})) and together.best:
            best, average = (exact(archive.scales[name].value(c.steps[name])) for c in (alone, together.best))
            caps[name] = threshold(best, average, factor)
    return caps
