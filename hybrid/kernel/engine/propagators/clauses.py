"""Clauses over bounds. No two literals of a clause share a term.

Rule: unit propagation with two watched literals, as in Chaff (Moskewicz et al., 2001).
Explanation, built lazily: the clause's other literals are false.
"""

from formulations.modelling.literals import negated, term_of, value_of
from hybrid.kernel.engine.state import BY_CLAUSE, NONE, Lists, Store
from hybrid.kernel.engine.trail import add_antecedent, append, assign, clear, empty_lists, fail, holds, refuted, tagged
from hybrid.native import Ints, Struct, compiled, ints

# A clause in the arena: these three words, then its literals. Glue is 0 for one that must be kept.
SIZE, GLUE, LAST_USED, LITERALS = range(4)
WATCH_WIDTH = 3
LASTING_GLUE = 2


class Clauses(Struct):
    """The model's clauses and the learnt ones."""

    arena: Ints
    used: int
    learnt: int
    learnt_limit: int
    watches: Lists
    outbox: Ints  # short learnt clauses, for a kernel on another thread: a length, then the literals
    outbox_used: int


def allocate(terms: int, room: int) -> Clauses:
    """No clauses yet, and room for about this many words of them."""
    return Clauses(arena=ints(room), watches=empty_lists(terms, 8 * room), learnt_limit=3000, outbox=ints(1 << 14))


@compiled
def _watch(k: Store, clauses: Clauses, literal: int, clause: int, blocker: int) -> None:
    watches, trigger = clauses.watches, negated(literal)
    at = append(k, watches, term_of(trigger), WATCH_WIDTH)
    if at != NONE:
        watches.pool[at], watches.pool[at + 1], watches.pool[at + 2] = value_of(trigger), blocker, clause


@compiled
def _watch_first_two(k: Store, clauses: Clauses, clause: int) -> None:
    first, second = clauses.arena[clause + LITERALS], clauses.arena[clause + LITERALS + 1]
    _watch(k, clauses, first, clause, second)
    _watch(k, clauses, second, clause, first)


@compiled
def store_learnt(k: Store, clauses: Clauses, glue: int) -> int:
    """Keep the analysis's clause of two or more literals, watching the first two. NONE if there is no room."""
    size = k.analysis.learnt_size
    clause = clauses.used
    if clause + LITERALS + size > len(clauses.arena):
        k.out_of_room = 1
        return NONE
    clauses.arena[clause + SIZE], clauses.arena[clause + GLUE], clauses.arena[clause + LAST_USED] = size, glue, k.fails
    for i in range(size):
        clauses.arena[clause + LITERALS + i] = k.analysis.learnt[i]
    clauses.used += LITERALS + size
    clauses.learnt += glue > LASTING_GLUE
    _watch_first_two(k, clauses, clause)
    return clause


@compiled
def explain_clause(k: Store, clauses: Clauses, clause: int, implied_term: int) -> None:
    """Add the opposite of each literal but the one on `implied_term`."""
    arena = clauses.arena
    arena[clause + LAST_USED] = k.fails
    for i in range(clause + LITERALS, clause + LITERALS + arena[clause + SIZE]):
        if term_of(arena[i]) != implied_term:
            add_antecedent(k, negated(arena[i]))


@compiled
def _move_watch(k: Store, clauses: Clauses, clause: int) -> bool:
    """Replace the clause's second literal, which is false, by one that is not."""
    arena, second = clauses.arena, clause + LITERALS + 1
    for i in range(second + 1, clause + LITERALS + arena[clause + SIZE]):
        if not refuted(k, arena[i]):
            arena[second], arena[i] = arena[i], arena[second]
            _watch(k, clauses, arena[second], clause, arena[second - 1])
            return True
    return False


@compiled
def propagate_clauses(k: Store, clauses: Clauses, term: int) -> None:
    """Visit the clauses that watch a literal which the rise of this term has made false."""
    watches, arena, bound = clauses.watches, clauses.arena, k.lower[term]
    pool, at = watches.pool, watches.start[term]
    end = at + watches.size[term]
    k.work += watches.size[term] >> 4
    while at < end:
        if pool[at] > bound or holds(k, pool[at + 1]):
            at += WATCH_WIDTH
            continue
        clause = pool[at + 2]
        first = clause + LITERALS
        if term_of(negated(arena[first])) == term:
            arena[first], arena[first + 1] = arena[first + 1], arena[first]
        other = arena[first]
        if not holds(k, other):
            if _move_watch(k, clauses, clause):
                end -= WATCH_WIDTH
                pool[at], pool[at + 1], pool[at + 2] = pool[end], pool[end + 1], pool[end + 2]
                continue
            if refuted(k, other):
                fail(k)
                explain_clause(k, clauses, clause, NONE)
                break
            assign(k, other, tagged(BY_CLAUSE, clause))
        pool[at + 1] = other
        at += WATCH_WIDTH
    watches.size[term] = end - watches.start[term]


@compiled
def _staleness(k: Store, clauses: Clauses, clause: int) -> int:
    arena = clauses.arena
    return (k.fails - arena[clause + LAST_USED]) * arena[clause + GLUE] if arena[clause + GLUE] > LASTING_GLUE else 0


@compiled
def _staleness_to_keep(k: Store, clauses: Clauses, count: int) -> int:
    """A threshold that about `count` forgettable clauses are within."""
    threshold = 4 * k.fails + 64
    while True:
        within, clause = 0, 0
        while clause < clauses.used:
            within += 0 < _staleness(k, clauses, clause) <= threshold
            clause += LITERALS + clauses.arena[clause + SIZE]
        if within <= count:
            return threshold
        threshold = threshold * 2 // 3


@compiled
def tidy_clauses(k: Store, clauses: Clauses, keep: int) -> None:
    """At the root: forget all but `keep` learnt clauses, simplify the rest and watch them afresh."""
    arena = clauses.arena
    threshold, end = _staleness_to_keep(k, clauses, keep), clauses.used
    clear(clauses.watches)
    clauses.used = clauses.learnt = clause = 0
    while clause < end:
        first, glue, last_used = clause + LITERALS, arena[clause + GLUE], arena[clause + LAST_USED]
        useless, size, kept = _staleness(k, clauses, clause) > threshold, 0, clauses.used
        clause = first + arena[clause + SIZE]
        for i in range(first, clause):
            useless |= holds(k, arena[i])
            if not refuted(k, arena[i]):
                arena[kept + LITERALS + size] = arena[i]
                size += 1
        if useless:
            continue
        if size == 0:
            k.infeasible = 1
        elif size == 1:
            assign(k, arena[kept + LITERALS], 0)
        else:
            arena[kept + SIZE], arena[kept + GLUE], arena[kept + LAST_USED] = size, glue, last_used
            clauses.used += LITERALS + size
            clauses.learnt += glue > LASTING_GLUE
            _watch_first_two(k, clauses, kept)
