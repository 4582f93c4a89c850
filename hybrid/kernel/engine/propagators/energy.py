"""The energy bound: the work of the tasks inside a window is at most what the window's staffed stretches can do.

It serves a machine with closed time, and a pool across shifts. It must be redundant in the
model, since it runs less often while it finds nothing.

Rule: for each window from a head to a deadline, overload checking, in which a task that starts earlier counts with
what it must have left (the left shift of energetic reasoning: Baptiste, Le Pape and Nuijten, 1999). A task that does
not fit into what is spare ends later, as in fully elastic edge finding, or is absent. A stretch keeps the staff that
the window cannot do without. A task with an earlier head starts soon enough to leave the window no more than is spare.
Explanation, built eagerly: the tasks lie in the window, which is widened while it stays too small, and the staff of
its stretches are at most what they are.
"""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import at_least, at_most, minus, negated
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import NONE, Store
from hybrid.kernel.engine.tasks import (
    FAR,
    Calendars,
    Tasks,
    add_inside,
    add_work,
    calendars_of,
    earliest_end,
    ends_after,
    ends_by,
    gather,
    latest_end,
    latest_start,
    starts_from,
    stretch_after,
    tasks_of,
)
from hybrid.kernel.engine.trail import add_antecedent, begin_reason, deduce, fail, refuted, upper
from hybrid.native import Ints, Struct, compiled, ints

_MOST_FOR_ALL_WINDOWS = 48  # with more tasks, only the windows that reach the last deadline are checked
_MOST_PASSES = 16  # of the calls in a row that a resource lets pass


class Energies(Struct):
    """The tasks and calendars of all resources, and work arrays for one side of one."""

    tasks: Tasks
    calendars: Calendars
    unit: Ints  # by resource
    ceiling: Ints
    idle: Ints  # by resource: how many runs in a row have found nothing
    passes: Ints  # by resource: how many more calls it lets pass
    calendar: int  # the side at work
    rate: Ints  # by stretch: the most work in a unit of its time
    before: Ints  # by stretch: the most work before it
    at_head: Ints  # by gathered task: the most work before its head
    work: Ints  # by gathered task: the work that lies between its head and the deadline at hand


def allocate(model: ConstraintModel, kind: int, watches: Watches) -> Energies:
    """Lay out the model's energy bounds."""
    resources = model.energies
    e = Energies(
        tasks=tasks_of([resource.tasks for resource in resources], kind, watches),
        calendars=calendars_of([resource.stretches for resource in resources]),
        unit=[resource.unit for resource in resources],
        ceiling=[resource.ceiling for resource in resources],
        idle=ints(len(resources)),
        passes=ints(len(resources)),
    )
    e.rate, e.before = ints(len(e.calendars.opens)), ints(len(e.calendars.opens))
    e.at_head, e.work = np.zeros((2, len(e.tasks.head)), np.int64)
    for index, resource in enumerate(resources):
        watches.add(kind, index, [minus(stretch.staff) for stretch in resource.stretches])
    return e


@compiled
def _measure_stretches(k: Store, e: Energies) -> None:
    c, resource, total = e.calendars, e.calendar >> 1, 0
    for stretch in range(c.first[e.calendar], c.first[e.calendar + 1]):
        e.rate[stretch] = min(e.ceiling[resource], e.unit[resource] * upper(k, c.staff[stretch]))
        e.before[stretch] = total
        total += e.rate[stretch] * (c.closes[stretch] - c.opens[stretch])


@compiled
def _work_before(e: Energies, time: int) -> int:
    """The most work before a time."""
    c = e.calendars
    stretch = min(stretch_after(c, e.calendar, time), c.first[e.calendar + 1] - 1)
    return e.before[stretch] + e.rate[stretch] * max(0, min(time, c.closes[stretch]) - c.opens[stretch])


