"""The propagators, one to a file. This is the only place that lists them.

Precedences and clauses run at each event. The others wait in the queue, and run in the order of their kinds.
"""

from formulations.modelling.constraint_model import ConstraintModel
from hybrid.kernel.engine.propagators import (
    clauses,
    cumulative,
    disjunctive,
    energy,
    linear,
    precedences,
    preemptive_disjunctive,
    setups,
    shared_limits,
    staffed_time,
)
from hybrid.kernel.engine.queue import Watches
from hybrid.kernel.engine.state import BY_ARC, BY_CLAUSE, BY_CUT, BY_ROW, EAGER, KIND_BITS, KIND_MASK, Store
from hybrid.kernel.engine.trail import add_antecedent
from hybrid.native import compiled

# The kinds of the global propagators, cheapest first.
STAFFED_TIME, SETUPS, CUMULATIVE, DISJUNCTIVE, ENERGY, PREEMPTIVE_DISJUNCTIVE, SHARED_LIMITS = range(
    BY_ROW + 1, BY_ROW + 8
)


class Kernel(Store):
    """The store, and the state of each propagator."""

    arcs: precedences.Arcs
    clauses: clauses.Clauses
    rows: linear.Rows
    staffed_times: staffed_time.StaffedTimes
    setups: setups.Setups
    cumulatives: cumulative.Cumulatives
    disjunctives: disjunctive.Disjunctives
    energies: energy.Energies
    preemptive_disjunctives: preemptive_disjunctive.PreemptiveDisjunctives


def allocate_propagators(k: Kernel, model: ConstraintModel, room: int) -> None:
    """Lay out the model's constraints, and the queue that runs them."""
    watches = Watches()
    k.arcs = precedences.allocate(model)
    k.clauses = clauses.allocate(len(model.lower), room)
    k.rows = linear.allocate(model, room)
    k.staffed_times = staffed_time.allocate(model, STAFFED_TIME, watches)
    k.setups = setups.allocate(model, SETUPS, watches)
    k.cumulatives = cumulative.allocate(model, CUMULATIVE, watches)
    k.disjunctives = disjunctive.allocate(model, DISJUNCTIVE, watches)
    k.energies = energy.allocate(model, ENERGY, watches)
    k.preemptive_disjunctives = preemptive_disjunctive.allocate(model, PREEMPTIVE_DISJUNCTIVE, watches)
    shared_limits.allocate(model, SHARED_LIMITS, watches, k.preemptive_disjunctives)
    k.queue = watches.queue(len(model.lower))


@compiled
def run_propagator(k: Kernel, propagator: int) -> None:
    """Run a propagator that has left the queue."""
    kind, index = propagator & KIND_MASK, propagator >> KIND_BITS
    if kind == BY_ROW:
        linear.propagate_row(k, k.rows, index)
    elif kind == STAFFED_TIME:
        staffed_time.propagate(k, k.staffed_times, index)
    elif kind == SETUPS:
        setups.propagate(k, k.setups, index)
    elif kind == CUMULATIVE:
        cumulative.propagate(k, k.cumulatives, index)
    elif kind == DISJUNCTIVE:
        disjunctive.propagate(k, k.disjunctives, index)
    elif kind == ENERGY:
        energy.propagate(k, k.energies, index)
    elif kind == PREEMPTIVE_DISJUNCTIVE:
        preemptive_disjunctive.propagate(k, k.preemptive_disjunctives, index)
    elif kind == SHARED_LIMITS:
        shared_limits.propagate(k, k.preemptive_disjunctives, index)


@compiled
def explain(k: Kernel, event: int, value: int) -> None:
    """Add the antecedents of the event's term reaching `value`, which may be less than the event gave it."""
    trail = k.trail
    kind, index = trail.reason[event] & KIND_MASK, trail.reason[event] >> KIND_BITS
    if kind == BY_ARC:
        precedences.explain_arc(k, k.arcs, index, event, value)
    elif kind == BY_CLAUSE:
        clauses.explain_clause(k, k.clauses, index, trail.term[event])
    elif kind == EAGER:
        for i in range(trail.eager[index]):
            add_antecedent(k, trail.eager[index + 1 + i])
    elif kind == STAFFED_TIME:
        staffed_time.explain(k, k.staffed_times, index, event, value)
    elif kind == PREEMPTIVE_DISJUNCTIVE:
        preemptive_disjunctive.explain(k, k.preemptive_disjunctives, index, value)
    else:
        linear.explain_row(k, trail.eager if kind == BY_CUT else k.rows.arena, index, event, trail.term[event], value)
