"""An LP relaxation as a global constraint: demandCover and demandIntervalCover are this, on two LPs."""

import numpy as np
from numpy.typing import ArrayLike

from formulations.modelling.relaxation import LinkedLp
from hybrid.kernel.solver import Solver
from relaxations.lp import TOLERANCE, Clock, Floats, Ints, LpStatus


class LpConstraint:
    """Fails a node whose LP is infeasible or above the objective's upper bound, and filters by reduced costs.

    Both are one step. The duals give an inequality whose weights are the reduced costs; the kernel fails on
    it or filters by it, and reads it again whenever it must explain what it did.

    `wakes` are the terms whose rise calls for a solve. The `unfiltered` columns only supply bounds, which
    leaves the inequality valid at this node alone, so a solver that learns cannot have any.
    """

    def __init__(
        self,
        solver: Solver,
        linked: LinkedLp,
        objective: int,
        wakes: Ints,
        *,
        filtering: bool = True,
        unfiltered: ArrayLike = (),
    ) -> None:
        self._solver, self.lp, self._objective, self._filtering = solver, linked.lp, objective, filtering
        # The objective's own column, if it has one, is bounded by the cut and not by the solver.
        bounded = linked.terms != objective
        self._columns, self._terms = linked.columns[bounded], linked.terms[bounded]
        self._in_cut = ~np.isin(self._terms, unfiltered)
        self._folded = np.setdiff1d(np.arange(len(linked.lp.costs)), self._columns[self._in_cut])
        self._solution: Floats | None = None  # of the linked columns, while it is optimal
        self._limit = 0
        self.values_filtered = 0
        solver.kernel.wakes[wakes] = 1
        solver.kernel.woken = 1

    def propagate(self, clock: Clock) -> LpStatus | None:
        """While the solver is paused. None if the last optimum still stands."""
        solver, lp = self._solver, self.lp
        solver.kernel.woken = 0
        lower, upper = solver.lower[self._terms], -solver.lower[self._terms ^ 1]
        limit = solver.bounds(self._objective)[1]
        if self._still_optimal(lower, upper, limit):
            return None
        lp.set_bounds(self._columns, lower, upper)
        status = lp.solve(clock, cutoff=limit + 0.001)
        self._solution, self._limit = None, limit
        if status is LpStatus.OPTIMAL:
            self._solution = lp.values[self._columns]
            solver.set_phase(self._terms, np.rint(self._solution))
        if status is not LpStatus.OPTIMAL or self._filtering or lp.objective > limit:
            self._apply_duals(status)
        return status

    def _still_optimal(self, lower: Ints, upper: Ints, limit: int) -> bool:
        lp, solution = self.lp, self._solution
        if solution is None or limit != self._limit:
            return False
        narrowed = (lower >= lp.lower[self._columns]) & (upper <= lp.upper[self._columns])
        return bool((narrowed & (solution >= lower - TOLERANCE) & (solution <= upper + TOLERANCE)).all())

    def _apply_duals(self, status: LpStatus) -> None:
        lp, solver = self.lp, self._solver
        scale, constant, weights, _ = lp.dual_cut(status)
        folded = weights[self._folded]
        constant += int(folded @ np.where(folded > 0, lp.lower[self._folded], lp.upper[self._folded]))
        self.values_filtered += solver.apply_cut(
            np.append(weights[self._columns[self._in_cut]], -scale),
            np.append(self._terms[self._in_cut], self._objective),
            -constant,
            filtering=self._filtering,
        )
        if solver.kernel.failed:
            self._solution = None
