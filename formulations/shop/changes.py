"""How a shop's plan differs from an earlier one, which may be for the shop as it was."""

from collections.abc import Iterator

from formulations.core.changes import ChangedAssignment, ChangedOperation, ChangedOrder, Placement, PlanChanges
from formulations.shop.jobs import Job
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop


def changes(shop: Shop, earlier: ShopPlan, plan: ShopPlan) -> PlanChanges:
    """The operations that are new or have another machine or start, the people's shifts, and the orders.

    The operations that were there before, and the shifts that had an activity, are those that `moves` counts.
    """
    operations: list[ChangedOperation] = []
    orders: list[ChangedOrder] = []
    for job in shop.jobs:
        before, after = _placements(job, earlier), _placements(job, plan)
        for step, new in after.items():
            old = before.get(step)
            if not job.operations[step].done and (not old or (old.machine, old.start) != (new.machine, new.start)):
                operations.append(ChangedOperation(job.name, step, old, new))
        old_end = max((placement.end for placement in before.values()), default=None)
        end = max(placement.end for placement in after.values())
        if job.due is not None and (end > job.due) != (old_end is not None and old_end > job.due):
            orders.append(ChangedOrder(job.name, job.due, old_end, end))
    return PlanChanges(
        operations=tuple(sorted(operations, key=lambda change: change.after.start)),
        people=tuple(_people(earlier, plan)),
        orders=tuple(sorted(orders, key=lambda order: order.due)),
    )


def _placements(job: Job, plan: ShopPlan) -> dict[int, Placement]:
    """By step, those that the plan has. Where it has no pieces, an end follows from today's duration."""
    starts = plan.starts.get(job.name, ())
    machines = (plan.machines or {}).get(job.name, ())
    pieces = (plan.pieces or {}).get(job.name, ())
    placements = {}
    for step, (operation, start) in enumerate(zip(job.operations, starts, strict=False)):
        machine = machines[step] if step < len(machines) else operation.machine
        if step < len(pieces):
            end = pieces[step][-1][1] if pieces[step] else start
        else:
            modes = operation.modes
            end = start + modes.get(machine, modes[operation.machine]).duration
        placements[step] = Placement(machine, start, end)
    return placements


def _people(earlier: ShopPlan, plan: ShopPlan) -> Iterator[ChangedAssignment]:
    before = {(row.shift, row.employee): row.activity for row in earlier.assignments}
    after = {(row.shift, row.employee): row.activity for row in plan.assignments}
    for shift, employee in sorted(before.keys() | after.keys()):
        old, new = before.get((shift, employee)), after.get((shift, employee))
        if old != new:
            yield ChangedAssignment(employee, shift, old, new)
