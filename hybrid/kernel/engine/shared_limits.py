"""Windows that each fit may still ask too much of a limit that they share.

Let W(t) be the work done by time t. From a head a to a due time b it rises by at least the work of the windows
between them, and at most the capacity. These are difference constraints, which hold together unless they form a
negative cycle.
"""

from hybrid.kernel.engine.capacity import finish
from hybrid.kernel.engine.preemptive import ROOMY, add_due_windows, gather, measure_room
from hybrid.kernel.engine.state import NONE, Kernel
from hybrid.kernel.engine.trail import fail
from hybrid.native import compiled


@compiled
def _relax(k: Kernel, count: int) -> int:
    """One round of Bellman and Ford. Return a head whose W fell, or NONE."""
    o, lowered = k.operators, NONE
    for j in range(count):
        row = j * count
        for i in range(count):
            if o.done_at_head[i] + o.rooms[row + i] < o.done_at_due[j]:
                o.done_at_due[j], o.head_before[j] = o.done_at_head[i] + o.rooms[row + i], i
        for i in range(count):
            if o.loads[row + i] and o.done_at_due[j] - o.loads[row + i] < o.done_at_head[i]:
                o.done_at_head[i], o.due_before[i], lowered = o.done_at_due[j] - o.loads[row + i], j, i
    return lowered


@compiled
def _head_on_cycle(k: Kernel, count: int, head: int) -> int:
    o = k.operators
    for _ in range(count):
        if o.due_before[head] == NONE:
            return NONE
        head = o.head_before[o.due_before[head]]
    return head


@compiled
def _fail_on_cycle(k: Kernel, calendar: int, count: int, first: int) -> None:
    """Each due time is put off as far as the capacity stays the same, and the first by the cycle's excess too."""
    o, excess = k.operators, -1
    fail(k)
    for explaining in range(2):
        head = first
        while True:
            due = o.due_before[head]
            source = o.head_before[due]
            room = o.rooms[due * count + source]
            if explaining:
                closes = finish(k.calendars, calendar, o.head[source], room + excess + 1) - 1
                add_due_windows(k, head, o.due[due], o.head[head], closes)
                excess = 0
            else:
                excess += o.loads[due * count + head] - room
            head = source
            if head == first:
                break


@compiled
def check_shared_limits(k: Kernel, operator: int) -> None:
    o, calendar = k.operators, 2 * operator
    count = gather(k, calendar)
    for j in range(count):
        measure_room(k, calendar, count, o.due[j])
        load = 0
        for i in range(count):
            load += o.length[i] if o.due[i] <= o.due[j] else 0
            o.loads[j * count + i], o.rooms[j * count + i] = load, o.room[i]
        o.done_at_head[j], o.done_at_due[j], o.due_before[j] = o.head[j], ROOMY, NONE
    while True:
        k.work += count * count >> 4
        lowered = _relax(k, count)
        if lowered == NONE:
            return
        head = _head_on_cycle(k, count, lowered)
        if head != NONE:
            _fail_on_cycle(k, calendar, count, head)
            return
