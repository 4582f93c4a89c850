"""Every minimal repair of a small roster, by one search of the kernel that keeps what it learns."""

from collections.abc import Iterator, Sequence

import numpy as np

from formulations.modelling.literals import at_most
from formulations.roster.direct_elastic import DirectElasticModel
from formulations.roster.indexed import IndexedRoster
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import Roster
from hybrid.diagnosis.elastic import ElasticProblem
from hybrid.kernel import LIBRARY, TIME_SLICE, Solver, Stop
from hybrid.multiobjective.weighted import whole_ratios
from hybrid.roster.params import PARAMS
from hybrid.search.archive import Caps
from hybrid.search.budget import Budget
from hybrid.search.compiling import compile_within


def _is_modelled(roster: Roster, elastic: ElasticProblem) -> bool:
    has_other_rules = roster.weekly_rest or roster.days_per_week or roster.average_week or elastic.caps
    has_plain_demand = roster.step == 1 and not any(shift.max_demand for shift in roster.shifts)
    has_other_groups = any(soft.group in ("employees", "hours") for soft in elastic.soft_constraints)
    return roster.weeks <= PARAMS.most_listed_rows and has_plain_demand and not (has_other_rules or has_other_groups)


def list_repairs(elastic: ElasticProblem, taken: Sequence[Caps], budget: Budget) -> Iterator[RosterPlan | None]:
    """Yield the plan of the lightest repair that holds none of the `taken` ones, again and again, and then None.

    It yields nothing if the roster is too large or has rules that the model lacks.
    """
    roster = Roster.parse(elastic.problem)
    weights = whole_ratios({soft.name: soft.weight for soft in elastic.soft_constraints})
    has_time = LIBRARY.is_built or budget.remaining > 1.5 * LIBRARY.usual_seconds
    if not (_is_modelled(roster, elastic) and weights and has_time and compile_within([LIBRARY], budget)):
        return
    model = DirectElasticModel(
        IndexedRoster.of(roster), {soft.name: soft.steps for soft in elastic.soft_constraints}, weights
    )
    solver, excluded, weight = Solver(model.model, seed=budget.seed), 0, 0
    solver.branch_on(np.array(list(model.levels.values())), activity=0.0)
    while budget.remaining:
        solver.add_clauses(
            [at_most(term, old[name] - 1) for name, term in model.levels.items()] for old in taken[excluded:]
        )
        excluded = len(taken)
        solver.assume([at_most(model.weight, weight)])
        while (stop := solver.search(TIME_SLICE)) is Stop.SPENT and budget.remaining:
            pass
        if stop is Stop.SOLVED:
            yield model.read(solver.lower)
        elif stop is Stop.INFEASIBLE:
            yield None
            return
        else:
            weight = max(weight + 1, solver.root_bounds(model.weight)[0])
