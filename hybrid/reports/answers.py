"""Results and verdicts of any kind."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from formulations.core.changes import PlanChanges
from formulations.core.errors import plural
from formulations.core.records import Problem
from formulations.core.wording import TIME_OBJECTIVES, Wording
from hybrid.reports.layout import figure, printable, table
from hybrid.reports.overview import overview_lines, overview_of
from hybrid.reports.words import objective_phrase
from hybrid.results import Comparison, Front, Result, Verdict, gap

if TYPE_CHECKING:
    from hybrid.reports.shop.menu import Offer

_MOST_VIOLATIONS = 200


def result_lines(problem: Problem[Any], result: Result[Any], width: int) -> Iterator[str]:
    """A result for a terminal of this width: its verdict, its figures and its plan.

    A plan with due dates starts with the planner's questions. Any other answer starts with its status, as scripts that
    read the first line expect.
    """
    overview = list(overview_lines(overview_of(problem, result.plan))) if result.plan else []
    is_overview_first = "tardiness" in result.objectives
    if is_overview_first:
        yield from (*overview, "")
    yield headline(result)
    yield from table(figure_rows(problem, result))
    if overview and not is_overview_first:
        yield from ("", *overview)
    if result.changes is not None:
        yield from ("", *_change_lines(problem, result.changes))
    if result.plan:
        yield ""
        yield from _plan_lines(problem, result, width)
    elif result.status == "infeasible":
        yield "`hybrid explain` names the rules that clash, and the smallest changes that give a plan."


def figure_rows(problem: Problem[Any], result: Result[Any]) -> list[list[str]]:
    """Each objective with its value and its standing; or without a plan, each with its bound."""
    wording = Wording(problem)
    if not result.objectives:
        return [[name, _at_least(wording, name, bound)] for name, bound in result.bounds.items() if bound]
    rows = [
        [name, wording.value(name, value, in_full=True), standing(result, name, wording)]
        for name, value in result.objectives.items()
    ]
    if total := result.weighted_sum:
        rows.insert(0, ["weighted sum", figure(total.value), _standing(wording, "", total.value, total.bound)])
    return rows


def proof_sentences(problem: Problem[Any], result: Result[Any]) -> Iterator[str]:
    """How good a plan is known to be, in plain words. Each bound holds given the objectives before it."""
    wording = Wording(problem)
    yield "The plan keeps every rule."
    goals = [
        (name, result.objectives[name], bound) for name, bound in result.bounds.items() if name in result.objectives
    ]
    goals = [goal for goal in goals if goal[:2] != ("cost", 0)]  # a plan with no crew
    if total := result.weighted_sum:
        goals = [("weighted sum", total.value, total.bound)]
    for index, (name, value, bound) in enumerate(goals):
        if bound >= value:
            verdict = "is proven the best possible"
        elif bound > 0:
            verdict = f"could be improved by at most {wording.amount(name, value - bound)}, or {gap(value, bound):.1%}"
        else:
            verdict = "is not proven the best possible"
        given = "Given that" if index else "For what was asked"
        yield f"{given}, {objective_phrase(name)} ({wording.value(name, value)}) {verdict}."
    if result.status == "feasible" and result.seconds:
        yield f"The search {'was interrupted' if result.interrupted else 'stopped'} after {result.seconds:.1f} s."


def _plan_lines(problem: Problem[Any], result: Result[Any], width: int) -> Iterator[str]:
    return import_module(f"hybrid.reports.{problem.kind}").plan_lines(problem, result.plan, width)


def _change_lines(problem: Problem[Any], changes: PlanChanges) -> Iterator[str]:
    from hybrid.reports.changes import change_lines  # it loads the shop, which other kinds need not wait for

    return change_lines(problem, changes)


def _menu(problem: Problem[Any], front: Front[Any]) -> Sequence["Offer"]:
    if problem.kind != "shop":
        return ()
    from hybrid.reports.shop.menu import menu

    return menu(problem, front)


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


def standing(result: Result[Any], name: str, wording: Wording | None = None) -> str:
    """How close an objective is to its bound, or nothing if it was not asked for."""
    if name not in result.bounds:
        return ""
    return _standing(wording or Wording(None), name, result.objectives[name], result.bounds[name])


def _standing(wording: Wording, name: str, value: float, bound: float) -> str:
    """Every objective is at least 0, so that bound is not worth showing."""
    if bound >= value:
        return "proven"
    return f"{_at_least(wording, name, bound)}, gap {gap(value, bound):.1%}" if bound > 0 else "not proven"


def _at_least(wording: Wording, name: str, bound: float) -> str:
    is_date = wording.has_dates and name in TIME_OBJECTIVES
    return f"{'not before' if is_date else 'at least'} {wording.value(name, bound)}"


def front_headline(front: Front[Any]) -> str:
    """A front's size and status in a sentence."""
    after, points = f"{front.seconds:.2f} s", plural(len(front.points), "point")
    if not front.points:
        return headline(front)
    if front.status == "optimal":
        return f"Complete front of {points}, proven in {after}"
    return f"Incomplete front of {points}: {_ending(front)} after {after}"


