"""An integer program in CP-SAT, which takes no lazy rule: it is solved again whenever its best solution breaks one.

With the whole LP at every node and no cuts, it finds whole flows in large graphs several times faster than SCIP.
"""

import math

from ortools.sat.python import cp_model

from formulations.modelling.cp_sat import add_row, load
from formulations.modelling.integer_program import IntegerProgram, Row
from hybrid.backends.cp_sat import lp_solver, solve_within
from hybrid.backends.lazy import LazyRule, Listener, whole_bound
from relaxations.lp import Ints

_MOST_ROUNDS = 8


def minimise_lazily(
    program: IntegerProgram, objective: int, rule: LazyRule, listener: Listener, seed: int, *, any_will_do: bool
) -> bool:
    """False if it gave up, because the rule is what makes this program hard."""
    model, variables = load(program)
    best: list[int] = []
    broken: list[list[Row]] = []  # the alternatives to each solution since the last that kept the rule

    def receive(solution: Ints) -> None:
        values = solution.tolist()
        if rule.holds(values.__getitem__):
            broken.clear()
            listener.found(values)
            best.append(values[objective])
        else:
            broken.append(rule.alternatives(values.__getitem__))

    def bounded(bound: float) -> None:
        """A later round looks only below the best solution."""
        listener.bounded(min([bound, *best]))

    model.minimize(variables[objective])
    for _ in range(_MOST_ROUNDS):
        solver = lp_solver(seed)
        solver.parameters.stop_after_first_solution = any_will_do
        status = solve_within(listener, solver, model, receive, bounded)
        if status == cp_model.INFEASIBLE:
            bounded(math.inf)
        if status == cp_model.INFEASIBLE or not listener.remaining:
            return True
        if not broken:
            return status == cp_model.OPTIMAL
        model.add(variables[objective] >= whole_bound(solver.best_objective_bound))
        for value in best[-1:]:
            model.add(variables[objective] < value)
        while broken:
            choices = [(model.new_bool_var(""), row) for row in broken.pop()]
            model.add_bool_or(chosen for chosen, _ in choices)
            for chosen, row in choices:
                add_row(model, variables, row).only_enforce_if(chosen)
    return False
