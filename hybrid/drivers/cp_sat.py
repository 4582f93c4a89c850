"""Runs any OR-Tools model as a stage."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hybrid.drivers.ledger import BLEND
from hybrid.drivers.stage import Stage
from hybrid.drivers.watcher import stopped_by
from relaxations.lp import TOLERANCE, Ints


class _Offerer(cp_model.CpSolverSolutionCallback):
    def __init__(self, stage: Stage, read_plan: Callable[[Ints], Any]) -> None:
        super().__init__()
        self._stage, self._read_plan = stage, read_plan
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._stage.offer(self._read_plan(np.array(self.response_proto.solution, np.int64)))
        except Exception as error:  # noqa: BLE001 - it must not unwind through the solver's threads
            self.error = error
            self._stage.abandon()


def minimise_with_cp_sat(
    stage: Stage,
    model: cp_model.CpModel,
    objectives: dict[str, Any],
    read_plan: Callable[[Ints], Any],
    subsolvers: Sequence[str] = (),
) -> None:
    """`objectives` are expressions in steps, for those that the stage involves; `read_plan` takes all values."""
    if stage.ledger.blend and stage.involves(BLEND):
        objectives = objectives | {BLEND: sum(weight * objectives[name] for name, weight in stage.ledger.blend.items())}
    for name, expression in objectives.items():
        model.add(expression <= stage.wanted[name])
    if guided := stage.objective in objectives:
        model.add(objectives[stage.objective] >= stage.bound)
        model.minimize(objectives[stage.objective])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = stage.budget.threads
    solver.parameters.random_seed = stage.budget.seed
    solver.parameters.catch_sigint_signal = False  # its handler would not restore Python's
    solver.parameters.subsolvers.extend(subsolvers)
    if stage.budget.threads == 1 and "max_lp" in subsolvers:
        solver.parameters.linearization_level = 2
    solver.best_bound_callback = lambda bound: _prove(stage, bound)
    offerer = _Offerer(stage, read_plan)
    with stopped_by(stage, solver.stop_search):
        status = solver.solve(model, offerer)
    if offerer.error:
        raise offerer.error
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    if status == cp_model.INFEASIBLE:
        stage.exhaust()
    elif guided and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        _prove(stage, solver.best_objective_bound)


def _prove(stage: Stage, bound: float) -> None:
    if math.isfinite(bound):
        stage.prove(math.ceil(bound - TOLERANCE))
