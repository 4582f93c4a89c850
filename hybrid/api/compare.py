"""`compare`: what planning the crew with the machines saves."""

from dataclasses import replace
from typing import Any, Unpack

from formulations.core.errors import InputError
from formulations.core.records import Problem
from formulations.core.wording import Wording
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.variants import with_schedule, without_crew
from hybrid.api.run import Run
from hybrid.api.settings import Settings
from hybrid.multiobjective.lexicographic import Goal
from hybrid.results import Comparison, Result

_MACHINES_SHARE, _TIMETABLE_SHARE = 0.35, 0.2
_SECOND_MACHINES_SHARE = 0.7  # of what the integrated plan's proof leaves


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
    in_turn = _Sequential(together, together.problem, first, settings)
    sequential = in_turn.minimise(_MACHINES_SHARE, _TIMETABLE_SHARE)
    if sequential.plan:
        together.archive.add(sequential.plan)
    integrated = together.minimise(Goal(order, {}))
    while sequential.status in ("feasible", "unknown") and together.budget.remaining:
        again = in_turn.minimise(_SECOND_MACHINES_SHARE, 1.0)
        sequential = again if again.plan or again.status == "infeasible" else sequential
        if not together.persists:
            break
    return Comparison(kind="shop", sequential=sequential, integrated=integrated, notices=together.notices)


class _Sequential:
    """The machines first, and then the crew. A later call goes on from what an earlier one found."""

    def __init__(self, together: Run, shop: Shop, objective: str, settings: Settings) -> None:
        self._together, self._shop, self._objective = together, shop, objective
        # The shop already has these restrictions, and only integrated plans are handed to the caller.
        self._settings = settings | Settings(no_extras=None, start_from=None, freeze_until=None, on_plan=None)
        self._scheduling = Run(without_crew(shop), self._settings, together.budget)
        self._staffing: tuple[ShopPlan, Run] | None = None  # for one schedule

    def minimise(self, machines_share: float, timetable_share: float) -> Result[ShopPlan]:
        """Each share is of the time that is then left."""
        together, objective = self._together, self._objective
        machines = self._schedule(machines_share)
        if not machines.plan:
            return machines
        if not self._staffing or self._staffing[0] != machines.plan:
            self._staffing = (
                machines.plan,
                Run(with_schedule(self._shop, machines.plan), self._settings, together.budget),
            )
        staffed = self._staffing[1].minimise(Goal(["cost"], {}, share=timetable_share))
        if staffed.status == "infeasible":
            value = Wording(self._shop).value(objective, machines.objectives[objective])
            reason = f"the machines' own schedule, of {objective} {value}, cannot be staffed"
            return replace(staffed, reason=reason, seconds=together.seconds)
        is_unproven = staffed.status == "optimal" and staffed.objectives[objective] > machines.bounds[objective]
        status = "feasible" if is_unproven else staffed.status
        return replace(staffed, status=status, bounds={**machines.bounds, **staffed.bounds}, seconds=together.seconds)

    def _schedule(self, share: float) -> Result[ShopPlan]:
        """What the machines alone cannot reach, the integrated plan cannot either."""
        archive = self._together.archive
        machines = self._scheduling.minimise(Goal([self._objective], {}, share=share))
        if machines.status == "infeasible":
            archive.rule_out({})
            archive.reason = machines.reason
        else:
            archive.rule_out({self._objective: int(machines.bounds.get(self._objective, 0)) - 1})
        return machines
