"""From a conflict to a clause that avoids it: the first unique implication point, then minimised."""

from formulations.modelling.literals import at_least, negated, term_of, value_of
from hybrid.kernel.engine.branching import bump
from hybrid.kernel.engine.propagators import Kernel, explain
from hybrid.kernel.engine.state import DECISION, NONE
from hybrid.kernel.engine.trail import event_of
from hybrid.native import compiled

UNNEEDED = -(1 << 60)
DEEPEST_MINIMISING = 12


@compiled
def conflict_level(k: Kernel) -> int:
    """The last level at which an antecedent of the conflict became true."""
    level = 0
    for i in range(k.analysis.antecedent_count):
        level = max(level, k.trail.level[event_of(k, k.analysis.antecedents[i])])
    return level


@compiled
def _absorb_antecedents(k: Kernel) -> None:
    """Those of this level stay open, to be explained in turn; earlier ones go into the clause."""
    a = k.analysis
    for i in range(a.antecedent_count):
        event, term = event_of(k, a.antecedents[i]), term_of(a.antecedents[i])
        if a.needed[event] == UNNEEDED:
            bump(k.branching, a.antecedents[i])
            if k.trail.level[event] == k.level:
                a.open_count += 1
            else:
                a.events[a.event_count] = event
                a.event_count += 1
                a.strongest[term] = max(a.strongest[term], event)
        a.needed[event] = max(a.needed[event], value_of(a.antecedents[i]))
    a.antecedent_count = 0


@compiled
def _is_covered(k: Kernel, literal: int, before: int) -> bool:
    """Does the clause hold this literal or a stronger one, from before the given event?"""
    event = k.analysis.strongest[term_of(literal)]
    return NONE < event < before and k.analysis.needed[event] >= value_of(literal)


@compiled
def _is_implied(k: Kernel, event: int) -> bool:
    """Does the rest of the clause imply this event? A depth-first walk through antecedents, with a stack."""
    a, trail = k.analysis, k.trail
    if trail.reason[event] == DECISION:
        return False
    a.antecedent_count, depth = 0, 0
    a.stack[0], a.stack[1], a.stack[2] = event, a.needed[event], 0
    explain(k, event, a.needed[event])
    while True:
        current = a.stack[3 * depth]
        if a.antecedent_count == a.stack[3 * depth + 2]:
            a.verdict[current], a.verdict_value[current] = a.stamp, a.stack[3 * depth + 1]
            if not depth:
                return True
            depth -= 1
            continue
        a.antecedent_count -= 1
        literal = a.antecedents[a.antecedent_count]
        if _is_covered(k, literal, current):
            continue
        antecedent, value = event_of(k, literal), value_of(literal)
        if a.verdict[antecedent] == a.stamp and a.verdict_value[antecedent] >= value:
            continue
        if (
            a.verdict[antecedent] == -a.stamp
            or trail.reason[antecedent] == DECISION
            or a.level_stamp[trail.level[antecedent]] != a.stamp
            or depth == DEEPEST_MINIMISING
        ):
            for frame in range(depth + 1):
                a.verdict[a.stack[3 * frame]] = -a.stamp
            return False
        depth += 1
        a.stack[3 * depth], a.stack[3 * depth + 1], a.stack[3 * depth + 2] = antecedent, value, a.antecedent_count
        explain(k, antecedent, value)


@compiled
def _resolve(k: Kernel) -> int:
    """Explain this level's events, latest first, until one is left. Return its literal."""
    a, event = k.analysis, k.trail.size
    a.event_count = a.open_count = 0
    while True:
        _absorb_antecedents(k)
        event -= 1
        while a.needed[event] == UNNEEDED:
            event -= 1
        value, a.needed[event] = a.needed[event], UNNEEDED
        a.open_count -= 1
        if not a.open_count:
            return at_least(k.trail.term[event], value)
        explain(k, event, value)


@compiled
def analyse(k: Kernel) -> int:
    """Write the learnt clause, its asserting literal first, and return the level to go back to."""
    a, trail = k.analysis, k.trail
    point = _resolve(k)
    a.stamp += 1
    for i in range(a.event_count):
        a.level_stamp[trail.level[a.events[i]]] = a.stamp
    a.learnt[0], a.learnt_size, level = negated(point), 1, 0
    for i in range(a.event_count):
        event = a.events[i]
        term = trail.term[event]
        if a.strongest[term] == event and term != term_of(point) and not _is_implied(k, event):
            a.learnt[a.learnt_size] = negated(at_least(term, a.needed[event]))
            if trail.level[event] > level:
                level = trail.level[event]
                a.learnt[1], a.learnt[a.learnt_size] = a.learnt[a.learnt_size], a.learnt[1]
            a.learnt_size += 1
    for i in range(a.event_count):
        a.needed[a.events[i]], a.strongest[trail.term[a.events[i]]] = UNNEEDED, NONE
    a.stamp += 1
    a.glue = 1
    for i in range(1, a.learnt_size):
        at = trail.level[event_of(k, negated(a.learnt[i]))]
        a.glue += a.level_stamp[at] != a.stamp
        a.level_stamp[at] = a.stamp
    return level
