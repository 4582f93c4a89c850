"""`check`: an answer against its problem."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from formulations.core.errors import InputError, Violation
from formulations.core.notices import notices_of
from formulations.core.records import Problem, Record, objective_faults
from hybrid.api.settings import kind_of, plan_in
from hybrid.explanations import Explanation
from hybrid.results import Answer, Comparison, Front, Number, Result, Verdict
from relaxations.lp import TOLERANCE

Plan = TypeVar("Plan", bound=Record)


def check(problem: Problem[Plan], answer: Answer[Plan] | Plan) -> Verdict:
    """Hold each plan in an answer against the problem's rules, and each result's figures against its plan."""
    if not isinstance(answer, Front | Comparison | Explanation):
        plan = plan_in(kind_of(problem), answer, "check")
        return replace(_verdict(problem, answer), notices=notices_of(problem, plan))
    if not (verdicts := _verdicts(problem, answer)):
        raise InputError("the answer holds no plan to check")
    breaches = [(label, breach) for label, verdict in verdicts.items() for breach in verdict.violations]
    return Verdict(
        tuple(Violation(rule, f"{label}: {message}") for label, (rule, message) in breaches), {}, notices_of(problem)
    )


def _verdicts(problem: Problem[Plan], answer: Answer[Plan]) -> dict[str, Verdict]:
    if isinstance(answer, Explanation):
        return {f"repair {index}": _verdict(r.apply(problem), r.plan) for index, r in enumerate(answer.repairs)}
    if isinstance(answer, Front):
        parts = {f"point {index}": point for index, point in enumerate(answer.points)}
    elif isinstance(answer, Comparison):
        parts = {"sequential": answer.sequential, "integrated": answer.integrated}
    else:
        parts = {"plan": answer}
    return {label: _verdict(problem, part) for label, part in parts.items() if part.plan}


def _verdict(problem: Problem[Plan], answer: Result[Plan] | Plan) -> Verdict:
    kind = kind_of(problem)
    plan = plan_in(kind, answer, "check")
    if broken := kind.violations(problem, plan):
        return Verdict(tuple(broken), {})
    true = _objectives(problem, plan)
    return Verdict(tuple(_misreported(answer, true)) if isinstance(answer, Result) else (), true)


def _objectives(problem: Problem[Any], plan: Record) -> dict[str, Number]:
    scales = (kind := kind_of(problem)).scales(problem)
    return {name: scales[name].value(steps) for name, steps in kind.measure(problem, plan).items()}


def _misreported(result: Result[Any], true: Mapping[str, Number]) -> Iterator[Violation]:
    for name, value in true.items():
        if abs(result.objectives.get(name, value) - value) > TOLERANCE:
            yield Violation("figures", f"the plan's {name} is {value}, but the result says {result.objectives[name]}")
        elif (bound := result.bounds.get(name, value)) > value + TOLERANCE:
            yield Violation("figures", f"the bound on {name}, {bound}, is above the plan's own {value}")
        elif result.status == "optimal" and bound < value - TOLERANCE:
            yield Violation(
                "figures", f"the result says optimal, but its {name} of {value} is above its bound of {bound}"
            )


def presentable(problem: Problem[Plan], answer: Answer[Plan]) -> Answer[Plan]:
    """The answer with all its figures, which a stored one may lack. It is refused if a plan is not valid."""
    if answer.kind != problem.kind:
        raise InputError(f"the answer is for a {answer.kind}, but the problem is a {problem.kind}")
    if broken := [violation for verdict in _verdicts(problem, answer).values() for violation in verdict.violations]:
        raise InputError(f"the plan does not fit the problem: {broken[0].message}; `hybrid check` lists every breach")
    answer = replace(answer, notices=tuple(dict.fromkeys([*answer.notices, *notices_of(problem)])))
    if isinstance(answer, Front):
        faults = list(objective_faults(answer.objective_names, kind_of(problem).scales(problem), "/objective_names"))
        if faults or len(answer.objective_names) < 2 or not all(point.plan for point in answer.points):
            raise InputError(*faults, "a front needs two or more known objective_names, and a plan at each point")
        return replace(answer, points=tuple(_measured(problem, point) for point in answer.points))
    if isinstance(answer, Comparison):
        sequential, integrated = (_measured(problem, part) for part in (answer.sequential, answer.integrated))
        return replace(answer, sequential=sequential, integrated=integrated)
    return _measured(problem, answer) if isinstance(answer, Result) else answer


def _measured(problem: Problem[Plan], result: Result[Plan]) -> Result[Plan]:
    known = kind_of(problem).scales(problem)
    bounds = {name: bound for name, bound in result.bounds.items() if name in known}
    return replace(result, objectives=_objectives(problem, result.plan) if result.plan else {}, bounds=bounds)
