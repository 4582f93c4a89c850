"""A roster's plan in the terminal."""

from collections.abc import Iterator

from formulations.roster.plan import RosterPlan
from formulations.roster.problem import Roster
from formulations.roster.rules import free_weekends, weekly_rests
from formulations.week import WEEKDAYS, hours
from hybrid.reports.layout import table

_MOST_WEEKS = 200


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
