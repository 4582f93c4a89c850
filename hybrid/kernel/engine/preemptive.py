"""The preemptive no-overlap: the work of any set of windows must fit between their first start and last end.

It is written for ends. Starts are the ends of the mirrored operator.
"""

from formulations.modelling.literals import at_least, at_most, negated, term_of, value_of
from hybrid.kernel.engine.capacity import capacity, finish, stretch_of, too_late
from hybrid.kernel.engine.state import BY_WORK, Kernel
from hybrid.kernel.engine.trail import add_cause, deduce_from_causes, fail, holds, reason_for, refuted, upper
from hybrid.native import compiled

ROOMY = 1 << 60
_NOTE_TAIL = 3  # after a note's causes: how many of them are starts, the calendar and the work


@compiled
def gather(k: Kernel, calendar: int) -> int:
    """Copy the windows that hold work to the work arrays, by falling head, and count them."""
    o, mirrored = k.operators, calendar & 1
    first, stop = o.first[calendar >> 1], o.first[(calendar >> 1) + 1]
    order, count = first + mirrored * len(o.duration), 0
    for i in range(stop - first):
        item = o.by_head[order + i]
        head, at = k.lower[o.end[item] ^ 1 if mirrored else o.start[item]], i
        while at and o.head[at - 1] < head:
            o.head[at], o.by_head[order + at] = o.head[at - 1], o.by_head[order + at - 1]
            at -= 1
        o.head[at], o.by_head[order + at] = head, item
    for i in range(stop - first):
        item = o.by_head[order + i]
        o.length[count] = o.duration[item] + k.lower[o.extra[item]]
        if o.length[count]:
            o.item[count], o.head[count] = item, o.head[i]
            o.opener[count] = o.end[item] ^ 1 if mirrored else o.start[item]
            o.closer[count] = o.start[item] ^ 1 if mirrored else o.end[item]
            o.due[count], o.soonest[count] = upper(k, o.closer[count]), k.lower[o.closer[count]]
            if k.calendars.limited[calendar]:
                o.head_stretch[count] = stretch_of(k.calendars, calendar, o.head[count])
                o.soonest_stretch[count] = stretch_of(k.calendars, calendar, o.soonest[count])
            count += 1
    return count


@compiled
def _add_work(k: Kernel, i: int, opens: int) -> None:
    o = k.operators
    add_cause(k, at_least(o.opener[i], opens))
    add_cause(k, at_least(o.extra[o.item[i]], o.length[i] - o.duration[o.item[i]]))


@compiled
def add_due_windows(k: Kernel, last: int, due: int, opens: int, closes: int) -> None:
    """The causes of the windows up to `last` that are due by `due` lying between `opens` and `closes`."""
    for i in range(last + 1):
        if k.operators.due[i] <= due:
            _add_work(k, i, opens)
            add_cause(k, at_most(k.operators.closer[i], closes))


@compiled
def _overrun(k: Kernel, calendar: int, first: int, work: int, i: int) -> int:
    """How much of the work, begun at the head of `first`, is left at the soonest end of `i`."""
    o = k.operators
    return work - capacity(
        k.calendars, calendar, o.head[first], o.head_stretch[first], o.soonest[i], o.soonest_stretch[i]
    )


@compiled
def _find_edges(k: Kernel, calendar: int, count: int, due: int) -> None:
    """Check the windows that are due by `due`, and end each other one after them if it does not fit among them."""
    o, load = k.operators, 0
    for i in range(count):
        load += o.length[i] if o.due[i] <= due else 0
        o.load[i] = load
        if load > o.room[i]:
            fail(k)
            add_due_windows(k, i, due, o.head[i], finish(k.calendars, calendar, o.head[i], load) - 1)
            return
    tightest, slack = 0, ROOMY
    for i in range(count - 1, -1, -1):
        if o.room[i] - o.load[i] <= slack:
            tightest, slack = i, o.room[i] - o.load[i]
        work = o.load[tightest] + o.length[i]
        if slack < o.length[i] and o.due[i] > due and _overrun(k, calendar, tightest, work, i) > 0:
            end = finish(k.calendars, calendar, o.head[tightest], work)
            if end > k.lower[o.closer[i]]:
                k.analysis.cause_count = 0
                _add_work(k, i, o.head[tightest])
                add_due_windows(k, tightest, due, o.head[tightest], end - 1)
                deduce_from_causes(k, o.closer[i], end)
                if k.failed:
                    return


