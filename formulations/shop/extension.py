"""How far `explain` may extend a shop's horizon, and whether that is proven to be enough.

After the last fixed date, open time and people repeat in a cycle. If nothing is worked there for longer than a cycle
and a rest, all later work can move a cycle earlier: that breaks no rule, and no job ends later. So if any horizon has
a plan, then so has one that leaves room for every piece of work and such a gap after it. For a cap on the cost, the
cycle must be that of the costs too.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from formulations.core.errors import InputError
from formulations.shop.calendar import MOST_SHIFTS, Calendar, CalendarShift
from formulations.shop.features import extensions
from formulations.shop.problem import Shop

# Beyond this many shifts, or this many times its own, a shop's model grows too fast to search for a proof's sake.
_AFFORDABLE_SHIFTS, _AFFORDABLE_FACTOR = 60, 3


class Extension(NamedTuple):
    """A shop with its longest horizon, and whether no longer one can help: with no cap on the cost, and with one."""

    shop: Shop
    is_enough: bool
    is_enough_for_any_cost: bool


def longest_extension(shop: Shop) -> Extension:
    """For a shop with shifts. The range stops short where it would be too large to search, or to be valid."""
    calendar = _calendar_of(shop)
    cost_lists = {len(rate) for person in shop.employees for rate in person.costs.values() if isinstance(rate, tuple)}
    enough = _enough_shifts(shop, calendar, 1)
    for_any_cost = _enough_shifts(shop, calendar, math.lcm(*cost_lists))
    fixed = _fixed_shifts(shop, calendar)
    affordable = max(
        _AFFORDABLE_SHIFTS, fixed + (_AFFORDABLE_FACTOR - 1) * shop.shift_count, _AFFORDABLE_FACTOR * shop.shift_count
    )
    if extensions(shop):
        affordable = max(affordable, fixed + 2 * _busy_shifts(shop, calendar))
    else:
        affordable = max(affordable, enough + max(cost_lists, default=0))
    wanted = min(MOST_SHIFTS, for_any_cost, affordable)
    counts = range(shop.shift_count, wanted + 1)
    longest = _with_shifts(shop, calendar, wanted) if len(counts) > 1 else shop
    if longest is None:
        first_invalid = bisect_left(counts, 1, key=lambda count: _with_shifts(shop, calendar, count) is None)
        longest = (_with_shifts(shop, calendar, counts[first_invalid - 1]) if first_invalid else None) or shop

    return Extension(longest, longest.shift_count >= enough, longest.shift_count >= for_any_cost)


def _calendar_of(shop: Shop) -> Calendar:
    """Uniform shifts are a calendar of one shift."""
    if shop.calendar:
        return shop.calendar
    length = shop.shift_length or 1
    shifts = (CalendarShift(name="Shift", starts=(0,), length=length),)
    return Calendar.model_construct(horizon=shop.horizon, period=length, shifts=shifts)


def _starts(calendar: Calendar) -> list[int]:
    return sorted(start for shift in calendar.shifts for start in shift.starts)


def _shifts_in(calendar: Calendar, time: int) -> int:
    """A number of shifts in a row that surely spans this much time."""
    return -(-time // calendar.period) * len(_starts(calendar))


def _with_shifts(shop: Shop, calendar: Calendar, count: int) -> Shop | None:
    """The shop up to the start of the shift after these, or None if that passes one of the limits."""
    starts = _starts(calendar)
    period, position = divmod(count, len(starts))
    horizon = max(shop.horizon, period * calendar.period + starts[position])
    try:
        return shop.replace(calendar=calendar.replace(horizon=horizon)) if shop.calendar else shop.replace(shifts=count)
    except InputError:
        return None


def _fixed_shifts(shop: Shop, calendar: Calendar) -> int:
    """The shifts up to the last date that does not repeat. Deadlines and due dates only favour earlier work."""
    dates = [shop.now, *(job.release for job in shop.jobs), *(stop.end for stop in shop.downtime)]
    dates += [max(operation.start or 0, operation.release) for operation in shop.operations]
    named = [shift for person in shop.employees for shift in person.unavailable]
    named += [row.shift for row in shop.assignments]
    if shop.previous:
        dates += [start for starts in shop.previous.starts.values() for start in starts]
        named += [row.shift for row in shop.previous.assignments]
    return max(_shifts_in(calendar, max(dates) + 1), max(named, default=0) + 1) + bool(shop.calendar)


def _busy_shifts(shop: Shop, calendar: Calendar) -> int:
    """About as many as the busiest machine or the longest job fills."""
    loads = dict.fromkeys(shop.machines, 0)
    for operation in shop.operations:
        loads[operation.machine] += operation.duration
    routes = [sum(operation.duration + operation.wait for operation in job.operations) for job in shop.jobs]
    open_time = sum(shift.length * len(shift.starts) for shift in calendar.shifts)
    return -(-max(*loads.values(), *routes) // open_time) * len(_starts(calendar))


def _enough_shifts(shop: Shop, calendar: Calendar, cost_cycle: int) -> int:
    repeats = [stop.every for stop in shop.downtime if stop.every]
    cycle = math.lcm(cost_cycle, _shifts_in(calendar, math.lcm(calendar.period, *repeats)))
    rests = [_shifts_in(calendar, shop.min_rest), *(limit.window - 1 for limit in shop.work_limits)]
    rests.append(_shifts_in(calendar, max(operation.wait for operation in shop.operations)))
    if any(person.max_shifts is not None for person in shop.employees):
        rests.append(len(_starts(calendar)))
    gap = max(rests) + bool(shop.calendar) + cycle - 1
    shortest_shift = min(shift.length for shift in calendar.shifts)
    shortest_stretch = 1 if repeats else shortest_shift
    setup = max((row.duration for row in shop.setups), default=0)

    def shifts_for(work: int, *, pausable: bool) -> int:
        if pausable:
            return (-(-work // shortest_stretch) + 1) * (1 + gap)
        return -(-work // shortest_shift) + 1 + gap

    total = _fixed_shifts(shop, calendar) + gap + bool(shop.calendar)
    for operation in shop.operations:
        total += shifts_for(max(mode.duration for mode in operation.open_modes), pausable=operation.pausable)
        total += shifts_for(setup, pausable=True) if setup else 0
    return total
