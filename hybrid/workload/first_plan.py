"""How every method of the workload begins."""

from formulations.core.wording import Wording
from formulations.workload.indexed import IndexedWorkload
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from formulations.workload.timeline import Span
from hybrid.search.stage import Stage
from hybrid.workload.dispatch import Dispatcher


def greedy(workload: IndexedWorkload) -> list[list[Span]]:
    """The job with the most work to follow goes first."""
    return Dispatcher.of(workload).schedule([-tail for tail in workload.tail]) if workload else []


def begin(workload: IndexedWorkload, stage: Stage) -> None:
    """Jackson's bound, and a greedy plan."""
    if reason := workload.precheck:
        stage.prove_infeasible(reason)
        return
    if workload.makespan_bound > stage.caps["makespan"]:
        length = Wording(workload.workload).elapsed(workload.makespan_bound)
        stage.prove_infeasible(f"even with no limits the work takes {length}, but the makespan is capped below that")
    stage.prove(workload.makespan_bound, objective="makespan")
    stage.offer(workload.plan(greedy(workload)))


def repaired(problem: Workload, plan: WorkloadPlan) -> WorkloadPlan | None:
    """Tasks keep the order in which they ended, and new ones come last."""
    workload = IndexedWorkload(problem)
    earlier = (
        plan.pieces.get(problem.jobs[job].name, ())[step : step + 1]
        for job, step in zip(workload.job, workload.step, strict=True)
    )
    ends = [max((end for task in tasks for _, end in task), default=problem.horizon) for tasks in earlier]
    priority = [max(0, min(end, problem.horizon)) for end in ends]
    return None if workload.precheck or not workload else workload.plan(Dispatcher.of(workload).schedule(priority))
