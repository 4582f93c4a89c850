"""A roster's plan on a page: the cycle, its cover, and each person's days and hours."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from formulations.core.errors import plural
from formulations.core.week import SATURDAY, WEEKDAYS, hours, time_of_day
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster, Shift
from formulations.roster.rules import free_weekends, head_counts, span_of
from hybrid.reports.pages.markup import colour, joined, legend, section, table, tag
from hybrid.reports.roster import Line, average_line, date_of, grid_lines, grid_weeks, week_columns

_ROWS_PER_GRID = 30
_DAYS_PER_GRID = 14  # of names by dates, so that it fits a printed page

Styles = Mapping[str, str]  # a class for each shift's name, and for a day off


def plan_markup(roster: Roster, plan: RosterPlan) -> Markup:
    """The sections of the page that show the plan."""
    styles = {shift.name: colour(index) for index, shift in enumerate(roster.shifts)} | {OFF: "off"}
    sections = [_cycle(roster, plan, styles), _cover(roster, plan)]
    if roster.people:
        lines = grid_lines(roster, plan)
        sections += [_names_by_dates(roster, lines, styles), _hours(roster, lines)]
    return joined(sections)


def _day_heading(day: int, *content: object) -> Markup:
    return tag("th.weekend" if day % 7 >= SATURDAY else "th", WEEKDAYS[day % 7][:3], content)


def _cycle(roster: Roster, plan: RosterPlan, styles: Styles) -> Markup:
    free = set(free_weekends(plan))
    columns = week_columns(roster, plan)
    head = tag("thead", tag("tr", tag("th", "Week"), map(_day_heading, range(7)), (tag("th", h) for h in columns)))
    rows = []
    for week, row in enumerate(plan.rows):
        cells = [tag(f"td.{styles[name]}", name) for name in row]
        if week in free:
            cells[SATURDAY:] = [tag("td.free", "free")] * 2
        monday = date_of(roster, 7 * week)
        label = tag("th", week + 1, f" ({monday:%d %b})" if monday else "")
        rows.append(tag("tr", label, cells, (tag("td", column[week]) for column in columns.values())))
    grids = (
        tag("table.roster", head, tag("tbody", rows[first : first + _ROWS_PER_GRID]))
        for first in range(0, len(rows), _ROWS_PER_GRID)
    )
    key = [(styles[s.name], f"{s.name} {time_of_day(s.start)}-{time_of_day(s.end)}") for s in roster.shifts]
    note = tag("p.note", average_line(roster, plan))
    return section("Roster", legend([*key, ("free", "free weekend")]), tag("div.beside", grids), note)


def _cover(roster: Roster, plan: RosterPlan) -> Markup:
    def cell(shift: Shift, weekday: int) -> str:
        counts = head_counts(roster, plan, shift.name, weekday)
        present = span_of(min(counts), max(counts))
        fewest, most = shift.demand[weekday], shift.most[weekday]
        return f"{present} of {most}" if fewest == most else f"{present} (needs {fewest} to {most})"

    rows = [[shift.name, *(cell(shift, weekday) for weekday in range(7))] for shift in roster.shifts]
    return section("Cover", table(["Shift", *(day[:3] for day in WEEKDAYS)], rows))


def _names_by_dates(roster: Roster, lines: Sequence[Line], styles: Styles) -> Markup:
    def heading(day: int) -> Markup:
        date = date_of(roster, day)
        return _day_heading(day, Markup("<br>"), f"{date.day} {date:%b}" if date else f"wk {day // 7 + 1}")

    def grid(days: range) -> Markup:
        rows = (
            tag("tr", tag("th", line.name), (tag(f"td.{styles[line.days[day]]}", line.days[day]) for day in days))
            for line in lines
        )
        return tag("table.roster", tag("thead", tag("tr", tag("th", "Name"), map(heading, days))), tag("tbody", rows))

    days = range(7 * grid_weeks(roster))
    grids = (grid(days[first : first + _DAYS_PER_GRID]) for first in days[::_DAYS_PER_GRID])
    return section("Who works when", tag("div.beside", grids))


def _hours(roster: Roster, lines: Sequence[Line]) -> Markup:
    weeks = grid_weeks(roster)
    rows = []
    for line in lines:
        counts = line.counts
        times = [hours(line.minutes), hours(round(line.minutes / weeks))]
        rows.append([line.name, *times, *(counts[shift.name] for shift in roster.shifts), line.working_weekends])
    header = ["Name", "Hours", "A week", *(shift.name for shift in roster.shifts), "Weekends worked"]
    extent = "the whole cycle" if weeks == roster.weeks else f"the first of the cycle's {roster.weeks}"
    return section("Hours", tag("p.note", f"Over {plural(weeks, 'week')}, {extent}."), table(header, rows))
