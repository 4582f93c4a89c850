"""Jackson's rule for the whole shop: whenever the limits allow, each operator works on their most urgent task."""

from hybrid.native import Ints, Struct, compiled
from hybrid.workload.dispatch.allowance import NEVER, Crew, allowance, record_work, reset

NONE = -1


class Simulation(Struct):
    """The tasks with their priorities, and the state of each operator as time advances."""

    crew: Crew
    operator: Ints  # by task
    duration: Ints
    is_last: Ints  # of its job; the others are followed by the next task
    priority: Ints  # the lowest goes first
    ready: Ints
    end: Ints
    left: Ints
    behind: Ints  # the next in its operator's queue
    queue: Ints  # by operator, the most urgent ready task
    running: Ints
    since: Ints
    wake: Ints
    pieces: Ints  # rows of (task, start, end), if there is room for any
    pieces_used: int


@compiled
def _enqueue(s: Simulation, task: int, now: int) -> None:
    before, after = NONE, s.queue[s.operator[task]]
    while after != NONE and s.priority[after] <= s.priority[task]:
        before, after = after, s.behind[after]
    s.ready[task], s.left[task], s.behind[task] = now, s.duration[task], after
    if before == NONE:
        s.queue[s.operator[task]] = task
    else:
        s.behind[before] = task


@compiled
def _catch_up(s: Simulation, operator: int, now: int) -> None:
    task, since = s.running[operator], s.since[operator]
    s.running[operator] = NONE
    if task == NONE or since == now:
        return
    record_work(s.crew, operator, since, now)
    s.left[task] -= now - since
    at = s.pieces_used
    if at < len(s.pieces):
        s.pieces[at], s.pieces[at + 1], s.pieces[at + 2], s.pieces_used = task, since, now, at + 3
    elif at:
        s.crew.overflowed = 1


@compiled
def _resume(s: Simulation, operator: int, now: int) -> None:
    task = s.queue[operator]
    if task == NONE:
        s.wake[operator] = NEVER
        return
    allowed = allowance(s.crew, operator, now)
    s.wake[operator] = now + (min(allowed, s.left[task]) if allowed > 0 else -allowed)
    if allowed > 0:
        s.running[operator], s.since[operator] = task, now


@compiled
def simulate(s: Simulation, until: int) -> int:
    """Return the makespan, or NEVER as soon as it is known to be after `until`."""
    reset(s.crew)
    s.pieces_used = now = 0
    for operator in range(len(s.queue)):
        s.queue[operator], s.running[operator], s.wake[operator] = NONE, NONE, 0
    for task in range(len(s.duration)):
        if task == 0 or s.is_last[task - 1]:
            _enqueue(s, task, 0)
    while not s.crew.overflowed:
        operator, soonest = 0, NEVER
        for other in range(len(s.wake)):
            if s.wake[other] < soonest:
                operator, soonest = other, s.wake[other]
        if soonest > until:
            return now if soonest == NEVER else NEVER
        now, task = soonest, s.running[operator]
        _catch_up(s, operator, now)
        if task != NONE and not s.left[task]:
            s.end[task], s.queue[operator] = now, s.behind[task]
            if not s.is_last[task]:
                _release(s, task + 1, now)
        _resume(s, operator, now)
    return NEVER


@compiled
def _release(s: Simulation, task: int, now: int) -> None:
    operator = s.operator[task]
    running = s.running[operator]
    if running != NONE and s.since[operator] + s.left[running] == now:  # it ends now, and must stay at the front
        s.priority[task], kept = max(s.priority[task], s.priority[running]), s.priority[task]
        _enqueue(s, task, now)
        s.priority[task] = kept
        return
    _enqueue(s, task, now)
    if s.queue[operator] == task:
        _catch_up(s, operator, now)
        s.wake[operator] = now
