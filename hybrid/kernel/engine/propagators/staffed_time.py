"""Pausable work: the staffed open time between its start and its end is at least its duration.

Working a staffed stretch in part never helps, so the work needs no variable for each stretch.

Rule: walk the stretches that may be staffed, from the earliest start. The work ends no sooner than in its quickest
mode; a mode that would end too late is refuted; and a stretch without which the chosen mode would not fit is staffed.
Explanation: the start, and the stretches on the way that are off. The start is put as early as it can be for the
bound that is asked for, so a bound is explained lazily.
"""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import at_least, at_most, minus, negated, off, on, term_of, value_of
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import NONE, Store
from hybrid.kernel.engine.tasks import FAR, Calendars, calendars_of, stretch_after
from hybrid.kernel.engine.trail import (
    add_antecedent,
    assign,
    begin_reason,
    deduce,
    fail,
    holds,
    lower_before,
    refuted,
    tagged,
    upper,
)
from hybrid.native import Ints, Struct, compiled


class StaffedTimes(Struct):
    """All pausable work. As for tasks, each has two sides."""

    kind: int
    start: Ints  # by side; its end is minus the other side's start
    extra: Ints  # by work
    first_mode: Ints
    present: Ints  # by mode
    duration: Ints
    calendar: Ints
    calendars: Calendars


def allocate(model: ConstraintModel, kind: int, watches: Watches) -> StaffedTimes:
    """Lay out the model's pausable work. Modes with the same stretches share a calendar."""
    modes = [mode for work in model.pausables for mode in work.modes]
    distinct = list(dict.fromkeys(mode.stretches for mode in modes))
    numbers = {stretches: number for number, stretches in enumerate(distinct)}
    for index, work in enumerate(model.pausables):
        opens, closes = model.bounds(work.start)[0], model.bounds(work.end)[1]
        watches.add_both_bounds(kind, index, [work.start, work.end, *(term_of(mode.present) for mode in work.modes)])
        staff = [
            each.staff for mode in work.modes for each in mode.stretches if opens < each.end and each.start < closes
        ]
        watches.add(kind, index, [work.extra, *map(minus, staff)])
    return StaffedTimes(
        kind=kind,
        start=[(work.start, minus(work.end)) for work in model.pausables],
        extra=[work.extra for work in model.pausables],
        first_mode=np.cumsum([0, *(len(work.modes) for work in model.pausables)]),
        present=[mode.present for mode in modes],
        duration=[mode.duration for mode in modes],
        calendar=[numbers[mode.stretches] for mode in modes],
        calendars=calendars_of(distinct),
    )


@compiled
def _finish(k: Store, c: Calendars, calendar: int, start: int, work: int) -> int:
    """The first time by which this much work can be done, or FAR."""
    if not work:
        return start
    for stretch in range(stretch_after(c, calendar, start), c.first[calendar + 1]):
        if upper(k, c.staff[stretch]) > 0:
            begins = max(start, c.opens[stretch])
            if begins + work <= c.closes[stretch]:
                return begins + work
            work -= c.closes[stretch] - begins
    return FAR


@compiled
def _add_shortfall(k: Store, s: StaffedTimes, side: int, mode: int, closes: int, without: int, event: int) -> int:
    """Add the stretches that were off before the event, and so keep a mode from ending by `closes`.

    The stretch `without` counts as off too. Return the earliest start of which this is true.
    """
    c, calendar = s.calendars, 2 * s.calendar[mode] + (side & 1)
    start, extra = lower_before(k, s.start[side], event), lower_before(k, s.extra[side >> 1], event)
    add_antecedent(k, at_least(s.extra[side >> 1], extra))
    work = s.duration[mode] + extra
    if not work:
        return closes + 1
    last = min(stretch_after(c, calendar, closes), c.first[calendar + 1] - 1)
    for stretch in range(last, c.first[calendar] - 1, -1):
        ends = min(closes, c.closes[stretch])
        if ends <= k.root[s.start[side]]:
            break
        if ends <= c.opens[stretch] or stretch == without:
            continue
        if ends > start and lower_before(k, minus(c.staff[stretch]), event) >= 0:
            add_antecedent(k, off(c.staff[stretch]))
        elif ends - work >= c.opens[stretch]:
            return ends - work + 1
        else:
            work -= ends - c.opens[stretch]
    return -FAR


