"""The questions that any kind of problem can be asked."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar, Unpack

from formulations.errors import InputError
from formulations.objectives import plain
from formulations.records import Problem, Record
from hybrid.arguments import Settings, box_sides, caps_in_steps, kind_of, number, objective_order, weights_of
from hybrid.drivers.budget import Budget
from hybrid.drivers.compiling import compile_within
from hybrid.drivers.front import Explorer, Frontier
from hybrid.drivers.hypervolume import box_around, hypervolume
from hybrid.drivers.lexicographic import Goal, Outcome
from hybrid.drivers.stage import Method
from hybrid.drivers.weighted import WeightedSearch, blend_of
from hybrid.results import Front, Relaxation, Result, WeightedSum
from hybrid.run import Run, status_of
from relaxations.lp import LpStatus

Plan = TypeVar("Plan", bound=Record)

_BOX_SHARE = 0.25


def solve(
    problem: Problem[Plan],
    *,
    objective: str | Sequence[str] | None = None,
    caps: Mapping[str, float] | None = None,
    slack: float | None = None,
    weights: Mapping[str, float] | None = None,
    **settings: Unpack[Settings],
) -> Result[Plan]:
    """Minimise the objectives in order, within the caps.

    `slack` lets the first objective exceed its best value by that percentage, for the sake of the second.
    `weights` asks for a weighted sum of objectives, in place of an order.
    The time limit, the `stop` event and Ctrl-C each end the search, and the best plan so far is returned.
    """
    if weights:
        if objective is not None or slack is not None:
            raise InputError("weights replace the order of objectives, so they go with neither objective nor slack")
        return _solve_weighted(problem, weights, caps, settings)
    run = Run(problem, settings)
    order = objective_order(run.kind, run.problem, objective)
    if slack is not None and len(order) < 2:
        raise InputError("slack needs a second objective, which it trades the first for")
    goal = Goal(order, caps_in_steps(run.ledger.scales, caps), None if slack is None else number("slack", slack, 0))
    return run.minimise(goal)


def _solve_weighted(
    problem: Problem[Plan], given: Mapping[str, float], caps: Mapping[str, float] | None, settings: Settings
) -> Result[Plan]:
    kind = kind_of(problem)
    weights = weights_of(kind.objectives, given)
    run = Run(problem, settings, blend=blend_of(weights, kind.summable))
    search = WeightedSearch(run.ledger, weights, caps_in_steps(kind.scales(run.problem), caps))
    run.drive(search.minimise)
    best, result = search.best, run.result(Outcome(search.best, {}, search.proven))
    if not best or search.bound is None:
        return result
    value = search.price(best.steps)
    total = WeightedSum({name: plain(w) for name, w in weights.items()}, plain(value), plain(min(value, search.bound)))
    return replace(result, weighted_sum=total)


def front(
    problem: Problem[Plan],
    *,
    objective: str | Sequence[str] | None = None,
    caps: Mapping[str, float] | None = None,
    box: Mapping[str, tuple[float, float]] | None = None,
    ideal_box: bool = False,
    **settings: Unpack[Settings],
) -> Front[Plan]:
    """Every plan that no other beats on all the objectives. Cut short, a spread of the best found.

    `box` gives sides for the hypervolume; by default each runs from the best value to the worst plus one.
    With `ideal_box`, a roster's sides run from the best to the worst value over all rosters.
    """
    run = Run(problem, settings)
    names = objective_order(run.kind, run.problem, objective)
    if len(names) < 2:
        raise InputError(f"a front needs two or more objectives, out of: {', '.join(run.kind.objectives)}")
    if ideal_box and not run.kind.ideal_box:
        raise InputError(f"a {run.kind.name} has no ideal box; give the box's sides")
    minimised = next((name for name in run.kind.by_ease if name in names), None)
    sides, frontier = (
        box_sides(names, box),
        Frontier(names, caps_in_steps(run.ledger.scales, caps), run.ledger, minimised),
    )

    def explore(method: Method, budget: Budget) -> None:
        if ideal_box and run.kind.ideal_box:
            found = run.kind.ideal_box(run.problem, names, run.ledger, budget.share(_BOX_SHARE))
            sides.update({**found, **sides})
        if isinstance(method, Explorer):
            method.explore(frontier, budget)
        else:
            frontier.explore(method, budget)

    run.drive(explore)
    points = tuple(run.result(frontier.outcome(point), advised=False) for point in frontier.points())
    values, complete = [point.objectives for point in points], frontier.is_complete
    sides = box_around(values, names, sides)
    return Front(
        kind=run.kind.name,
        status=status_of(bool(points), proven=complete),
        objective_names=names,
        points=points,
        hypervolume=hypervolume(values, sides),
        box=sides,
        seconds=run.seconds,
        method=run.method,
        stats=run.stats,
        reason=run.ledger.reason if complete and not points else None,
        interrupted=run.budget.interrupted and not complete,
    )


def relax(
    problem: Problem[Any], formulation: str, *, objective: str | None = None, caps: Mapping[str, float] | None = None
) -> Relaxation:
    """A formulation's LP relaxation within the caps, for one objective: by default the one that suits it best."""
    kind = kind_of(problem)
    (name,) = objective_order(kind, problem, [objective or (kind.by_ease or kind.objectives)[0]])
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
