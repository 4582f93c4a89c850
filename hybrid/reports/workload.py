"""A workload's plan in the terminal, and in each person's calendar."""

from collections.abc import Iterator

from formulations.core.errors import plural
from formulations.core.wording import Wording
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from formulations.workload.rules import measure, stints_by_operator, timelines
from hybrid.reports.layout import SUMMARY, Appointment, in_natural_order, listing
from hybrid.reports.overview import Highlight, Overview

_MOST_LISTED = 200
_MOST_OPERATORS = 25


def overview(workload: Workload, plan: WorkloadPlan) -> Overview:
    """When the work ends, who is busiest, and how many limits are full."""
    wording, worked = Wording(workload), timelines(workload, plan)
    end = measure(workload, plan)["makespan"]
    highlights = [Highlight("All work ends", wording.time(end), [plural(len(workload.tasks), "task")])]
    if end:
        busiest = max(workload.operators, key=lambda name: worked[name].work(0, end))
        work = worked[busiest].work(0, end)
        highlights.append(
            Highlight("Busiest operator", busiest, [f"works {wording.duration(work)}, {work / end:.0%} of the time"])
        )
    if limits := [limit for limit in workload.limits if limit.start < end]:
        full = sum(worked[limit.operator].work(limit.start, limit.end) >= limit.max_work for limit in limits)
        highlights.append(Highlight("Limits reached", f"{full} of {len(limits)}"))
    when = "by" if wording.has_dates else "at time"
    return Overview(f"{plural(len(workload.jobs), 'job')}, done {when} {wording.time(end)}", highlights)


def plan_lines(workload: Workload, plan: WorkloadPlan, width: int) -> Iterator[str]:
    """Every piece of a small plan; totals for a large one."""
    stints = stints_by_operator(workload, plan)
    interval = Wording(workload).interval
    operators = [name for name in in_natural_order(workload.operators) if stints[name]]
    count = sum(map(len, stints.values()))
    tasks = sum(bool(task.duration) for task in workload.tasks)
    yield f"Operators: {plural(tasks, 'task')} in {plural(count, 'piece')}"
    if count <= _MOST_LISTED:
        yield from listing(
            ((name, [f"{s.job} {interval(s.start, s.end)}" for s in stints[name]]) for name in operators), width
        )
        return
    spans = ((name, stints[name]) for name in operators[:_MOST_OPERATORS])
    yield from listing(
        (
            (name, [f"{plural(len(s), 'piece')} {interval(s[0].start, s[-1].end, 'from {} to {}')}"])
            for name, s in spans
        ),
        width,
    )
    yield from SUMMARY


def appointments(workload: Workload, plan: WorkloadPlan, _: int | None) -> Iterator[tuple[str, list[Appointment]]]:
    """Each operator's pieces of work."""
    for operator, stints in stints_by_operator(workload, plan).items():
        yield operator, [Appointment(stint.start, stint.end, f"{stint.job}, task {stint.step}") for stint in stints]
