"""A tour's plan in the terminal, and in each person's calendar."""

from collections.abc import Iterator

from formulations.core.errors import plural
from formulations.core.week import clock, hours, period
from formulations.tour.advice import advice
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Tour
from formulations.tour.rules import tasks_by_person
from formulations.tour.working_time import Contract
from hybrid.reports.layout import SUMMARY, Appointment, listing, table

_MOST_PEOPLE, _MOST_NOTES = 80, 20


def plan_lines(tour: Tour, plan: TourPlan, width: int) -> Iterator[str]:
    """Each person's load against their target, and their working days; then what needs attention."""
    people, rows = tasks_by_person(tour, plan), []
    for person, tasks in people[:_MOST_PEOPLE]:
        load, days = sum(task.minutes for task in tasks), Contract(tour, person).days(tasks)
        against = f"{load} of {person.target} min ({load - person.target:+})" if person.target else f"{load} min"
        rows.append(([person.name, plural(len(tasks), "task"), against], [period(day.start, day.end) for day in days]))
    yield "People"
    labels = (line.removeprefix("  ") for line in table([label for label, _ in rows]))
    yield from listing(zip(labels, (days for _, days in rows), strict=True), width)
    notes = list(attention(tour, plan))
    for heading, items in notes:
        yield from ("", heading, *(f"  {item}" for item in items[:_MOST_NOTES]))
    if len(people) > _MOST_PEOPLE or any(len(items) > _MOST_NOTES for _, items in notes):
        yield from SUMMARY


def attention(tour: Tour, plan: TourPlan) -> Iterator[tuple[str, list[str]]]:
    """Headings, each with its items."""
    notes, tasks = advice(tour, plan), {task.name: task for task in tour.tasks}
    if left := [(tasks[item["task"]], item["reason"]) for item in notes["left_over"]]:
        heading = f"Left over: {plural(len(tasks) - len(plan.given), 'task')}"
        yield heading, [f"{task.name}, {period(task.start, task.end)}: {reason}" for task, reason in left]
    if helpers := notes["outside_help"]["helpers"]:
        heading = f"Outside help: {plural(len(helpers), 'person', 'people')}"
        if len(left) < len(tasks) - len(plan.given):
            heading += f" for the first {len(left)} tasks"
        items = [
            ", ".join(period(*day) for day in helper["days"])
            + (f", with {', '.join(helper['skills'])}" if helper["skills"] else "")
            for helper in helpers
        ]
        yield heading + (", and no fewer will do" if notes["outside_help"]["proven"] else ""), items
    if days := notes["no_break"]:
        heading = f"No room for a break of {tour.breaks.length} min, in a day of over {hours(tour.breaks.after)}"
        yield (
            heading,
            [f"{day['employee']} from {clock(day['start'])}: {day['longest_gap']} min at most" for day in days],
        )


def appointments(tour: Tour, plan: TourPlan, _: int | None) -> Iterator[tuple[str, list[Appointment]]]:
    for person, tasks in tasks_by_person(tour, plan):
        duties = [Appointment(start, end, "Duty") for start, end in person.duties]
        yield person.name, duties + [Appointment(task.start, task.end, task.name) for task in tasks]
