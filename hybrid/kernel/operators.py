"""The kernel's memory for the preemptive no-overlap constraints."""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import TERM_MASK
from hybrid.kernel.engine.state import Calendars, Operators
from hybrid.native import Ints, ints
from relaxations.capacity import capacity_table

_WORK_ARRAYS = (
    *("item", "opener", "closer", "length", "head", "soonest", "due", "head_stretch", "soonest_stretch"),
    *("room", "load", "earlier", "done_at_head", "done_at_due", "head_before", "due_before"),
)


def _packed(arrays: list[Ints]) -> tuple[Ints, Ints]:
    """Where each array begins, and all of them end to end."""
    return np.cumsum([0, *(array.size for array in arrays)]), np.concatenate([ints(0), *(a.ravel() for a in arrays)])


def operators_of(model: ConstraintModel) -> Operators:
    sizes = [len(operator.windows) for operator in model.operators]
    windows = np.array([window for operator in model.operators for window in operator.windows], np.int64).reshape(-1, 4)
    o = Operators(first=np.cumsum([0, *sizes]), by_head=np.tile(np.arange(len(windows)), 2))
    o.start, o.end, o.duration, o.extra = windows.T
    o.first_order, o.orders = _packed(
        [square.T for each in model.operators for square in each.orders or (ints(0),) * 2]
    )
    # Variables of no operator report their changes to a spare one.
    o.of_variable, o.changed, o.unchecked = (
        ints(len(model.lower) // 2, len(sizes)),
        ints(len(sizes) + 1),
        ints(len(sizes) + 1),
    )
    o.of_variable[windows[:, [0, 1, 3]] >> 1] = np.repeat(np.arange(len(sizes)), sizes)[:, None]
    for index, operator in enumerate(model.operators):
        for square in operator.orders:
            o.of_variable[(square & TERM_MASK) >> 1] = index
    for name in _WORK_ARRAYS:
        setattr(o, name, ints(max(sizes, default=0)))
    widest = max((len(each.windows) for each in model.operators if each.limits or each.rolling), default=0)
    o.rooms, o.loads = ints(widest**2), ints(widest**2)
    return o


def calendars_of(model: ConstraintModel) -> Calendars:
    tables = [capacity_table(operator.limits) for operator in model.operators]
    rules = [operator.rolling for operator in model.operators for _ in range(2)]
    c = Calendars(limited=np.repeat([bool(each.limits or each.rolling) for each in model.operators], 2))
    c.first_time, c.times = _packed([side for times, _ in tables for side in (times, -times[::-1])])
    c.first_cell, c.cells = _packed([side for _, cells in tables for side in (cells, cells[::-1, ::-1].T)])
    c.first_rule = np.cumsum([0, *map(len, rules)])
    c.window, c.max_work = np.array([rule for mine in rules for rule in mine], np.int64).reshape(-1, 2).T
    return c
