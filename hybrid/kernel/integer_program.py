"""Exact search for a whole-number point of an LP, close above its bound.

Reduced costs leave a small core. With a variable for the slack of each row that has a dual, propagation alone decides
most cores; the LP joins in at the nodes when it does not. Both are many times faster here than a MIP solver.
"""

from collections.abc import Generator
from itertools import count, pairwise

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.relaxation import LinkedLp
from hybrid.kernel.lp_constraint import LpConstraint
from hybrid.kernel.solver import TIME_SLICE, Solver, Stop
from relaxations.lp import UNBOUNDED, Clock, Ints, LinearProgram, LpStatus
from relaxations.rounding import core_within

_WORK_ALONE = 150_000
_PAUSES_PER_SLICE = 30
_MOST_SLACK = 1 << 36  # far above any row's real slack, and within the kernel's bounds


def point_within(lp: LinearProgram, limit: int, clock: Clock) -> Generator[None, None, Ints | None]:
    """After a solve: a whole-number point whose objective is at most `limit`, or None if there is none.

    It yields between slices of work, and never returns undecided.
    """
    core = core_within(lp, limit)
    limit -= core.fixed_cost
    if not len(core.columns):
        return core.fixed if limit >= 0 and lp.admits(core.fixed) else None
    status = core.lp.solve(clock)
    if core.lp.bound(status) > limit:
        return None
    model, terms = _model_of(core.lp, limit)
    solver = Solver(model)
    values = core.lp.values if status is LpStatus.OPTIMAL else core.lp.lower
    solver.set_phase(terms, np.rint(values))
    solver.branch_on(terms, activity=values / 100)
    solver.kernel.branching.saves_phase = 1
    stop = solver.search(_WORK_ALONE)
    if stop is Stop.SPENT:
        solver.kernel.branching.saves_phase = 0
        solver.restart()
        linked = LinkedLp(core.lp, np.arange(len(terms)), terms, dict)
        constraint = LpConstraint(solver, linked, model.budget, np.concatenate([terms, terms ^ 1]))
        pauses = count(1)
        while (stop := solver.search(TIME_SLICE)) in (Stop.SPENT, Stop.PAUSED):
            if stop is Stop.PAUSED:
                constraint.propagate(clock)
            if stop is Stop.SPENT or next(pauses) % _PAUSES_PER_SLICE == 0:
                yield
    return core.expand(solver.lower[terms]) if stop is Stop.SOLVED else None


def _model_of(lp: LinearProgram, limit: int) -> tuple[ConstraintModel, Ints]:
    model, cut = ConstraintModel(), lp.dual_cut(LpStatus.OPTIMAL)
    terms = np.array(list(map(model.integer, lp.lower.tolist(), lp.upper.tolist())), np.int64)
    model.budget = model.integer(limit, limit)
    gap = cut.scale * limit - cut.least(lp.lower, lp.upper)
    priced = list(zip(cut.weights.tolist(), terms.tolist(), strict=True))
    rows, columns, coefficients = lp.entries
    entries = list(zip(coefficients.tolist(), terms[columns].tolist(), strict=True))
    spans = pairwise(np.searchsorted(rows, np.arange(lp.row_count + 1)).tolist())
    for (first, end), low, high, price in zip(
        spans, lp.low.tolist(), lp.high.tolist(), cut.multipliers.tolist(), strict=True
    ):
        row = entries[first:end]
        if price:
            slack = model.integer(0, min(gap // abs(price), _MOST_SLACK))
            model.sum_equals([*row, (-1 if price > 0 else 1, slack)], low if price > 0 else high)
            priced.append((abs(price), slack))
        if low > -UNBOUNDED and price <= 0:
            model.sum_at_least(row, low)
        if high < UNBOUNDED and price >= 0:
            model.sum_at_most(row, high)
    # With the slacks in it, the cut equals the scaled objective.
    model.sum_at_most(priced, cut.scale * limit - cut.constant)
    return model, terms
