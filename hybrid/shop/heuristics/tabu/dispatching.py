"""A first schedule for the tabu search: a machine never idles while work waits, and takes the most urgent first."""

import heapq

import numpy as np

from hybrid.native import Floats, Ints
from hybrid.shop.heuristics.tabu.graph import Graph

_READY, _IDLE = range(2)


def work_remaining(graph: Graph, order: Ints) -> Ints:
    """By operation, the longest chain of work from its start on, in the quickest modes. `order` is topological."""
    remaining = np.minimum.reduceat(graph.mode_duration, graph.first_mode[:-1]).tolist()
    first, successor, delay = graph.first_successor.tolist(), graph.successor.tolist(), graph.successor_delay.tolist()
    for i in order[::-1].tolist():
        remaining[i] += max(
            (remaining[successor[arc]] + delay[arc] for arc in range(first[i], first[i + 1])), default=0
        )
    return np.array(remaining, np.int64)


def non_delay_schedule(graph: Graph, priority: Floats) -> tuple[Ints, Ints]:
    """The starts and the modes. The lowest priority goes first, and deadlines are left out.

    When an operation becomes ready, it joins the queue of the machine that would finish it first.
    """
    machine_of, duration_of = graph.mode_machine.tolist(), graph.mode_duration.tolist()
    first_mode, first_successor = graph.first_mode.tolist(), graph.first_successor.tolist()
    successors = list(zip(graph.successor.tolist(), graph.successor_delay.tolist(), strict=True))
    ready, waiting_for = graph.release.tolist(), np.diff(graph.first_predecessor).tolist()
    starts, modes = [0] * len(ready), [0] * len(ready)
    queues: dict[int, list[tuple[float, int]]] = {machine: [] for machine in machine_of}
    free_at, booked_until = dict.fromkeys(queues, 0), dict.fromkeys(queues, 0)
    events = sorted((time, _READY, i) for i, time in enumerate(ready) if not waiting_for[i])
    while events:
        now, kind, subject = heapq.heappop(events)
        if kind == _READY:
            options = range(first_mode[subject], first_mode[subject + 1])
            end, mode = min((max(now, booked_until[machine_of[each]]) + duration_of[each], each) for each in options)
            machine = machine_of[mode]
            modes[subject], booked_until[machine] = mode, end
            if not queues[machine]:
                heapq.heappush(events, (max(now, free_at[machine]), _IDLE, machine))
            heapq.heappush(queues[machine], (priority.item(subject), subject))
            continue
        _, i = heapq.heappop(queues[subject])
        starts[i] = now
        free_at[subject] = end = now + duration_of[modes[i]]
        if queues[subject]:
            heapq.heappush(events, (end, _IDLE, subject))
        for after, delay in successors[first_successor[i] : first_successor[i + 1]]:
            ready[after] = max(ready[after], end + delay)
            waiting_for[after] -= 1
            if not waiting_for[after]:
                heapq.heappush(events, (ready[after], _READY, after))
    return np.array(starts, np.int64), np.array(modes, np.int64)
