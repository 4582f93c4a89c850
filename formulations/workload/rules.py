"""The workload's rules and its objective, with no solver."""

from collections.abc import Iterator
from typing import NamedTuple

from formulations.core.errors import Violation, breaches, plural, unknown
from formulations.core.objectives import EvenScale, Scale
from formulations.core.wording import Wording
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from formulations.workload.timeline import Timeline


class Stint(NamedTuple):
    """A piece of a task."""

    start: int
    end: int
    job: str
    step: int


def stints_by_operator(workload: Workload, plan: WorkloadPlan) -> dict[str, list[Stint]]:
    """Each operator's pieces of work, in order of time."""
    stints: dict[str, list[Stint]] = {operator: [] for operator in workload.operators}
    for job in workload.jobs:
        for step, (task, pieces) in enumerate(zip(job.tasks, plan.pieces[job.name], strict=True)):
            stints[task.operator] += [Stint(start, end, job.name, step) for start, end in pieces]
    return {operator: sorted(mine) for operator, mine in stints.items()}


def timelines(workload: Workload, plan: WorkloadPlan) -> dict[str, Timeline]:
    """When each operator is at work."""
    return {name: Timeline(stint[:2] for stint in mine) for name, mine in stints_by_operator(workload, plan).items()}


def scales(workload: Workload) -> dict[str, Scale]:
    """The scale of the one objective, the makespan."""
    return {"makespan": EvenScale(workload.horizon)}


def measure(_: Workload, plan: WorkloadPlan) -> dict[str, int]:
    """The makespan of a valid plan."""
    return {"makespan": max((end for tasks in plan.pieces.values() for task in tasks for _, end in task), default=0)}


def violations(workload: Workload, plan: WorkloadPlan) -> list[Violation]:
    """Every broken rule. The others wait until each task has a list of pieces."""
    rules = (duration, precedence, operator_overlap, limits, rolling_limits)
    return breaches(workload, plan, completeness) or breaches(workload, plan, *rules)


def completeness(workload: Workload, plan: WorkloadPlan) -> Iterator[str]:
    """Each task has a list of pieces, and each piece is a span of time."""
    wording = Wording(workload)
    jobs = {job.name: job for job in workload.jobs}
    yield from (unknown("job", name, jobs) for name in plan.pieces if name not in jobs)
    for job in workload.jobs:
        if len(tasks := plan.pieces.get(job.name, ())) != len(job.tasks):
            yield f"{job.name} has {plural(len(job.tasks), 'task')}, but pieces for {len(tasks)}"
        for step, pieces in enumerate(tasks):
            for start, end in (piece for piece in pieces if not 0 <= piece[0] < piece[1]):
                yield f"task {step} of {job.name} has a piece {wording.between(start, end)}, which is no span of time"


def duration(workload: Workload, plan: WorkloadPlan) -> Iterator[str]:
    """A task's pieces add up to its duration."""
    wording = Wording(workload)
    for job in workload.jobs:
        for step, (task, pieces) in enumerate(zip(job.tasks, plan.pieces[job.name], strict=True)):
            if (given := sum(end - start for start, end in pieces)) != task.duration:
                yield (
                    f"task {step} of {job.name} takes {wording.duration(task.duration)}, "
                    f"but its pieces add up to {wording.duration(given)}"
                )


def precedence(workload: Workload, plan: WorkloadPlan) -> Iterator[str]:
    """A task starts only when the one before it in its job has ended."""
    wording = Wording(workload)
    for job in workload.jobs:
        ready = 0
        for step, pieces in ((step, pieces) for step, pieces in enumerate(plan.pieces[job.name]) if pieces):
            if (start := min(pieces)[0]) < ready:
                yield (
                    f"task {step} of {job.name} starts at {wording.time(start)}, "
                    f"before the job's previous task ends at {wording.time(ready)}"
                )
            ready = max(end for _, end in pieces)


def operator_overlap(workload: Workload, plan: WorkloadPlan) -> Iterator[str]:
    """An operator does one thing at a time."""
    wording = Wording(workload)
    for operator, stints in stints_by_operator(workload, plan).items():
        longest = None
        for stint in stints:
            if longest and stint.start < longest.end:
                both = f"{longest.job} and {stint.job}"
                yield f"{operator} works on {both} at once, {wording.between(stint.start, min(stint.end, longest.end))}"
            if not longest or stint.end > longest.end:
                longest = stint


def limits(workload: Workload, plan: WorkloadPlan) -> Iterator[str]:
    """The work within each limit's interval is at most what it allows."""
    wording = Wording(workload)
    worked = timelines(workload, plan)
    for limit in workload.limits:
        if (work := worked[limit.operator].work(limit.start, limit.end)) > limit.max_work:
            yield (
                f"{limit.operator} works {wording.duration(work)} {wording.between(limit.start, limit.end)}, "
                f"but may work {wording.duration(limit.max_work)}"
            )


def rolling_limits(workload: Workload, plan: WorkloadPlan) -> Iterator[str]:
    """The work within every window is at most what the rolling limit allows."""
    wording = Wording(workload)
    worked = timelines(workload, plan)
    for rule in workload.rolling_limits:
        for start, work in worked[rule.operator].windows_over(rule.window, rule.max_work):
            allowed = f"{wording.duration(rule.max_work)} in any {wording.duration(rule.window)}"
            yield (
                f"{rule.operator} works {wording.duration(work)} {wording.between(start, start + rule.window)}, "
                f"but may work {allowed}"
            )
