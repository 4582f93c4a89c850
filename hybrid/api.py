"""The functions behind the commands."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, Unpack

from formulations.errors import InputError, Violation
from formulations.records import Problem, Record
from hybrid.arguments import Settings, caps_in_steps, kind_of, number, objective_order
from hybrid.drivers.budget import Budget
from hybrid.drivers.compiling import compile_within
from hybrid.drivers.lexicographic import Goal, minimise_in_order
from hybrid.results import Number, Relaxation, Result, Verdict
from hybrid.run import Run
from relaxations.lp import TOLERANCE, LpStatus

Plan = TypeVar("Plan", bound=Record)


def solve(
    problem: Problem[Plan],
    *,
    objective: str | Sequence[str] | None = None,
    caps: Mapping[str, float] | None = None,
    slack: float | None = None,
    **settings: Unpack[Settings],
) -> Result[Plan]:
    """Minimise the objectives in order, within the caps.

    `slack` lets the first objective exceed its best value by that percentage, for the sake of the second.
    The time limit, the `stop` event and Ctrl-C each end the search, and the best plan so far is returned.
    """
    run = Run(problem, settings)
    order = objective_order(run.kind, problem, objective)
    if slack is not None and len(order) < 2:
        raise InputError("slack needs a second objective, which it trades the first for")
    goal = Goal(order, caps_in_steps(run.ledger.scales, caps), None if slack is None else number("slack", slack, 0))
    run.drive(lambda method, budget: minimise_in_order(goal, method, run.ledger, budget))
    return run.result(goal.outcome(run.ledger))


def check(problem: Problem[Plan], answer: Result[Plan] | Plan) -> Verdict:
    """Hold a plan against the problem's rules, and a result's figures against its plan."""
    kind = kind_of(problem)
    plan = answer.plan if isinstance(answer, Result) else answer
    if plan is None:
        raise InputError("the result holds no plan to check")
    if not isinstance(plan, kind.plan):
        raise InputError(f"expected a result or a plan for a {kind.name}, not a {type(plan).__name__}")
    if broken := kind.violations(problem, plan):
        return Verdict(tuple(broken), {})
    scales = kind.scales(problem)
    true = {name: scales[name].value(steps) for name, steps in kind.measure(problem, plan).items()}
    return Verdict(tuple(_misreported(answer, true)) if isinstance(answer, Result) else (), true)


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


def relax(
    problem: Problem[Any], formulation: str, *, objective: str | None = None, caps: Mapping[str, float] | None = None
) -> Relaxation:
    """A formulation's LP relaxation within the caps, for one objective: by default the kind's last."""
    kind = kind_of(problem)
    (name,) = objective_order(kind, problem, [objective or kind.objectives[-1]])
    scales, forever = kind.scales(problem), Budget(time.monotonic() + math.inf)
    limits = {other: scale.highest for other, scale in scales.items()}
    limits |= {other: min(cap, limits[other]) for other, cap in caps_in_steps(scales, caps).items()}
    compile_within(kind.methods["auto"].libraries(), forever)
    linked = kind.relax(problem, formulation, name, limits)
    if linked is None or (status := linked.lp.solve(forever)) is LpStatus.INFEASIBLE:
        return Relaxation(math.inf, {}, {})
    if status is not LpStatus.OPTIMAL:
        raise RuntimeError("HiGHS could not solve the relaxation")
    step, labels = scales[name].value(1), sorted(linked.labels().items())
    values, reduced_costs = linked.lp.values.tolist(), (linked.lp.reduced_costs * step).tolist()
    return Relaxation(
        bound=linked.lp.objective * step,
        solution={label: values[column] + 0.0 for column, label in labels},
        reduced_costs={label: reduced_costs[column] + 0.0 for column, label in labels},
    )
