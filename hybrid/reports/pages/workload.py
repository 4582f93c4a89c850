"""A workload's plan on a page: the pieces, the rests, and how full each limit is."""

from collections.abc import Iterator
from itertools import pairwise

from markupsafe import Markup

from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Limit, Workload
from formulations.workload.rules import measure, stints_by_operator, timelines
from formulations.workload.timeline import Timeline
from hybrid.reports.layout import in_natural_order
from hybrid.reports.pages.markup import colour, joined, legend, section, table, tag
from hybrid.reports.pages.timeline import Bar, time_axis, timeline


def plan_markup(workload: Workload, plan: WorkloadPlan) -> Markup:
    """Each operator's work on one time axis."""
    stints, worked, end = (
        stints_by_operator(workload, plan),
        timelines(workload, plan),
        measure(workload, plan)["makespan"],
    )
    jobs, operators = {job.name: colour(i) for i, job in enumerate(workload.jobs)}, in_natural_order(workload.operators)
    rows = []
    for name in operators:
        pieces = [
            Bar(s.start, s.end, s.job, jobs[s.job], f"task {s.step} of {s.job}: {s.start} to {s.end}")
            for s in stints[name]
        ]
        rests = [
            Bar(a, b, "", "away", f"rest from {a} to {b}", (0.35, 0.65))
            for (_, a), (b, _) in pairwise(worked[name].spans)
        ]
        rows.append((name, pieces + rests))
    axis = time_axis(workload, end)
    limits = [row for name in operators for row in _limit_rows(name, workload, worked[name], end)]
    key = legend([("c5", "full"), ("c1", "with room")])
    rolling = [
        [r.operator, r.window, r.max_work, max((w for _, w in worked[r.operator].windows_over(r.window, 0)), default=0)]
        for r in workload.rolling_limits
    ]
    return joined(
        [
            section("Operators", tag("p.note", "Thin grey bars are rests."), timeline(rows, axis)),
            section("Limits: work done, of the most allowed", key, timeline(limits, axis, height=18))
            if limits
            else None,
            section("Rolling limits", table(["Operator", "Window", "Most allowed", "Fullest"], rolling))
            if rolling
            else None,
        ]
    )


def _limit_rows(operator: str, workload: Workload, worked: Timeline, end: int) -> Iterator[tuple[str, list[Bar]]]:
    """Limits that overlap go in different rows."""
    lanes: list[list[Limit]] = []
    for limit in sorted(
        (x for x in workload.limits if x.operator == operator and x.start < end), key=lambda x: x.start
    ):
        if not (lane := next((lane for lane in lanes if lane[-1].end <= limit.start), None)):
            lanes.append(lane := [])
        lane.append(limit)
    for lane in lanes:
        bars = []
        for limit in lane:
            label = f"{(work := worked.work(limit.start, limit.end))} of {limit.max_work}"
            style, note = "c5" if work >= limit.max_work else "c1", f"{label}, from {limit.start} to {limit.end}"
            bars.append(Bar(limit.start, min(end, limit.end), label, style, note))
        yield operator, bars
