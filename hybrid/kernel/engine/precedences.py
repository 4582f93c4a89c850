"""Guarded precedences: push bounds along those that hold, and refute the guards of those that cannot."""

from formulations.modelling.literals import at_least, minus, negated, term_of, value_of
from hybrid.kernel.engine.state import BY_ARC, REASON_BITS, Kernel
from hybrid.kernel.engine.trail import add_cause, assign, fail, holds, lower_before, reason_for, refuted, upper
from hybrid.native import compiled


@compiled
def _add_overrun(k: Kernel, arc: int, room: int) -> None:
    """The causes of an arc's overrunning `room`, its target's upper bound."""
    arcs = k.arcs
    add_cause(k, at_least(minus(arcs.target[arc]), -room))
    add_cause(k, at_least(arcs.source[arc], room + 1 - arcs.delay[arc]))


@compiled
def _fail_on_cycle(k: Kernel, event: int) -> None:
    """A chain longer than any path has gone round a cycle, which would creep on to the horizon."""
    fail(k)
    while k.trail.chain[event]:
        arc = k.trail.reason[event] >> REASON_BITS
        add_cause(k, k.arcs.guard[arc])
        cause = k.latest[k.arcs.source[arc]]
        while cause >= event:
            cause = k.trail.earlier[cause]
        if cause < 0:
            return
        event = cause


@compiled
def _push(k: Kernel, arc: int, value: int) -> None:
    arcs, trail = k.arcs, k.trail
    room = upper(k, arcs.target[arc])
    if value > room:
        fail(k)
        add_cause(k, arcs.guard[arc])
        _add_overrun(k, arc, room)
        return
    cause, event = k.latest[arcs.source[arc]], trail.size
    assign(k, at_least(arcs.target[arc], value), reason_for(BY_ARC, arc))
    if trail.size > event:
        trail.chain[event] = 1 + (trail.chain[cause] if cause >= 0 else 0)
        if trail.chain[event] > arcs.longest_chain:
            _fail_on_cycle(k, event)


@compiled
def propagate_arcs(k: Kernel, term: int) -> None:
    arcs, bound = k.arcs, k.lower[term]
    for i in range(arcs.first_guarded[term], arcs.first_guarded[term + 1]):
        arc = arcs.guarded[i]
        value = k.lower[arcs.source[arc]] + arcs.delay[arc]
        if value > k.lower[arcs.target[arc]] and bound >= value_of(arcs.guard[arc]):
            _push(k, arc, value)
            if k.failed:
                return
    for arc in range(arcs.first[term], arcs.first[term + 1]):
        value, target = bound + arcs.delay[arc], arcs.target[arc]
        if value <= k.lower[target]:
            continue
        guard = arcs.guard[arc]
        if holds(k, guard):
            _push(k, arc, value)
            if k.failed:
                return
        elif value > upper(k, target) and not refuted(k, guard):
            assign(k, negated(guard), reason_for(BY_ARC, arc))


@compiled
def explain_arc(k: Kernel, arc: int, event: int, value: int) -> None:
    arcs = k.arcs
    if k.trail.term[event] == minus(term_of(arcs.guard[arc])):
        _add_overrun(k, arc, -lower_before(k, minus(arcs.target[arc]), event))
    else:
        add_cause(k, arcs.guard[arc])
        add_cause(k, at_least(arcs.source[arc], value - arcs.delay[arc]))
