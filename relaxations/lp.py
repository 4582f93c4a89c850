"""A warm-started HiGHS LP with whole-number data, whose duals become exact inequalities."""

import math
from enum import Enum
from typing import NamedTuple, Protocol

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

UNBOUNDED = 1 << 50
TOLERANCE = 1e-6

# Duals with small denominators survive rounding to this grid, which keeps cuts sparse.
_FINEST_SCALE = 5040 * 256
_LARGEST_SUM = 2.0**58

# A solve looks at the clock between slices. Slices of iterations, unlike slices of time, are repeatable.
_ITERATIONS_PER_SLICE = 1000


class Clock(Protocol):
    """Tells long work when to stop."""

    @property
    def remaining(self) -> float:
        """Seconds left; 0 once the work should stop."""


class LpStatus(Enum):
    """How a solve ended."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    CUT_OFF = "cut off"  # the objective is above the cutoff; the duals show it
    UNDECIDED = "undecided"


class DualCut(NamedTuple):
    """`scale * objective >= constant + weights @ columns` wherever the rows hold. A scale of 0 is a Farkas proof.

    It is computed in whole numbers, so it is valid whatever the LP solver's rounding errors.
    """

    scale: int
    constant: int
    weights: Ints
    multipliers: Ints  # by row; the inequality gives away `abs(multiplier)` for each unit of a row's slack

    def least(self, lower: Ints, upper: Ints) -> int:
        """The least value of the right-hand side within these bounds on the columns."""
        return self.constant + int(self.weights @ np.where(self.weights > 0, lower, upper))


class LinearProgram:
    """Minimise `costs @ columns`, with bounded columns and rows `low <= sum <= high`."""

    def __init__(self) -> None:
        self._highs = _quiet_highs()
        self._highs.setOptionValue("presolve", "off")  # it would discard the basis
        self._highs.setOptionValue("solver", "simplex")
        self._highs.setOptionValue("simplex_iteration_limit", _ITERATIONS_PER_SLICE)
        self.costs, self.lower, self.upper, self.low, self.high = (np.zeros(0, np.int64) for _ in range(5))
        self.entries = np.zeros((3, 0), np.int64)  # row, column, coefficient
        self._widest, self._nudged = 1, False
        self._asks_for_one_thread = True
        self.solves = 0

    @property
    def row_count(self) -> int:
        """The number of rows."""
        return len(self.low)

    def add_columns(self, costs: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Return the new columns' indices."""
        new_costs, new_lower, new_upper = _vectors(costs, lower, upper)
        columns = np.arange(len(self.costs), len(self.costs) + len(new_costs))
        self.costs = np.concatenate([self.costs, new_costs])
        self.lower, self.upper = np.concatenate([self.lower, new_lower]), np.concatenate([self.upper, new_upper])
        self._widest = int(np.abs([new_lower, new_upper]).max(initial=self._widest))
        self._highs.addVars(len(columns), new_lower.astype(float), new_upper.astype(float))
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), new_costs.astype(float))
        return columns

    def add_rows(
        self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike, low: ArrayLike, high: ArrayLike
    ) -> Ints:
        """Add rows from their entries, numbered from 0, with one `low` and `high` each. Return their indices."""
        entries = np.stack(_vectors(rows, columns, coefficients))
        entries = entries[:, np.argsort(entries[0], kind="stable")]
        new_low, new_high = _vectors(low, high)
        count, first = len(new_low), self.row_count
        status = self._highs.addRows(
            count,
            np.where(new_low <= -UNBOUNDED, -np.inf, new_low),
            np.where(new_high >= UNBOUNDED, np.inf, new_high),
            entries.shape[1],
            np.searchsorted(entries[0], np.arange(count)).astype(np.int32),
            entries[1].astype(np.int32),
            entries[2].astype(float),
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the rows")
        entries[0] += first
        self.entries = np.concatenate([self.entries, entries], axis=1)
        self.low, self.high = np.concatenate([self.low, new_low]), np.concatenate([self.high, new_high])
        return np.arange(first, first + count)

    def set_costs(self, costs: Ints) -> None:
        """Replace every column's cost."""
        self.costs = costs.copy()
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs.astype(float))

    def set_bounds(self, columns: Ints, lower: Ints, upper: Ints) -> None:
        """Set these columns' bounds. Only those that differ are passed to HiGHS."""
        changed = (self.lower[columns] != lower) | (self.upper[columns] != upper) | self._nudged
        self._nudged = False
        columns, lower, upper = columns[changed], lower[changed], upper[changed]
        self.lower[columns], self.upper[columns] = lower, upper
        if len(columns):
            self._highs.changeColsBounds(
                len(columns), columns.astype(np.int32), lower.astype(float), upper.astype(float)
            )

    def nudge(self, columns: Ints, values: Floats) -> None:
        """Fix columns just off their bounds, until those are next set. It steers the choice among equal duals."""
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), values, values)
        self._nudged = True

    def row_sums(self, values: Ints) -> Ints:
        """Each row's sum at these values of the columns."""
        rows, columns, coefficients = self.entries
        sums = np.zeros(self.row_count, np.int64)
        np.add.at(sums, rows, coefficients * values[columns])
        return sums

    def admits(self, values: Ints) -> bool:
        """Whether these values keep every row."""
        sums = self.row_sums(values)
        return bool(((self.low <= sums) & (sums <= self.high)).all())

    def restricted(self, free: Ints, lower: Ints, upper: Ints, fixed: Ints) -> "LinearProgram":
        """A new LP on the `free` columns. The others stand at `fixed`, which is 0 for the free ones."""
        part = LinearProgram()
        position = np.full(len(self.costs), -1)
        position[free] = part.add_columns(self.costs[free], lower, upper)
        rows, columns, coefficients = self.entries[:, position[self.entries[1]] >= 0]
        used = self.row_sums(fixed)
        kept = (used < self.low) | (used > self.high)
        kept[rows] = True
        low = np.where(self.low > -UNBOUNDED, self.low - used, -UNBOUNDED)
        high = np.where(self.high < UNBOUNDED, self.high - used, UNBOUNDED)
        part.add_rows((np.cumsum(kept) - 1)[rows], position[columns], coefficients, low[kept], high[kept])
        return part

    def solve(self, clock: Clock, cutoff: float = math.inf) -> LpStatus:
        """Dual simplex from the last basis. It may stop as soon as the objective is known to exceed `cutoff`."""
        self.solves += 1
        self._highs.setOptionValue("objective_bound", float(cutoff))
        while (status := self.solve_slice()) is None:
            if not clock.remaining:
                return LpStatus.UNDECIDED
        return status

    def solve_by_barrier(self, clock: Clock) -> LpStatus:
        """From scratch, by interior points: a second on degenerate LPs where the simplex takes over 30."""
        self.solves += 1
        self._highs.setOptionValue("solver", "ipx")
        self._highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(not clock.remaining))
        try:
            return self.solve_slice() or LpStatus.UNDECIDED
        finally:
            self._highs.cbIpmInterrupt.clear()
            self._highs.setOptionValue("solver", "simplex")

    def solve_slice(self) -> LpStatus | None:
        """A bounded number of iterations. None if more are needed."""
        if not len(self.costs):  # HiGHS calls it empty, whatever its rows ask
            return LpStatus.OPTIMAL if self.admits(self.costs) else LpStatus.INFEASIBLE
        if self._highs.run() == highspy.HighsStatus.kError and self._asks_for_one_thread:
            # HiGHS keeps one pool of workers for each calling thread, and refuses to change its size.
            self._asks_for_one_thread = False
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        status = self._highs.getModelStatus()
        return None if status == highspy.HighsModelStatus.kIterationLimit else _STATUSES.get(status, LpStatus.UNDECIDED)

    @property
    def objective(self) -> float:
        """The objective's value at the last solve."""
        return float(self._highs.getObjectiveValue())

    @property
    def values(self) -> Floats:
        """The columns' values at the last solve."""
        return np.array(self._highs.getSolution().col_value)

    @property
    def reduced_costs(self) -> Floats:
        """The columns' reduced costs at the last solve."""
        return np.array(self._highs.getSolution().col_dual)

    @property
    def duals(self) -> Floats:
        """The rows' duals at the last solve."""
        return np.array(self._highs.getSolution().row_dual)

    def dual_cut(self, status: LpStatus) -> DualCut:
        """What the last solve's duals prove, or its ray if it was infeasible."""
        multipliers: Floats | None
        if not len(self.costs):
            multipliers, costs = (self.low > 0).astype(float) - (self.high < 0), self.costs
        elif status is LpStatus.INFEASIBLE:
            _, found, ray = self._highs.getDualRay()  # type: ignore[attr-defined]
            multipliers = np.array(ray) / max(np.abs(ray).max(initial=0), TOLERANCE) if found else None
            costs = np.zeros_like(self.costs)
        else:
            multipliers, costs = self.duals, self.costs
        if multipliers is None or len(multipliers) != self.row_count or not np.isfinite(multipliers).all():
            multipliers = np.zeros(self.row_count)
        sides = np.where(multipliers > 0, self.low, self.high)
        multipliers[np.abs(sides) >= UNBOUNDED] = 0
        rows, columns, coefficients = self.entries
        # The scale must leave room for the largest sum that the cut can reach within the columns' first bounds.
        size = np.abs(multipliers) @ np.abs(sides) + self._widest * (
            np.abs(costs).sum() + np.abs(multipliers[rows] * coefficients).sum()
        )
        scale = int(min(_FINEST_SCALE, _LARGEST_SUM / (size + 1)))
        whole = np.rint(multipliers * scale).astype(np.int64)
        weights = scale * costs
        np.subtract.at(weights, columns, whole[rows] * coefficients)
        return DualCut(0 if status is LpStatus.INFEASIBLE else scale, int(whole @ sides), weights, whole)

    def bound(self, status: LpStatus) -> float:
        """A proven lower bound on any whole-number solution: infinite if there is none."""
        cut = self.dual_cut(status)
        least = cut.least(self.lower, self.upper)
        if cut.scale:
            return -(-least // cut.scale)
        return math.inf if least > 0 else -math.inf


_STATUSES = {
    highspy.HighsModelStatus.kOptimal: LpStatus.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: LpStatus.INFEASIBLE,
    highspy.HighsModelStatus.kObjectiveBound: LpStatus.CUT_OFF,
}


def _quiet_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def _vectors(*values: ArrayLike) -> list[Ints]:
    return [np.array(v, np.int64).reshape(-1) for v in np.broadcast_arrays(*values)]
