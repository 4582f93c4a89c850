"""The cheapest point that lies outside some boxes, by CP-SAT."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from relaxations.lp import Clock, Ints

Price = Callable[[int], Fraction]  # of a number of steps; it rises

_LARGEST_SUM = 2**50


class OutOfTimeError(Exception):
    """The clock ran out before the cheapest point was proven."""

    pass


def cheapest_point(prices: Sequence[Price], tops: Ints, boxes: Ints, taken: Ints, clock: Clock) -> Ints | None:
    """A point up to `tops` that exceeds each box on some axis, and is below each `taken` point on some axis."""
    escapes = boxes < tops
    if not escapes.any(axis=1).all() or (tops < 0).any():
        return None
    forced = np.where(escapes & (escapes.sum(axis=1, keepdims=True) == 1), boxes + 1, 0).max(axis=0, initial=0)
    if (forced >= taken).all(axis=1).any():
        return None
    pending = boxes[(forced <= boxes).all(axis=1)]
    return _solved(prices, forced, tops, pending, taken, clock) if len(pending) else forced


def _solved(prices: Sequence[Price], lows: Ints, tops: Ints, boxes: Ints, taken: Ints, clock: Clock) -> Ints | None:
    from ortools.sat.python import cp_model

    from hybrid.backends.cp_sat import new_solver, solve_within

    model, rises = cp_model.CpModel(), []
    reaches: list[dict[int, cp_model.IntVar]] = []  # by axis and value
    for price, low, top, sides in zip(prices, lows.tolist(), tops.tolist(), boxes.T.tolist(), strict=True):
        reaches.append({value: model.new_bool_var("") for value in sorted({side + 1 for side in sides if side < top})})
        below = low
        for value, reached in reaches[-1].items():
            rises.append((price(value) - price(below), reached))
            if below != low:
                model.add_implication(reached, reaches[-1][below])
            below = value
    for box in boxes.tolist():
        model.add_bool_or(axis[side + 1] for axis, side in zip(reaches, box, strict=True) if side + 1 in axis)
    for point in taken.tolist():
        needed = [(axis, value) for axis, value, low in zip(reaches, point, lows.tolist(), strict=True) if value > low]
        firsts = [next((axis[level] for level in axis if level >= value), None) for axis, value in needed]
        if all(first is not None for first in firsts):
            model.add_bool_or(~first for first in firsts if first is not None)
    scale = Fraction(math.lcm(*(rise.denominator for rise, _ in rises)))
    scale = min(scale, _LARGEST_SUM / (sum(rise for rise, _ in rises) + Fraction(1, _LARGEST_SUM)))
    model.minimize(sum(max(1, round(rise * scale)) * reached for rise, reached in rises))
    solver = new_solver()
    solver.parameters.linearization_level, solver.parameters.cp_model_presolve = 2, False
    status = solve_within(clock, solver, model)
    if status == cp_model.INFEASIBLE:
        return None
    if status != cp_model.OPTIMAL:
        raise OutOfTimeError
    chosen = ([value for value, reached in axis.items() if solver.value(reached)] for axis in reaches)
    return np.array([max(values, default=low) for values, low in zip(chosen, lows.tolist(), strict=True)], np.int64)
