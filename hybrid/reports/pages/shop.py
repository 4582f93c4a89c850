"""A shop's plan on a page: the machines, the late jobs, and the crew on the machines' axis."""

from collections import defaultdict
from collections.abc import Iterator

from markupsafe import Markup

from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Run, job_end, runs_by_machine
from hybrid.reports.layout import figure, in_natural_order
from hybrid.reports.pages.markup import colour, joined, legend, section, table, tag
from hybrid.reports.pages.timeline import Axis, Bar, time_axis, timeline
from hybrid.reports.shop import late_jobs, shift_words

_PAUSE_LANE = (0.42, 0.58)
_MOST_STOPS = 5000  # drawn for the whole shop's downtime, over all machines


def plan_markup(shop: Shop, plan: ShopPlan) -> Markup:
    """The sections of a page that show a plan."""
    shift_ends = (shop.timeline.shifts[row.shift].end for row in plan.assignments)
    axis = _axis(shop, max([*(job_end(job, plan) for job in shop.jobs), *shift_ends]))
    return joined([_machines(shop, plan, axis), _late_jobs(shop, plan), _crew(shop, plan, axis)])


def _axis(shop: Shop, end: int) -> Axis:
    """With a calendar, the time in which the whole shop is closed is shaded."""
    if not shop.calendar:
        return time_axis(shop, end, shop.shift_length)
    day = 24 * 60 // (shop.time_unit or 60) if shop.dates else 0
    axis = time_axis(shop, end, day if 0 < 3 * day <= end else None)
    edges = [0, *(time for block in shop.timeline.open_time(None).between(0, end).blocks for time in block), end]
    return axis._replace(bands=[gap for gap in zip(edges[::2], edges[1::2], strict=True) if gap[0] < gap[1]])


def _machines(shop: Shop, plan: ShopPlan, axis: Axis) -> Markup:
    runs = runs_by_machine(shop, plan)
    styles = {job.name: colour(index) for index, job in enumerate(shop.jobs)}
    rows = []
    for machine in in_natural_order(shop.machines):
        work = [bar for run in runs[machine] for bar in _work_bars(run, styles[run.job.name])]
        rows.append((machine, [*_downtime_bars(shop, machine, axis.end), *work]))
    notes = {
        "Closed time is shaded.": shop.calendar,
        f"Every other shift of {shop.shift_length} is shaded.": shop.shift_length,
        "A thin line is a pause.": any(len(run.pieces) > 1 for mine in runs.values() for run in mine),
        "Set-ups are dark.": any(run.setup for mine in runs.values() for run in mine),
    }
    note = " ".join(words for words, applies in notes.items() if applies)
    return section("Machines", tag("p.note", note) if note else None, timeline(rows, axis))


def _work_bars(run: Run, style: str) -> Iterator[Bar]:
    if len(run.pieces) > 1:
        yield Bar(run.start, run.end, "", style, f"{run}: {run.start} to {run.end}, with pauses", _PAUSE_LANE)
    yield from (Bar(start, end, "", "duty", f"set-up for {run}: {start} to {end}") for start, end in run.setup)
    yield from (Bar(start, end, run.job.name, style, f"{run}: {start} to {end}") for start, end in run.pieces)


def _downtime_bars(shop: Shop, machine: str, until: int) -> Iterator[Bar]:
    """A calendar's axis already shades the whole shop's downtime."""
    for stop in shop.downtime:
        starts = (
            [start for start in stop.starts_before(until) if start < until] if stop.machine in (machine, None) else []
        )
        if stop.machine is None and (shop.calendar or len(starts) * len(shop.machines) > _MOST_STOPS):
            continue
        for start in starts:
            end = start + stop.end - stop.start
            yield Bar(start, min(until, end), "down", "away", f"down from {start} to {end}")


def _late_jobs(shop: Shop, plan: ShopPlan) -> Markup | None:
    if not shop.has_due_dates:
        return None
    rows = [(name, due, end, end - due) for name, due, end in late_jobs(shop, plan)]
    return section("Late jobs", table(("job", "due", "ends", "late by"), rows) if rows else tag("p", "No job is late."))


def _crew(shop: Shop, plan: ShopPlan, axis: Axis) -> Markup | None:
    if not plan.assignments:
        return None
    shifts, staff = shop.timeline.shifts, {person.name: person for person in shop.employees}
    activities = in_natural_order(sorted({row.activity for row in plan.assignments}))
    styles = {name: colour(index) for index, name in enumerate(activities)}
    bars: dict[str, list[Bar]] = defaultdict(list)
    for row in plan.assignments:
        start, end, name = shifts[row.shift]
        cost = figure(float(staff[row.employee].cost(row.activity, row.shift, name)))
        note = f"{row.employee}: {row.activity} in {shift_words(shop, row.shift)}, at a cost of {cost}"
        bars[row.employee].append(Bar(start, end, row.activity, styles[row.activity], note))
    rows = []
    for person in (person for person in shop.employees if person.name in bars):
        absences = (shifts[shift] for shift in person.unavailable if shift < len(shifts))
        away = [Bar(start, end, "away", "away", "unavailable") for start, end, _ in absences if end <= axis.end]
        rows.append((person.name + (" (extra)" if person.extra else ""), [*away, *bars[person.name]]))
    return section("Crew", legend((style, name) for name, style in styles.items()), timeline(rows, axis, height=20))
