"""The exact model on the whole tour, on a part of it for a better plan, or on some of its tasks for a bound."""

import random

import numpy as np
from ortools.sat.python import cp_model

from formulations.tour.cliques import CliqueModel
from formulations.tour.cp_sat import ExactModel
from formulations.tour.indexed import NOBODY, Flags, IndexedTour
from formulations.tour.ladders import add_ladders
from formulations.tour.problem import Tour
from hybrid.backends.cp_sat import lp_solver, minimise_with_cp_sat, new_solver, solve_within
from hybrid.search.archive import Caps
from hybrid.search.stage import Stage
from hybrid.tour.sizes import require_size
from relaxations.lp import Ints

_MOST_CHOICES = 600_000
_FEW_PEOPLE = 5
_MOST_IN_A_PART = 1500  # choices


class CpSat:
    def __init__(self, tour: Tour) -> None:
        self._tour = IndexedTour(tour)
        require_size(self._tour, _MOST_CHOICES)

    def minimise(self, stage: Stage) -> None:
        tour = self._tour
        if tour.precheck:
            stage.prove_infeasible(tour.precheck)
            return
        stage.offer(tour.plan(tour.fixed))
        if stage.remaining:
            exact = ExactModel(cliques := CliqueModel.whole(tour))
            if stage.best and stage.best.plan.given:
                exact.hint(tour.owners_of(stage.best.plan))
            minimise_with_cp_sat(stage, exact.model, exact.objectives, lambda values: tour.plan(cliques.read(values)))


def _solve(
    stage: Stage, cliques: CliqueModel, objective: str, caps: Caps, effort: float, solver: cp_model.CpSolver
) -> float:
    """Offer the plans found within the caps, and return a bound. `effort` is CP-SAT's repeatable measure of time."""
    tour, exact, bounds = cliques.tour, ExactModel(cliques), [0]
    for name, cap in caps.items():
        exact.model.add(exact.objectives[name] <= cap)
    exact.model.minimize(exact.objectives[objective])
    if nearest := stage.best or stage.archive.best(["unassigned"], {}):
        exact.hint(tour.owners_of(nearest.plan))
    solver.parameters.max_deterministic_time, solver.parameters.cp_model_probing_level = effort, 0
    status = solve_within(stage, solver, exact.model, lambda v: stage.offer(tour.plan(cliques.read(v))), bounds.append)
    return caps[objective] + 1 if status == cp_model.INFEASIBLE else max(bounds)


def prove(tour: IndexedTour, stage: Stage, effort: float, seed: int) -> None:
    """The LP says little about the equity, so that search goes without the ladders."""
    cliques, by_lp = CliqueModel.whole(tour), stage.objective != "equity"
    if by_lp:
        add_ladders(cliques)
    solver = lp_solver(seed) if by_lp else new_solver(seed=seed)
    stage.prove(_solve(stage, cliques, stage.objective, stage.wanted, effort, solver))


def bound_unassigned(tour: IndexedTour, stage: Stage, tasks: Flags, effort: float) -> None:
    """What these tasks must leave over even with the others gone. The bound holds whatever the other caps."""
    hopeless, caps = ~tour.able.any(axis=1), {"unassigned": stage.wanted["unassigned"]}
    add_ladders(cliques := CliqueModel(tour, tour.able & tasks[:, None], tour.fixed[: len(tour)], tasks | hopeless))
    stage.archive.rule_out({"unassigned": int(_solve(stage, cliques, "unassigned", caps, effort, lp_solver(0))) - 1})


def improve_a_part(tour: IndexedTour, stage: Stage, owners: Ints, draw: random.Random, effort: float) -> None:
    """Solve again a few people's weeks, or one day's tasks, around what is worst."""
    left, people = np.flatnonzero((owners == NOBODY) & tour.able.any(axis=1)), range(len(tour.people))
    given = owners != NOBODY
    gaps = np.bincount(owners[given], tour.minutes[given], len(people)) - tour.target
    if len(left) and (stage.objective == "unassigned" or not stage.best):
        focus = draw.choice(left.tolist())
        wanted = np.flatnonzero(tour.able[focus]).tolist()
    else:
        focus, wanted = draw.randrange(len(tour)), [int(gaps.argmin()), int(gaps.argmax())]
    by_day = draw.random() < 0.5
    in_day = tour.day[: len(tour)] == tour.day[focus] if by_day else np.ones(len(tour), bool)
    count = _MOST_IN_A_PART // max(1, int(in_day.sum())) if by_day else _FEW_PEOPLE
    order = dict.fromkeys([*draw.sample(wanted, min(len(wanted), count - 1 or 1)), *draw.sample(people, len(people))])
    chosen = np.isin(people, list(order)[: max(2, count)])
    choices = tour.able & chosen & (in_day & (~given | chosen[owners]))[:, None]
    if choices.any():
        cliques = CliqueModel(tour, choices, owners, np.ones(len(tour), bool))
        _solve(stage, cliques, stage.objective, stage.wanted, effort, new_solver(seed=draw.randrange(1000)))
