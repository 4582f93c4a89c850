"""`solve`: the best plan by an order of objectives, or by a weighted sum."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar, Unpack

from formulations.core.errors import InputError
from formulations.core.objectives import plain
from formulations.core.records import Problem, Record
from hybrid.api.restrictions import restricted
from hybrid.api.run import Run
from hybrid.api.settings import Settings, caps_in_steps, kind_of, number, objective_order, weights_of
from hybrid.multiobjective.lexicographic import Goal, Outcome
from hybrid.multiobjective.weighted import WeightedSearch, sum_weights_of
from hybrid.results import Result, WeightedSum

Plan = TypeVar("Plan", bound=Record)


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
    goal = Goal(order, caps_in_steps(run.archive.scales, caps), None if slack is None else number("slack", slack, 0))
    return replace(run.minimise(goal), notices=run.notices)


def _solve_weighted(
    problem: Problem[Plan], given: Mapping[str, float], caps: Mapping[str, float] | None, settings: Settings
) -> Result[Plan]:
    kind = kind_of(problem)
    weights = weights_of(list(kind.scales(restricted(problem, settings))), given)
    run = Run(problem, settings, sum_weights=sum_weights_of(weights, kind.summable))
    cap_steps = caps_in_steps(kind.scales(run.problem), caps)
    search = WeightedSearch(run.archive, weights, cap_steps)
    run.drive(search.minimise)
    best = run.tidied(search.best, [*weights, *cap_steps]) if search.best else None
    result = replace(run.result(Outcome(best, {}, search.proven), cap_steps), notices=run.notices)
    if not best or search.bound is None:
        return result
    value = search.price(best.steps)
    total = WeightedSum({name: plain(w) for name, w in weights.items()}, plain(value), plain(min(value, search.bound)))
    return replace(result, weighted_sum=total)
