"""The exact model on the whole tour, on a part of it for a better plan, or on some of its tasks for a bound."""

import random

import numpy as np
from ortools.sat.python import cp_model

from formulations.tour.cliques import CliqueModel
from formulations.tour.cp_sat import ExactModel
from formulations.tour.indexed import NOBODY, Flags, IndexedTour
from formulations.tour.ladders import add_ladders
from formulations.tour.problem import MOVES, Tour
from hybrid.backends.cp_sat import lp_solver, minimise_with_cp_sat, new_solver, solve_within
from hybrid.search.archive import Caps
from hybrid.search.stage import Stage
from hybrid.tour.params import AUTO
from hybrid.tour.relax import suits_lp
from hybrid.tour.sizes import require_size
from relaxations.lp import Ints

_MOST_PAIRS = 600_000


class CpSat:
    """The `cp-sat` method: the whole exact model, with the solver's own search."""

    def __init__(self, tour: Tour) -> None:
        self._tour = IndexedTour(tour)
        require_size(self._tour, _MOST_PAIRS)

    def minimise(self, stage: Stage) -> None:
        """Solve the model, from the stage's best plan if that gives out any task."""
        tour = self._tour
        if tour.precheck:
            stage.prove_infeasible(tour.precheck)
            return
        stage.offer(tour.plan(tour.pinned_owners))
        if stage.remaining:
            cliques = CliqueModel.whole(tour)
            exact = ExactModel(cliques)
            if stage.best and stage.best.plan.given:
                exact.hint(tour.owners_of(stage.best.plan))
            minimise_with_cp_sat(stage, exact.model, exact.objectives, lambda values: tour.plan(cliques.read(values)))


def _solve(stage: Stage, cliques: CliqueModel, caps: Caps, name: str, effort: float, solver: cp_model.CpSolver) -> int:
    """Offer the plans found within the caps, and return a bound on one objective.

    `effort` is CP-SAT's repeatable measure of time.
    """
    if not stage.remaining:
        return 0
    tour, exact, bounds = cliques.tour, ExactModel(cliques), [0]
    for capped, cap in caps.items():
        exact.model.add(exact.objectives[capped] <= cap)
    exact.model.minimize(exact.objectives[name])
    nearest = stage.best or stage.archive.best(["unassigned"], {})
    if nearest and name != MOVES:  # there the LP is the better guide
        exact.hint(tour.owners_of(nearest.plan))
    solver.parameters.max_deterministic_time = effort
    solver.parameters.cp_model_probing_level = 0
    status = solve_within(stage, solver, exact.model, lambda v: stage.offer(tour.plan(cliques.read(v))), bounds.append)
    return caps[name] + 1 if status == cp_model.INFEASIBLE else max(bounds)


def prove(tour: IndexedTour, stage: Stage, effort: float, seed: int) -> None:
    """Solve the whole model, with the ladders if the LP is of use."""
    caps, cliques, by_lp = stage.wanted, CliqueModel.whole(tour), suits_lp(stage)
    if by_lp:
        add_ladders(cliques)
    solver = lp_solver(seed) if by_lp else new_solver(seed=seed)
    stage.prove(_solve(stage, cliques, caps, stage.objective, effort, solver), objective=stage.objective)


def bound_on_tasks(tour: IndexedTour, stage: Stage, objective: str, tasks: Flags, effort: float) -> int:
    """Record and return a bound on `unassigned` or `moves`: what some tasks must cost even with the others gone."""
    tasks, wanted = tour.whole_bundles(tasks), stage.wanted
    caps = {name: wanted[name] for name in ("unassigned", objective)}
    cliques = CliqueModel(tour, tour.able & tasks[:, None], tour.pinned_owners, tasks)
    add_ladders(cliques)
    bound = _solve(stage, cliques, caps, objective, effort, lp_solver(0))
    stage.archive.rule_out(caps | {objective: min(bound - 1, caps[objective])})
    return bound


