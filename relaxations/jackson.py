"""Jackson's preemptive schedule for one machine."""

import heapq
from collections.abc import Iterable


def jackson_bound(tasks: Iterable[tuple[int, int, int]]) -> int:
    """The least `max(end + tail)` when tasks of (head, duration, tail) may be interrupted."""
    waiting = sorted(tasks, reverse=True)
    ready: list[list[int]] = []  # minus the tail, and the work left
    now = bound = 0
    while waiting or ready:
        if not ready:
            now = max(now, waiting[-1][0])
        while waiting and waiting[-1][0] <= now:
            _, duration, tail = waiting.pop()
            heapq.heappush(ready, [-tail, duration])
        running = ready[0]
        work = min(running[1], waiting[-1][0] - now) if waiting else running[1]
        now, running[1] = now + work, running[1] - work
        if not running[1]:
            bound = max(bound, now - heapq.heappop(ready)[0])
    return bound
