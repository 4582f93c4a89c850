"""The workbench's calls of the public API: what each of its searches asks for."""

from operator import lt
from typing import Any

import hybrid
from formulations.core.objectives import MOVES
from formulations.core.records import Problem
from hybrid.kinds import kind_named
from hybrid.workbench.edits.times import end_in
from hybrid.workbench.versions import Version

_ROSTER_FRONT = ("length_deviation", "working_weekends")


def counts_moves(problem: Problem[Any]) -> bool:
    """Whether problems of its kind can be re-planned steadily."""
    return kind_named(problem.kind).replanned is not None


def can_freeze(problem: Problem[Any]) -> bool:
    """Whether problems of its kind have a past to freeze."""
    return kind_named(problem.kind).frozen is not None


def front_objectives(problem: Problem[Any]) -> tuple[str, ...]:
    """The two objectives whose front is shown, or none. For a shop they are its lateness, or else its end, and cost."""
    if isinstance(problem, hybrid.shop.Shop):
        if not problem.employees:
            return ("tardiness", "makespan") if problem.has_due_dates else ()
        return "tardiness" if problem.has_due_dates else "makespan", "cost"
    order = kind_named(problem.kind).order_of(problem)
    if len(order) >= 2:
        return order[:2]
    return _ROSTER_FRONT if problem.kind == "roster" else ()


def laws_of(problem: Problem[Any]) -> tuple[str, ...]:
    """The groups of rules that a repair touches only on request. Pins are the planner's own here, so they are none."""
    return tuple(group for group in kind_named(problem.kind).soft_rules.laws if group != "pins")


def solve(version: Version, **settings: Any) -> hybrid.Result[Any]:
    """Optimise, from the latest plan if there is one."""
    order = kind_named(version.problem.kind).order_of(version.problem)  # a start must not add moves to it
    return hybrid.solve(version.problem, objective=order, **_start(version), **settings)


def replan(version: Version, **settings: Any) -> hybrid.Result[Any]:
    """Plan again, as close to the earlier plan as the version asks for."""
    problem = version.problem
    assert version.earlier
    order = [name for name in kind_named(problem.kind).order_of(problem) if name != MOVES]
    objective = [MOVES, *order] if version.moves_first else None
    settings |= _start(version) | {"start_from": version.earlier.result}
    return hybrid.solve(problem, objective=objective, steady=True, **settings)


def explain(version: Version, *, with_laws: bool, **settings: Any) -> hybrid.Explanation[Any]:
    """Find a conflict and its repairs."""
    problem = version.problem
    allowed = [group for group in kind_named(problem.kind).soft_rules.laws if with_laws or group == "pins"]
    return hybrid.explain(problem, allow=allowed, **_start(version), **settings)


def repairs_in(explanation: hybrid.Explanation[Any] | None) -> list[hybrid.Repair[Any]]:
    """The repairs to choose from: those listed, and then a roster's nearest head count."""
    if explanation is None:
        return []
    return [*explanation.repairs, *filter(None, [explanation.head_count])]


def result_of(repair: hybrid.Repair[Any], problem: Problem[Any]) -> hybrid.Result[Any]:
    """The plan that proves a repair, as a result. `problem` is the repaired one."""
    objectives = hybrid.check(problem, repair.plan).objectives
    return hybrid.Result(
        kind=problem.kind, status="feasible", objectives=objectives, bounds={}, plan=repair.plan, seconds=0.0
    )


def front(version: Version, **settings: Any) -> hybrid.Front[Any]:
    """Find the plans that trade one objective against the other."""
    return hybrid.front(version.problem, objective=front_objectives(version.problem), **_start(version), **settings)


def front_with(known: hybrid.Front[Any] | None, point: hybrid.Result[Any], version: Version) -> hybrid.Front[Any]:
    """A front that is still being searched, with a new point and without those that this one beats."""
    names = front_objectives(version.problem)

    def values(result: hybrid.Result[Any]) -> list[float]:
        return [result.objectives[name] for name in names]

    others = [each for each in (known.points if known else ()) if any(map(lt, values(each), values(point)))]
    return hybrid.Front(
        kind=point.kind,
        status="feasible",
        objective_names=names,
        points=tuple(sorted([*others, point], key=values)),
        hypervolume=0.0,
        box={},
        seconds=point.seconds,
    )


def _start(version: Version) -> dict[str, Any]:
    if version.latest is None:
        return {}
    until = None if version.frozen_until is None else end_in(version.problem, version.frozen_until)
    return {"start_from": version.latest.result, "freeze_until": until}
