"""`compare`: what planning the crew with the machines saves."""

from dataclasses import replace
from typing import Any, Unpack

from formulations.core.errors import InputError
from formulations.core.records import Problem
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.variants import with_schedule, without_crew
from hybrid.api.run import Run
from hybrid.api.settings import Settings
from hybrid.multiobjective.lexicographic import Goal
from hybrid.results import Comparison, Result

_MACHINES_SHARE, _TIMETABLE_SHARE = 0.35, 0.2


def compare(problem: Problem[Any], **settings: Unpack[Settings]) -> Comparison[ShopPlan]:
    """A shortest schedule made without regard to the crew, at its cheapest timetable, beside the integrated plan."""
    together = Run(problem, settings)
    if not isinstance(together.problem, Shop):
        raise InputError(f"compare is for shops, not for a {together.kind.name}")
    sequential = _sequential(together, together.problem, settings)
    if sequential.plan:
        together.archive.add(sequential.plan)
    return Comparison(kind="shop", sequential=sequential, integrated=together.minimise(Goal(("makespan", "cost"), {})))


def _sequential(together: Run, shop: Shop, given: Settings) -> Result[ShopPlan]:
    settings = given | Settings(no_extras=None, start_from=None, freeze_until=None)  # the shop has these already
    machines = Run(without_crew(shop), settings, together.budget).minimise(
        Goal(["makespan"], {}, share=_MACHINES_SHARE)
    )
    shortest = machines.bounds.get("makespan", shop.horizon + 1)
    together.archive.rule_out({"makespan": int(shortest) - 1})
    if not machines.plan:
        together.archive.reason = machines.reason
        return machines
    staffing = Run(with_schedule(shop, machines.plan), settings, together.budget)
    staffed = staffing.minimise(Goal(["cost"], {}, share=_TIMETABLE_SHARE))
    if staffed.status == "infeasible":
        reason = f"the machines' own schedule, of makespan {machines.objectives['makespan']}, cannot be staffed"
        return replace(staffed, reason=reason, seconds=together.seconds)
    status = "feasible" if staffed.status == "optimal" != machines.status else staffed.status
    return replace(staffed, status=status, bounds={**machines.bounds, **staffed.bounds}, seconds=together.seconds)
