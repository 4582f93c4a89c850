"""The kernel's memory: laid out for a model, and enlarged when the search runs out of it."""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from hybrid.kernel.engine.learning import DEEPEST_MINIMISING, UNNEEDED
from hybrid.kernel.engine.propagators import Kernel, allocate_propagators
from hybrid.kernel.engine.state import NONE, Analysis, Branching, Trail
from hybrid.native import Ints, ints

INITIAL_ROOM = 1 << 14
LOWEST = -(1 << 38)


def allocate(model: ConstraintModel) -> Kernel:
    """A kernel for the model, without its rows and clauses, which the solver adds."""
    lower = np.array(model.lower, np.int64)
    terms = len(lower)
    kernel = Kernel(
        lower=lower,
        root=lower.copy(),
        latest=ints(terms, NONE),
        trail=Trail(),
        analysis=Analysis(strongest=ints(terms, NONE), stack=ints(3 * DEEPEST_MINIMISING + 3)),
        branching=_branching(lower),
        wakes=ints(terms),
        learning=1,
        infeasible=bool((lower[::2] > -lower[1::2]).any()),
    )
    allocate_propagators(kernel, model, INITIAL_ROOM)
    budget, branching = model.budget >> 1, kernel.branching
    branching.phase[budget], branching.learns[budget], branching.activity[budget] = -LOWEST, 0, -2
    _size_by_events(kernel, 2 * terms + INITIAL_ROOM)
    return kernel


def grow(kernel: Kernel) -> None:
    """At the root, and before a `reload`: double what is nearly full, or else all that goes by events."""
    clauses, trail, crowded = kernel.clauses, kernel.trail, False
    if 2 * clauses.used > len(clauses.arena):
        clauses.arena, crowded = np.concatenate([clauses.arena, clauses.arena]), True
    for lists in (clauses.watches, kernel.rows.uses):
        if 2 * lists.used > len(lists.pool):
            lists.pool, crowded = ints(2 * len(lists.pool)), True
    if not crowded:
        kernel.latest[:] = NONE
        trail.size = trail.head = 0
        _size_by_events(kernel, 2 * len(trail.term))


def _size_by_events(kernel: Kernel, events: int) -> None:
    trail, analysis = kernel.trail, kernel.analysis
    trail.term, trail.old, trail.new, trail.earlier, trail.reason, trail.level, trail.chain = _blank(7, events)
    trail.level_start, trail.eager_start, analysis.level_stamp = _blank(3, events)
    analysis.antecedents, analysis.events, analysis.learnt, analysis.verdict, analysis.verdict_value = _blank(5, events)
    trail.eager, analysis.needed = ints(8 * events), ints(events, UNNEEDED)


def _blank(arrays: int, size: int) -> list[Ints]:
    return [ints(size) for _ in range(arrays)]


def _branching(lower: Ints) -> Branching:
    """Booleans are decided by activity. Whatever else is open after them takes its lowest value."""
    count = len(lower) // 2
    boolean = (lower[::2] >= 0) & (lower[1::2] >= -1)
    return Branching(
        activity=np.where(boolean, 0.0, -1.0),
        learns=boolean,
        increment=1.0,
        decay=0.95,
        heap=ints(count),
        position=ints(count),
        phase=ints(count, LOWEST),
        split=ints(count, LOWEST),
        is_split=ints(count),
        restart_unit=50,
    )
