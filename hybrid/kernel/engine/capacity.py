"""What an operator can do between two times. A *calendar* is an operator's limits, or those of its mirror image."""

from hybrid.kernel.engine.state import Calendars
from hybrid.native import compiled


@compiled
def stretch_of(c: Calendars, calendar: int, time: int) -> int:
    """The last of the calendar's times that is not after this one."""
    first = c.first_time[calendar]
    low, high = 0, c.first_time[calendar + 1] - first - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if c.times[first + middle] <= time:
            low = middle
        else:
            high = middle
    return low


@compiled
def _work_until(c: Calendars, calendar: int, start: int, stretch: int, until: int) -> int:
    """From a time in one stretch to the start of a later one."""
    first = c.first_time[calendar]
    count = c.first_time[calendar + 1] - first
    cell = c.first_cell[calendar] + stretch * count + until
    return min(c.cells[cell], c.times[first + stretch + 1] - start + c.cells[cell + count])


@compiled
def capacity(c: Calendars, calendar: int, start: int, start_stretch: int, end: int, end_stretch: int) -> int:
    most = max(0, end - start)
    if c.limited[calendar] and most:
        most = min(most, _work_until(c, calendar, start, start_stretch, end_stretch + 1))
        if end_stretch > start_stretch:
            before = _work_until(c, calendar, start, start_stretch, end_stretch)
            most = min(most, before + end - c.times[c.first_time[calendar] + end_stretch])
        for rule in range(c.first_rule[calendar], c.first_rule[calendar + 1]):
            windows = (end - start) // c.window[rule]
            most = min(most, windows * c.max_work[rule] + min(end - start - windows * c.window[rule], c.max_work[rule]))
    return most


@compiled
def finish(c: Calendars, calendar: int, start: int, work: int) -> int:
    """The first time by which this much work, at least 1, can be done."""
    end = start + work
    if c.limited[calendar]:
        first, stretch = c.first_time[calendar], stretch_of(c, calendar, start)
        low, high = stretch, c.first_time[calendar + 1] - first - 1
        while high - low > 1:
            middle = (low + high) >> 1
            if _work_until(c, calendar, start, stretch, middle) < work:
                low = middle
            else:
                high = middle
        if low > stretch:
            end = max(end, c.times[first + low] + work - _work_until(c, calendar, start, stretch, low))
        for rule in range(c.first_rule[calendar], c.first_rule[calendar + 1]):
            end = max(end, start + work + (work - 1) // c.max_work[rule] * (c.window[rule] - c.max_work[rule]))
    return end


@compiled
def too_late(c: Calendars, calendar: int, end: int, work: int) -> int:
    """The first start from which this much work cannot be done before `end`."""
    return 1 - finish(c, calendar ^ 1, 1 - end, work)
