"""The preemptive disjunctive: the work of any set of windows must fit between their first start and last end.

Rule: overload checking and preemptive edge finding (Le Pape and Baptiste, 1998) against a capacity profile, and,
where literals order the windows, the work that must end first. It is written for ends. Starts are the ends of the
mirrored resource.
Explanation, built eagerly: the windows of the set lie inside a span whose capacity is too small. One that rests on
the order literals is weakened lazily, to the bound that is asked for.
"""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, PreemptiveDisjunctive
from formulations.modelling.literals import TERM_MASK, at_least, at_most, negated, term_of
from hybrid.kernel.engine.capacity_profile import (
    CapacityProfiles,
    capacity,
    finish,
    packed,
    profiles_of,
    stretch_of,
    too_late,
)
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import Store
from hybrid.kernel.engine.trail import add_antecedent, begin_reason, deduce, fail, holds, refuted, tagged, upper
from hybrid.native import Ints, Struct, compiled, ints

ROOMY = 1 << 60
_RECORD_TAIL = 3  # after an eager reason's antecedents: how many of them are starts, the profile and the work
_WORK_ARRAYS = (
    *("item", "opener", "closer", "length", "head", "soonest", "deadline", "head_stretch", "soonest_stretch"),
    *("room", "load", "earlier", "done_at_head", "done_at_deadline", "head_before", "deadline_before"),
)


class PreemptiveDisjunctives(Struct):
    """The windows of all resources, and work arrays for one."""

    kind: int
    profiles: CapacityProfiles
    first: Ints  # by resource, into the next four
    start: Ints
    end: Ints
    duration: Ints
    extra: Ints
    first_order: Ints  # by profile, into `orders`
    orders: Ints
    by_head: Ints  # as in the disjunctive
    # The work arrays, by falling head. An opener and a closer are the terms of a window's ends.
    item: Ints
    opener: Ints
    closer: Ints
    length: Ints
    head: Ints
    soonest: Ints
    deadline: Ints
    head_stretch: Ints
    soonest_stretch: Ints
    room: Ints
    load: Ints
    earlier: Ints
    # For the shared limits. The first two are squares, by deadline and head.
    rooms: Ints
    loads: Ints
    done_at_head: Ints
    done_at_deadline: Ints
    head_before: Ints
    deadline_before: Ints


def terms_of(resource: PreemptiveDisjunctive) -> list[int]:
    """The variables of a resource's windows and order literals."""
    terms = [term for window in resource.windows for term in (window.start, window.end, window.extra)]
    return terms + [term for square in resource.orders for term in (square.ravel() & TERM_MASK).tolist()]


def allocate(model: ConstraintModel, kind: int, watches: Watches) -> PreemptiveDisjunctives:
    """Lay out the model's preemptive disjunctive constraints."""
    resources = model.preemptive_disjunctives
    sizes = [len(resource.windows) for resource in resources]
    windows = np.array([window for resource in resources for window in resource.windows], np.int64).reshape(-1, 4)
    o = PreemptiveDisjunctives(kind=kind, profiles=profiles_of(resources), first=np.cumsum([0, *sizes]))
    o.by_head = np.tile(np.arange(len(windows)), 2)
    o.start, o.end, o.duration, o.extra = windows.T
    o.first_order, o.orders = packed([square.T for each in resources for square in each.orders or (ints(0),) * 2])
    for name in _WORK_ARRAYS:
        setattr(o, name, ints(max(sizes, default=0)))
    for index, resource in enumerate(resources):
        watches.add_both_bounds(kind, index, terms_of(resource))
    return o


@compiled
def gather(k: Store, o: PreemptiveDisjunctives, profile: int) -> int:
    """Copy the windows that hold work to the work arrays, by falling head, and count them."""
    mirrored = profile & 1
    first, stop = o.first[profile >> 1], o.first[(profile >> 1) + 1]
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
            o.deadline[count], o.soonest[count] = upper(k, o.closer[count]), k.lower[o.closer[count]]
            if o.profiles.limited[profile]:
                o.head_stretch[count] = stretch_of(o.profiles, profile, o.head[count])
                o.soonest_stretch[count] = stretch_of(o.profiles, profile, o.soonest[count])
            count += 1
    return count


@compiled
def _add_work(k: Store, o: PreemptiveDisjunctives, i: int, opens: int) -> None:
    add_antecedent(k, at_least(o.opener[i], opens))
    add_antecedent(k, at_least(o.extra[o.item[i]], o.length[i] - o.duration[o.item[i]]))


@compiled
def add_windows(k: Store, o: PreemptiveDisjunctives, last: int, deadline: int, opens: int, closes: int) -> None:
    """The antecedents of the windows up to `last` that are due by `deadline` lying between `opens` and `closes`."""
    for i in range(last + 1):
        if o.deadline[i] <= deadline:
            _add_work(k, o, i, opens)
            add_antecedent(k, at_most(o.closer[i], closes))


@compiled
def _overrun(o: PreemptiveDisjunctives, profile: int, first: int, work: int, i: int) -> int:
    """How much of the work, begun at the head of `first`, is left at the soonest end of `i`."""
    return work - capacity(
        o.profiles, profile, o.head[first], o.head_stretch[first], o.soonest[i], o.soonest_stretch[i]
    )


