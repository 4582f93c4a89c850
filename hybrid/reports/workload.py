"""A workload's plan in the terminal, and in each person's calendar."""

from collections.abc import Iterator

from formulations.core.errors import plural
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from formulations.workload.rules import stints_by_operator
from hybrid.reports.layout import SUMMARY, Appointment, in_natural_order, listing

_MOST_LISTED = 200
_MOST_OPERATORS = 25


def plan_lines(workload: Workload, plan: WorkloadPlan, width: int) -> Iterator[str]:
    """Every piece of a small plan; totals for a large one."""
    stints = stints_by_operator(workload, plan)
    operators, count = (
        [name for name in in_natural_order(workload.operators) if stints[name]],
        sum(map(len, stints.values())),
    )
    tasks = sum(bool(task.duration) for task in workload.tasks)
    yield f"Operators: {plural(tasks, 'task')} in {plural(count, 'piece')}"
    if count <= _MOST_LISTED:
        yield from listing(((name, [f"{s.job} {s.start}-{s.end}" for s in stints[name]]) for name in operators), width)
        return
    spans = ((name, stints[name]) for name in operators[:_MOST_OPERATORS])
    yield from listing(
        ((name, [f"{plural(len(s), 'piece')} from {s[0].start} to {s[-1].end}"]) for name, s in spans), width
    )
    yield from SUMMARY


def appointments(workload: Workload, plan: WorkloadPlan, _: int | None) -> Iterator[tuple[str, list[Appointment]]]:
    """Each operator's pieces of work."""
    for operator, stints in stints_by_operator(workload, plan).items():
        yield operator, [Appointment(stint.start, stint.end, f"{stint.job}, task {stint.step}") for stint in stints]
