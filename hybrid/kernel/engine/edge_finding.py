"""Overload checking and edge finding on a machine, each deduction with its causes.

It is written for heads. Tails are the heads of the mirrored machine, where a task starts at minus its end.
"""

from formulations.modelling.literals import at_least, at_most, minus, value_of
from hybrid.kernel.engine.state import Kernel
from hybrid.kernel.engine.trail import add_cause, deduce_from_causes, fail, upper
from hybrid.native import compiled

NEVER = -(1 << 60)


@compiled
def _gather(k: Kernel, machine: int, mirrored: int) -> int:
    """Copy the machine's tasks to the work arrays, by falling head, and count them."""
    m = k.machines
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
        m.due[i] = upper(k, m.term[i]) + (1 - mirrored) * m.length[i]
    return count


@compiled
def _head_at_least(k: Kernel, i: int, time: int) -> int:
    term = k.machines.term[i]
    return at_least(term, time + (term & 1) * k.machines.length[i])


@compiled
def _due_at_most(k: Kernel, i: int, time: int) -> int:
    term = k.machines.term[i]
    return at_most(term, time - (minus(term) & 1) * k.machines.length[i])


@compiled
def _add_window(k: Kernel, first: int, last: int, due: int, opens: int, closes: int) -> None:
    """The causes of tasks `first..last` that are due by `due` lying between `opens` and `closes`."""
    for i in range(first, last + 1):
        if k.machines.due[i] <= due:
            add_cause(k, _head_at_least(k, i, opens))
            add_cause(k, _due_at_most(k, i, closes))


@compiled
def _push_after(k: Kernel, task: int, last: int, due: int) -> None:
    """`task` cannot fit among those up to `last` that are due by `due`, so it follows them all."""
    m = k.machines
    finish, block = NEVER, 0
    for i in range(last + 1):
        if m.due[i] <= due and m.head[i] + m.load[i] > finish:
            finish, block = m.head[i] + m.load[i], i
    raised = value_of(_head_at_least(k, task, finish))
    if k.lower[m.term[task]] >= raised:
        return
    opens = min(m.head[last], m.head[task])
    closes = opens + m.load[last] + m.length[task] - 1
    k.analysis.cause_count = 0
    add_cause(k, _head_at_least(k, task, opens))
    _add_window(k, 0, block, due, m.head[block], closes)
    _add_window(k, block + 1, last, due, opens, closes)
    deduce_from_causes(k, m.term[task], raised)


@compiled
def _find_edges(k: Kernel, count: int, due: int) -> None:
    """Weigh the tasks due by `due` against each task that is not."""
    m = k.machines
    load, finish, longest = 0, NEVER, 0
    for i in range(count):
        if m.due[i] <= due:
            load += m.length[i]
            finish = max(finish, m.head[i] + load)
            if finish > due:
                fail(k)
                _add_window(k, 0, i, due, m.head[i], finish - 1)
                return
        else:
            longest = max(longest, m.length[i])
        m.load[i] = load
    if finish + longest <= due:
        return
    fullest, fullest_finish = 0, NEVER
    for i in range(count - 1, -1, -1):
        if m.due[i] <= due:
            if m.head[i] + m.load[i] >= fullest_finish:
                fullest, fullest_finish = i, m.head[i] + m.load[i]
        elif m.head[i] < finish:
            if fullest_finish + m.length[i] > due:
                _push_after(k, i, fullest, due)
            elif m.load[i] and m.head[i] + m.load[i] + m.length[i] > due:
                _push_after(k, i, i, due)
            if k.failed:
                return


@compiled
def propagate_machine(k: Kernel, machine: int) -> None:
    m = k.machines
    for mirrored in range(2):
        count = _gather(k, machine, mirrored)
        k.work += count * count >> 3
        for i in range(count):
            _find_edges(k, count, m.due[i])
            if k.failed:
                return
