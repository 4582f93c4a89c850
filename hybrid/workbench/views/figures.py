"""A plan's objectives in a planner's words, with their bounds and what the last step did to them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from formulations.core.objectives import MOVES, exact
from formulations.core.wording import Wording
from hybrid import Progress, Result
from hybrid.kinds import kind_named
from hybrid.reports.answers import standing
from hybrid.reports.words import objective_words
from hybrid.workbench.versions import Version


def figures(version: Version, progress: Mapping[str, Progress]) -> list[dict[str, Any]]:
    """Each objective of the version's plan, those that are minimised first."""
    if not version.planned:
        return []
    problem, result = version.planned
    wording = Wording(problem)
    result = _with_latest_bounds(result, progress)
    before = version.earlier.result.objectives if version.earlier else {}
    order = kind_named(problem.kind).order_of(problem)
    # A steady plan's first objective has no bound. The others are listed as they were minimised.
    ranked = [*(name for name in order[:1] if name not in result.bounds), *result.bounds, *order, *result.objectives]
    rows: list[dict[str, Any]] = []
    for name in dict.fromkeys(ranked):
        if name not in result.objectives or (name == MOVES and version.origin != "replan"):
            continue
        value = result.objectives[name]
        proof = standing(result, name, wording)
        is_conditional = bool(rows) and version.origin != "front" and result.bounds.get(name, 0) > 0
        earlier = value if name == MOVES else before.get(name, value)
        rows.append(
            {
                "name": name,
                "title": objective_words(name),
                "value": wording.value(name, value),
                "standing": proof + ", given the above" * is_conditional,
                "change": difference(wording, name, earlier, value),
                "isWorse": value > earlier,
            }
        )
    return rows


def difference(wording: Wording, name: str, before: float, after: float) -> str:
    """How an objective has changed, with its sign; or nothing if it has not."""
    change = float(exact(after) - exact(before))
    return ("+" if change > 0 else "\N{MINUS SIGN}") + wording.amount(name, abs(change)) if change else ""


def _with_latest_bounds(result: Result[Any], progress: Mapping[str, Progress]) -> Result[Any]:
    """A bound may rise long after the last better plan. It counts if it was reported with this plan's value."""
    bounds = dict(result.bounds)
    for name, reported in progress.items():
        if name in bounds and reported.value == result.objectives.get(name):
            bounds[name] = max(bounds[name], reported.bound)
    return replace(result, bounds=bounds)