def open_minutes(tour: IndexedTour, stage: Stage, tasks: Flags, effort: float) -> list[int] | None:
    """List every total of minutes that the open places can have, if some tasks alone use up the cap on `unassigned`.

    None if they need not, or if the totals are too many or too hard to list.
    """
    tasks, cap = tour.whole_bundles(tasks), stage.caps["unassigned"]
    cliques = CliqueModel(tour, tour.able & tasks[:, None], tour.pinned_owners, tasks)
    add_ladders(cliques)
    minutes = {column: int(tour.minutes[task]) for task, column in cliques.lacking.items()}
    total = cliques.program.total(minutes, int(tour.minutes @ tour.place_counts))
    cliques.program.limit(cliques.objectives["unassigned"], cap)
    exact, totals = ExactModel(cliques), list[int]()
    exact.model.minimize(exact.objectives["unassigned"])
    while len(totals) < AUTO.most_open_totals and effort > 0 and stage.remaining:
        solver = lp_solver(0)
        solver.parameters.max_deterministic_time = effort
        status = solve_within(stage, solver, exact.model)
        if status == cp_model.INFEASIBLE:
            return totals
        if status != cp_model.OPTIMAL or solver.value(exact.objectives["unassigned"]) < cap:
            return None
        totals.append(solver.value(exact.columns[total]))
        exact.model.add(exact.columns[total] != totals[-1])
        effort -= solver.deterministic_time
    return None


def solve_part(
    tour: IndexedTour, stage: Stage, owners: Ints, tasks: Flags, people: Flags, effort: float, seed: int
) -> None:
    """Give out again what some people have of some tasks, with those tasks' open places. It proves nothing."""
    freed = tour.whole_bundles(tasks)[tour.task_at] & ((owners == NOBODY) | people[owners])
    solve_places(tour, stage, owners, freed & (tour.pinned_owners == NOBODY), people, effort, seed)


def solve_places(
    tour: IndexedTour, stage: Stage, owners: Ints, freed: Flags, people: Flags, effort: float, seed: int
) -> int:
    """Give out some places again, among some people. Return a bound on the plans that keep all the other places."""
    kept = np.where(freed, NOBODY, owners)
    choices = tour.able & people & np.isin(np.arange(len(tour)), tour.task_at[freed])[:, None]
    if not choices.any() or not stage.remaining:
        return 0
    cliques = CliqueModel(tour, choices, kept, np.ones(len(tour), bool))
    solver = lp_solver(seed) if stage.objective == MOVES else new_solver(seed=seed)
    return _solve(stage, cliques, stage.wanted, stage.objective, effort, solver)


def improve_a_part(tour: IndexedTour, stage: Stage, owners: Ints, draw: random.Random, effort: float) -> None:
    """Solve again a few people's week, or one day's tasks, around what is worst."""
    if not len(tour):
        return
    open_tasks, everybody = tour.open_tasks(owners).tolist(), range(len(tour.people))
    if open_tasks and (stage.objective == "unassigned" or not stage.best):
        focus = draw.choice(open_tasks)
        wanted = np.flatnonzero(tour.able[focus]).tolist()
    else:
        focus, gaps = draw.randrange(len(tour)), tour.gaps(owners)
        wanted = [int(gaps.argmin()), int(gaps.argmax())]
    days = tour.day[: len(tour)]
    if draw.random() < 0.5:
        tasks = days == days[focus]
        count = max(2, AUTO.part_size // int(tasks.sum()))
    else:
        tasks, count = abs(days - days[focus]) < 7, AUTO.part_people
    order = dict.fromkeys([*draw.sample(wanted, min(len(wanted), count - 1)), *draw.sample(everybody, len(everybody))])
    solve_part(tour, stage, owners, tasks, np.isin(everybody, list(order)[:count]), effort, draw.randrange(1000))
