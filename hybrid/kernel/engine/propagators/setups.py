"""Sequence-dependent set-ups, exact without the triangle inequality.

Rule: a task's set-up is at least the shortest of those from the tasks that can still come directly before it. Once
the order is decided only one can, so the bound is then exact.
Explanation, built eagerly: for each task with a shorter set-up, that it is not earlier or that another lies between.
"""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import TERM_MASK, at_least, negated
from hybrid.kernel.engine.capacity_profile import packed
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import NONE, Store
from hybrid.kernel.engine.trail import add_antecedent, begin_reason, deduce, holds, refuted
from hybrid.native import Ints, Struct, compiled, ints


class Setups(Struct):
    """The set-ups of all machines. A table has a row for each task and a column for each that may precede it.

    The last column stands for the machine's initial state.
    """

    first: Ints  # by machine, its first task
    present: Ints  # by task
    length: Ints
    first_cell: Ints  # by machine, into the tables
    earlier: Ints  # a table of literals
    time: Ints  # a table of set-up times
    by_time: Ints  # a table of columns, each row by rising set-up time
    known: Ints  # a work array: the tasks that are known to be earlier


def allocate(model: ConstraintModel, kind: int, watches: Watches) -> Setups:
    """Lay out the model's set-ups."""
    machines = model.setups
    s = Setups(
        first=np.cumsum([0, *(len(machine.present) for machine in machines)]),
        present=[literal for machine in machines for literal in machine.present],
        length=[term for machine in machines for term in machine.lengths],
        known=ints(max((len(machine.present) for machine in machines), default=0)),
    )
    s.first_cell, s.time = packed([machine.times.T for machine in machines])
    _, s.by_time = packed([np.argsort(machine.times.T, axis=1, kind="stable") for machine in machines])
    _, s.earlier = packed([np.vstack([machine.earlier, machine.present]).T for machine in machines])
    for index, machine in enumerate(machines):
        watches.add_both_bounds(kind, index, np.append(machine.earlier, machine.present) & TERM_MASK)
    return s


@compiled
def _task_between(k: Store, s: Setups, cell: int, count: int, known: int, before: int) -> int:
    """One of the known earlier tasks that comes after `before`, or NONE."""
    for i in range(known):
        if holds(k, s.earlier[cell + s.known[i] * (count + 1) + before]) or before == count:
            return s.known[i]
    return NONE


@compiled
def _bound_setup(k: Store, s: Setups, machine: int, task: int) -> None:
    """Raise the set-up of a task that is present to the shortest that it can still have."""
    count, cell = s.first[machine + 1] - s.first[machine], s.first_cell[machine]
    row, length = cell + task * (count + 1), s.length[s.first[machine] + task]
    if k.lower[length] >= s.time[row + s.by_time[row + count]]:
        return
    known = 0
    for other in range(count):
        if holds(k, s.earlier[row + other]):
            s.known[known] = other
            known += 1
    shortest = 0
    for rank in range(count + 1):
        before = s.by_time[row + rank]
        shortest = s.time[row + before]
        if not refuted(k, s.earlier[row + before]) and _task_between(k, s, cell, count, known, before) == NONE:
            break
    if shortest <= k.lower[length]:
        return
    begin_reason(k)
    add_antecedent(k, s.present[s.first[machine] + task])
    for before in range(count + 1):
        if s.time[row + before] >= shortest:
            continue
        if refuted(k, s.earlier[row + before]):
            add_antecedent(k, negated(s.earlier[row + before]))
            continue
        between = _task_between(k, s, cell, count, known, before)
        add_antecedent(k, s.earlier[row + between])
        if before < count:
            add_antecedent(k, s.earlier[cell + between * (count + 1) + before])
    deduce(k, at_least(length, shortest))


@compiled
def propagate(k: Store, s: Setups, machine: int) -> None:
    """Bound the set-ups of one machine."""
    count = s.first[machine + 1] - s.first[machine]
    k.work += count * count >> 5
    for task in range(count):
        if holds(k, s.present[s.first[machine] + task]):
            _bound_setup(k, s, machine, task)
            if k.failed:
                return
