"""A roster's plan in the terminal, in each person's calendar, and as names by dates."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from formulations.core.errors import plural
from formulations.core.week import DAY, SATURDAY, WEEK, WEEKDAYS, hours
from formulations.core.wording import Wording
from formulations.roster.people import days_of, names_of, shifts_of
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster
from formulations.roster.rules import free_weekends, minutes_worked, weekly_rests
from hybrid.reports.layout import Appointment, some_of, table
from hybrid.reports.overview import Highlight, Overview

_MOST_NAMED = 5
_MOST_WEEKS = 200
_CALENDAR_WEEKS = 26
_MOST_GRID_WEEKS = 52
_MOST_GRID_CELLS = 50_000


class Line(NamedTuple):
    """One person's line in the grid of names by dates: a shift's name or a day off for each day."""

    name: str
    days: list[str]
    minutes: int

    @property
    def counts(self) -> Counter[str]:
        """How often each shift is worked."""
        return Counter(self.days)

    @property
    def working_weekends(self) -> int:
        """The weeks in which Saturday or Sunday is worked."""
        return sum(self.days[day : day + 2] != [OFF, OFF] for day in range(SATURDAY, len(self.days), 7))


def week_columns(roster: Roster, plan: RosterPlan) -> dict[str, list[str]]:
    """What stands beside each row, by heading, for the rules that the roster has."""
    columns = {}
    if roster.days_per_week or roster.average_week:
        columns["Work"] = [hours(minutes_worked(roster, row)) for row in plan.rows]
    if rule := roster.weekly_rest:
        rests = weekly_rests(roster, rule, plan)
        columns["Rest"] = [hours(rest.minutes) + ("" if rest.full else ", reduced") for rest in rests]
    if roster.people or roster.step > 1:
        starts = {index * roster.step: name for index, name in enumerate(roster.people)}
        unnamed = {index * roster.step: f"Employee {index + 1}" for index in range(roster.employees)}
        columns["Starts here"] = [starts.get(week) or unnamed.get(week, "") for week in range(roster.weeks)]
    return columns


def average_line(roster: Roster, plan: RosterPlan) -> str:
    """The cycle's length and its average week, in words."""
    average = round(minutes_worked(roster, plan.days) / roster.weeks)
    return f"The cycle lasts {plural(roster.weeks, 'week')}, with {hours(average)} of work in the average week."


def overview(roster: Roster, plan: RosterPlan) -> Overview:
    """The average week, the free weekends, and the shifts that each person works in a cycle."""
    counts = Counter(plan.days)
    worked = len(plan.days) - counts[OFF]
    average = hours(round(minutes_worked(roster, plan.days) / roster.weeks))
    by_shift = [f"{counts[shift.name]} {shift.name}" for shift in roster.shifts]
    highlights = [
        Highlight("Average week", average, [f"{worked / roster.weeks:.1f} working days"]),
        Highlight("Free weekends", f"{len(free_weekends(plan))} of {roster.weeks}"),
        Highlight("Shifts in a cycle", str(worked), [some_of(by_shift, _MOST_NAMED)] if by_shift else []),
    ]
    people = plural(roster.employees, "person", "people")
    return Overview(f"Every shift is covered, by {people} in a cycle of {plural(roster.weeks, 'week')}", highlights)


def plan_lines(roster: Roster, plan: RosterPlan, _: int) -> Iterator[str]:
    """A grid of weeks by days."""
    wording = Wording(roster)
    free = set(free_weekends(plan))
    columns = week_columns(roster, plan)
    rows = [["Week", *(weekday[:3] for weekday in WEEKDAYS), *columns, ""]]
    for week, row in enumerate(plan.rows[:_MOST_WEEKS]):
        beside = [column[week] for column in columns.values()]
        monday = f" ({wording.day(week * WEEK)})" if wording.has_dates else ""
        rows.append([f"{week + 1}{monday}", *row, *beside, "free weekend" if week in free else ""])
    yield from table(rows)
    if len(plan.rows) > _MOST_WEEKS:
        yield f"  and {len(plan.rows) - _MOST_WEEKS} more: --out FILE.json holds the whole plan."
    if roster.step > 1 or roster.average_week or any(shift.max_demand for shift in roster.shifts):
        yield f"  {average_line(roster, plan)}"


def appointments(roster: Roster, plan: RosterPlan, weeks: int | None) -> Iterator[tuple[str, list[Appointment]]]:
    """Each person's shifts. They start in their own row, and move down one each week."""
    cycle, days = plan.days, range(7 * (weeks or _CALENDAR_WEEKS))
    for index, name in enumerate(names_of(roster)):
        shifts = shifts_of(roster, cycle, index, days)
        yield name, [Appointment(worked.start, worked.end, worked.shift.name) for worked in shifts]


def grid_weeks(roster: Roster) -> int:
    """The weeks of the grid of names by dates: the whole cycle, unless that is too large to read."""
    return max(1, min(roster.weeks, _MOST_GRID_WEEKS, _MOST_GRID_CELLS // (7 * roster.employees)))


def grid_lines(roster: Roster, plan: RosterPlan) -> list[Line]:
    """Each person's days in the grid of names by dates. Names beyond the number of employees have no row."""
    cycle, days = plan.days, range(7 * grid_weeks(roster))
    lines = []
    for index, name in enumerate(names_of(roster.replace(people=roster.people[: roster.employees]))):
        own = days_of(roster, cycle, index, days)
        lines.append(Line(name, own, minutes_worked(roster, own)))
    return lines


def date_of(roster: Roster, day: int) -> date | None:
    """The date of a day counted from the first Monday, if the roster has a start date."""
    return roster.dates.at(day * DAY).date() if roster.dates else None
