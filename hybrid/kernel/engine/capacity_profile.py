"""Capacity profiles: the most that a resource with limits on its work can do between two times."""

from collections.abc import Sequence

import numpy as np

from formulations.modelling.constraint_model import PreemptiveDisjunctive
from hybrid.native import Ints, Struct, compiled, ints
from relaxations.capacity import capacity_table


class CapacityProfiles(Struct):
    """Two for each resource: the limits, and their mirror image."""

    limited: Ints
    first_time: Ints  # into `times`, at which limits start or end
    times: Ints
    first_cell: Ints  # into `cells`, a square of the most work from each of those times to each
    cells: Ints
    first_rule: Ints
    window: Ints
    max_work: Ints


def packed(arrays: list[Ints]) -> tuple[Ints, Ints]:
    """Where each array begins, and all of them end to end."""
    return np.cumsum([0, *(array.size for array in arrays)]), np.concatenate([ints(0), *(a.ravel() for a in arrays)])


def profiles_of(resources: Sequence[PreemptiveDisjunctive]) -> CapacityProfiles:
    """Tabulate the resources' limits."""
    tables = [capacity_table(resource.limits) for resource in resources]
    rules = [resource.rolling for resource in resources for _ in range(2)]
    c = CapacityProfiles(limited=np.repeat([bool(each.limits or each.rolling) for each in resources], 2))
    c.first_time, c.times = packed([side for times, _ in tables for side in (times, -times[::-1])])
    c.first_cell, c.cells = packed([side for _, cells in tables for side in (cells, cells[::-1, ::-1].T)])
    c.first_rule = np.cumsum([0, *map(len, rules)])
    c.window, c.max_work = np.array([rule for mine in rules for rule in mine], np.int64).reshape(-1, 2).T
    return c


@compiled
def stretch_of(c: CapacityProfiles, profile: int, time: int) -> int:
    """The last of the profile's times that is not after this one."""
    first = c.first_time[profile]
    low, high = 0, c.first_time[profile + 1] - first - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if c.times[first + middle] <= time:
            low = middle
        else:
            high = middle
    return low


@compiled
def _work_until(c: CapacityProfiles, profile: int, start: int, stretch: int, until: int) -> int:
    """From a time in one stretch to the start of a later one."""
    first = c.first_time[profile]
    count = c.first_time[profile + 1] - first
    cell = c.first_cell[profile] + stretch * count + until
    return min(c.cells[cell], c.times[first + stretch + 1] - start + c.cells[cell + count])


@compiled
def capacity(c: CapacityProfiles, profile: int, start: int, start_stretch: int, end: int, end_stretch: int) -> int:
    """The most work between two times, each given with its stretch."""
    most = max(0, end - start)
    if c.limited[profile] and most:
        most = min(most, _work_until(c, profile, start, start_stretch, end_stretch + 1))
        if end_stretch > start_stretch:
            before = _work_until(c, profile, start, start_stretch, end_stretch)
            most = min(most, before + end - c.times[c.first_time[profile] + end_stretch])
        for rule in range(c.first_rule[profile], c.first_rule[profile + 1]):
            windows = (end - start) // c.window[rule]
            most = min(most, windows * c.max_work[rule] + min(end - start - windows * c.window[rule], c.max_work[rule]))
    return most


@compiled
def finish(c: CapacityProfiles, profile: int, start: int, work: int) -> int:
    """The first time by which this much work, at least 1, can be done."""
    end = start + work
    if c.limited[profile]:
        first, stretch = c.first_time[profile], stretch_of(c, profile, start)
        low, high = stretch, c.first_time[profile + 1] - first - 1
        while high - low > 1:
            middle = (low + high) >> 1
            if _work_until(c, profile, start, stretch, middle) < work:
                low = middle
            else:
                high = middle
        if low > stretch:
            end = max(end, c.times[first + low] + work - _work_until(c, profile, start, stretch, low))
        for rule in range(c.first_rule[profile], c.first_rule[profile + 1]):
            end = max(end, start + work + (work - 1) // c.max_work[rule] * (c.window[rule] - c.max_work[rule]))
    return end


@compiled
def too_late(c: CapacityProfiles, profile: int, end: int, work: int) -> int:
    """The first start from which this much work cannot be done before `end`."""
    return 1 - finish(c, profile ^ 1, 1 - end, work)
