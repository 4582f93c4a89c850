"""The questions that any kind of problem can be asked."""

import math
import time
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, Unpack

from formulations.errors import InputError
from formulations.records import Problem, Record
from hybrid.arguments import Settings, box_sides, caps_in_steps, kind_of, number, objective_order
from hybrid.drivers.budget import Budget
from hybrid.drivers.compiling import compile_within
from hybrid.drivers.front import Frontier
from hybrid.drivers.hypervolume import box_around, hypervolume
from hybrid.drivers.lexicographic import Goal
from hybrid.results import Front, Relaxation, Result
from hybrid.run import Run, status_of
from relaxations.lp import LpStatus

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
    return run.minimise(goal)


def front(
    problem: Problem[Plan],
    *,
    objective: str | Sequence[str] | None = None,
    caps: Mapping[str, float] | None = None,
    box: Mapping[str, tuple[float, float]] | None = None,
    **settings: Unpack[Settings],
) -> Front[Plan]:
    """Every plan that no other beats on all the objectives. Cut short, a spread of the best found.

    `box` gives sides for the hypervolume; by default each runs from the best value to the worst plus one.
    """
    run = Run(problem, settings)
    names = objective_order(run.kind, problem, objective)
    if len(names) < 2:
        raise InputError(f"a front needs two or more objectives, out of: {', '.join(run.kind.objectives)}")
    sides, frontier = box_sides(names, box), Frontier(names, caps_in_steps(run.ledger.scales, caps), run.ledger)
    run.drive(frontier.explore)
    points = tuple(run.result(frontier.outcome(point)) for point in frontier.points())
    values, complete = [point.objectives for point in points], not frontier.open_zones()
    sides = box_around(values, names, sides)
    return Front(
        kind=run.kind.name,
        status=status_of(bool(points), proven=complete),
        objective_names=names,
        points=points,
        hypervolume=hypervolume(values, sides),
        box=sides,
        seconds=run.seconds,
        reason=run.ledger.reason if complete and not points else None,
        interrupted=run.budget.interrupted and not complete,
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