@compiled
def _find_edges(k: Store, o: PreemptiveDisjunctives, profile: int, count: int, deadline: int) -> None:
    """Check the windows that are due by `deadline`, and end each other one after them if it does not fit among them."""
    load = 0
    for i in range(count):
        load += o.length[i] if o.deadline[i] <= deadline else 0
        o.load[i] = load
        if load > o.room[i]:
            fail(k)
            add_windows(k, o, i, deadline, o.head[i], finish(o.profiles, profile, o.head[i], load) - 1)
            return
    tightest, slack = 0, ROOMY
    for i in range(count - 1, -1, -1):
        if o.room[i] - o.load[i] <= slack:
            tightest, slack = i, o.room[i] - o.load[i]
        work = o.load[tightest] + o.length[i]
        if slack < o.length[i] and o.deadline[i] > deadline and _overrun(o, profile, tightest, work, i) > 0:
            end = finish(o.profiles, profile, o.head[tightest], work)
            if end > k.lower[o.closer[i]]:
                begin_reason(k)
                _add_work(k, o, i, o.head[tightest])
                add_windows(k, o, tightest, deadline, o.head[tightest], end - 1)
                deduce(k, at_least(o.closer[i], end))
                if k.failed:
                    return


@compiled
def _order(o: PreemptiveDisjunctives, profile: int, i: int, j: int) -> int:
    """The literal for `i` ending before `j`."""
    first = o.first[profile >> 1]
    return o.orders[
        o.first_order[profile] + (o.item[j] - first) * (o.first[(profile >> 1) + 1] - first) + o.item[i] - first
    ]


@compiled
def _add_earlier(k: Store, o: PreemptiveDisjunctives, profile: int, last: int, j: int, opens: int) -> int:
    """Add the windows up to `last` that end no later than `j`. Their starts come first: return how many."""
    begin_reason(k)
    for i in range(last + 1):
        if o.earlier[i]:
            add_antecedent(k, at_least(o.opener[i], opens))
    starts = k.analysis.antecedent_count
    for i in range(last + 1):
        if o.earlier[i] and i != j:
            add_antecedent(k, _order(o, profile, i, j))
    return starts


@compiled
def _end_after_earlier(k: Store, o: PreemptiveDisjunctives, profile: int, last: int, j: int) -> None:
    trail = k.trail
    term, work = o.closer[j], o.load[last]
    end = min(finish(o.profiles, profile, o.head[last], work), upper(k, term) + 1)
    if end > k.lower[term]:
        starts, event = _add_earlier(k, o, profile, last, j, too_late(o.profiles, profile, end, work)), trail.size
        record = trail.eager_used
        deduce(k, at_least(term, end))
        if trail.size > event and trail.eager_used + _RECORD_TAIL <= len(trail.eager):
            at = trail.eager_used
            trail.eager[at], trail.eager[at + 1], trail.eager[at + 2] = starts, profile, work
            trail.eager_used, trail.reason[event] = at + _RECORD_TAIL, tagged(o.kind, record)


@compiled
def explain(k: Store, o: PreemptiveDisjunctives, record: int, value: int) -> None:
    """An earlier end than was deduced follows from earlier starts."""
    eager = k.trail.eager
    tail = record + 1 + eager[record]
    opens = too_late(o.profiles, eager[tail + 1], value, eager[tail + 2])
    for i in range(eager[record]):
        add_antecedent(k, at_least(term_of(eager[record + 1 + i]), opens) if i < eager[tail] else eager[record + 1 + i])


@compiled
def _use_orders(k: Store, o: PreemptiveDisjunctives, profile: int, count: int, j: int) -> None:
    """End `j` after the work that ends before it, and put after it each window that would make it late."""
    load, fullest, overrun = 0, 0, 0
    for i in range(count):
        o.earlier[i] = i == j or holds(k, _order(o, profile, i, j))
        if o.earlier[i]:
            load += o.length[i]
            left = _overrun(o, profile, i, load, j)
            if left > overrun:
                fullest, overrun = i, left
        o.load[i] = load
    if overrun:
        _end_after_earlier(k, o, profile, fullest, j)
    tightest, slack = 0, ROOMY
    for i in range(count - 1, -1, -1):
        if o.room[i] - o.load[i] <= slack:
            tightest, slack = i, o.room[i] - o.load[i]
        if slack < o.length[i] and not (o.earlier[i] or k.failed or refuted(k, _order(o, profile, i, j))):
            opens = too_late(o.profiles, profile, o.deadline[j] + 1, o.load[tightest] + o.length[i])
            _add_earlier(k, o, profile, tightest, j, opens)
            add_antecedent(k, at_least(o.opener[i], opens))
            add_antecedent(k, at_most(o.closer[j], o.deadline[j]))
            deduce(k, negated(_order(o, profile, i, j)))


@compiled
def measure_room(o: PreemptiveDisjunctives, profile: int, count: int, deadline: int) -> None:
    """The capacity from each head to the deadline."""
    stretch = stretch_of(o.profiles, profile, deadline)
    for i in range(count):
        o.room[i] = capacity(o.profiles, profile, o.head[i], o.head_stretch[i], deadline, stretch)


@compiled
def propagate(k: Store, o: PreemptiveDisjunctives, resource: int) -> None:
    """Check and filter one resource, from both ends."""
    for profile in range(2 * resource, 2 * resource + 2):
        count = gather(k, o, profile)
        k.work += count * count >> 3
        for j in range(count):
            measure_room(o, profile, count, o.deadline[j])
            if o.first_order[profile] < o.first_order[profile + 1]:
                _use_orders(k, o, profile, count, j)
            if not k.failed:
                _find_edges(k, o, profile, count, o.deadline[j])
            if k.failed:
                return
