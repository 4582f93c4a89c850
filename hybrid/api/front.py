"""`front`: the plans that no other beats on all of several objectives."""

from collections.abc import Mapping, Sequence
from typing import TypeVar, Unpack

from formulations.core.errors import InputError
from formulations.core.records import Problem, Record
from hybrid.api.run import Run, status_of
from hybrid.api.settings import GivenCaps, Settings, box_sides, caps_in_steps, names_in, objective_order
from hybrid.multiobjective.front import Explorer, Frontier
from hybrid.multiobjective.hypervolume import box_around, hypervolume
from hybrid.multiobjective.lexicographic import Outcome
from hybrid.results import Front
from hybrid.search.budget import Budget
from hybrid.search.persistence import Persistent
from hybrid.search.stage import Method

Plan = TypeVar("Plan", bound=Record)

_BOX_SHARE = 0.25


def front(
    problem: Problem[Plan],
    *,
    objective: str | Sequence[str] | None = None,
    caps: GivenCaps | None = None,
    box: Mapping[str, tuple[float, float]] | None = None,
    ideal_box: bool = False,
    **settings: Unpack[Settings],
) -> Front[Plan]:
    """Every plan that no other beats on all the objectives. Cut short, a spread of the best found.

    `box` gives sides for the hypervolume; by default each runs from the best value to the worst plus one.
    With `ideal_box`, a roster's sides run from the best to the worst value over all rosters.
    """
    run = Run(problem, settings, asked=[*names_in(objective), *(caps or ())])
    names = objective_order(run.kind, run.problem, objective)
    if len(names) < 2:
        raise InputError(f"a front needs two or more objectives, out of: {', '.join(run.archive.scales)}")
    if ideal_box and not run.kind.ideal_box:
        raise InputError(f"a {run.kind.name} has no ideal box; give the box's sides")
    minimised = next((name for name in run.kind.by_ease if name in names), None)
    sides = box_sides(names, box)
    cap_steps = caps_in_steps(run.problem, caps)
    frontier = Frontier(names, cap_steps, run.archive, minimised)

    def explore(method: Method, budget: Budget) -> None:
        if ideal_box and run.kind.ideal_box:
            found = run.kind.ideal_box(run.problem, names, run.archive, budget.share(_BOX_SHARE))
            sides.update({**found, **sides})
        own = method.method if isinstance(method, Persistent) else method
        if isinstance(own, Explorer):
            own.explore(frontier, budget)
        else:
            frontier.explore(method, budget)
        while run.persists and budget.remaining and not frontier.is_complete:
            frontier.explore(method, budget)

    with run.reporting(lambda: [Outcome(point, {}, proven=False) for point in frontier.points()], cap_steps):
        run.drive(explore)
    neat = [run.tidied(point, [*names, *cap_steps]) for point in frontier.points()]
    points = tuple(
        run.result(frontier.outcome(point), cap_steps, advised=False) for point in frontier.undominated(neat)
    )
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
        reason=run.archive.reason if complete and not points else None,
        interrupted=run.budget.interrupted and not complete,
        notices=run.notices,
    )
