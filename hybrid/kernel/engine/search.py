"""Propagation to a fixpoint, and the search loop around it."""

from formulations.modelling.literals import FALSE, at_least, negated
from hybrid.kernel.engine.branching import choose, decay, luby, offer
from hybrid.kernel.engine.learning import analyse, conflict_level
from hybrid.kernel.engine.library import LIBRARY
from hybrid.kernel.engine.propagators import Kernel, run_propagator
from hybrid.kernel.engine.propagators.clauses import propagate_clauses, store_learnt, tidy_clauses
from hybrid.kernel.engine.propagators.linear import PAIRS, SIZE, attach_rows, enforce_row, slack_of, spend_slack
from hybrid.kernel.engine.propagators.precedences import propagate_arcs
from hybrid.kernel.engine.queue import dequeue, drop_queue, wake_watchers
from hybrid.kernel.engine.state import BY_CLAUSE, BY_CUT, DECISION, NONE
from hybrid.kernel.engine.trail import assign, holds, refuted, tagged
from hybrid.native import compiled

# Why `search` returned.
SOLVED, INFEASIBLE, REFUTED, PAUSED, SPENT, OUT_OF_ROOM = range(6)

SHARED_GLUE, SHARED_SIZE = 3, 12


@compiled
def _propagate_event(k: Kernel) -> None:
    trail = k.trail
    event = trail.head
    term = trail.term[event]
    trail.head += 1
    k.work += 1
    spend_slack(k, k.rows, term, trail.new[event] - trail.old[event])
    if k.latest[term] != event:
        return
    k.woken |= k.wakes[term]
    wake_watchers(k.queue, term)
    propagate_arcs(k, k.arcs, term)
    if not k.failed:
        propagate_clauses(k, k.clauses, term)


@compiled
def _propagate(k: Kernel) -> None:
    """Cheap constraints first."""
    while not (k.failed or k.out_of_room):
        if k.trail.head < k.trail.size:
            _propagate_event(k)
        elif k.queue.size:
            run_propagator(k, dequeue(k.queue))
        else:
            return


@LIBRARY.entry
def backtrack(k: Kernel, level: int) -> None:
    """Undo every event above a level."""
    if level >= k.level:
        return
    trail, branching, size = k.trail, k.branching, k.trail.level_start[level]
    for event in range(trail.size - 1, size - 1, -1):
        term = trail.term[event]
        if event < trail.head:
            spend_slack(k, k.rows, term, trail.old[event] - trail.new[event])
        if branching.saves_phase and branching.learns[term >> 1]:
            branching.phase[term >> 1] = -trail.new[event] if term & 1 else trail.new[event]
        k.lower[term], k.latest[term] = trail.old[event], trail.earlier[event]
        offer(branching, term >> 1)
    trail.size, trail.head, trail.eager_used = size, min(trail.head, size), trail.eager_start[level]
    k.level, k.failed = level, 0
    drop_queue(k.queue)


@LIBRARY.entry
def decide(k: Kernel, literal: int) -> None:
    """Open a level, at a fixpoint. The literal must not be false."""
    if k.level + 1 == len(k.trail.level_start):
        k.out_of_room = 1
        return
    k.trail.level_start[k.level], k.trail.eager_start[k.level] = k.trail.size, k.trail.eager_used
    k.level += 1
    if not holds(k, literal):
        k.nodes += 1
        assign(k, literal, DECISION)


@compiled
def _forget_root_events(k: Kernel) -> None:
    for event in range(k.trail.size):
        k.latest[k.trail.term[event]] = NONE
    k.trail.size = k.trail.head = k.trail.eager_used = 0


@LIBRARY.entry
def reload(k: Kernel) -> None:
    """At the root: index every constraint afresh, and have all of them propagated."""
    k.out_of_room = 0
    _forget_root_events(k)
    tidy_clauses(k, k.clauses, k.clauses.learnt_limit)
    _forget_root_events(k)
    attach_rows(k, k.rows)
    trail = k.trail
    for term in range(len(k.lower)):
        trail.term[term], trail.old[term], trail.new[term] = term, k.lower[term], k.lower[term]
        trail.earlier[term], trail.level[term], trail.chain[term], k.latest[term] = NONE, 0, 0, term
    trail.size = len(k.lower)


