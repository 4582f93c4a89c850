"""What can give in a workload."""

from collections.abc import Callable, Iterator, Sequence

from formulations.core.errors import pointer
from formulations.core.soft_constraints import SoftConstraint, moving
from formulations.core.wording import Wording
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Limit, RollingLimit, Workload
from formulations.workload.rules import timelines
from formulations.workload.timeline import Timeline

GROUPS = ("limits",)

_Worked = Callable[[WorkloadPlan], dict[str, Timeline]]


def soft_constraints(workload: Workload, _: Sequence[str]) -> Iterator[SoftConstraint]:
    """Each limit's `max_work` can rise until it fills its interval or window."""
    latest: list[tuple[WorkloadPlan, dict[str, Timeline]]] = []

    def worked(plan: WorkloadPlan) -> dict[str, Timeline]:
        """Every soft constraint asks about the same plan in turn."""
        if not (known := next((lines for seen, lines in latest if seen is plan), None)):
            latest[:] = [(plan, known := timelines(workload, plan))]
        return known

    wording = Wording(workload)
    order = sorted(enumerate(workload.limits), key=lambda item: item[1].operator)
    yield from (_limit(index, limit, worked, wording) for index, limit in order)
    yield from (_rolling_limit(index, rule, worked, wording) for index, rule in enumerate(workload.rolling_limits))


def _limit(index: int, limit: Limit, worked: _Worked, wording: Wording) -> SoftConstraint:
    when = wording.between(limit.start, limit.end)
    return moving(
        pointer("limits", index, "max_work"),
        "limits",
        f"{limit.operator} works at most {wording.duration(limit.max_work)} {when}",
        (limit.max_work, max(limit.max_work, limit.end - limit.start)),
        lambda most: f"{limit.operator} working up to {wording.duration(most)} {when}",
        lambda plan: worked(plan)[limit.operator].work(limit.start, limit.end),
    )


def _rolling_limit(index: int, rule: RollingLimit, worked: _Worked, wording: Wording) -> SoftConstraint:
    return moving(
        pointer("rolling_limits", index, "max_work"),
        "limits",
        f"{rule.operator} works at most {wording.duration(rule.max_work)} in any {wording.duration(rule.window)}",
        (rule.max_work, max(rule.max_work, rule.window)),
        lambda most: f"{rule.operator} working up to {wording.duration(most)} in any {wording.duration(rule.window)}",
        lambda plan: max((work for _, work in worked(plan)[rule.operator].windows_over(rule.window, 0)), default=0),
    )
