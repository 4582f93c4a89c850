"""A further check of the preemptive disjunctive: windows that each fit may ask too much of a limit that they share.

Rule: let W(t) be the work done by time t. From a head a to a deadline b it rises by at least the work of the windows
between them, and at most the capacity. These are difference constraints, which hold together unless they form a
negative cycle.
Explanation: the windows on that cycle, each deadline put off as far as the cycle stays negative.
"""

from formulations.modelling.constraint_model import ConstraintModel
from hybrid.kernel.engine.capacity_profile import finish
from hybrid.kernel.engine.propagators.preemptive_disjunctive import (
    ROOMY,
    PreemptiveDisjunctives,
    add_windows,
    gather,
    measure_room,
    terms_of,
)
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import NONE, Store
from hybrid.kernel.engine.trail import fail
from hybrid.native import compiled, ints


def allocate(model: ConstraintModel, kind: int, watches: Watches, o: PreemptiveDisjunctives) -> None:
    """Add this check to each resource that has limits."""
    widest = 0
    for index, resource in enumerate(model.preemptive_disjunctives):
        if resource.limits or resource.rolling:
            watches.add_both_bounds(kind, index, terms_of(resource._replace(orders=())))
            widest = max(widest, len(resource.windows))
    o.rooms = ints(widest**2)
    o.loads = ints(widest**2)


@compiled
def _relax(o: PreemptiveDisjunctives, count: int) -> int:
    """One round of Bellman and Ford. Return a head whose W fell, or NONE."""
    lowered = NONE
    for j in range(count):
        row = j * count
        for i in range(count):
            if o.done_at_head[i] + o.rooms[row + i] < o.done_at_deadline[j]:
                o.done_at_deadline[j], o.head_before[j] = o.done_at_head[i] + o.rooms[row + i], i
        for i in range(count):
            if o.loads[row + i] and o.done_at_deadline[j] - o.loads[row + i] < o.done_at_head[i]:
                o.done_at_head[i], o.deadline_before[i], lowered = o.done_at_deadline[j] - o.loads[row + i], j, i
    return lowered


@compiled
def _head_on_cycle(o: PreemptiveDisjunctives, count: int, head: int) -> int:
    for _ in range(count):
        if o.deadline_before[head] == NONE:
            return NONE
        head = o.head_before[o.deadline_before[head]]
    return head


@compiled
def _fail_on_cycle(k: Store, o: PreemptiveDisjunctives, profile: int, count: int, first: int) -> None:
    """Each deadline is put off as far as the capacity stays the same, and the first by the cycle's excess too."""
    excess = -1
    fail(k)
    for explaining in range(2):
        head = first
        while True:
            deadline = o.deadline_before[head]
            source = o.head_before[deadline]
            room = o.rooms[deadline * count + source]
            if explaining:
                closes = finish(o.profiles, profile, o.head[source], room + excess + 1) - 1
                add_windows(k, o, head, o.deadline[deadline], o.head[head], closes)
                excess = 0
            else:
                excess += o.loads[deadline * count + head] - room
            head = source
            if head == first:
                break


@compiled
def propagate(k: Store, o: PreemptiveDisjunctives, resource: int) -> None:
    """Fail if the windows of one resource ask too much of its limits together."""
    profile = 2 * resource
    count = gather(k, o, profile)
    for j in range(count):
        measure_room(o, profile, count, o.deadline[j])
        load = 0
        for i in range(count):
            load += o.length[i] if o.deadline[i] <= o.deadline[j] else 0
            o.loads[j * count + i], o.rooms[j * count + i] = load, o.room[i]
        o.done_at_head[j], o.done_at_deadline[j], o.deadline_before[j] = o.head[j], ROOMY, NONE
    while True:
        k.work += count * count >> 4
        lowered = _relax(o, count)
        if lowered == NONE:
            return
        head = _head_on_cycle(o, count, lowered)
        if head != NONE:
            _fail_on_cycle(k, o, profile, count, head)
            return
