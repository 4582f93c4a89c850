"""`relax`: the LP relaxation of a formulation."""

import math
from typing import Any

from formulations.core.records import Problem
from formulations.modelling.relaxation import LinkedLp
from hybrid.api.settings import GivenCaps, caps_in_steps, kind_of, objective_order
from hybrid.results import Relaxation
from hybrid.search.budget import Budget
from hybrid.search.compiling import compile_within
from hybrid.search.interrupts import run_interruptibly
from relaxations.lp import LpStatus


def relax(
    problem: Problem[Any], formulation: str, *, objective: str | None = None, caps: GivenCaps | None = None
) -> Relaxation:
    """A formulation's LP relaxation within the caps, for one objective: by default the one that suits it best."""
    kind = kind_of(problem)
    scales = kind.scales(problem)
    easiest = next(name for name in (*kind.by_ease, *scales) if name in scales)
    (name,) = objective_order(kind, problem, [objective or easiest])
    limits = {other: scale.highest for other, scale in scales.items()}
    limits |= {other: min(cap, limits[other]) for other, cap in caps_in_steps(problem, caps).items()}
    budget = Budget(math.inf)
    solved: list[tuple[LinkedLp, LpStatus]] = []

    def work() -> None:
        compile_within(kind.methods["auto"].libraries(), budget)
        if not budget.interrupted and (built := kind.relax(problem, formulation, name, limits)):
            solved.append((built, built.lp.solve(budget)))

    # On a thread of its own, HiGHS neither meets nor leaves a pool of workers in the caller's.
    run_interruptibly(work, budget)
    if budget.interrupted:
        raise KeyboardInterrupt
    if not solved or solved[0][1] is LpStatus.INFEASIBLE:
        return Relaxation(math.inf, {}, {})
    linked, status = solved[0]
    if status is not LpStatus.OPTIMAL:
        raise RuntimeError("HiGHS could not solve the relaxation")
    step, labels = scales[name].value(1), sorted(linked.labels().items())
    values, reduced_costs = linked.lp.values.tolist(), (linked.lp.reduced_costs * step).tolist()
    return Relaxation(
        bound=linked.lp.objective * step,
        solution={label: values[column] + 0.0 for column, label in labels},
        reduced_costs={label: reduced_costs[column] + 0.0 for column, label in labels},
    )
