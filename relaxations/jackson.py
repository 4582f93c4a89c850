"""Jackson's preemptive schedule for one machine."""

import heapq
from collections.abc import Iterable, Iterator, Sequence


def jackson_schedule(tasks: Sequence[tuple[int, int, int]]) -> Iterator[tuple[int, int, int]]:
    """For tasks of (release, duration, deadline), pieces of (task, start, end). It meets all deadlines if any can."""
    waiting = sorted(((release, task) for task, (release, duration, _) in enumerate(tasks) if duration), reverse=True)
    ready: list[list[int]] = []  # the deadline, the release, the task and its work left
    now = 0
    while waiting or ready:
        if not ready:
            now = max(now, waiting[-1][0])
        while waiting and waiting[-1][0] <= now:
            release, task = waiting.pop()
            heapq.heappush(ready, [tasks[task][2], release, task, tasks[task][1]])
        running = ready[0]
        work = min(running[3], waiting[-1][0] - now) if waiting else running[3]
        yield running[2], now, now + work
        now, running[3] = now + work, running[3] - work
        if not running[3]:
            heapq.heappop(ready)


def jackson_bound(tasks: Iterable[tuple[int, int, int]]) -> int:
    """The least `max(end + tail)` when tasks of (head, duration, tail) may be interrupted."""
    due = [(head, duration, -tail) for head, duration, tail in tasks]
    return max((end - due[task][2] for task, _, end in jackson_schedule(due)), default=0)
