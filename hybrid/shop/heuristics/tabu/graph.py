"""A schedule as a mode for each operation and an order on each machine, with the heads and tails that follow.

Pins and downtime are operations whose release and deadline leave no room, so the only goal is that none is late.
"""

from hybrid.native import Ints, Struct, compiled

NONE = -1
WORST = 1 << 60


class Graph(Struct):
    """The disjunctive graph. Arrays are by operation, and `first_...` says where its entries begin in the next ones."""

    release: Ints
    deadline: Ints
    first_predecessor: Ints
    predecessor: Ints
    predecessor_delay: Ints
    first_successor: Ints
    successor: Ints
    successor_delay: Ints
    first_mode: Ints
    mode_machine: Ints  # a mode of length 0 has a machine to itself
    mode_duration: Ints
    sources: Ints  # the operations whose release can begin a critical path
    mode: Ints
    duration: Ints
    machine_before: Ints
    machine_after: Ints
    first_on: Ints  # by machine
    order: Ints  # a topological one
    position: Ints  # in that order
    is_marked: Ints
    displaced: Ints
    ready: Ints  # its earliest start by its job alone
    end: Ints  # its earliest end
    rest: Ints  # the worst lateness after it by its job alone, counted from its end
    tail: Ints  # the same from its start, by job and machine
    lateness: int


@compiled
def head_of(g: Graph, i: int) -> int:
    """An operation's earliest start."""
    return g.end[i] - g.duration[i]


@compiled
def start_after(g: Graph, i: int, before: int) -> int:
    """Its earliest start if it followed this operation on its machine."""
    return g.ready[i] if before == NONE else max(g.ready[i], g.end[before])


@compiled
def rest_before(g: Graph, i: int, after: int) -> int:
    """The worst lateness from its end, if this operation followed it on its machine."""
    return g.rest[i] if after == NONE else max(g.rest[i], g.tail[after])


@compiled
def evaluate(g: Graph, first: int, last: int) -> None:
    """Find the heads from one position of the order on, and the tails from another back."""
    for at in range(first, len(g.order)):
        i = g.order[at]
        ready = g.release[i]
        for arc in range(g.first_predecessor[i], g.first_predecessor[i + 1]):
            ready = max(ready, g.end[g.predecessor[arc]] + g.predecessor_delay[arc])
        g.ready[i] = ready
        g.end[i] = start_after(g, i, g.machine_before[i]) + g.duration[i]
    for at in range(last, -1, -1):
        i = g.order[at]
        rest = -g.deadline[i]
        for arc in range(g.first_successor[i], g.first_successor[i + 1]):
            rest = max(rest, g.tail[g.successor[arc]] + g.successor_delay[arc])
        g.rest[i] = rest
        g.tail[i] = rest_before(g, i, g.machine_after[i]) + g.duration[i]
    g.lateness = -WORST
    for at in range(len(g.sources)):
        g.lateness = max(g.lateness, g.release[g.sources[at]] + g.tail[g.sources[at]])


@compiled
def _link(g: Graph, machine: int, before: int, after: int) -> None:
    if before == NONE:
        g.first_on[machine] = after
    else:
        g.machine_after[before] = after
    if after != NONE:
        g.machine_before[after] = before


@compiled
def _depends_on_marked(g: Graph, i: int, step: int) -> bool:
    """Whether a marked operation directly precedes this one, or with a step of -1 follows it."""
    neighbour = g.machine_before[i] if step > 0 else g.machine_after[i]
    first = g.first_predecessor if step > 0 else g.first_successor
    others = g.predecessor if step > 0 else g.successor
    found = neighbour != NONE and g.is_marked[neighbour] > 0
    for arc in range(first[i], first[i + 1]):
        found |= g.is_marked[others[arc]] > 0
    return found


@compiled
def _reorder(g: Graph, moved: int, passed: int, step: int) -> None:
    """Mend the topological order: put an operation, and all that depends on it, beyond another."""
    at = free = g.position[moved]
    stop = g.position[passed] + step
    count = 0
    while at != stop:
        i = g.order[at]
        if i == moved or _depends_on_marked(g, i, step):
            g.is_marked[i] = 1
            g.displaced[count] = i
            count += 1
        else:
            g.order[free], g.position[i] = i, free
            free += step
        at += step
    for index in range(count):
        i = g.displaced[index]
        g.order[free], g.position[i], g.is_marked[i] = i, free, 0
        free += step


@compiled
def relocate(g: Graph, i: int, mode: int, before: int, after: int) -> None:
    """Put an operation in a mode between two neighbours, which must make no cycle, and bring the graph up to date."""
    first = last = g.position[i]
    _link(g, g.mode_machine[g.mode[i]], g.machine_before[i], g.machine_after[i])
    _link(g, g.mode_machine[mode], before, i)
    _link(g, g.mode_machine[mode], i, after)
    g.mode[i], g.duration[i] = mode, g.mode_duration[mode]
    if before != NONE and g.position[before] > last:
        last = g.position[before]
        _reorder(g, i, before, 1)
    elif after != NONE and g.position[after] < first:
        first = g.position[after]
        _reorder(g, i, after, -1)
    evaluate(g, first, last)
