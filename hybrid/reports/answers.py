"""Results and verdicts of any kind."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from formulations.errors import plural
from formulations.records import Problem
from hybrid.reports.layout import figure, table
from hybrid.results import Result, Verdict, gap

_MOST_VIOLATIONS = 200


def result_lines(problem: Problem[Any], result: Result[Any], width: int) -> Iterator[str]:
    yield headline(result)
    rows = [[name, figure(value), standing(result, name)] for name, value in result.objectives.items()]
    yield from table(rows or [[name, f"at least {figure(bound)}"] for name, bound in result.bounds.items() if bound])
    if result.plan:
        yield ""
        yield from import_module(f"hybrid.reports.{problem.kind}").plan_lines(problem, result.plan, width)


def headline(result: Result[Any]) -> str:
    after = f"{result.seconds:.2f} s"
    ended = "interrupted" if result.interrupted else "the time limit came"
    return {
        "optimal": f"Optimal plan, proven in {after}",
        "feasible": f"Feasible plan, not proven optimal: {ended} after {after}",
        "infeasible": f"Infeasible: {result.reason}"
        if result.reason
        else f"Infeasible: no plan exists, proven in {after}",
        "unknown": f"No plan found, and none ruled out: {ended} after {after}",
    }[result.status]


def standing(result: Result[Any], name: str) -> str:
    if name not in result.bounds:
        return ""
    value, bound = result.objectives[name], result.bounds[name]
    return "proven" if bound >= value else f"at least {figure(bound)}, gap {gap(value, bound):.1%}"


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    if verdict.valid:
        yield "Valid: " + ", ".join(f"{name} {figure(value)}" for name, value in verdict.objectives.items())
        return
    yield f"Not valid: {plural(len(verdict.violations), 'breach', 'breaches')}"
    yield from table([[rule.replace("_", " "), message] for rule, message in verdict.violations[:_MOST_VIOLATIONS]])
    if len(verdict.violations) > _MOST_VIOLATIONS:
        yield "  and more: --json lists them all"
