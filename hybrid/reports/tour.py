"""A tour's plan in the terminal and in each person's calendar, and the tables that the page and the workbook share."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from formulations.core.errors import plural
from formulations.core.week import DAY, WEEKDAYS, hours, time_of_day
from formulations.tour.advice import MOST_EXPLAINED, advice
from formulations.tour.clock import Clock
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Task, Tour
from formulations.tour.rules import open_places, tasks_by_person
from formulations.tour.working_time import Contract, WorkingDay, weekly_work
from hybrid.reports.layout import SUMMARY, Appointment, listing, printable, some_of, table
from hybrid.reports.overview import Highlight, Overview

LEFT_OVER = "(left over)"

_MOST_PEOPLE, _MOST_NOTES = 80, 20
_MOST_NAMED = 3
_MOST_WEEKS = 4  # in the terminal


def overview(tour: Tour, plan: TourPlan) -> Overview:
    """What is left over, how many people work, and how evenly."""
    lacking, people = open_places(tour, plan), tasks_by_person(tour, plan)
    places, missing = sum(task.people for task in tour.tasks), sum(count for _, count in lacking)
    noun = "place" if places > len(tour.tasks) else "task"
    names = [some_of([task.name for task, _ in lacking], _MOST_NAMED)] if lacking else []
    highlights = [Highlight("Left over", plural(missing, noun) if missing else "none", names, is_warning=bool(missing))]
    work = sum(task.minutes for _, tasks in people for task in tasks)
    used = f"{sum(bool(tasks) for _, tasks in people)} of {len(people)}"
    highlights.append(Highlight("People used", used, [f"{hours(work)} of tasks"]))
    if gaps := sorted((sum(task.minutes for task in tasks) - person.target, person.name) for person, tasks in people):
        ends = [f"{name} is at {signed_hours(gap)} against the target" for gap, name in (gaps[-1], gaps[0])]
        spread = gaps[-1][0] - gaps[0][0]
        highlights.append(Highlight("Spread of loads", signed_hours(spread).lstrip("+"), ends if spread else []))
    heading = f"{missing} of {plural(places, noun)} {'is' if missing == 1 else 'are'} left over"
    return Overview(heading if missing else "Every task is covered", highlights)


def signed_hours(minutes: int) -> str:
    """A difference in words, such as "+1 h 30 min"."""
    length = hours(abs(minutes)).removeprefix("0 h ")
    return ("-" if minutes < 0 else "+") + length if minutes else length


def plan_lines(tour: Tour, plan: TourPlan, width: int) -> Iterator[str]:
    """Show each person's load against their target, and their working days; then what needs attention."""
    people, clock, labels, details = tasks_by_person(tour, plan), Clock(tour), [], []
    for person, tasks in people[:_MOST_PEOPLE]:
        load, days = sum(task.minutes for task in tasks), Contract(tour, person).days(tasks)
        labels.append([person.name, plural(len(tasks), "task"), _load_words(tour, load, person.target)])
        details.append([clock.period(day.start, day.end) for day in days] if tour.weeks == 1 else _weeks(tour, days))
    yield "People" if tour.weeks == 1 else "People, and the days that they work in each week"
    yield from listing(zip((line.removeprefix("  ") for line in table(labels)), details, strict=True), width)
    notes = list(attention(tour, plan))
    for heading, items in notes:
        yield from ("", heading, *(f"  {item}" for item in items[:_MOST_NOTES]))
    if tour.weeks > 1 or len(people) > _MOST_PEOPLE or any(len(items) > _MOST_NOTES for _, items in notes):
        yield from SUMMARY


def _load_words(tour: Tour, load: int, target: int) -> str:
    if tour.dates:
        return f"{hours(load)} of {hours(target)} ({signed_hours(load - target)})" if target else hours(load)
    return f"{load} of {target} min ({load - target:+})" if target else f"{load} min"


def _weeks(tour: Tour, days: list[WorkingDay]) -> list[str]:
    """Write each week as in `MT..FSS`."""
    worked = {day.day for day in days}
    return [
        "".join(name[0] if 7 * week + weekday in worked else "." for weekday, name in enumerate(WEEKDAYS))
        for week in range(min(tour.weeks, _MOST_WEEKS))
    ] + ["..."] * (tour.weeks > _MOST_WEEKS)


