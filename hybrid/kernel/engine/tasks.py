"""Tasks and stretches of open time, laid out for the scheduling propagators.

Each rule is written once, for heads. Tails are the heads of the mirror image, in which time runs backwards: a task
starts there at minus its end. So a task has two *sides*, `2 * task` and `2 * task + 1`, and so has a calendar.
"""

from collections.abc import Sequence

import numpy as np

from formulations.modelling.constraint_model import Stretch, Task
from formulations.modelling.literals import at_least, minus, negated, term_of
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import Store
from hybrid.kernel.engine.trail import add_antecedent, holds, refuted
from hybrid.native import Ints, Struct, compiled

FAR = 1 << 38  # later than any time, and small enough for a literal


class Tasks(Struct):
    """The tasks of several resources, and work arrays that `gather` fills for one."""

    first: Ints  # by resource, its first task
    term: Ints  # by side: the task starts at this term plus the offset
    offset: Ints
    duration: Ints  # by task
    extra: Ints
    present: Ints
    size: Ints
    by_head: Ints  # each resource's sides by falling head, forwards and then mirrored; kept nearly sorted
    # The work arrays, by falling head.
    side: Ints
    head: Ints
    deadline: Ints  # FAR for a task that may yet be absent
    length: Ints


class Calendars(Struct):
    """Lists of stretches in order of time, by side."""

    first: Ints
    opens: Ints
    closes: Ints
    staff: Ints


def tasks_of(resources: Sequence[Sequence[Task]], kind: int, watches: Watches) -> Tasks:
    """Lay out the tasks, and have each resource woken by its own."""
    sizes = [len(tasks) for tasks in resources]
    rows = [
        (task.start, *task.finish, task.duration, task.extra, task.present, task.size)
        for tasks in resources
        for task in tasks
    ]
    start, end, offset, duration, extra, present, size = np.array(rows, np.int64).reshape(-1, 7).T
    t = Tasks(first=np.cumsum([0, *sizes]), duration=duration, extra=extra, present=present, size=size)
    t.term = np.stack([start, end ^ 1], axis=1)
    t.offset = np.stack([np.zeros_like(offset), -offset], axis=1)
    t.by_head = np.arange(2 * len(rows)).reshape(-1, 2).T
    t.side, t.head, t.deadline, t.length = np.zeros((4, max(sizes, default=0)), np.int64)
    for index, tasks in enumerate(resources):
        watches.add_both_bounds(kind, index, [term for task in tasks for term in (task.start, task.finish[0])])
        watches.add(kind, index, [term for task in tasks for term in (task.extra, term_of(task.present))])
    return t


def calendars_of(calendars: Sequence[Sequence[Stretch]]) -> Calendars:
    """Lay out each list of stretches, and then its mirror image."""
    sides = []
    for stretches in calendars:
        forwards = np.array(stretches, np.int64).reshape(-1, 3)
        sides += [forwards, forwards[::-1, [1, 0, 2]] * [-1, -1, 1]]
    c = Calendars(first=np.cumsum([0, *map(len, sides)]))
    c.opens, c.closes, c.staff = np.concatenate([np.zeros((0, 3), np.int64), *sides]).T
    return c


@compiled
def stretch_after(c: Calendars, side: int, time: int) -> int:
    """The calendar's first stretch that closes after this time, or the index past its last."""
    low, high = c.first[side], c.first[side + 1]
    while low < high:
        middle = (low + high) >> 1
        if c.closes[middle] <= time:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def earliest_start(k: Store, t: Tasks, side: int) -> int:
    """The task's head."""
    return k.lower[t.term[side]] + t.offset[side]


@compiled
def latest_start(k: Store, t: Tasks, side: int) -> int:
    """The upper bound on the task's start."""
    return t.offset[side] - k.lower[minus(t.term[side])]


@compiled
def earliest_end(k: Store, t: Tasks, side: int) -> int:
    """The lower bound on the task's end."""
    return -latest_start(k, t, side ^ 1)


@compiled
def latest_end(k: Store, t: Tasks, side: int) -> int:
    """The task's deadline."""
    return -earliest_start(k, t, side ^ 1)


@compiled
def starts_from(t: Tasks, side: int, time: int) -> int:
    """The literal for the task starting at this time or later."""
    return at_least(t.term[side], time - t.offset[side])


@compiled
def ends_by(t: Tasks, side: int, time: int) -> int:
    """The literal for the task ending at this time or earlier."""
    return starts_from(t, side ^ 1, -time)


@compiled
def ends_after(t: Tasks, side: int, time: int) -> int:
    """The literal for the task ending later than this time."""
    return negated(ends_by(t, side, time))


@compiled
def gather(k: Store, t: Tasks, resource: int, mirrored: int) -> int:
    """Copy the resource's tasks that are not absent to the work arrays, by falling head, and count them."""
    total = t.first[resource + 1] - t.first[resource]
    order = t.first[resource] + mirrored * len(t.duration)
    for i in range(total):
        side = t.by_head[order + i]
        head = earliest_start(k, t, side)
        at = i
        while at and t.head[at - 1] < head:
            t.head[at], t.by_head[order + at] = t.head[at - 1], t.by_head[order + at - 1]
            at -= 1
        t.head[at], t.by_head[order + at] = head, side
    count = 0
    for i in range(total):
        side = t.by_head[order + i]
        present = t.present[side >> 1]
        length = t.duration[side >> 1] + k.lower[t.extra[side >> 1]]
        if length and not refuted(k, present):
            t.side[count], t.head[count], t.length[count] = side, t.head[i], length
            t.deadline[count] = latest_end(k, t, side) if holds(k, present) else FAR
            count += 1
    return count


@compiled
def add_work(k: Store, t: Tasks, i: int, opens: int) -> None:
    """Add the antecedents of a gathered task, if it is present, doing its length of work from `opens` on."""
    task = t.side[i] >> 1
    add_antecedent(k, starts_from(t, t.side[i], opens))
    if t.length[i] > t.duration[task]:
        add_antecedent(k, at_least(t.extra[task], t.length[i] - t.duration[task]))


@compiled
def add_inside(k: Store, t: Tasks, i: int, opens: int, closes: int) -> None:
    """Add the antecedents of a gathered task doing its length of work between two times."""
    add_work(k, t, i, opens)
    add_antecedent(k, ends_by(t, t.side[i], closes))
    add_antecedent(k, t.present[t.side[i] >> 1])