@compiled
def _order(k: Kernel, calendar: int, i: int, j: int) -> int:
    """The literal for `i` ending before `j`."""
    o = k.operators
    first = o.first[calendar >> 1]
    return o.orders[
        o.first_order[calendar] + (o.item[j] - first) * (o.first[(calendar >> 1) + 1] - first) + o.item[i] - first
    ]


@compiled
def _add_earlier(k: Kernel, calendar: int, last: int, j: int, opens: int) -> int:
    """The causes of the windows up to `last` that end no later than `j`. Their starts come first: return how many."""
    o = k.operators
    k.analysis.cause_count = 0
    for i in range(last + 1):
        if o.earlier[i]:
            add_cause(k, at_least(o.opener[i], opens))
    starts = k.analysis.cause_count
    for i in range(last + 1):
        if o.earlier[i] and i != j:
            add_cause(k, _order(k, calendar, i, j))
    return starts


@compiled
def _end_after_earlier(k: Kernel, calendar: int, last: int, j: int) -> None:
    o, trail = k.operators, k.trail
    term, work = o.closer[j], o.load[last]
    end = min(finish(k.calendars, calendar, o.head[last], work), upper(k, term) + 1)
    if end > k.lower[term]:
        starts, event = _add_earlier(k, calendar, last, j, too_late(k.calendars, calendar, end, work)), trail.size
        note = trail.notes_used
        deduce_from_causes(k, term, end)
        if trail.size > event and trail.notes_used + _NOTE_TAIL <= len(trail.notes):
            at = trail.notes_used
            trail.notes[at], trail.notes[at + 1], trail.notes[at + 2] = starts, calendar, work
            trail.notes_used, trail.reason[event] = at + _NOTE_TAIL, reason_for(BY_WORK, note)


@compiled
def explain_work(k: Kernel, note: int, value: int) -> None:
    """An earlier end than was deduced follows from earlier starts."""
    notes = k.trail.notes
    tail = note + 1 + notes[note]
    opens = too_late(k.calendars, notes[tail + 1], value, notes[tail + 2])
    for i in range(notes[note]):
        add_cause(k, at_least(term_of(notes[note + 1 + i]), opens) if i < notes[tail] else notes[note + 1 + i])


@compiled
def _use_orders(k: Kernel, calendar: int, count: int, j: int) -> None:
    """End `j` after the work that ends before it, and put after it each window that would make it late."""
    o, load, fullest, overrun = k.operators, 0, 0, 0
    for i in range(count):
        o.earlier[i] = i == j or holds(k, _order(k, calendar, i, j))
        if o.earlier[i]:
            load += o.length[i]
            left = _overrun(k, calendar, i, load, j)
            if left > overrun:
                fullest, overrun = i, left
        o.load[i] = load
    if overrun:
        _end_after_earlier(k, calendar, fullest, j)
    tightest, slack = 0, ROOMY
    for i in range(count - 1, -1, -1):
        if o.room[i] - o.load[i] <= slack:
            tightest, slack = i, o.room[i] - o.load[i]
        if slack < o.length[i] and not (o.earlier[i] or k.failed or refuted(k, _order(k, calendar, i, j))):
            opens = too_late(k.calendars, calendar, o.due[j] + 1, o.load[tightest] + o.length[i])
            _add_earlier(k, calendar, tightest, j, opens)
            add_cause(k, at_least(o.opener[i], opens))
            add_cause(k, at_most(o.closer[j], o.due[j]))
            later = negated(_order(k, calendar, i, j))
            deduce_from_causes(k, term_of(later), value_of(later))


@compiled
def measure_room(k: Kernel, calendar: int, count: int, due: int) -> None:
    o = k.operators
    stretch = stretch_of(k.calendars, calendar, due)
    for i in range(count):
        o.room[i] = capacity(k.calendars, calendar, o.head[i], o.head_stretch[i], due, stretch)


@compiled
def propagate_operator(k: Kernel, operator: int) -> None:
    o = k.operators
    for calendar in range(2 * operator, 2 * operator + 2):
        count = gather(k, calendar)
        k.work += count * count >> 3
        for j in range(count):
            measure_room(k, calendar, count, o.due[j])
            if o.first_order[calendar] < o.first_order[calendar + 1]:
                _use_orders(k, calendar, count, j)
            if not k.failed:
                _find_edges(k, calendar, count, o.due[j])
            if k.failed:
                return
