"""A roster's plan on a page: the cycle, its cover, and each person's days and hours."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

from markupsafe import Markup

from formulations.core.changes import PlanChanges
from formulations.core.errors import plural
from formulations.core.week import DAY, SATURDAY, WEEK, WEEKDAYS, hours, time_of_day
from formulations.core.wording import Wording
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster, Shift
from formulations.roster.rules import free_weekends, head_counts, span_of
from hybrid.reports.pages.chart import Axis, Bar, Chart, Group, Row, gaps
from hybrid.reports.pages.markup import colour, legend, note, section, table, tag
from hybrid.reports.pages.view import PlanView
from hybrid.reports.roster import Line, average_line, date_of, grid_lines, grid_weeks, overview, week_columns

_MOST_CHART_WEEKS = 4
_ROWS_PER_GRID = 30
_DAYS_PER_GRID = 14  # of names by dates, so that it fits a printed page

Styles = Mapping[str, str]  # a class for each shift's name, and for a day off


def plan_view(roster: Roster, plan: RosterPlan, changes: PlanChanges) -> PlanView:
    """Each person's shifts as a chart, the cycle, its cover, and for named people their days and hours."""
    styles = {shift.name: colour(index) for index, shift in enumerate(roster.shifts)} | {OFF: "off"}
    lines = cache(partial(grid_lines, roster, plan))
    sections: dict[str, Callable[[], Markup]] = {
        "cycle": partial(_cycle, roster, plan, styles, {(change.row, change.day) for change in changes.days}),
        "cover": partial(_cover, roster, plan),
    }
    if roster.people:
        sections["people"] = lambda: _names_by_dates(roster, lines(), styles)
        sections["loads"] = lambda: _hours(roster, lines())
    return PlanView(
        partial(overview, roster, plan),
        lambda: _chart(roster, lines(), styles),
        lambda: legend(_key(roster, styles)),
        sections,
        before_chart=("cycle",),
    )


def _key(roster: Roster, styles: Styles) -> list[tuple[str, str]]:
    return [(styles[s.name], f"{s.name} {time_of_day(s.start)}-{time_of_day(s.end)}") for s in roster.shifts]


def _chart(roster: Roster, lines: Sequence[Line], styles: Styles) -> Chart:
    wording = Wording(roster)
    shifts = {shift.name: shift for shift in roster.shifts}
    weeks = min(grid_weeks(roster), _MOST_CHART_WEEKS)
    rows = []
    for line in lines:
        bars = []
        for day, name in enumerate(line.days[: 7 * weeks]):
            if name != OFF:
                start, end = day * DAY + shifts[name].start, day * DAY + shifts[name].end
                words = [f"{line.name}: {name}", wording.interval(start, end)]
                bars.append(
                    Bar(
                        start,
                        end,
                        styles[name],
                        words,
                        name,
                        name[0],
                        group=name,
                        subject={"person": line.name, "day": day},
                    )
                )
        rows.append(Row(line.name, bars, {"person": line.name}))
    work = [(bar.start, bar.end) for row in rows for bar in row.bars]
    end = max([weeks * WEEK, *(end for _, end in work)])
    title = "The whole cycle" if weeks == roster.weeks else f"The first {plural(weeks, 'week')}"
    return Chart(roster, title, "a person or a shift", Axis(0, end, gaps(work, 0, end)), rows, list(map(Group, shifts)))


def _day_heading(day: int, *content: object) -> Markup:
    return tag("th.weekend" if day % 7 >= SATURDAY else "th", WEEKDAYS[day % 7][:3], content)


def _cycle(roster: Roster, plan: RosterPlan, styles: Styles, changed: set[tuple[int, int]]) -> Markup:
    free = set(free_weekends(plan))
    columns = week_columns(roster, plan)
    head = tag("thead", tag("tr", tag("th", "Week"), map(_day_heading, range(7)), (tag("th", h) for h in columns)))
    rows = []
    for week, row in enumerate(plan.rows):
        cells = []
        for day, name in enumerate(row):
            style, text = ("free", "free") if week in free and day >= SATURDAY else (styles[name], name)
            cells.append(tag(f"td.{style}" + ".changed" * ((week, day) in changed), text))
        monday = date_of(roster, 7 * week)
        label = tag("th", week + 1, f" ({monday:%d %b})" if monday else "")
        rows.append(tag("tr", label, cells, (tag("td", column[week]) for column in columns.values())))
    grids = (
        tag("table.roster", head, tag("tbody", rows[first : first + _ROWS_PER_GRID]))
        for first in range(0, len(rows), _ROWS_PER_GRID)
    )
    key = legend([*_key(roster, styles), ("free", "free weekend"), *([("changed", "changed")] if changed else [])])
    return section("Roster", key, tag("div.beside.wide", grids), note(average_line(roster, plan)))


def _cover(roster: Roster, plan: RosterPlan) -> Markup:
    def cell(shift: Shift, weekday: int) -> str:
        counts = head_counts(roster, plan, shift.name, weekday)
        present = span_of(min(counts), max(counts))
        fewest, most = shift.demand[weekday], shift.most[weekday]
        return f"{present} of {most}" if fewest == most else f"{present} (needs {fewest} to {most})"

    rows = [[shift.name, *(cell(shift, weekday) for weekday in range(7))] for shift in roster.shifts]
    return section("Cover", table(["Shift", *(day[:3] for day in WEEKDAYS)], rows, ["time"] * 8))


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
    return section("Who works when", tag("div.beside.wide", grids), classes="list")


def _hours(roster: Roster, lines: Sequence[Line]) -> Markup:
    weeks = grid_weeks(roster)
    rows = []
    for line in lines:
        counts = line.counts
        times = [hours(line.minutes), hours(round(line.minutes / weeks))]
        rows.append([line.name, *times, *(counts[shift.name] for shift in roster.shifts), line.working_weekends])
    header = ["Name", "Hours", "A week", *(shift.name for shift in roster.shifts), "Weekends worked"]
    extent = "the whole cycle" if weeks == roster.weeks else f"the first of the cycle's {roster.weeks}"
    return section("Hours", note(f"Over {plural(weeks, 'week')}, {extent}."), table(header, rows), classes="list")
