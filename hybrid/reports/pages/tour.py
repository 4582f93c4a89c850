"""A tour's plan on a page: each person's week, and their load against their target."""

from markupsafe import Markup

from formulations.core.week import DAY, WEEK, WEEKDAYS, period
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Task, Tour
from formulations.tour.rules import tasks_by_person
from formulations.tour.working_time import Contract
from hybrid.reports.pages.markup import bullets, colour, joined, legend, section, table, tag
from hybrid.reports.pages.timeline import Axis, Bar, timeline
from hybrid.reports.tour import attention

_MOST_IN_LEGEND = 7


def plan_markup(tour: Tour, plan: TourPlan) -> Markup:
    people, given = tasks_by_person(tour, plan), plan.given
    skills = {skill: colour(index) for index, skill in enumerate(dict.fromkeys(task.skill for task in tour.tasks))}
    end = -(-max([DAY, *(t.end for t in tour.tasks), *(d[1] for p in tour.employees for d in p.duties)]) // DAY) * DAY

    def bar(task: Task) -> Bar:
        note = f"{task.name}, {period(task.start, task.end)}" + (f", {task.skill}" if task.skill else "")
        return Bar(task.start, task.end, task.name, skills[task.skill], note)

    rows = []
    for person, tasks in people:
        days = Contract(tour, person).days(tasks)
        bars = [Bar(a, min(b, end), "away", "away", f"away {period(a, b)}") for a, b in person.unavailable if a < end]
        bars += [
            Bar(day.start, day.end, "", "span", f"at work {period(day.start, day.end)}", (0.4, 0.6)) for day in days
        ]
        bars += [Bar(a, b, "", "duty", f"duty {period(a, b)}") for a, b in person.duties]
        rows.append((person.name, [*bars, *map(bar, tasks)]))
    rows += [("left over", [bar(task) for task in tour.tasks if task.name not in given])] * (
        len(given) < len(tour.tasks)
    )
    key = (
        [(style, skill or "no skill needed") for skill, style in skills.items()]
        if len(skills) <= _MOST_IN_LEGEND
        else []
    )
    loads = [(person, sum(task.minutes for task in tasks)) for person, tasks in people]
    most = max(1, *(max(load, person.target) for person, load in loads))
    figures = [
        [
            p.name,
            load,
            p.target,
            f"{load - p.target:+}",
            tag(
                "span.meter",
                tag("i.c1", style=f"width:{load / most:.1%}"),
                tag("b", style=f"left:{p.target / most:.1%}"),
            ),
        ]
        for p, load in loads
    ]
    return joined(
        [
            section(
                "The week",
                legend([*key, ("duty", "duty"), ("away", "away")]),
                timeline(rows, _axis(tour, end), height=20),
            ),
            (section(heading, bullets(items)) for heading, items in attention(tour, plan)),
            section("Load against target, in minutes", table(["Person", "Load", "Target", "Gap", ""], figures)),
        ]
    )


def _axis(tour: Tour, end: int) -> Axis:
    def labels(time: int) -> list[str]:
        day = f"{tour.dates.at(time):%a %d %b}" if tour.dates else WEEKDAYS[time % WEEK // DAY][:3]
        return [f"{time % DAY // 60:02}:00", day] if time % DAY == 0 else [f"{time % DAY // 60:02}:00"]

    step = 120 if end <= DAY else 720 if end <= 8 * DAY else 2 * DAY
    return Axis(
        end,
        [(time, labels(time)) for time in range(0, end + 1, step)],
        [(t, t + DAY) for t in range(DAY, end, 2 * DAY)],
    )
