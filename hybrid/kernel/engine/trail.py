"""Bounds, the events that changed them, and the causes of a failure."""

from formulations.modelling.literals import at_least, minus, negated, term_of, value_of
from hybrid.kernel.engine.state import BY_LITERALS, NONE, REASON_BITS, Kernel, Lists
from hybrid.native import compiled


@compiled
def holds(k: Kernel, literal: int) -> bool:
    return k.lower[term_of(literal)] >= value_of(literal)


@compiled
def refuted(k: Kernel, literal: int) -> bool:
    return holds(k, negated(literal))


@compiled
def holds_at_root(k: Kernel, literal: int) -> bool:
    return k.root[term_of(literal)] >= value_of(literal)


@compiled
def upper(k: Kernel, term: int) -> int:
    return -k.lower[minus(term)]


@compiled
def reason_for(kind: int, index: int) -> int:
    return (index << REASON_BITS) | kind


@compiled
def assign(k: Kernel, literal: int, reason: int) -> None:
    """Make a literal hold that is neither true nor false."""
    trail, term, value = k.trail, term_of(literal), value_of(literal)
    event = trail.size
    if event == len(trail.term):
        # Losing a deduction is safe: the search sees the flag, and starts again with more room.
        k.out_of_room = 1
        if k.level:
            return
    else:
        trail.term[event], trail.old[event], trail.new[event] = term, k.lower[term], value
        trail.earlier[event], trail.reason[event], trail.level[event] = k.latest[term], reason, k.level
        trail.chain[event] = 0
        trail.size = event + 1
        k.latest[term] = event
    k.lower[term] = value
    if not k.level:
        k.root[term] = value


@compiled
def event_of(k: Kernel, literal: int) -> int:
    """The event that made this literal hold. It must not hold at the root."""
    event = k.latest[term_of(literal)]
    while k.trail.old[event] >= value_of(literal):
        event = k.trail.earlier[event]
    return event


@compiled
def lower_before(k: Kernel, term: int, event: int) -> int:
    value, change = k.lower[term], k.latest[term]
    while change >= event:
        value, change = k.trail.old[change], k.trail.earlier[change]
    return value


@compiled
def add_cause(k: Kernel, literal: int) -> None:
    analysis = k.analysis
    if holds_at_root(k, literal):
        return
    if analysis.cause_count == len(analysis.causes):
        k.out_of_room = 1
        return
    analysis.causes[analysis.cause_count] = literal
    analysis.cause_count += 1


@compiled
def fail(k: Kernel) -> None:
    """Begin a contradiction. The caller adds its causes."""
    k.failed = 1
    k.analysis.cause_count = 0


@compiled
def deduce_from_causes(k: Kernel, term: int, value: int) -> None:
    """Raise a bound, or fail, because of the causes just added."""
    trail, count = k.trail, k.analysis.cause_count
    if value > upper(k, term):
        k.failed = 1
        add_cause(k, at_least(minus(term), 1 - value))
    elif trail.notes_used + count + 1 > len(trail.notes):
        k.out_of_room = 1
    elif not k.out_of_room:
        note = trail.notes_used
        trail.notes[note] = count
        for i in range(count):
            trail.notes[note + 1 + i] = k.analysis.causes[i]
        trail.notes_used += count + 1
        assign(k, at_least(term, value), reason_for(BY_LITERALS, note))


@compiled
def append(k: Kernel, lists: Lists, term: int, width: int) -> int:
    """Where to write one more entry of a term's list, or NONE if the pool is full."""
    size = lists.size[term]
    if size + width > lists.capacity[term]:
        capacity = 2 * size + 4 * width
        if lists.used + capacity > len(lists.pool):
            k.out_of_room = 1
            return NONE
        for i in range(size):
            lists.pool[lists.used + i] = lists.pool[lists.start[term] + i]
        lists.start[term], lists.capacity[term] = lists.used, capacity
        lists.used += capacity
    lists.size[term] = size + width
    return lists.start[term] + size


@compiled
def clear(lists: Lists) -> None:
    lists.used = 0
    for term in range(len(lists.size)):
        lists.size[term] = lists.capacity[term] = 0
