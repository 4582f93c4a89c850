"""A schedule as an order on each machine, with the heads and tails that follow from it.

Pins and downtime are operations whose release and due time leave no room, so the only goal is that none is late.
"""

from hybrid.native import Ints, Struct, compiled

NONE = -1


class Graph(Struct):
    duration: Ints
    release: Ints
    due: Ints
    job_before: Ints
    job_after: Ints
    machine_before: Ints
    machine_after: Ints
    head: Ints  # the earliest start
    tail: Ints  # from its start, so that `head + tail` is the worst lateness on a path through it
    order: Ints
    waiting: Ints
    lateness: int


@compiled
def ready_in_job(g: Graph, i: int) -> int:
    before = g.job_before[i]
    return g.release[i] if before == NONE else max(g.release[i], g.head[before] + g.duration[before])


@compiled
def tail_in_job(g: Graph, i: int) -> int:
    """From its end."""
    after = g.job_after[i]
    return -g.due[i] if after == NONE else max(-g.due[i], g.tail[after])


@compiled
def head_after(g: Graph, i: int, before: int) -> int:
    return ready_in_job(g, i) if before == NONE else max(ready_in_job(g, i), g.head[before] + g.duration[before])


@compiled
def tail_before(g: Graph, i: int, after: int) -> int:
    return g.duration[i] + (tail_in_job(g, i) if after == NONE else max(tail_in_job(g, i), g.tail[after]))


@compiled
def _release(g: Graph, i: int, count: int) -> int:
    if i == NONE:
        return count
    g.waiting[i] -= 1
    g.order[count] = i
    return count + (g.waiting[i] == 0)


@compiled
def evaluate(g: Graph) -> None:
    size, count = len(g.duration), 0
    for i in range(size):
        g.waiting[i] = 1 + (g.job_before[i] != NONE) + (g.machine_before[i] != NONE)
        count = _release(g, i, count)
    for at in range(size):
        i = g.order[at]
        g.head[i] = head_after(g, i, g.machine_before[i])
        count = _release(g, g.machine_after[i], _release(g, g.job_after[i], count))
    g.lateness = -(1 << 60)
    for at in range(size - 1, -1, -1):
        i = g.order[at]
        g.tail[i] = tail_before(g, i, g.machine_after[i])
        g.lateness = max(g.lateness, g.head[i] + g.tail[i])


@compiled
def _link(g: Graph, before: int, after: int) -> None:
    if before != NONE:
        g.machine_after[before] = after
    if after != NONE:
        g.machine_before[after] = before


@compiled
def relocate(g: Graph, i: int, before: int, after: int) -> None:
    """Take an operation out of its machine's order, and put it between two neighbours."""
    _link(g, g.machine_before[i], g.machine_after[i])
    _link(g, before, i)
    _link(g, i, after)