def front_lines(problem: Problem[Any], front: Front[Any]) -> Iterator[str]:
    """A front as a table of its points; a shop's also as a menu; and last the measures for researchers."""
    yield front_headline(front)
    if not front.points:
        return
    wording, names = Wording(problem), front.objective_names
    rows = [
        [
            str(index),
            *(wording.value(name, point.objectives[name]) for name in names),
            point_standing(problem, front, point),
        ]
        for index, point in enumerate(front.points)
    ]
    yield from table([["point", *names, ""], *rows])
    if offers := _menu(problem, front):
        yield from ("", "What more money buys, against the cheapest plan")
        for offer in offers:
            yield f"  {offer.sentence} (point {offer.point})"
            yield from (f"    {printable(line)}" for line in offer.details)
    yield from ("", "For researchers")
    if len(names) > 2 and (correlations := front.correlations):
        yield "Correlations over the points; below 0, two objectives pull apart"
        yield from table([[*pair, f"{r:+.2f}"] for pair, r in correlations.items()])
    yield hypervolume_line(problem, front)


def hypervolume_line(problem: Problem[Any], front: Front[Any]) -> str:
    """The hypervolume, with the box that it is a share of."""
    value = Wording(problem).value
    sides = ", ".join(f"{name} {value(name, low)} to {value(name, high)}" for name, (low, high) in front.box.items())
    return f"Hypervolume {front.hypervolume:.3f} of the box: {sides}"


def point_standing(problem: Problem[Any], front: Front[Any], point: Result[Any]) -> str:
    """Whether a point is proven, or else a bound that says how far off it may be."""
    if point.status == "optimal":
        return "proven"
    gaps = (name for name in reversed(front.objective_names) if 0 < point.bounds.get(name, 0) < point.objectives[name])
    return next((f"{name} {standing(point, name, Wording(problem))}" for name in gaps), "")


def comparison_lines(problem: Problem[Any], comparison: Comparison[Any], width: int) -> Iterator[str]:
    """Both results' figures, the saving, and the integrated plan."""
    results = {"sequential": comparison.sequential, "integrated": comparison.integrated}
    names = list(comparison.integrated.objectives or comparison.sequential.objectives)
    rows = [
        [label, *(_compared(Wording(problem), result, name) for name in names)] for label, result in results.items()
    ]
    if names:
        yield from table([["", *names], *rows])
        yield ""
    for label, result in results.items():
        if not result.plan:
            yield f"{label.capitalize()}: {result.reason or headline(result)}"
    if saving := saving_line(problem, comparison):
        yield saving
    if comparison.integrated.changes is not None:
        yield from ("", *_change_lines(problem, comparison.integrated.changes))
    if comparison.integrated.plan:
        yield ""
        yield from _plan_lines(problem, comparison.integrated, width)


def _compared(wording: Wording, result: Result[Any], name: str) -> str:
    if not result.plan:
        return "-"
    remark = standing(result, name, wording)
    return wording.value(name, result.objectives[name]) + (f" ({remark})" if remark else "")


def saving_line(problem: Problem[Any], comparison: Comparison[Any]) -> str | None:
    """What planning together saves, if both results have a plan."""
    if (saving := comparison.saving) is None:
        return None
    before, after = comparison.sequential.objectives, comparison.integrated.objectives
    share = f" ({abs(saving) / before['cost']:.1%})" if before["cost"] else ""
    effect = f"saves {figure(saving)}" if saving >= 0 else f"costs {figure(-saving)} more"
    name = next((name for name in comparison.integrated.bounds if name != "cost"), "makespan")
    gain = before[name] - after[name]
    amount = Wording(problem).amount(name, abs(gain))
    if name == "makespan":
        other = f"ends {amount} {'sooner' if gain > 0 else 'later'}"
    else:
        other = f"{'lowers' if gain > 0 else 'raises'} {name} by {amount}"
    return f"Planning the crew with the machines {effect}{share}" + (f", and {other}" if gain else "")


def verdict_lines(problem: Problem[Any], verdict: Verdict) -> Iterator[str]:
    """The figures of a valid plan, or a table of the rules that it breaks."""
    if verdict.valid:
        figures = ", ".join(
            f"{name} {Wording(problem).value(name, value)}" for name, value in verdict.objectives.items()
        )
        yield f"Valid: {figures or 'every plan keeps the rules'}"
        if verdict.changes is not None:
            yield from _change_lines(problem, verdict.changes)
        return
    yield f"Not valid: {plural(len(verdict.violations), 'breach', 'breaches')}"
    yield from table([[rule.replace("_", " "), message] for rule, message in verdict.violations[:_MOST_VIOLATIONS]])
    if len(verdict.violations) > _MOST_VIOLATIONS:
        yield "  and more: --json lists them all"
