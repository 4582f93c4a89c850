"""Every minimal repair of a small roster, by one search of the kernel that keeps what it learns."""

from collections.abc import Iterator, Sequence

import numpy as np

from formulations.literals import at_most
from formulations.roster.direct_elastic import DirectElasticModel
from formulations.roster.indexed import IndexedRoster
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import Roster
from hybrid.drivers.budget import Budget
from hybrid.drivers.compiling import compile_within
from hybrid.drivers.easing import Easing
from hybrid.drivers.ledger import Caps
from hybrid.drivers.weighted import whole_ratios
from hybrid.kernel import LIBRARY, TURN, Solver, Stop

_MOST_ROWS = 6


def list_repairs(easing: Easing, taken: Sequence[Caps], budget: Budget) -> Iterator[RosterPlan | None]:
    roster, weights = Roster.parse(easing.problem), whole_ratios({knob.name: knob.weight for knob in easing.knobs})
    beyond_it = roster.weekly_rest or easing.caps or any(knob.group == "employees" for knob in easing.knobs)
    has_time = LIBRARY.is_built or budget.remaining > 1.5 * LIBRARY.usual_seconds
    if beyond_it or roster.employees > _MOST_ROWS or not (weights and has_time and compile_within([LIBRARY], budget)):
        return
    model = DirectElasticModel(IndexedRoster.of(roster), {knob.name: knob.steps for knob in easing.knobs}, weights)
    solver, excluded, weight = Solver(model.model, seed=budget.seed), 0, 0
    solver.branch_on(np.array(list(model.levels.values())), activity=0.0)
    while budget.remaining:
        solver.add_clauses(
            [at_most(term, old[name] - 1) for name, term in model.levels.items()] for old in taken[excluded:]
        )
        excluded = len(taken)
        solver.assume([at_most(model.weight, weight)])
        while (stop := solver.search(TURN)) is Stop.SPENT and budget.remaining:
            pass
        if stop is Stop.SOLVED:
            yield model.read(solver.lower)
        elif stop is Stop.INFEASIBLE:
            yield None
            return
        else:
            weight = max(weight + 1, solver.root_bounds(model.weight)[0])
