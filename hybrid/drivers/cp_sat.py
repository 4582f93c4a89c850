"""Runs any OR-Tools model as a stage."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hybrid.drivers.stage import Stage
from relaxations.lp import TOLERANCE, Ints

_POLL_SECONDS = 0.02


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
    """`objectives` are expressions in steps; `read_plan` takes the values of all variables."""
    for name, cap in stage.wanted.items():
        model.add(objectives[name] <= cap)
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
    offerer, done = _Offerer(stage, read_plan), threading.Event()
    watcher = threading.Thread(target=_stop_with_stage, args=(stage, solver, done))
    watcher.start()
    try:
        status = solver.solve(model, offerer)
    finally:
        done.set()
        watcher.join()
    if offerer.error:
        raise offerer.error
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    if status == cp_model.INFEASIBLE:
        stage.exhaust()
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        _prove(stage, solver.best_objective_bound)


def _prove(stage: Stage, bound: float) -> None:
    if math.isfinite(bound):
        stage.prove(math.ceil(bound - TOLERANCE))


def _stop_with_stage(stage: Stage, solver: cp_model.CpSolver, done: threading.Event) -> None:
    while not done.wait(_POLL_SECONDS):
        if not stage.remaining:
            solver.stop_search()
