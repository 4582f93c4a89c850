"""`check`: an answer against its problem."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from formulations.core.errors import InputError, Violation
from formulations.core.notices import inferred_unit, notices_of
from formulations.core.objectives import MOVES
from formulations.core.records import Problem, Record, objective_faults
from formulations.core.wording import Wording
from hybrid.api.settings import kind_of, plan_in
from hybrid.api.units import require_same_unit
from hybrid.explanations import Explanation
from hybrid.results import Answer, Comparison, Front, Number, Result, Verdict
from relaxations.lp import TOLERANCE

Plan = TypeVar("Plan", bound=Record)


def check(
    problem: Problem[Plan], answer: Answer[Plan] | Plan, *, start_from: Answer[Plan] | Plan | None = None
) -> Verdict:
    """Hold each plan in an answer against the problem's rules, and each result's figures against its plan.

    With the earlier plan that it was made from, `moves` is checked too, and a valid plan's changes are listed.
    """
    kind = kind_of(problem)
    require_same_unit(problem, answer)
    require_same_unit(problem, start_from)
    earlier = None if start_from is None else plan_in(kind, start_from, "start from")
    problem = remembering(problem, earlier)
    if not isinstance(answer, Front | Comparison | Explanation):
        plan, verdict = plan_in(kind, answer, "check"), _verdict(problem, answer)
        changes = kind.changes(problem, earlier, plan) if earlier and verdict.valid else None
        return replace(verdict, notices=notices_of(problem, plan, earlier), changes=changes)
    if not (verdicts := _verdicts(problem, answer)):
        raise InputError("the answer holds no plan to check")
    breaches = [(label, breach) for label, verdict in verdicts.items() for breach in verdict.violations]
    violations = tuple(Violation(rule, f"{label}: {message}") for label, (rule, message) in breaches)
    return Verdict(violations, {}, notices_of(problem, earlier))


def remembering(problem: Problem[Plan], earlier: Record | None) -> Problem[Plan]:
    """The problem with the objective `moves`, counted from an earlier plan, if there is one and the kind has that."""
    replanned = kind_of(problem).replanned
    return replanned(problem, earlier) if replanned and earlier else problem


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
    return Verdict(tuple(_misreported(answer, true, Wording(problem))) if isinstance(answer, Result) else (), true)


def _objectives(problem: Problem[Any], plan: Record) -> dict[str, Number]:
    scales = (kind := kind_of(problem)).scales(problem)
    return {name: scales[name].value(steps) for name, steps in kind.measure(problem, plan).items()}


def _misreported(result: Result[Any], true: Mapping[str, Number], wording: Wording) -> Iterator[Violation]:
    for name, value in true.items():
        stated, bound = result.objectives.get(name, value), result.bounds.get(name, value)
        said = partial(wording.quoted, name)
        if abs(stated - value) > TOLERANCE:
            message = f"the plan's {name} is {said(value)}, but the result says {said(stated)}"
        elif bound > value + TOLERANCE:
            message = f"the bound on {name}, {said(bound)}, is above the plan's own {said(value)}"
        elif result.status == "optimal" and bound < value - TOLERANCE:
            message = f"the result says optimal, but its {name} of {said(value)} is above its bound of {said(bound)}"
        else:
            continue
        yield Violation("figures", message)


def presentable(problem: Problem[Plan], answer: Answer[Plan], earlier: Plan | None = None) -> Answer[Plan]:
    """The answer with all its figures, which a stored one may lack. It is refused if a plan is not valid.

    Its moves and changes are counted from an `earlier` plan. With none, a result's own are taken as they are.
    """
    if answer.kind != problem.kind:
        raise InputError(f"the answer is for a {answer.kind}, but the problem is a {problem.kind}")
    require_same_unit(problem, answer)
    problem = remembering(problem, earlier)
    verdicts = _verdicts(problem, answer if earlier else _each_result(answer, _without_moves))
    if broken := [violation for verdict in verdicts.values() for violation in verdict.violations]:
        raise InputError(f"the plan does not fit the problem: {broken[0].message}; `hybrid check` lists every breach")
    notices = tuple(dict.fromkeys([*answer.notices, *notices_of(problem, earlier)]))
    answer = replace(_each_result(answer, partial(_measured, problem, earlier)), notices=notices)
    if isinstance(answer, Front):
        known = dict.fromkeys(kind_of(problem).scales(problem))
        known |= {MOVES: None} if all(MOVES in point.objectives for point in answer.points) else {}
        faults = list(objective_faults(answer.objective_names, known, "/objective_names"))
        if faults or len(answer.objective_names) < 2 or not all(point.plan for point in answer.points):
            raise InputError(*faults, "a front needs two or more known objective_names, and a plan at each point")
    return answer


def _each_result(answer: Answer[Plan], change: Callable[[Result[Plan]], Result[Plan]]) -> Answer[Plan]:
    if isinstance(answer, Front):
        return replace(answer, points=tuple(map(change, answer.points)))
    if isinstance(answer, Comparison):
        return replace(answer, sequential=change(answer.sequential), integrated=change(answer.integrated))
    return change(answer) if isinstance(answer, Result) else answer


def _without_moves(result: Result[Plan]) -> Result[Plan]:
    """They may count from another plan than the problem's own `previous`."""
    objectives = {name: value for name, value in result.objectives.items() if name != MOVES}
    bounds = {name: bound for name, bound in result.bounds.items() if name != MOVES}
    return replace(result, objectives=objectives, bounds=bounds)


def _measured(problem: Problem[Plan], earlier: Plan | None, result: Result[Plan]) -> Result[Plan]:
    kind = kind_of(problem)
    objectives = _objectives(problem, result.plan) if result.plan else {}
    if result.plan and earlier:
        result = replace(result, changes=kind.changes(problem, earlier, result.plan), _stores_changes=True)
    elif result.plan and MOVES in result.objectives:
        objectives[MOVES] = result.objectives[MOVES]
    known = {*kind.scales(problem), *objectives}
    bounds = {name: bound for name, bound in result.bounds.items() if name in known}
    return replace(result, objectives=objectives, bounds=bounds, time_unit=inferred_unit(problem))
