"""How a workload's plan differs from an earlier one."""

from collections.abc import Sequence

from formulations.core.changes import ChangedOperation, Placement, PlanChanges
from formulations.workload.plan import Piece, WorkloadPlan
from formulations.workload.problem import Workload


def changes(workload: Workload, earlier: WorkloadPlan, plan: WorkloadPlan) -> PlanChanges:
    """The tasks that are new, or are worked in other pieces."""
    moved = []
    for job in workload.jobs:
        before = dict(enumerate(earlier.pieces.get(job.name, ())))
        for step, (task, pieces) in enumerate(zip(job.tasks, plan.pieces[job.name], strict=True)):
            old = before.get(step)
            if pieces and pieces != old:
                was = _placement(task.operator, old) if old else None
                moved.append(ChangedOperation(job.name, step, was, _placement(task.operator, pieces)))
    return PlanChanges(operations=tuple(sorted(moved, key=lambda change: change.after.start)))


def _placement(operator: str, pieces: Sequence[Piece]) -> Placement:
    return Placement(operator, min(piece[0] for piece in pieces), max(piece[1] for piece in pieces))
