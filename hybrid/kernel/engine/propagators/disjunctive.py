"""The disjunctive constraint: tasks that run one at a time.

Rule: overload checking and edge finding (Carlier and Pinson, 1989), in quadratic time. It is written for heads.
Tails are the heads of the mirrored machine, where a task starts at minus its end.
Explanation, built eagerly: the tasks of the set lie inside the widest window that is still too short for them.
"""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import at_least, at_most, minus, value_of
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import Store
from hybrid.kernel.engine.trail import add_antecedent, begin_reason, deduce, fail, upper
from hybrid.native import Ints, Struct, compiled

NEVER = -(1 << 60)


class Disjunctives(Struct):
    """The tasks of all machines, and work arrays for one machine, by falling head."""

    first: Ints  # by machine, into `start` and `duration`
    start: Ints
    duration: Ints
    by_head: Ints  # each machine's tasks by falling head, forwards and then mirrored; kept nearly sorted
    head: Ints
    deadline: Ints
    length: Ints
    term: Ints
    load: Ints


def allocate(model: ConstraintModel, kind: int, watches: Watches) -> Disjunctives:
    """Lay out the model's disjunctive constraints."""
    sizes = [len(tasks) for tasks in model.disjunctives]
    m = Disjunctives(first=np.cumsum([0, *sizes]), by_head=np.tile(np.arange(sum(sizes)), 2))
    m.start, m.duration = np.array([task for tasks in model.disjunctives for task in tasks], np.int64).reshape(-1, 2).T
    m.head, m.deadline, m.length, m.term, m.load = np.zeros((5, max(sizes, default=0)), np.int64)
    for index, tasks in enumerate(model.disjunctives):
        watches.add_both_bounds(kind, index, [task.start for task in tasks])
    return m


@compiled
def _gather(k: Store, m: Disjunctives, machine: int, mirrored: int) -> int:
    """Copy the machine's tasks to the work arrays, by falling head, and count them."""
    count = m.first[machine + 1] - m.first[machine]
    order = m.first[machine] + mirrored * len(m.start)
    for i in range(count):
        task = m.by_head[order + i]
        term, length = m.start[task] ^ mirrored, m.duration[task]
        head = k.lower[term] - mirrored * length
        at = i
        while at and m.head[at - 1] < head:
            m.head[at], m.by_head[order + at] = m.head[at - 1], m.by_head[order + at - 1]
            at -= 1
        m.head[at], m.by_head[order + at] = head, task
    for i in range(count):
        task = m.by_head[order + i]
        m.term[i], m.length[i] = m.start[task] ^ mirrored, m.duration[task]
        m.deadline[i] = upper(k, m.term[i]) + (1 - mirrored) * m.length[i]
    return count


@compiled
def _head_at_least(m: Disjunctives, i: int, time: int) -> int:
    term = m.term[i]
    return at_least(term, time + (term & 1) * m.length[i])


@compiled
def _deadline_at_most(m: Disjunctives, i: int, time: int) -> int:
    term = m.term[i]
    return at_most(term, time - (minus(term) & 1) * m.length[i])


@compiled
def _add_window(k: Store, m: Disjunctives, first: int, last: int, deadline: int, opens: int, closes: int) -> None:
    """The antecedents of tasks `first..last` that are due by `deadline` lying between `opens` and `closes`."""
    for i in range(first, last + 1):
        if m.deadline[i] <= deadline:
            add_antecedent(k, _head_at_least(m, i, opens))
            add_antecedent(k, _deadline_at_most(m, i, closes))


@compiled
def _push_after(k: Store, m: Disjunctives, task: int, last: int, deadline: int) -> None:
    """`task` cannot fit among those up to `last` that are due by `deadline`, so it follows them all."""
    finish, block = NEVER, 0
    for i in range(last + 1):
        if m.deadline[i] <= deadline and m.head[i] + m.load[i] > finish:
            finish, block = m.head[i] + m.load[i], i
    raised = value_of(_head_at_least(m, task, finish))
    if k.lower[m.term[task]] >= raised:
        return
    opens = min(m.head[last], m.head[task])
    closes = opens + m.load[last] + m.length[task] - 1
    begin_reason(k)
    add_antecedent(k, _head_at_least(m, task, opens))
    _add_window(k, m, 0, block, deadline, m.head[block], closes)
    _add_window(k, m, block + 1, last, deadline, opens, closes)
    deduce(k, m.term[task], raised)


@compiled
def _find_edges(k: Store, m: Disjunctives, count: int, deadline: int) -> None:
    """Weigh the tasks due by `deadline` against each task that is not."""
    load, finish, longest = 0, NEVER, 0
    for i in range(count):
        if m.deadline[i] <= deadline:
            load += m.length[i]
            finish = max(finish, m.head[i] + load)
            if finish > deadline:
                fail(k)
                _add_window(k, m, 0, i, deadline, m.head[i], finish - 1)
                return
        else:
            longest = max(longest, m.length[i])
        m.load[i] = load
    if finish + longest <= deadline:
        return
    fullest, fullest_finish = 0, NEVER
    for i in range(count - 1, -1, -1):
        if m.deadline[i] <= deadline:
            if m.head[i] + m.load[i] >= fullest_finish:
                fullest, fullest_finish = i, m.head[i] + m.load[i]
        elif m.head[i] < finish:
            if fullest_finish + m.length[i] > deadline:
                _push_after(k, m, i, fullest, deadline)
            elif m.load[i] and m.head[i] + m.load[i] + m.length[i] > deadline:
                _push_after(k, m, i, i, deadline)
            if k.failed:
                return


@compiled
def propagate(k: Store, m: Disjunctives, machine: int) -> None:
    """Check and filter one machine, from both ends."""
    for mirrored in range(2):
        count = _gather(k, m, machine, mirrored)
        k.work += count * count >> 3
        for i in range(count):
            _find_edges(k, m, count, m.deadline[i])
            if k.failed:
                return