def attention(tour: Tour, plan: TourPlan) -> Iterator[tuple[str, list[str]]]:
    """Put the advice in words: headings, each with its items."""
    notes, clock, lacking = advice(tour, plan), Clock(tour), open_places(tour, plan)
    places = sum(count for _, count in lacking)
    noun = "place" if any(task.people > 1 for task, _ in lacking) else "task"
    if lacking:
        items = [
            f"{open_label(task, count)}, {clock.period(task.start, task.end)}: {note['reason']}"
            for (task, count), note in zip(lacking, notes["left_over"], strict=False)
        ]
        yield f"Left over: {plural(places, noun)}", items
    if helpers := notes["outside_help"]["helpers"]:
        heading = f"Outside help: {plural(len(helpers), 'person', 'people')}"
        if places > MOST_EXPLAINED:
            heading += f" for the first {MOST_EXPLAINED} {noun}s"
        items = [
            ", ".join(clock.period(*day) for day in helper["days"])
            + (f", with {', '.join(helper['skills'])}" if helper["skills"] else "")
            for helper in helpers
        ]
        yield heading + (", and no fewer will do" if notes["outside_help"]["proven"] else ""), items
    if days := notes["no_break"]:
        heading = f"No room for a break of {tour.breaks.length} min, in a day of over {hours(tour.breaks.after)}"
        yield heading, _no_break_items(days, clock)


def _no_break_items(days: list[dict[str, Any]], clock: Clock) -> list[str]:
    """On a ward every shift is one long task, so a long list of days with no gap at all is summed up."""
    unbroken = sum(not day["longest_gap"] for day in days)
    items = [f"{unbroken} working days have no gap at all: a break must lie within their tasks"] * (
        unbroken > _MOST_NOTES
    )
    listed = [day for day in days if day["longest_gap"]] if items else days
    return items + [
        f"{day['employee']} from {clock.at(day['start'])}: {day['longest_gap']} min at most" for day in listed
    ]


def open_label(task: Task, count: int) -> str:
    """Name a task that lacks people, and for a team say how many."""
    return task.name if task.people == 1 else f"{task.name} ({count} of {task.people} places)"


def day_names(tour: Tour) -> list[str]:
    """Name each day of the tour's weeks, for the headings of a grid."""
    if tour.weeks == 1 and (dates := tour.dates):
        return [f"{date:%a} {date.day} {date:%b}" for date in (dates.at(day * DAY) for day in range(7))]
    return list(map(Clock(tour).short_day, range(7 * tour.weeks)))


def tasks_by_day(tour: Tour, plan: TourPlan) -> Iterator[tuple[str, dict[int, list[str]]]]:
    """List each person's tasks and duties by the calendar day on which they start; and last, what is left over."""

    def by_day(work: list[Appointment]) -> dict[int, list[str]]:
        days = defaultdict(list)
        for start, end, what, *_ in sorted(work):
            days[start // DAY].append(f"{time_of_day(start)}-{time_of_day(end)} {what}")
        return days

    for name, work in appointments(tour, plan, None):
        yield name, by_day(work)
    if lacking := open_places(tour, plan):
        yield LEFT_OVER, by_day([Appointment(task.start, task.end, open_label(task, count)) for task, count in lacking])


def hours_table(tour: Tour, plan: TourPlan) -> list[list[Any]]:
    """Tabulate each person's hours of tasks against their target, and each week's hours of work, duties included."""
    rows: list[list[Any]] = [["employee", "tasks", "hours", "target", "gap"]]
    rows[0] += [f"work in week {week + 1}" for week in range(tour.weeks)]
    for person, tasks in tasks_by_person(tour, plan):
        load, by_week = sum(task.minutes for task in tasks), weekly_work(Contract(tour, person).days(tasks), tour.weeks)
        minutes = load, person.target, load - person.target, *by_week
        rows.append([printable(person.name), len(tasks), *(round(amount / 60, 2) for amount in minutes)])
    return rows


def appointments(tour: Tour, plan: TourPlan, _: int | None) -> Iterator[tuple[str, list[Appointment]]]:
    """List each person's duties and tasks, for their calendar."""
    for person, tasks in tasks_by_person(tour, plan):
        duties = [Appointment(start, end, "Duty") for start, end in person.duties]
        yield person.name, duties + [Appointment(task.start, task.end, task.name) for task in tasks]
