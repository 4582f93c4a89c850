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
    """A best schedule made without regard to the crew, at its cheapest timetable, beside the integrated plan.

    Both go by the shop's own order of objectives, with the cost added if that lacks it. The schedule is best by the
    first of them other than the cost, or else by the makespan.
    """
    together = Run(problem, settings)
    if not isinstance(together.problem, Shop):
        raise InputError(f"compare is for shops, not for a {together.kind.name}")
    order = list(dict.fromkeys([*together.kind.order_of(together.problem), "cost"]))
    first = next((name for name in order if name != "cost"), "makespan")
    sequential = _sequential(together, together.problem, first, settings)
    if sequential.plan:
        together.archive.add(sequential.plan)
    return Comparison(kind="shop", sequential=sequential, integrated=together.minimise(Goal(order, {})))


def _sequential(together: Run, shop: Shop, objective: str, given: Settings) -> Result[ShopPlan]:
    """The machines first, and then the crew. What the machines alone cannot reach, the integrated plan cannot."""
    settings = given | Settings(no_extras=None, start_from=None, freeze_until=None)  # the shop has these already
    scheduling = Run(without_crew(shop), settings, together.budget)
    machines = scheduling.minimise(Goal([objective], {}, share=_MACHINES_SHARE))
    if machines.status == "infeasible":
        together.archive.rule_out({})
        together.archive.reason = machines.reason
    else:
        together.archive.rule_out({objective: int(machines.bounds.get(objective, 0)) - 1})
    if not machines.plan:
        return machines
    staffing = Run(with_schedule(shop, machines.plan), settings, together.budget)
    staffed = staffing.minimise(Goal(["cost"], {}, share=_TIMETABLE_SHARE))
    if staffed.status == "infeasible":
        reason = f"the machines' own schedule, of {objective} {machines.objectives[objective]}, cannot be staffed"
        return replace(staffed, reason=reason, seconds=together.seconds)
    is_unproven = staffed.status == "optimal" and staffed.objectives[objective] > machines.bounds[objective]
    status = "feasible" if is_unproven else staffed.status
    return replace(staffed, status=status, bounds={**machines.bounds, **staffed.bounds}, seconds=together.seconds)
