"""A roster's plan in the terminal, and in each person's calendar."""

from collections.abc import Iterator

from formulations.core.errors import InputError, plural
from formulations.core.week import DAY, WEEKDAYS, hours
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import Roster
from formulations.roster.rules import free_weekends, weekly_rests
from hybrid.reports.layout import Appointment, table

_MOST_WEEKS = 200
_CALENDAR_WEEKS = 26


def plan_lines(roster: Roster, plan: RosterPlan, _: int) -> Iterator[str]:
    """A grid of weeks by days."""
    free = set(free_weekends(plan))
    header = ["Week", *(weekday[:3] for weekday in WEEKDAYS)]
    rows = [[str(week), *row] for week, row in enumerate(plan.rows, 1)]
    if rule := roster.weekly_rest:
        header.append("Rest")
        for row, rest in zip(rows, weekly_rests(roster, rule, plan), strict=True):
            row.append(hours(rest.minutes) + ("" if rest.full else ", reduced"))
    notes = ["free weekend" if week in free else "" for week in range(len(rows))]
    yield from table([[*header, ""], *([*row, note] for row, note in zip(rows[:_MOST_WEEKS], notes, strict=False))])
    if len(rows) > _MOST_WEEKS:
        yield f"  and {len(rows) - _MOST_WEEKS} more: --out FILE.json holds the whole plan."


def appointments(roster: Roster, plan: RosterPlan, weeks: int | None) -> Iterator[tuple[str, list[Appointment]]]:
    """Each person starts in their own row, and moves down one each week."""
    if len(roster.people) > roster.employees:
        raise InputError(f"there are {len(roster.people)} people for {plural(roster.employees, 'row')}")
    shifts, days, length = {shift.name: shift for shift in roster.shifts}, plan.days, 7 * (weeks or _CALENDAR_WEEKS)
    for row in range(roster.employees):
        worked = ((day * DAY, shifts.get(days[(7 * row + day) % len(days)])) for day in range(length))
        person = roster.people[row] if row < len(roster.people) else f"Row {row + 1}"
        yield person, [Appointment(at + shift.start, at + shift.end, shift.name) for at, shift in worked if shift]
