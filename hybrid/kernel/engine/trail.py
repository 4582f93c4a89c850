"""Bounds, the events that changed them, and the antecedents of a deduction or a conflict."""

from formulations.modelling.literals import minus, negated, term_of, value_of
from hybrid.kernel.engine.state import EAGER, KIND_BITS, NONE, Lists, Store
from hybrid.native import compiled, ints


@compiled
def holds(k: Store, literal: int) -> bool:
    """Whether the literal is true at this node."""
    return k.lower[term_of(literal)] >= value_of(literal)


@compiled
def refuted(k: Store, literal: int) -> bool:
    """Whether the literal is false at this node."""
    return holds(k, negated(literal))


@compiled
def holds_at_root(k: Store, literal: int) -> bool:
    """Whether the literal is true with no decision made."""
    return k.root[term_of(literal)] >= value_of(literal)


@compiled
def upper(k: Store, term: int) -> int:
    """The term's upper bound at this node."""
    return -k.lower[minus(term)]


@compiled
def tagged(kind: int, index: int) -> int:
    """A kind and an index in one number: a reason, or a propagator in the queue."""
    return (index << KIND_BITS) | kind


@compiled
def assign(k: Store, literal: int, reason: int) -> None:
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
def event_of(k: Store, literal: int) -> int:
    """The event that made this literal hold. It must not hold at the root."""
    event = k.latest[term_of(literal)]
    while k.trail.old[event] >= value_of(literal):
        event = k.trail.earlier[event]
    return event


@compiled
def lower_before(k: Store, term: int, event: int) -> int:
    """The term's lower bound just before an event."""
    value, change = k.lower[term], k.latest[term]
    while change >= event:
        value, change = k.trail.old[change], k.trail.earlier[change]
    return value


@compiled
def add_antecedent(k: Store, literal: int) -> None:
    """Add a true literal to the explanation that is being built."""
    analysis = k.analysis
    if holds_at_root(k, literal):
        return
    if analysis.antecedent_count == len(analysis.antecedents):
        k.out_of_room = 1
        return
    analysis.antecedents[analysis.antecedent_count] = literal
    analysis.antecedent_count += 1


@compiled
def fail(k: Store) -> None:
    """Begin a conflict. The caller adds its antecedents."""
    k.failed = 1
    k.analysis.antecedent_count = 0


@compiled
def begin_reason(k: Store) -> None:
    """Begin an eager reason. The caller adds its antecedents, and then calls `deduce`."""
    k.analysis.antecedent_count = 0


@compiled
def deduce(k: Store, literal: int) -> None:
    """Make a literal hold that does not yet, or fail, with the antecedents just added as its eager reason."""
    trail, count = k.trail, k.analysis.antecedent_count
    if refuted(k, literal):
        k.failed = 1
        add_antecedent(k, negated(literal))
    elif trail.eager_used + count + 1 > len(trail.eager):
        k.out_of_room = 1
    elif not k.out_of_room:
        record = trail.eager_used
        trail.eager[record] = count
        for i in range(count):
            trail.eager[record + 1 + i] = k.analysis.antecedents[i]
        trail.eager_used += count + 1
        assign(k, literal, tagged(EAGER, record))


def empty_lists(terms: int, room: int) -> Lists:
    """A list for each term, with this much room in all."""
    return Lists(start=ints(terms), size=ints(terms), capacity=ints(terms), pool=ints(room))


@compiled
def append(k: Store, lists: Lists, term: int, width: int) -> int:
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
    """Empty every list."""
    lists.used = 0
    for term in range(len(lists.size)):
        lists.size[term] = lists.capacity[term] = 0
