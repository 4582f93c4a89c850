"""Guarded precedences: `after >= before + delay` whenever a literal holds.

Rule: push bounds along the arcs whose guards hold, and refute the guards of those that no longer fit.
Explanation, built lazily: the guard, and the weakest bound of the source that gives the bound asked for. A cycle
of positive length is explained by its guards alone.
"""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import TERM_MASK, at_least, minus, negated, term_of, value_of
from hybrid.kernel.engine.queue import offsets
from hybrid.kernel.engine.state import BY_ARC, KIND_BITS, Store
from hybrid.kernel.engine.trail import add_antecedent, assign, fail, holds, lower_before, refuted, tagged, upper
from hybrid.native import Ints, Struct, compiled


class Arcs(Struct):
    """Precedences, as `lower[target] >= lower[source] + delay` under a guard, sorted by source."""

    first: Ints  # by term
    source: Ints
    target: Ints
    delay: Ints
    guard: Ints
    first_guarded: Ints  # by term, into `guarded`
    guarded: Ints
    longest_chain: int


def allocate(model: ConstraintModel) -> Arcs:
    """Each precedence pushes heads forwards and, between the opposite terms, tails backwards."""
    before, after, delay, guard = np.array(model.precedences, np.int64).reshape(-1, 4).T
    source = np.concatenate([before, after ^ 1])
    order = np.argsort(source, kind="stable")
    guard = np.tile(guard, 2)[order]
    return Arcs(
        first=offsets(source, len(model.lower)),
        source=source[order],
        target=np.concatenate([after, before ^ 1])[order],
        delay=np.tile(delay, 2)[order],
        guard=guard,
        first_guarded=offsets(guard & TERM_MASK, len(model.lower)),
        guarded=np.argsort(guard & TERM_MASK, kind="stable"),
        longest_chain=len(set(source.tolist())),
    )


@compiled
def _add_overrun(k: Store, arcs: Arcs, arc: int, room: int) -> None:
    """The antecedents of an arc's overrunning `room`, its target's upper bound."""
    add_antecedent(k, at_least(minus(arcs.target[arc]), -room))
    add_antecedent(k, at_least(arcs.source[arc], room + 1 - arcs.delay[arc]))


@compiled
def _fail_on_cycle(k: Store, arcs: Arcs, event: int) -> None:
    """A chain longer than any path has gone round a cycle, which would creep on to the horizon."""
    fail(k)
    while k.trail.chain[event]:
        arc = k.trail.reason[event] >> KIND_BITS
        add_antecedent(k, arcs.guard[arc])
        source_event = k.latest[arcs.source[arc]]
        while source_event >= event:
            source_event = k.trail.earlier[source_event]
        if source_event < 0:
            return
        event = source_event


@compiled
def _push(k: Store, arcs: Arcs, arc: int, value: int) -> None:
    trail = k.trail
    room = upper(k, arcs.target[arc])
    if value > room:
        fail(k)
        add_antecedent(k, arcs.guard[arc])
        _add_overrun(k, arcs, arc, room)
        return
    source_event, event = k.latest[arcs.source[arc]], trail.size
    assign(k, at_least(arcs.target[arc], value), tagged(BY_ARC, arc))
    if trail.size > event:
        trail.chain[event] = 1 + (trail.chain[source_event] if source_event >= 0 else 0)
        if trail.chain[event] > arcs.longest_chain:
            _fail_on_cycle(k, arcs, event)


@compiled
def propagate_arcs(k: Store, arcs: Arcs, term: int) -> None:
    """Follow the arcs that leave a term whose bound has risen, and those that it guards."""
    bound = k.lower[term]
    for i in range(arcs.first_guarded[term], arcs.first_guarded[term + 1]):
        arc = arcs.guarded[i]
        value = k.lower[arcs.source[arc]] + arcs.delay[arc]
        if value > k.lower[arcs.target[arc]] and bound >= value_of(arcs.guard[arc]):
            _push(k, arcs, arc, value)
            if k.failed:
                return
    for arc in range(arcs.first[term], arcs.first[term + 1]):
        value, target = bound + arcs.delay[arc], arcs.target[arc]
        if value <= k.lower[target]:
            continue
        guard = arcs.guard[arc]
        if holds(k, guard):
            _push(k, arcs, arc, value)
            if k.failed:
                return
        elif value > upper(k, target) and not refuted(k, guard):
            assign(k, negated(guard), tagged(BY_ARC, arc))


@compiled
def explain_arc(k: Store, arcs: Arcs, arc: int, event: int, value: int) -> None:
    """Add the antecedents of the event's term reaching `value`."""
    if k.trail.term[event] == minus(term_of(arcs.guard[arc])):
        _add_overrun(k, arcs, arc, -lower_before(k, minus(arcs.target[arc]), event))
    else:
        add_antecedent(k, arcs.guard[arc])
        add_antecedent(k, at_least(arcs.source[arc], value - arcs.delay[arc]))
