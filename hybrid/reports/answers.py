"""Results and verdicts of any kind."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from formulations.core.errors import plural
from formulations.core.records import Problem
from hybrid.reports.layout import figure, table
from hybrid.results import Comparison, Front, Result, Verdict, gap

_MOST_VIOLATIONS = 200


def result_lines(problem: Problem[Any], result: Result[Any], width: int) -> Iterator[str]:
    """A result for a terminal of this width: its verdict, its figures and its plan."""
    yield headline(result)
    rows = [[name, figure(value), standing(result, name)] for name, value in result.objectives.items()]
    if total := result.weighted_sum:
        rows.insert(0, ["weighted sum", figure(total.value), _standing(total.value, total.bound)])
    yield from table(rows or [[name, f"at least {figure(bound)}"] for name, bound in result.bounds.items() if bound])
    if result.plan:
        yield ""
        yield from _plan_lines(problem, result, width)
    elif result.status == "infeasible":
        yield "`hybrid explain` names the rules that clash, and the smallest changes that give a plan."


def _plan_lines(problem: Problem[Any], result: Result[Any], width: int) -> Iterator[str]:
    return import_module(f"hybrid.reports.{problem.kind}").plan_lines(problem, result.plan, width)


def _ending(answer: Result[Any] | Front[Any]) -> str:
    return "interrupted" if answer.interrupted else "stopped"


def headline(result: Result[Any] | Front[Any]) -> str:
    """The status in a sentence."""
    if not result.seconds and result.status == "feasible":  # it was read from tables
        return "Valid plan"
    after = f"{result.seconds:.2f} s"
    ended, asked = _ending(result), isinstance(result, Front) or result.bounds or result.weighted_sum
    return {
        "optimal": f"Optimal plan, proven in {after}" if asked else f"Valid plan, found in {after}",
        "feasible": f"Feasible plan, not proven optimal: {ended} after {after}",
        "infeasible": f"Infeasible: {result.reason}"
        if result.reason
        else f"Infeasible: no plan exists, proven in {after}",
        "unknown": f"No plan found, and none ruled out: {ended} after {after}",
    }[result.status]


def standing(result: Result[Any], name: str) -> str:
    """How close an objective is to its bound, or nothing if it was not asked for."""
    return _standing(result.objectives[name], result.bounds[name]) if name in result.bounds else ""


def _standing(value: float, bound: float) -> str:
    """Every objective is at least 0, so that bound is not worth showing."""
    if bound >= value:
        return "proven"
    return f"at least {figure(bound)}, gap {gap(value, bound):.1%}" if bound > 0 else "not proven"


def front_headline(front: Front[Any]) -> str:
    """A front's size and status in a sentence."""
    after, points = f"{front.seconds:.2f} s", plural(len(front.points), "point")
    if not front.points:
        return headline(front)
    if front.status == "optimal":
        return f"Complete front of {points}, proven in {after}"
    return f"Incomplete front of {points}: {_ending(front)} after {after}"


def front_lines(front: Front[Any]) -> Iterator[str]:
    """A front as a table of its points."""
    yield front_headline(front)
    if not front.points:
        return
    rows = [
        [str(index), *(figure(point.objectives[name]) for name in front.objective_names), point_standing(front, point)]
        for index, point in enumerate(front.points)
    ]
    yield from table([["point", *front.objective_names, ""], *rows])
    if len(front.objective_names) > 2 and (correlations := front.correlations):
        yield "Correlations over the points; below 0, two objectives pull apart"
        yield from table([[*pair, f"{r:+.2f}"] for pair, r in correlations.items()])
    yield hypervolume_line(front)


def hypervolume_line(front: Front[Any]) -> str:
    """The hypervolume, with the box that it is a share of."""
    sides = ", ".join(f"{name} {figure(low)} to {figure(high)}" for name, (low, high) in front.box.items())
    return f"Hypervolume {front.hypervolume:.3f} of the box: {sides}"


def point_standing(front: Front[Any], point: Result[Any]) -> str:
    """Whether a point is proven, or else a bound that says how far off it may be."""
    if point.status == "optimal":
        return "proven"
    gaps = (name for name in reversed(front.objective_names) if 0 < point.bounds.get(name, 0) < point.objectives[name])
    return next((f"{name} {standing(point, name)}" for name in gaps), "")


def comparison_lines(problem: Problem[Any], comparison: Comparison[Any], width: int) -> Iterator[str]:
    """Both results' figures, the saving, and the integrated plan."""
    results = {"sequential": comparison.sequential, "integrated": comparison.integrated}
    names = list(comparison.integrated.objectives or comparison.sequential.objectives)
    rows = [[label, *(_compared(result, name) for name in names)] for label, result in results.items()]
    if names:
        yield from table([["", *names], *rows])
        yield ""
    for label, result in results.items():
        if not result.plan:
            yield f"{label.capitalize()}: {result.reason or headline(result)}"
    if saving := saving_line(comparison):
        yield saving
    if comparison.integrated.plan:
        yield ""
        yield from _plan_lines(problem, comparison.integrated, width)


def _compared(result: Result[Any], name: str) -> str:
    if not result.plan:
        return "-"
    remark = standing(result, name)
    return figure(result.objectives[name]) + (f" ({remark})" if remark else "")


def saving_line(comparison: Comparison[Any]) -> str | None:
    """What planning together saves, if both results have a plan."""
    if (saving := comparison.saving) is None:
        return None
    before, after = comparison.sequential.objectives, comparison.integrated.objectives
    share = f" ({abs(saving) / before['cost']:.1%})" if before["cost"] else ""
    effect = f"saves {figure(saving)}" if saving >= 0 else f"costs {figure(-saving)} more"
    name = next((name for name in comparison.integrated.bounds if name != "cost"), "makespan")
    gain = before[name] - after[name]
    if name == "makespan":
        other = f"ends {abs(gain)} {'sooner' if gain > 0 else 'later'}"
    else:
        other = f"lowers {name} by {gain}" if gain > 0 else f"raises {name} by {-gain}"
    return f"Planning the crew with the machines {effect}{share}" + (f", and {other}" if gain else "")


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    """The figures of a valid plan, or a table of the rules that it breaks."""
    if verdict.valid:
        figures = ", ".join(f"{name} {figure(value)}" for name, value in verdict.objectives.items())
        yield f"Valid: {figures or 'every plan keeps the rules'}"
        return
    yield f"Not valid: {plural(len(verdict.violations), 'breach', 'breaches')}"
    yield from table([[rule.replace("_", " "), message] for rule, message in verdict.violations[:_MOST_VIOLATIONS]])
    if len(verdict.violations) > _MOST_VIOLATIONS:
        yield "  and more: --json lists them all"
