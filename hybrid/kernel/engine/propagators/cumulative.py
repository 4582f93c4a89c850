"""The cumulative constraint, whose capacity is a variable. Each task counts only within a span of its own.

Rule: time-tabling. The compulsory parts of the tasks make a profile. The capacity is at least its peak, and no other
task overlaps a segment of it that has no room left.
Explanation, built eagerly: just enough of the tasks that cover the shortest part of the segment which gives the
deduction, after the pointwise explanations of Schutt, Feydy, Stuckey and Wallace (2011).
"""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import at_least, at_most, minus, negated
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import Store
from hybrid.kernel.engine.tasks import (
    Tasks,
    earliest_end,
    earliest_start,
    ends_after,
    latest_start,
    starts_from,
    tasks_of,
)
from hybrid.kernel.engine.trail import add_antecedent, begin_reason, deduce, holds, refuted, upper
from hybrid.native import Ints, Struct, compiled, ints


class Cumulatives(Struct):
    """The tasks of all resources, and work arrays for one."""

    tasks: Tasks
    span_start: Ints  # by side; the span ends at minus the other side's start
    capacity: Ints  # by resource
    unit: Ints
    part_start: Ints  # by side, likewise: the compulsory part, which may be empty
    time: Ints  # the profile: from each of these times to the next, it has this height
    height: Ints
    full: Ints  # the segments of the profile that some task would overload


def allocate(model: ConstraintModel, kind: int, watches: Watches) -> Cumulatives:
    """Lay out the model's cumulative constraints."""
    resources = model.cumulatives
    c = Cumulatives(
        tasks=tasks_of([resource.tasks for resource in resources], kind, watches),
        span_start=[(start, -end) for resource in resources for start, end in resource.spans],
        capacity=[resource.capacity for resource in resources],
        unit=[resource.unit for resource in resources],
    )
    c.part_start = ints(len(c.span_start))
    c.time, c.height, c.full = np.zeros((3, 2 * len(c.tasks.head)), np.int64)
    for index, resource in enumerate(resources):
        watches.add(kind, index, [minus(resource.capacity)])
    return c


@compiled
def _add_step(c: Cumulatives, steps: int, time: int, rise: int) -> int:
    """Insert a change of height into the profile's steps, and count them."""
    at = steps
    while at and c.time[at - 1] > time:
        at -= 1
    if at and c.time[at - 1] == time:
        c.height[at - 1] += rise
        return steps
    for i in range(steps, at, -1):
        c.time[i], c.height[i] = c.time[i - 1], c.height[i - 1]
    c.time[at], c.height[at] = time, rise
    return steps + 1


@compiled
def _build_profile(k: Store, c: Cumulatives, resource: int) -> int:
    """Note the compulsory parts, add them up, and count the profile's times."""
    t, steps = c.tasks, 0
    for task in range(t.first[resource], t.first[resource + 1]):
        start = max(latest_start(k, t, 2 * task), c.span_start[2 * task])
        end = min(earliest_end(k, t, 2 * task), -c.span_start[2 * task + 1])
        if start < end and holds(k, t.present[task]):
            steps = _add_step(c, steps, start, t.size[task])
            steps = _add_step(c, steps, end, -t.size[task])
        else:
            end = start
        c.part_start[2 * task], c.part_start[2 * task + 1] = start, -end
    for i in range(1, steps):
        c.height[i] += c.height[i - 1]
    return steps


@compiled
def _add_cover(k: Store, c: Cumulatives, resource: int, mirrored: int, start: int, end: int, room: int) -> None:
    """Begin a reason with tasks that run from `start` to `end`, and together take more than `room`."""
    t = c.tasks
    begin_reason(k)
    for task in range(t.first[resource], t.first[resource + 1]):
        side = 2 * task + mirrored
        if room >= 0 and c.part_start[side] <= start and end <= -c.part_start[side ^ 1]:
            add_antecedent(k, t.present[task])
            add_antecedent(k, negated(starts_from(t, side, start + 1)))
            add_antecedent(k, ends_after(t, side, end - 1))
            room -= t.size[task]


@compiled
def _keep_out(k: Store, c: Cumulatives, resource: int, side: int, start: int, end: int) -> None:
    """The task cannot overlap this segment, and ends after its start. So it starts after it, or is absent."""
    t, capacity = c.tasks, c.capacity[resource]
    present = t.present[side >> 1]
    end = min(end, max(latest_start(k, t, side), start) + 1)
    if not holds(k, present) and latest_start(k, t, side) >= end:
        return
    start = min(earliest_end(k, t, side), end) - 1
    _add_cover(k, c, resource, side & 1, start, end, c.unit[resource] * upper(k, capacity) - t.size[side >> 1])
    add_antecedent(k, at_most(capacity, upper(k, capacity)))
    add_antecedent(k, ends_after(t, side, start))
    if holds(k, present):
        add_antecedent(k, present)
        deduce(k, starts_from(t, side, end))
    else:
        add_antecedent(k, negated(starts_from(t, side, end)))
        deduce(k, negated(present))


@compiled
def _filter(k: Store, c: Cumulatives, resource: int, side: int, full: int) -> None:
    """Move a task past the full segments that it would overlap at its earliest."""
    t, mirrored = c.tasks, side & 1
    room = c.unit[resource] * upper(k, c.capacity[resource]) - t.size[side >> 1]
    for i in range(full):
        segment = c.full[full - 1 - i if mirrored else i]
        start = max(-c.time[segment + 1] if mirrored else c.time[segment], c.span_start[side])
        if start >= earliest_end(k, t, side):
            return
        end = min(-c.time[segment] if mirrored else c.time[segment + 1], -c.span_start[side ^ 1])
        if end <= max(start, earliest_start(k, t, side)) or c.height[segment] <= room:
            continue
        if start < c.part_start[side] or -c.part_start[side ^ 1] < end:
            _keep_out(k, c, resource, side, start, end)
            if k.failed or refuted(k, t.present[side >> 1]):
                return


@compiled
def propagate(k: Store, c: Cumulatives, resource: int) -> None:
    """Bound one resource's capacity, and filter its tasks from both ends."""
    t, capacity, unit = c.tasks, c.capacity[resource], c.unit[resource]
    steps = _build_profile(k, c, resource)
    k.work += 1 + ((t.first[resource + 1] - t.first[resource]) >> 2)
    largest = 0
    for task in range(t.first[resource], t.first[resource + 1]):
        largest = max(largest, t.size[task])
    full = 0
    for segment in range(steps - 1):
        if c.height[segment] > unit * k.lower[capacity]:
            needed = min((c.height[segment] + unit - 1) // unit, upper(k, capacity) + 1)
            middle = (c.time[segment] + c.time[segment + 1]) >> 1
            _add_cover(k, c, resource, 0, middle, middle + 1, unit * (needed - 1))
            deduce(k, at_least(capacity, needed))
            if k.failed:
                return
        if c.height[segment] + largest > unit * upper(k, capacity):
            c.full[full] = segment
            full += 1
    if not full:
        return
    for side in range(2 * t.first[resource], 2 * t.first[resource + 1]):
        if earliest_start(k, t, side) < latest_start(k, t, side) or not holds(k, t.present[side >> 1]):
            if not refuted(k, t.present[side >> 1]):
                _filter(k, c, resource, side, full)
            if k.failed:
                return