@compiled
def _add_misfit(k: Store, s: StaffedTimes, side: int, mode: int, without: int) -> None:
    """Begin the reason why a mode does not fit the work's window now, if the stretch `without` is off."""
    end = minus(s.start[side ^ 1])
    begin_reason(k)
    add_antecedent(k, at_most(end, upper(k, end)))
    opens = _add_shortfall(k, s, side, mode, upper(k, end), without, k.trail.size)
    add_antecedent(k, at_least(s.start[side], opens))


@compiled
def explain(k: Store, s: StaffedTimes, side: int, event: int, value: int) -> None:
    """Add the antecedents of the work ending at `value` or later."""
    opens = -FAR
    for mode in range(s.first_mode[side >> 1], s.first_mode[(side >> 1) + 1]):
        absent = negated(s.present[mode])
        if lower_before(k, term_of(absent), event) >= value_of(absent):
            add_antecedent(k, absent)
        else:
            opens = max(opens, _add_shortfall(k, s, side, mode, value - 1, NONE, event))
    add_antecedent(k, at_least(s.start[side], opens))


@compiled
def _push_end(k: Store, s: StaffedTimes, side: int) -> None:
    """Refute the modes that cannot end in time, and end the work no sooner than the quickest of the others."""
    first, stop = s.first_mode[side >> 1], s.first_mode[(side >> 1) + 1]
    end, soonest = minus(s.start[side ^ 1]), FAR
    for mode in range(first, stop):
        if refuted(k, s.present[mode]):
            continue
        work = s.duration[mode] + k.lower[s.extra[side >> 1]]
        finish = _finish(k, s.calendars, 2 * s.calendar[mode] + (side & 1), k.lower[s.start[side]], work)
        if finish <= upper(k, end):
            soonest = min(soonest, finish)
            continue
        _add_misfit(k, s, side, mode, NONE)
        deduce(k, negated(s.present[mode]))
        if k.failed or k.out_of_room:
            return
    if soonest == FAR:
        fail(k)
        for mode in range(first, stop):
            add_antecedent(k, negated(s.present[mode]))
    elif soonest > k.lower[end]:
        assign(k, at_least(end, soonest), tagged(s.kind, side))


@compiled
def _staff_needed(k: Store, s: StaffedTimes, index: int, mode: int) -> None:
    """Staff each stretch that gives the chosen mode more time than it has to spare."""
    c, calendar = s.calendars, 2 * s.calendar[mode]
    opens, closes = k.lower[s.start[2 * index]], -k.lower[s.start[2 * index + 1]]
    first = stop = stretch_after(c, calendar, opens)
    spare, longest = -s.duration[mode] - k.lower[s.extra[index]], 0
    while stop < c.first[calendar + 1] and c.opens[stop] < closes:
        if upper(k, c.staff[stop]) > 0:
            length = min(closes, c.closes[stop]) - max(opens, c.opens[stop])
            spare += length
            longest = max(longest, length)
        stop += 1
    if spare >= longest:
        return
    for stretch in range(first, stop):
        staff = c.staff[stretch]
        length = min(closes, c.closes[stretch]) - max(opens, c.opens[stretch])
        if length > spare and k.lower[staff] < 1 <= upper(k, staff):
            _add_misfit(k, s, 2 * index, mode, stretch)
            add_antecedent(k, s.present[mode])
            deduce(k, on(staff))


@compiled
def propagate(k: Store, s: StaffedTimes, index: int) -> None:
    """Filter one piece of pausable work, from both ends."""
    k.work += 1
    for side in range(2 * index, 2 * index + 2):
        _push_end(k, s, side)
        if k.failed or k.out_of_room:
            return
    for mode in range(s.first_mode[index], s.first_mode[index + 1]):
        if holds(k, s.present[mode]):
            _staff_needed(k, s, index, mode)
