"""A tour's plan on a page: each week as a timeline and as tasks by day, and each person's load against their target."""

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from formulations.core.week import DAY, WEEK, WEEKDAYS
from formulations.tour.clock import Clock
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Employee, Task, Tour
from formulations.tour.rules import open_places, tasks_by_person
from formulations.tour.working_time import Contract
from hybrid.reports.pages.markup import bullets, colour, joined, legend, section, table, tag
from hybrid.reports.pages.timeline import Axis, Bar, timeline
from hybrid.reports.tour import attention, day_names, open_label, tasks_by_day

_MOST_IN_LEGEND = 7
_MOST_OPEN_ROWS = 400  # people x weeks; beyond that, each week's charts and tables are folded away


def plan_markup(tour: Tour, plan: TourPlan) -> Markup:
    """Draw the plan."""
    people = tasks_by_person(tour, plan)
    styles = {skill: colour(index) for index, skill in enumerate(dict.fromkeys(task.skill for task in tour.tasks))}
    key = [(style, skill or "no skill needed") for skill, style in styles.items() if len(styles) <= _MOST_IN_LEGEND]
    return joined(
        [
            section(
                "The week" if tour.weeks == 1 else "The weeks",
                legend([*key, ("duty", "duty"), ("away", "away")]),
                _by_week(tour, list(_timelines(tour, plan, styles))),
            ),
            (section(heading, bullets(items)) for heading, items in attention(tour, plan)),
            section("Tasks by day", _by_week(tour, list(_grids(tour, plan)))),
            section("Load against target, in minutes", _loads(people)),
        ]
    )


def _by_week(tour: Tour, parts: Sequence[Markup]) -> Markup:
    if tour.weeks == 1:
        return parts[0]
    days, is_small = day_names(tour), tour.weeks * len(tour.employees) <= _MOST_OPEN_ROWS
    return joined(
        tag(
            "details",
            tag("summary", f"Week {week + 1}" + (f", from {days[7 * week]}" if tour.dates else "")),
            part,
            **({"open": ""} if is_small or not week else {}),
        )
        for week, part in enumerate(parts)
    )


def _timelines(tour: Tour, plan: TourPlan, styles: dict[str | None, str]) -> Iterator[Markup]:
    """Draw each week. The last one runs on until all work has ended."""
    clock = Clock(tour)

    def task_bar(task: Task, label: str) -> Bar:
        note = f"{label}, {clock.period(task.start, task.end)}" + (f", {task.skill}" if task.skill else "")
        return Bar(task.start, task.end, label, styles[task.skill], note)

    ends = [DAY, *(task.end for task in tour.tasks), *(end for person in tour.employees for _, end in person.duties)]
    last = -(-max(ends) // DAY) * DAY
    last = last if tour.weeks == 1 else max(last, tour.weeks * WEEK)
    rows = []
    for person, tasks in tasks_by_person(tour, plan):
        days = Contract(tour, person).days(tasks)
        bars = [Bar(a, b, "away", "away", f"away {clock.period(a, b)}") for a, b in person.unavailable]
        bars += [Bar(a, b, "", "away", f"not available {clock.period(a, b)}") for a, b in _closed(person, last)]
        bars += [Bar(d.start, d.end, "", "span", f"at work {clock.period(d.start, d.end)}", (0.4, 0.6)) for d in days]
        bars += [Bar(a, b, "", "duty", f"duty {clock.period(a, b)}") for a, b in person.duties]
        rows.append((person.name, bars + [task_bar(task, task.name) for task in tasks]))
    if lacking := open_places(tour, plan):
        rows.append(("left over", [task_bar(task, open_label(task, count)) for task, count in lacking]))
    for week in range(tour.weeks):
        start, end = week * WEEK, last if week == tour.weeks - 1 else (week + 1) * WEEK
        yield timeline([(name, _cut(bars, start, end)) for name, bars in rows], _axis(tour, start, end), height=20)


def _closed(person: Employee, end: int) -> Iterator[tuple[int, int]]:
    """List the gaps between the times when somebody is available."""
    reached = 0
    for opens, closes in () if person.available is None else (*sorted(person.available), (end, end)):
        if reached < min(opens, end):
            yield reached, min(opens, end)
        reached = max(reached, closes)


def _cut(bars: Sequence[Bar], start: int, end: int) -> list[Bar]:
    """Keep what lies in a window, with times from its start."""
    inside = (bar for bar in bars if bar.start < end and start < bar.end)
    return [bar._replace(start=max(bar.start, start) - start, end=min(bar.end, end) - start) for bar in inside]


def _axis(tour: Tour, start: int, end: int) -> Axis:
    dates, length = tour.dates, end - start

    def labels(time: int) -> list[str]:
        day = f"{dates.at(start + time):%a %d %b}" if dates else WEEKDAYS[time % WEEK // DAY][:3]
        return [f"{time % DAY // 60:02}:00", day] if time % DAY == 0 else [f"{time % DAY // 60:02}:00"]

    step = 120 if length <= DAY else 720 if length <= 8 * DAY else 2 * DAY
    ticks = [(time, labels(time)) for time in range(0, length + 1, step)]
    return Axis(length, ticks, [(time, time + DAY) for time in range(DAY, length, 2 * DAY)])


def _grids(tour: Tour, plan: TourPlan) -> Iterator[Markup]:
    """Tabulate each week's tasks, by person and day."""
    names, people = day_names(tour), list(tasks_by_day(tour, plan))
    for monday in range(0, len(names), 7):
        days = range(monday, monday + 7)
        rows = ([name, *([tag("div", entry) for entry in mine.get(day, ())] for day in days)] for name, mine in people)
        yield tag("div.days", table(["Person", *(names[day] for day in days)], rows))


def _loads(people: Sequence[tuple[Employee, list[Task]]]) -> Markup:
    loads = [(person, sum(task.minutes for task in tasks)) for person, tasks in people]
    most = max(1, *(max(load, person.target) for person, load in loads))
    rows = []
    for person, load in loads:
        filled, mark = tag("i.c1", style=f"width:{load / most:.1%}"), tag("b", style=f"left:{person.target / most:.1%}")
        rows.append([person.name, load, person.target, f"{load - person.target:+}", tag("span.meter", filled, mark)])
    return table(["Person", "Load", "Target", "Gap", ""], rows)
