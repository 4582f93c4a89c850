"""The disjunctive constraint: tasks that run one at a time. They may be optional, and of variable length.

Rule: overload checking and edge finding (Carlier and Pinson, 1989), in quadratic time. An optional task that edge
finding would push past its deadline is absent.
Explanation, built eagerly: the tasks of the set are present, and lie inside the widest window that is still too
short for them.
"""

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import negated
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import Store
from hybrid.kernel.engine.tasks import (
    FAR,
    Tasks,
    add_inside,
    add_work,
    earliest_start,
    ends_by,
    gather,
    latest_end,
    starts_from,
    tasks_of,
)
from hybrid.kernel.engine.trail import add_antecedent, begin_reason, deduce, fail, refuted
from hybrid.native import Ints, Struct, compiled, ints


class Disjunctives(Struct):
    """The tasks of all machines."""

    tasks: Tasks
    load: Ints  # by gathered task: the work of the set from its head on


def allocate(model: ConstraintModel, kind: int, watches: Watches) -> Disjunctives:
    """Lay out the model's disjunctive constraints."""
    tasks = tasks_of(model.disjunctives, kind, watches)
    return Disjunctives(tasks=tasks, load=ints(len(tasks.head)))


@compiled
def _add_set(k: Store, t: Tasks, first: int, last: int, deadline: int, opens: int, closes: int) -> None:
    """Add that those of the tasks `first..last` which must end by the deadline lie between two times."""
    for i in range(first, last + 1):
        if t.deadline[i] <= deadline:
            add_inside(k, t, i, opens, closes)


@compiled
def _push_after(k: Store, d: Disjunctives, task: int, last: int, deadline: int) -> None:
    """`task` cannot fit among those up to `last` that must end by the deadline, so it follows them all."""
    t = d.tasks
    finish, block = -FAR, 0
    for i in range(last + 1):
        if t.deadline[i] <= deadline and t.head[i] + d.load[i] > finish:
            finish, block = t.head[i] + d.load[i], i
    side = t.side[task]
    present = t.present[side >> 1]
    optional = t.deadline[task] == FAR
    if optional:
        if finish + t.length[task] <= latest_end(k, t, side) or refuted(k, present):
            return
    elif earliest_start(k, t, side) >= finish:
        return
    opens = min(t.head[last], t.head[task])
    closes = opens + d.load[last] + t.length[task] - 1
    begin_reason(k)
    add_work(k, t, task, opens)
    _add_set(k, t, 0, block, deadline, t.head[block], closes)
    _add_set(k, t, block + 1, last, deadline, opens, closes)
    if optional:
        add_antecedent(k, ends_by(t, side, finish + t.length[task] - 1))
        deduce(k, negated(present))
    else:
        add_antecedent(k, present)
        deduce(k, starts_from(t, side, finish))


@compiled
def _find_edges(k: Store, d: Disjunctives, count: int, deadline: int) -> None:
    """Weigh the set of tasks that must end by the deadline against each other task."""
    t = d.tasks
    load, finish, longest = 0, -FAR, 0
    for i in range(count):
        if t.deadline[i] <= deadline:
            load += t.length[i]
            finish = max(finish, t.head[i] + load)
            if finish > deadline:
                fail(k)
                _add_set(k, t, 0, i, deadline, t.head[i], finish - 1)
                return
        else:
            longest = max(longest, t.length[i])
        d.load[i] = load
    if finish + longest <= deadline:
        return
    fullest, fullest_finish = 0, -FAR
    for i in range(count - 1, -1, -1):
        if t.deadline[i] <= deadline:
            if t.head[i] + d.load[i] >= fullest_finish:
                fullest, fullest_finish = i, t.head[i] + d.load[i]
        elif t.head[i] < finish:
            if fullest_finish + t.length[i] > deadline:
                _push_after(k, d, i, fullest, deadline)
            elif d.load[i] and t.head[i] + d.load[i] + t.length[i] > deadline:
                _push_after(k, d, i, i, deadline)
            if k.failed:
                return


@compiled
def propagate(k: Store, d: Disjunctives, machine: int) -> None:
    """Check and filter one machine, from both ends."""
    for mirrored in range(2):
        count = gather(k, d.tasks, machine, mirrored)
        k.work += count * count >> 3
        for i in range(count):
            if d.tasks.deadline[i] < FAR:
                _find_edges(k, d, count, d.tasks.deadline[i])
            if k.failed:
                return
