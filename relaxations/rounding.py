"""From an LP towards whole numbers: a quick dive, and the small core that an exact search must look at."""

from typing import NamedTuple

import numpy as np

from relaxations.lp import TOLERANCE, Clock, Ints, LinearProgram, LpStatus


def dive(lp: LinearProgram, clock: Clock) -> Ints | None:
    """From an optimal basis, round up the surest columns and solve again until all are whole."""
    columns, lower, upper = np.arange(len(lp.costs)), lp.lower.copy(), lp.upper.copy()
    try:
        while clock.remaining:
            values = lp.values
            fraction = values - np.floor(values + TOLERANCE)
            open_count = np.count_nonzero(fraction > TOLERANCE)
            if not open_count:
                whole = np.rint(values).astype(np.int64)
                return whole if lp.admits(whole) else None
            # What is whole by now stays, which keeps the next solves short.
            lp.set_bounds(columns, np.maximum(lp.lower, np.floor(values + TOLERANCE).astype(np.int64)), lp.upper)
            surest = np.argsort(-fraction, kind="stable")[: 1 + open_count // 40]
            # Two columns above a half cannot be rivals for one place.
            surest = surest[: max(1, np.count_nonzero(fraction[surest] > 0.5 + TOLERANCE))]
            if not _round(lp, surest, np.ceil(values[surest]).astype(np.int64), clock):
                break
        return None
    finally:
        lp.set_bounds(columns, lower, upper)


def _round(lp: LinearProgram, columns: Ints, ceilings: Ints, clock: Clock) -> bool:
    """Round the columns up; failing that, round the first one down."""
    lower, upper = lp.lower[columns], lp.upper[columns]
    lp.set_bounds(columns, ceilings, upper)
    if lp.solve(clock) is LpStatus.OPTIMAL:
        return True
    upper[0] = ceilings[0] - 1
    lp.set_bounds(columns, lower, upper)
    return lp.solve(clock) is LpStatus.OPTIMAL


class Core(NamedTuple):
    """The columns that reduced costs leave free, as an LP of their own. The others stay at `fixed`."""

    lp: LinearProgram
    columns: Ints
    fixed: Ints
    fixed_cost: int

    def expand(self, values: Ints) -> Ints:
        whole = self.fixed.copy()
        whole[self.columns] = values
        return whole


def core_within(lp: LinearProgram, limit: int) -> Core:
    """After a solve: all whole-number points whose objective is at most `limit` lie in this core."""
    cut = lp.dual_cut(LpStatus.OPTIMAL)
    slack = min(max(0, cut.scale * limit - cut.least(lp.lower, lp.upper)), 1 << 62)
    reach = np.minimum(slack // np.maximum(np.abs(cut.weights), 1), lp.upper - lp.lower)
    lower = np.where(cut.weights < 0, lp.upper - reach, lp.lower)
    upper = np.where(cut.weights > 0, lp.lower + reach, lp.upper)
    free = np.flatnonzero(lower < upper)
    fixed = np.where(lower < upper, 0, lower)
    return Core(lp.restricted(free, lower[free], upper[free], fixed), free, fixed, int(lp.costs @ fixed))
