"""A roster's plan on a page: the grid, with its weekends and its cover."""

from markupsafe import Markup

from formulations.core.week import SATURDAY, WEEK, WEEKDAYS, hours, time_of_day
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster
from formulations.roster.rules import free_weekends, weekly_rests
from hybrid.reports.pages.markup import colour, joined, legend, section, table, tag

_ROWS_PER_GRID = 30


def plan_markup(roster: Roster, plan: RosterPlan) -> Markup:
    styles = {shift.name: colour(index) for index, shift in enumerate(roster.shifts)} | {OFF: "off"}
    free, rule = set(free_weekends(plan)), roster.weekly_rest
    rests = (
        [hours(r.minutes) + ("" if r.full else ", reduced") for r in weekly_rests(roster, rule, plan)] if rule else None
    )
    days = (tag("th.weekend" if index >= SATURDAY else "th", day[:3]) for index, day in enumerate(WEEKDAYS))
    head = tag("thead", tag("tr", tag("th", "Week"), days, tag("th", "Rest") if rule else None))
    rows = []
    for week, row in enumerate(plan.rows):
        is_free = [week in free and weekday >= SATURDAY for weekday in range(7)]
        cells = (
            tag("td.free", "free") if f else tag(f"td.{styles[name]}", name)
            for name, f in zip(row, is_free, strict=True)
        )
        date = f" ({roster.dates.at(week * WEEK):%d %b})" if roster.dates else ""
        rows.append(tag("tr", tag("th", week + 1, date), cells, tag("td", rests[week]) if rests else None))
    grids = (
        tag("table.roster", head, tag("tbody", rows[at : at + _ROWS_PER_GRID]))
        for at in range(0, len(rows), _ROWS_PER_GRID)
    )
    key = [(styles[s.name], f"{s.name} {time_of_day(s.start)}-{time_of_day(s.end)}") for s in roster.shifts]
    cover = [
        [
            shift.name,
            *(
                f"{day.count(shift.name)} of {needed}"
                for day, needed in zip(zip(*plan.rows, strict=True), shift.demand, strict=True)
            ),
        ]
        for shift in roster.shifts
    ]
    return joined(
        [
            section("Roster", legend([*key, ("free", "free weekend")]), tag("div.beside", grids)),
            section("Cover", table(["Shift", *(day[:3] for day in WEEKDAYS)], cover)),
        ]
    )
