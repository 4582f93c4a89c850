"""The kernel's memory: laid out for a model, and enlarged when the search runs out of it."""

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import TERM_MASK, minus
from hybrid.kernel.engine.learning import DEEPEST_MINIMISING, UNNEEDED
from hybrid.kernel.engine.state import NONE, Analysis, Arcs, Branching, Clauses, Kernel, Lists, Machines, Rows, Trail
from hybrid.kernel.operators import calendars_of, operators_of
from hybrid.native import Ints, ints

INITIAL_ROOM = 1 << 14
LOWEST = -(1 << 38)


def allocate(model: ConstraintModel) -> Kernel:
    lower = np.array(model.lower, np.int64)
    terms = len(lower)
    kernel = Kernel(
        lower=lower,
        root=lower.copy(),
        latest=ints(terms, NONE),
        trail=Trail(),
        arcs=_arcs(model),
        clauses=Clauses(arena=ints(INITIAL_ROOM), watches=_lists(terms), learnt_limit=3000, outbox=ints(1 << 14)),
        rows=Rows(arena=[], offset=[], budget=minus(model.budget), uses=_lists(terms)),
        machines=_machines(model),
        operators=operators_of(model),
        calendars=calendars_of(model),
        analysis=Analysis(strongest=ints(terms, NONE), stack=ints(3 * DEEPEST_MINIMISING + 3)),
        branching=_branching(lower),
        wakes=ints(terms),
        learning=1,
        infeasible=bool((lower[::2] > -lower[1::2]).any()),
    )
    budget, branching = model.budget >> 1, kernel.branching
    branching.target[budget], branching.learns[budget], branching.activity[budget] = -LOWEST, 0, -2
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
    trail.level_start, trail.notes_start, analysis.level_stamp = _blank(3, events)
    analysis.causes, analysis.events, analysis.learnt, analysis.verdict, analysis.verdict_value = _blank(5, events)
    trail.notes, analysis.needed = ints(8 * events), ints(events, UNNEEDED)


def _blank(arrays: int, size: int) -> list[Ints]:
    return [ints(size) for _ in range(arrays)]


def _lists(terms: int) -> Lists:
    return Lists(start=ints(terms), size=ints(terms), capacity=ints(terms), pool=ints(8 * INITIAL_ROOM))


def _offsets(keys: Ints, count: int) -> Ints:
    return np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=count))])


def _arcs(model: ConstraintModel) -> Arcs:
    """Each precedence pushes heads forwards and, between the opposite terms, tails backwards."""
    before, after, delay, guard = np.array(model.precedences, np.int64).reshape(-1, 4).T
    source = np.concatenate([before, after ^ 1])
    order = np.argsort(source, kind="stable")
    guard = np.tile(guard, 2)[order]
    return Arcs(
        first=_offsets(source, len(model.lower)),
        source=source[order],
        target=np.concatenate([after, before ^ 1])[order],
        delay=np.tile(delay, 2)[order],
        guard=guard,
        first_guarded=_offsets(guard & TERM_MASK, len(model.lower)),
        guarded=np.argsort(guard & TERM_MASK, kind="stable"),
        longest_chain=len(set(source.tolist())),
    )


def _machines(model: ConstraintModel) -> Machines:
    sizes = [len(tasks) for tasks in model.machines]
    start, duration = np.array([task for tasks in model.machines for task in tasks], np.int64).reshape(-1, 2).T
    # Variables on no machine report their changes to a spare one.
    of_variable = ints(len(model.lower) // 2, len(sizes))
    of_variable[start >> 1] = np.repeat(np.arange(len(sizes)), sizes)
    machines = Machines(
        first=np.cumsum([0, *sizes]),
        start=start,
        duration=duration,
        of_variable=of_variable,
        changed=ints(len(sizes) + 1),
        by_head=np.tile(np.arange(len(start)), 2),
        enabled=1,
    )
    machines.head, machines.due, machines.length, machines.term, machines.load = _blank(5, max(sizes, default=0))
    return machines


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
        target=ints(count, LOWEST),
        restart_unit=50,
    )
