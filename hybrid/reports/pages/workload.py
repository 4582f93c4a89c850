"""A workload's plan on a page: the pieces, the rests, and how full each limit is."""

from functools import partial
from itertools import groupby, pairwise

from markupsafe import Markup

from formulations.core.changes import PlanChanges
from formulations.core.wording import Wording
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import Workload
from formulations.workload.rules import measure, stints_by_operator, timelines
from hybrid.reports.layout import in_natural_order
from hybrid.reports.pages.chart import Axis, Bar, Chart, Group, Row, in_lanes, short_names
from hybrid.reports.pages.markup import colour, grouped_table, legend, long_list, section, table
from hybrid.reports.pages.view import PlanView
from hybrid.reports.workload import overview


def plan_view(workload: Workload, plan: WorkloadPlan, changes: PlanChanges) -> PlanView:
    """Each operator's work, and their limits on the same axis."""
    sections = {"limits": _limits, "rolling": _rolling_limits, "dispatch": _work_lists}
    key = [("away.thin", "rest"), *([("flag-moved", "moved")] if changes.operations else [])]
    return PlanView(
        partial(overview, workload, plan),
        partial(_chart, workload, plan, changes),
        partial(legend, key),
        {name: partial(make, workload, plan) for name, make in sections.items()},
    )


def _axis(workload: Workload, plan: WorkloadPlan) -> Axis:
    return Axis(0, max(1, measure(workload, plan)["makespan"]))


def _chart(workload: Workload, plan: WorkloadPlan, changes: PlanChanges) -> Chart:
    wording = Wording(workload)
    stints, worked = stints_by_operator(workload, plan), timelines(workload, plan)
    tones = {job.name: colour(index) for index, job in enumerate(workload.jobs)}
    short = short_names(tones)
    moved = {(change.job, change.step) for change in changes.operations}
    ids, before, ends = {}, {}, {}
    in_order = sorted((stint for mine in stints.values() for stint in mine), key=lambda stint: (stint.job, stint.start))
    for job, route in groupby(in_order, key=lambda stint: stint.job):
        last: list[str] = []
        for number, stint in enumerate(route):
            ids[stint], before[stint] = f"{job}/{number}", last
            last = [ids[stint]]
            ends[job] = stint.end
    rows = []
    for name in in_natural_order(workload.operators):
        bars = [
            Bar(
                stint.start,
                stint.end,
                tones[stint.job],
                [f"{stint.job}, task {stint.step}, by {name}", wording.interval(stint.start, stint.end, "{} to {}")],
                label=stint.job,
                short=short.get(stint.job, ""),
                id=ids[stint],
                after=before[stint],
                group=stint.job,
                flags=["moved"] if (stint.job, stint.step) in moved else [],
                subject={"job": stint.job, "step": stint.step, "person": name},
            )
            for stint in stints[name]
        ]
        for (_, start), (end, _) in pairwise(worked[name].spans):
            bars.append(
                Bar(start, end, "away", [f"{name} rests", wording.interval(start, end, "{} to {}")], shape="thin")
            )
        rows.append(Row(name, bars, {"person": name}))
    groups = [Group(job, f"{job} ends: {wording.time(end)}") for job, end in ends.items()]
    return Chart(workload, "Operators", "a job or an operator", _axis(workload, plan), rows, groups)


def _limits(workload: Workload, plan: WorkloadPlan) -> Markup | None:
    wording, worked, axis = Wording(workload), timelines(workload, plan), _axis(workload, plan)
    bars: dict[str, list[Bar]] = {name: [] for name in in_natural_order(workload.operators)}
    for limit in workload.limits:
        if limit.start < axis.end:
            work = worked[limit.operator].work(limit.start, limit.end)
            label = f"{wording.duration(work)} of {wording.duration(limit.max_work)}"
            note = [f"{limit.operator} works {label}", wording.interval(limit.start, limit.end, "{} to {}")]
            bars[limit.operator].append(
                Bar(limit.start, limit.end, "c5" if work >= limit.max_work else "c1", note, label)
            )
    rows = [row for name, mine in bars.items() for row in in_lanes(name, mine)]
    if not rows:
        return None
    chart = Chart(workload, "Limits", "an operator", axis, rows)
    key = legend([("c5", "full"), ("c1", "with room")])
    return section("Limits: work done, of the most allowed", key, chart.markup())


def _rolling_limits(workload: Workload, plan: WorkloadPlan) -> Markup | None:
    duration, worked = Wording(workload).duration, timelines(workload, plan)
    rows = []
    for limit in workload.rolling_limits:
        fullest = max((work for _, work in worked[limit.operator].windows_over(limit.window, 0)), default=0)
        rows.append([limit.operator, duration(limit.window), duration(limit.max_work), duration(fullest)])
    listed = table(["Operator", "Window", "Most allowed", "Fullest"], rows, ["", "number", "number", "number"])
    return section("Rolling limits", listed) if rows else None


def _work_lists(workload: Workload, plan: WorkloadPlan) -> Markup:
    wording, stints = Wording(workload), stints_by_operator(workload, plan)
    groups = [
        (
            name,
            [
                [wording.interval(s.start, s.end), s.job, s.step, wording.duration(s.end - s.start)]
                for s in stints[name]
            ],
        )
        for name in in_natural_order(workload.operators)
    ]
    listed = grouped_table(["Time", "Job", "Task", "Work"], groups, ["time", "", "number", "number"])
    return section("Each operator's work", long_list(sum(len(rows) for _, rows in groups), listed), classes="list")