@compiled
def _last_too_soon(e: Energies, first: int, work: int) -> int:
    """The last time by which this much work, begun at the head of `first`, cannot be done."""
    c, total = e.calendars, e.at_head[first] + work - 1
    for stretch in range(stretch_after(c, e.calendar, e.tasks.head[first]), c.first[e.calendar + 1]):
        if e.before[stretch] + e.rate[stretch] * (c.closes[stretch] - c.opens[stretch]) > total:
            return c.opens[stretch] + (total - e.before[stretch]) // e.rate[stretch]
    return FAR


@compiled
def _left_over(e: Energies, i: int, time: int) -> int:
    """How long a gathered task with an earlier head must still work after a time.

    Where tasks run one at a time, the window from that head says as much, so this is left out.
    """
    if e.ceiling[e.calendar >> 1] == 1:
        return 0
    return max(0, e.tasks.head[i] + e.tasks.length[i] - time)


@compiled
def _add_window(k: Store, e: Energies, count: int, first: int, deadline: int, closes: int, without: int) -> int:
    """Add the work and the staff between the head of `first` and `closes`, but for the stretch `without`.

    Return the start of the window, which reaches back through closed time.
    """
    t, c, resource = e.tasks, e.calendars, e.calendar >> 1
    opens = t.head[first]
    stretch = stretch_after(c, e.calendar, opens)
    if stretch == c.first[e.calendar + 1] or opens <= c.opens[stretch]:
        opens = c.closes[stretch - 1] if stretch > c.first[e.calendar] else -FAR
    while stretch < c.first[e.calendar + 1] and c.opens[stretch] < closes:
        if stretch != without and e.rate[stretch] < e.ceiling[resource]:
            add_antecedent(k, at_most(c.staff[stretch], e.rate[stretch] // e.unit[resource]))
        stretch += 1
    for i in range(count):
        if t.deadline[i] <= deadline:
            if i <= first:
                add_inside(k, t, i, opens, closes)
            elif _left_over(e, i, t.head[first]):
                add_inside(k, t, i, t.head[i] + opens - t.head[first], closes)
    return opens


@compiled
def _sum_work(e: Energies, count: int, deadline: int) -> None:
    t, inside = e.tasks, 0
    for i in range(count):
        if t.deadline[i] <= deadline:
            size = t.size[t.side[i] >> 1]
            inside += size * t.length[i]
            later = i - 1
            while later >= 0 and _left_over(e, i, t.head[later]):
                e.work[later] += size * _left_over(e, i, t.head[later])
                later -= 1
        e.work[i] = inside


@compiled
def _keep_staff(k: Store, e: Energies, count: int, first: int, deadline: int, spare: int) -> None:
    """Raise the staff of each stretch in the window that gives more than the window has to spare."""
    c, opens, unit = e.calendars, e.tasks.head[first], e.unit[e.calendar >> 1]
    for stretch in range(stretch_after(c, e.calendar, opens), c.first[e.calendar + 1]):
        length = min(deadline, c.closes[stretch]) - max(opens, c.opens[stretch])
        if length <= 0:
            return
        missing = (e.rate[stretch] - unit * k.lower[c.staff[stretch]]) * length - spare
        if missing > 0:
            begin_reason(k)
            _add_window(k, e, count, first, deadline, deadline, stretch)
            deduce(k, at_least(c.staff[stretch], k.lower[c.staff[stretch]] + 1 + (missing - 1) // (unit * length)))
            if k.failed:
                return


@compiled
def _end_later(k: Store, e: Energies, count: int, first: int, deadline: int, i: int) -> None:
    """The gathered task `i` does not fit into the window from the head of `first`."""
    t = e.tasks
    side = t.side[i]
    present = t.present[side >> 1]
    closes = _last_too_soon(e, first, e.work[first] + t.size[side >> 1] * t.length[i])
    optional = t.deadline[i] == FAR
    if optional:
        if closes < latest_end(k, t, side) or refuted(k, present):
            return
    elif closes < earliest_end(k, t, side):
        return
    begin_reason(k)
    add_work(k, t, i, _add_window(k, e, count, first, deadline, closes, NONE))
    if optional:
        add_antecedent(k, ends_by(t, side, closes))
        deduce(k, negated(present))
    else:
        add_antecedent(k, present)
        deduce(k, ends_after(t, side, closes))


@compiled
def _start_sooner(k: Store, e: Energies, count: int, first: int, deadline: int, spare: int) -> None:
    """A task with an earlier head starts so soon that what it has left for the window fits into the spare."""
    t, opens = e.tasks, e.tasks.head[first]
    for i in range(first + 1, count):
        side = t.side[i]
        if t.deadline[i] > deadline or spare >= t.size[side >> 1] * t.length[i]:
            continue
        most_left = _left_over(e, i, opens) + spare // t.size[side >> 1]
        last_start = opens - t.length[i] + most_left
        if most_left < t.length[i] and last_start < latest_start(k, t, side):
            begin_reason(k)
            _add_window(k, e, count, first, deadline, deadline, NONE)
            add_inside(k, t, i, -FAR, deadline)
            deduce(k, negated(starts_from(t, side, last_start + 1)))
            if k.failed:
                return


@compiled
def _check_windows(k: Store, e: Energies, count: int, deadline: int) -> None:
    """Check the windows that close at the deadline, the widest first, and filter by the tightest so far."""
    t, at_deadline = e.tasks, _work_before(e, deadline)
    _sum_work(e, count, deadline)
    largest = 0
    for i in range(count):
        largest = max(largest, t.size[t.side[i] >> 1] * t.length[i])
        if e.work[i] and e.work[i] > at_deadline - e.at_head[i]:
            fail(k)
            _add_window(k, e, count, i, deadline, _last_too_soon(e, i, e.work[i]), NONE)
            return
    tightest, spare = NONE, 0
    for i in range(count - 1, -1, -1):
        if not e.work[i]:
            if tightest == NONE:
                return
        elif tightest == NONE or at_deadline - e.at_head[i] - e.work[i] < spare:
            tightest, spare = i, at_deadline - e.at_head[i] - e.work[i]
            _keep_staff(k, e, count, i, deadline, spare)
        if e.work[i] and e.ceiling[e.calendar >> 1] > 1 and not k.failed:
            spare_here = at_deadline - e.at_head[i] - e.work[i]
            if spare_here < largest:
                _start_sooner(k, e, count, i, deadline, spare_here)
        if t.deadline[i] > deadline and t.size[t.side[i] >> 1] * t.length[i] > spare and not k.failed:
            _end_later(k, e, count, tightest, deadline, i)
        if k.failed:
            return


@compiled
def _check(k: Store, e: Energies, resource: int) -> None:
    t = e.tasks
    for mirrored in range(2):
        e.calendar = 2 * resource + mirrored
        _measure_stretches(k, e)
        count, last = gather(k, t, resource, mirrored), -FAR
        for i in range(count):
            e.at_head[i] = _work_before(e, t.head[i])
            if t.deadline[i] < FAR:
                last = max(last, t.deadline[i])
        for i in range(count):
            if t.deadline[i] < last and count <= _MOST_FOR_ALL_WINDOWS:
                k.work += 1 + (count >> 3)
                _check_windows(k, e, count, t.deadline[i])
                if k.failed:
                    return
        k.work += 1 + (count >> 2)
        _check_windows(k, e, count, last)
        if k.failed:
            return


@compiled
def propagate(k: Store, e: Energies, resource: int) -> None:
    """Check and filter one resource, from both ends. While that finds nothing, more and more calls are let pass."""
    if e.passes[resource] and k.level:
        e.passes[resource] -= 1
        return
    events = k.trail.size
    _check(k, e, resource)
    if k.failed:
        e.idle[resource] = 0
    elif k.trail.size > events:
        e.idle[resource] >>= 1
    else:
        e.idle[resource] += 1
    e.passes[resource] = min(e.idle[resource] >> 1, _MOST_PASSES)
