"""Runs any OR-Tools model, by itself or as a stage."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from hybrid.backends.lazy import whole_bound
from hybrid.backends.watcher import stopped_by
from hybrid.search.archive import WEIGHTED_SUM
from hybrid.search.stage import Stage
from relaxations.lp import Clock, Ints

# CP-SAT 9.15 derives some cuts in floating point, where a product of two times near 10^8 is no longer exact. They have
# then cut off optimal plans. Its other reasoning is in whole numbers.
_LARGEST_FOR_CUTS = 10**6


class _Receiver(cp_model.CpSolverSolutionCallback):
    def __init__(self, clock: Clock, receive: Callable[[Ints], object]) -> None:
        super().__init__()
        self._clock, self._receive = clock, receive
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._receive(np.array(self.response_proto.solution, np.int64))
        except Exception as error:  # noqa: BLE001 - it must not unwind through the solver's threads
            self.error = error
        if self.error or not self._clock.remaining:
            self.stop_search()


def new_solver(*, threads: int = 1, seed: int = 0) -> cp_model.CpSolver:
    """A solver that leaves Ctrl-C to Python."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = threads, seed
    solver.parameters.catch_sigint_signal = False  # its handler would not restore Python's
    return solver


def lp_solver(seed: int) -> cp_model.CpSolver:
    """For a model whose LP is tight: all of it at every node, with no cuts and little presolving."""
    solver = new_solver(seed=seed)
    settings = solver.parameters
    settings.linearization_level, settings.add_lp_constraints_lazily, settings.cut_level = 2, False, 0
    settings.root_lp_iterations, settings.max_presolve_iterations = 100_000, 1
    settings.cp_model_probing_level = settings.symmetry_level = 0
    return solver


def solve_within(
    clock: Clock,
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    receive: Callable[[Ints], object] = lambda _: None,
    bounded: Callable[[int], object] = lambda _: None,
) -> cp_model.CpSolverStatus:
    """Solve until the clock runs out.

    `receive` takes the values of all variables in each solution, and `bounded` each bound on the objective.
    """

    def report(bound: float) -> None:
        if math.isfinite(bound) and model.has_objective():
            bounded(whole_bound(bound))

    if solver.parameters.cut_level and _has_large_numbers(model):
        solver.parameters.cut_level = 0
    solver.best_bound_callback = report
    receiver = _Receiver(clock, receive)
    with stopped_by(clock, solver.stop_search):
        status = solver.solve(model, receiver)
    if receiver.error:
        raise receiver.error
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        report(solver.best_objective_bound)
    return status


def _has_large_numbers(model: cp_model.CpModel) -> bool:
    """Whether a variable can take a value, or a fixed interval reach a time, at which cuts are not safe."""
    if any(abs(bound) > _LARGEST_FOR_CUTS for variable in model.proto.variables for bound in variable.domain):
        return True
    intervals = (constraint.interval for constraint in model.proto.constraints if constraint.has_interval())
    return any(abs(interval.end.offset) > _LARGEST_FOR_CUTS for interval in intervals)


def minimise_with_cp_sat(
    stage: Stage,
    model: cp_model.CpModel,
    objectives: dict[str, Any],
    read_plan: Callable[[Ints], Any],
    subsolvers: Sequence[str] = (),
) -> None:
    """Solve a stage on a model, offering each plan and proving each bound.

    `objectives` are expressions in steps, for those that the stage involves. `read_plan` takes all variables' values.
    """
    if stage.archive.sum_weights and stage.involves(WEIGHTED_SUM):
        objectives = objectives | {
            WEIGHTED_SUM: sum(weight * objectives[name] for name, weight in stage.archive.sum_weights.items())
        }
    for name, expression in objectives.items():
        model.add(expression <= stage.wanted[name])
    if stage.objective in objectives:
        model.add(objectives[stage.objective] >= stage.bound)
        model.minimize(objectives[stage.objective])
    solver = new_solver(threads=stage.budget.threads, seed=stage.budget.seed)
    solver.parameters.subsolvers.extend(subsolvers)
    if stage.budget.threads == 1 and "max_lp" in subsolvers:
        solver.parameters.linearization_level = 2
    bounded = partial(stage.prove, objective=stage.objective) if stage.objective in objectives else lambda _: None
    status = solve_within(stage, solver, model, lambda values: stage.offer(read_plan(values)), bounded)
    if status == cp_model.INFEASIBLE:
        stage.prove_infeasible()
