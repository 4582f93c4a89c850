"""A tour's plan on a page: its chart, the tasks by day, and each person's load against their target."""

from collections.abc import Iterator
from functools import partial

from markupsafe import Markup

from formulations.core.changes import PlanChanges
from formulations.core.week import DAY, hours
from formulations.tour.clock import Clock
from formulations.tour.plan import TourPlan, teams_of
from formulations.tour.problem import Employee, Task, Tour
from formulations.tour.rules import open_places, tasks_by_person
from formulations.tour.working_time import Contract
from hybrid.reports.pages.chart import Axis, Bar, Chart, Group, Row, gaps, in_lanes, short_names
from hybrid.reports.pages.markup import (
    bullets,
    colour,
    finder,
    folded,
    joined,
    legend,
    long_list,
    meter,
    section,
    table,
    tag,
)
from hybrid.reports.pages.view import PlanView
from hybrid.reports.tour import attention, day_names, open_label, overview, signed_hours, tasks_by_day

_MOST_IN_LEGEND = 7
_MOST_OPEN_ROWS = 100  # people x weeks; beyond that, the weeks after the first are folded
_LEAST_FOLDED = 180  # minutes in which nobody works


def plan_view(tour: Tour, plan: TourPlan, changes: PlanChanges) -> PlanView:
    """Each person's tasks over all the weeks, and what needs attention."""
    tones = {skill: colour(index) for index, skill in enumerate(dict.fromkeys(task.skill for task in tour.tasks))}
    key = [(tone, skill or "no skill needed") for skill, tone in tones.items() if len(tones) <= _MOST_IN_LEGEND]
    key += [("span.thin", "at work"), ("duty", "duty"), ("away", "away")]
    key += [("flag-moved", "reassigned")] if changes.tasks else []
    key += [("flag-pinned", "pinned")] if tour.assignments else []
    sections = {"attention": _attention, "people": _tasks_by_day, "loads": _loads}
    return PlanView(
        partial(overview, tour, plan),
        partial(_chart, tour, plan, tones, {change.task for change in changes.tasks}),
        partial(legend, key),
        {name: partial(make, tour, plan) for name, make in sections.items()},
    )


def _axis(tour: Tour) -> Axis:
    """From the first work to the last. A night in which nobody works counts as closed."""
    work = [(task.start, task.end) for task in tour.tasks]
    work += [(start, end) for person in tour.employees for start, end in person.duties]
    start = min((start for start, _ in work), default=0)
    end = max((end for _, end in work), default=DAY)
    return Axis(
        start, end, [(opens, closes) for opens, closes in gaps(work, start, end) if closes - opens >= _LEAST_FOLDED]
    )


def _chart(tour: Tour, plan: TourPlan, tones: dict[str | None, str], moved: set[str]) -> Chart:
    clock, axis = Clock(tour), _axis(tour)
    short = short_names(task.name for task in tour.tasks)
    pinned = teams_of(tour.assignments or {})

    def task_bar(task: Task, label: str, person: str | None) -> Bar:
        flags = {"late": person is None, "moved": task.name in moved, "pinned": person in pinned.get(task.name, ())}
        return Bar(
            task.start,
            task.end,
            tones[task.skill],
            [
                label + (f", {task.skill}" if task.skill else ""),
                clock.period(task.start, task.end),
                person or "left over",
            ],
            label=label,
            short=short.get(task.name, ""),
            id=task.name if task.people == 1 else f"{task.name}/{person or ''}",
            group=task.name,
            flags=[flag for flag, applies in flags.items() if applies],
            subject={"task": task.name} | ({"person": person} if person else {}),
        )

    lacking = [task_bar(task, open_label(task, count), None) for task, count in open_places(tour, plan)]
    rows = in_lanes("Left over", lacking)
    for person, tasks in tasks_by_person(tour, plan):
        bars = [*_background(tour, person, tasks, axis), *(task_bar(task, task.name, person.name) for task in tasks)]
        rows.append(Row(person.name, bars, {"person": person.name}))
    groups = [Group(task.name, f"{task.name}: {clock.period(task.start, task.end)}") for task in tour.tasks]
    return Chart(tour, "The week" if tour.weeks == 1 else "The weeks", "a person or a task", axis, rows, groups)


def _background(tour: Tour, person: Employee, tasks: list[Task], axis: Axis) -> Iterator[Bar]:
    """Somebody's absences, working days and duties."""
    period = Clock(tour).period
    closed = [] if person.available is None else gaps(person.available, axis.start, axis.end)
    for start, end in (*person.unavailable, *closed):
        yield Bar(start, end, "away", [f"{person.name} is not available", period(start, end)], "away", shape="back")
    for day in Contract(tour, person).days(tasks):
        yield Bar(day.start, day.end, "span", [f"{person.name} is at work", period(day.start, day.end)], shape="thin")
    for start, end in person.duties:
        yield Bar(start, end, "duty", [f"{person.name} has a duty", period(start, end)], "duty")


def _attention(tour: Tour, plan: TourPlan) -> Markup:
    return joined(section(heading, tag("div.scroll", bullets(items))) for heading, items in attention(tour, plan))


def _tasks_by_day(tour: Tour, plan: TourPlan) -> Markup:
    names, people = day_names(tour), list(tasks_by_day(tour, plan))
    is_small = tour.weeks * len(tour.employees) <= _MOST_OPEN_ROWS
    weeks = []
    for week in range(tour.weeks):
        days = range(7 * week, 7 * week + 7)
        rows = ([name, *([tag("div", entry) for entry in mine.get(day, ())] for day in days)] for name, mine in people)
        grid = table(["Person", *(names[day] for day in days)], rows)
        title = f"Week {week + 1}" + (f", from {names[7 * week]}" if tour.dates else "")
        weeks.append(grid if tour.weeks == 1 else folded(title, grid, is_open=is_small or not week))
    return section("Tasks by day", weeks, classes="list.days")


def _loads(tour: Tour, plan: TourPlan) -> Markup:
    loads = [(person, len(tasks), sum(task.minutes for task in tasks)) for person, tasks in tasks_by_person(tour, plan)]
    most = max([1, *(load for _, _, load in loads)])
    rows = [
        [finder(p.name), count, hours(load), meter(load / most), hours(p.target), signed_hours(load - p.target)]
        for p, count, load in loads
    ]
    classes = ["", "number", "number", "", "number", "number"]
    listed = table(["Person", "Tasks", "Load", "", "Target", "Gap"], rows, classes)
    return section("Load against target", long_list(len(rows), listed), classes="list")
