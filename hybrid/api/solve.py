"""`solve`: the best plan by an order of objectives, or by a weighted sum."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar, Unpack

from formulations.core.errors import InputError
from formulations.core.objectives import MOVES, plain
from formulations.core.records import Problem, Record
from hybrid.api.restrictions import restricted
from hybrid.api.run import Run
from hybrid.api.settings import (
    GivenCaps,
    Settings,
    caps_in_steps,
    kind_of,
    names_in,
    number,
    objective_order,
    weights_of,
)
from hybrid.multiobjective.lexicographic import Goal, Outcome
from hybrid.multiobjective.steady import SteadySearch, steady_goal
from hybrid.multiobjective.weighted import WeightedSearch, sum_weights_of
from hybrid.results import Result, WeightedSum

Plan = TypeVar("Plan", bound=Record)


def solve(
    problem: Problem[Plan],
    *,
    objective: str | Sequence[str] | None = None,
    caps: GivenCaps | None = None,
    slack: float | None = None,
    weights: Mapping[str, float] | None = None,
    steady: bool = False,
    **settings: Unpack[Settings],
) -> Result[Plan]:
    """Minimise the objectives in order, within the caps.

    `slack` lets the first objective exceed its best value by that percentage, for the sake of the second.
    `weights` asks for a weighted sum of objectives, in place of an order.
    `steady` re-plans with the fewest moves from the plan in `start_from`, and gives up little of the first objective.
    The time limit, the `stop` event and Ctrl-C each end the search, and the best plan so far is returned.
    """
    if weights:
        if objective is not None or slack is not None:
            raise InputError("weights replace the order of objectives, so they go with neither objective nor slack")
        if steady:
            raise InputError("steady works on an order of objectives; with weights, give moves a weight")
        return _solve_weighted(problem, weights, caps, settings)
    if steady:
        _require_earlier_plan(problem, settings)
    run = Run(problem, settings, asked=[*names_in(objective), *(caps or ()), *[MOVES] * steady])
    order = objective_order(run.kind, run.problem, objective)
    goal = Goal(order, caps_in_steps(run.problem, caps), None if slack is None else number("slack", slack, 0))
    run.stores_changes |= steady
    is_steady = steady and MOVES in run.archive.scales  # an empty plan has nothing to move
    if is_steady:
        least_slack = run.kind.least_steady_slack(run.problem, order[0]) if order else 0
        goal = steady_goal(order, goal.caps, goal.slack, least_slack)
    if slack is not None and len(goal.order) < 2:
        raise InputError("slack needs a second objective, which it trades the first for")
    if is_steady and goal.order[0] != MOVES:
        search = SteadySearch(goal, run.archive)
        return replace(run.search(goal, search.minimise, search.outcome), notices=run.notices)
    return replace(run.minimise(goal), notices=run.notices)


def _require_earlier_plan(problem: Problem[Plan], settings: Settings) -> None:
    kind = kind_of(problem)
    if kind.replanned is None:
        raise InputError(f"steady is for a shop or a tour: a {kind.name} does not count moves")
    if settings.get("start_from") is None and kind.previous(problem) is None:
        raise InputError("steady keeps close to an earlier plan, so it needs one to start from")


def _solve_weighted(
    problem: Problem[Plan], given: Mapping[str, float], caps: GivenCaps | None, settings: Settings
) -> Result[Plan]:
    asked = [*given, *(caps or ())]
    weights = weights_of(restricted(problem, settings, asked), given)
    run = Run(problem, settings, sum_weights=sum_weights_of(weights, kind_of(problem).summable), asked=asked)
    cap_steps = caps_in_steps(run.problem, caps)
    search = WeightedSearch(run.archive, weights, cap_steps)
    with run.reporting(lambda: [Outcome(search.best, {}, proven=False)], cap_steps):
        run.drive(search.minimise)
    best = run.tidied(search.best, [*weights, *cap_steps]) if search.best else None
    result = replace(run.result(Outcome(best, {}, search.proven), cap_steps), notices=run.notices)
    if not best or search.bound is None:
        return result
    value = search.price(best.steps)
    total = WeightedSum({name: plain(w) for name, w in weights.items()}, plain(value), plain(min(value, search.bound)))
    return replace(result, weighted_sum=total)