@LIBRARY.entry
def add_clauses(k: Kernel, length: int, glue: int) -> None:
    """At the root: add the inbox's clauses, each a size and then its literals."""
    a, at = k.analysis, 0
    while at < length:
        satisfied, a.learnt_size = False, 0
        for i in range(at + 1, at + 1 + k.inbox[at]):
            satisfied |= holds(k, k.inbox[i])
            if not refuted(k, k.inbox[i]):
                a.learnt[a.learnt_size] = k.inbox[i]
                a.learnt_size += 1
        at += 1 + k.inbox[at]
        if satisfied:
            continue
        if a.learnt_size > 1:
            store_learnt(k, k.clauses, glue)
        elif a.learnt_size:
            assign(k, a.learnt[0], DECISION)
        else:
            k.infeasible = 1


@LIBRARY.entry
def apply_cut(k: Kernel, filtering: int) -> int:
    """At a fixpoint: fail on the inbox's row, or filter by it. Return the number of values removed."""
    trail, slack, length = k.trail, slack_of(k, k.inbox, 0), PAIRS + 2 * k.inbox[SIZE]
    if slack >= 0 and not filtering:
        return 0
    if trail.eager_used + length > len(trail.eager):
        k.out_of_room = 1
        return 0
    record, before, removed = trail.eager_used, trail.size, 0
    for i in range(length):
        trail.eager[record + i] = k.inbox[i]
    enforce_row(k, k.rows, trail.eager, record, slack, tagged(BY_CUT, record))
    for event in range(before, trail.size):
        removed += trail.new[event] - trail.old[event]
    trail.eager_used += length if removed else 0
    return removed


@compiled
def _share(k: Kernel) -> None:
    clauses, a = k.clauses, k.analysis
    at = clauses.outbox_used
    if a.glue <= SHARED_GLUE and a.learnt_size <= SHARED_SIZE and at + a.learnt_size < len(clauses.outbox):
        clauses.outbox[at] = a.learnt_size
        for i in range(a.learnt_size):
            clauses.outbox[at + 1 + i] = a.learnt[i]
        clauses.outbox_used += 1 + a.learnt_size


@compiled
def _learn(k: Kernel) -> None:
    backtrack(k, conflict_level(k))
    k.failed = 0
    if not k.level:
        k.infeasible = 1
        return
    level = analyse(k)
    if k.out_of_room:
        return
    backtrack(k, level)
    decay(k.branching)
    _share(k)
    if k.analysis.learnt_size == 1:
        assign(k, k.analysis.learnt[0], DECISION)
        return
    clause = store_learnt(k, k.clauses, k.analysis.glue)
    if clause != NONE:
        assign(k, k.analysis.learnt[0], tagged(BY_CLAUSE, clause))


@compiled
def _take_other_branch(k: Kernel) -> None:
    """Plain depth-first search: undo the last decision, and assert its opposite."""
    if not k.level:
        k.infeasible = 1
        return
    event = k.trail.level_start[k.level - 1]
    decision = at_least(k.trail.term[event], k.trail.new[event])
    backtrack(k, k.level - 1)
    k.nodes += 1
    assign(k, negated(decision), DECISION)


@compiled
def _restart(k: Kernel) -> None:
    b = k.branching
    b.restarts += 1
    b.restart_at = k.fails + b.restart_unit * luby(b.restarts)
    if k.clauses.learnt < k.clauses.learnt_limit:
        backtrack(k, b.assumption_count)
        return
    backtrack(k, 0)
    tidy_clauses(k, k.clauses, k.clauses.learnt_limit // 2)
    k.clauses.learnt_limit += k.clauses.learnt_limit // 32


@LIBRARY.entry
def search(k: Kernel, work_limit: int) -> int:
    """Go on from where the last call ended, until there is something to tell or the work is done."""
    b = k.branching
    while not k.infeasible:
        _propagate(k)
        if k.out_of_room:
            return OUT_OF_ROOM
        if k.failed:
            k.fails += 1
            if k.learning:
                _learn(k)
            else:
                _take_other_branch(k)
            continue
        if not k.level:
            _forget_root_events(k)
        if k.level < b.assumption_count:
            assumption = b.assumptions[k.level]
            if refuted(k, assumption):
                return REFUTED
            decide(k, assumption)
        elif k.woken or k.manual:
            return PAUSED
        elif k.work >= work_limit:
            return SPENT
        elif k.learning and k.fails >= b.restart_at:
            _restart(k)
        else:
            decision = choose(k)
            if decision == FALSE:
                return SOLVED
            decide(k, decision)
    return INFEASIBLE
