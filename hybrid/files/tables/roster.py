"""The roster's tables."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from formulations.core.errors import Fault
from formulations.core.week import DAY, WEEK, WEEKDAYS
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster
from hybrid.files.tables.common import DATES, PERSON, dated
from hybrid.files.tables.forms import WHOLE, Context, Form, items_of, name
from hybrid.files.tables.layout import Cell, Column, Layout, Row, Table, nested
from hybrid.files.tables.sheets import Sheet, folded
from hybrid.files.tables.times import LIMIT, TIME_OF_DAY
from hybrid.reports.layout import printable
from hybrid.reports.roster import date_of, grid_lines, grid_weeks

_SHIFT, _IN_SEQUENCE = name("shift"), name("shift", reserved=',;"')
_BETWEEN_ENDS = re.compile(r"(?i)(?<=\d)\s*(?:to|\.\.|[-\u2013\u2014])\s*(?=\d)")


def _read_sequence(value: Any, context: Context) -> list[str]:
    items = items_of(value, ",;\n")
    if len(items) == 1 and folded(str(items[0])) not in context.spellings["shift"]:
        items = items_of(value, " ")
    return [_IN_SEQUENCE.read(item, context) for item in items]


def _read_range(value: Any, context: Context) -> tuple[int, ...]:
    """One number, or the two ends of a range: 2 to 3, or 2-3."""
    if isinstance(value, date):
        raise ValueError("the spreadsheet has made a date of this; write a range with the word to, as in 2 to 3")
    ends = _BETWEEN_ENDS.split(value) if isinstance(value, str) else [value]
    if len(ends) > 2:
        raise ValueError(f"expected a number or a range such as 2 to 3, not {value[:40]!r}")
    return tuple(WHOLE.read(end, context) for end in ends)


def _show_range(ends: Sequence[int], _: Context) -> int | str:
    # With a hyphen, a spreadsheet would take it for a date.
    return ends[0] if len(ends) == 1 else f"{ends[0]} to {ends[1]}"


_PEOPLE = Form(_read_range, _show_range)


def _pack_shifts(rows: list[Row], _: list[Fault]) -> list[dict[str, Any]]:
    shifts = []
    for row in rows:
        ending = row.pop("end")
        length = None if ending.value is None else (ending.value - (row["start"].value or 0) - 1) % DAY + 1
        row["length"] = Cell(length, ending.place)
        demand = [row.pop(f"demand/{weekday}") for weekday in range(7)]
        spans = [(cell.value or (0,), cell.place) for cell in demand]
        shift = nested(row) | {"demand": [Cell(span[0], place) for span, place in spans]}
        if any(len(span) > 1 for span, _ in spans):
            shift["max_demand"] = [Cell(span[-1], place) for span, place in spans]
        shifts.append(shift)
    return shifts


def _unpack_shifts(shifts: list[dict[str, Any]]) -> Iterable[Row]:
    for shift in shifts:
        ends = [shift["demand"], shift["max_demand"]] if "max_demand" in shift else [shift["demand"]]
        yield shift | {"end": shift["start"] + shift["length"], "demand": list(zip(*ends, strict=True))}


def _pack_rows(rows: list[Row], _: list[Fault]) -> list[list[Cell]]:
    if all(row["week"].value is not None for row in rows):
        rows.sort(key=lambda row: row["week"].value)
    return [[Cell(cell.value or OFF, cell.place) for key, cell in row.items() if key != "week"] for row in rows]


def _plan_rows(roster: Roster, plan: RosterPlan) -> list[Iterable[Row]]:
    weeks = enumerate(plan.rows)
    return [
        ({"week": week + 1, "day": list(row)} | dated(roster, week * WEEK, (week + 1) * WEEK) for week, row in weeks)
    ]


def _views(roster: Roster, plan: RosterPlan) -> list[Sheet]:
    """For a roster with `people`: the grid of names by dates, and each person's hours."""
    if not roster.people:
        return []
    lines, weeks = grid_lines(roster, plan), grid_weeks(roster)
    days = [f"{WEEKDAYS[day % 7][:3]} {date_of(roster, day) or f'week {day // 7 + 1}'}" for day in range(7 * weeks)]
    rota: list[list[Any]] = [["name", *days]]
    totals: list[list[Any]] = [
        ["name", "weeks", "hours", "hours a week", *(printable(s.name) for s in roster.shifts), "weekends worked"]
    ]
    for line in lines:
        person, counts = printable(line.name), line.counts
        rota.append([person, *map(printable, line.days)])
        times = [round(line.minutes / 60, 2), round(line.minutes / 60 / weeks, 2)]
        totals.append([person, weeks, *times, *(counts[s.name] for s in roster.shifts), line.working_weekends])
    return [Sheet("Rota", "Rota", rota), Sheet("Hours", "Hours", totals)]


def _complete(data: dict[str, Any], *_: object) -> None:
    """Of a pair of optional bounds, one that is left blank is as wide as it can be."""
    for field, widest in (("days_per_week", (0, 7)), ("average_week", (0, WEEK))):
        cells = data.pop(field)
        if any(cell.value is not None for cell in cells):
            data[field] = [Cell(end, c.place) if c.value is None else c for c, end in zip(cells, widest, strict=True)]


def _run(what: str, field: str) -> tuple[Column, Column]:
    return (
        Column(f"min {field.replace('_', ' ')}", f"{field}/0", WHOLE, f"The fewest {what} in a row.", required=True),
        Column(f"max {field.replace('_', ' ')}", f"{field}/1", WHOLE, f"The most {what} in a row.", required=True),
    )


LAYOUT = Layout(
    settings=(
        Column("employees", "employees", WHOLE, "How many people, or equal crews."),
        Column("step", "step", WHOLE, "Rows from one employee to the next; 1 if blank. Weeks = employees x step."),
        *_run("days at work", "work_run"),
        *_run("days off", "off_run"),
        Column("weekly rest", "weekly_rest/minutes", LIMIT, "Optional, with the next three: minutes, or 36 h."),
        Column("reduced rest", "weekly_rest/reduced_minutes", LIMIT, "The shortest that a weekly rest may be."),
        Column("rest exceptions", "weekly_rest/exceptions", WHOLE, "How many rests may be reduced within the span."),
        Column("rest span", "weekly_rest/span", WHOLE, "In weeks. Over these, the rest must average the full one."),
        Column("min rest", "min_rest", LIMIT, "Optional. From the end of a shift to the next one's start: 11 h."),
        Column("min days per week", "days_per_week/0", WHOLE, "Optional. The fewest working days in each row."),
        Column("max days per week", "days_per_week/1", WHOLE, "Optional. The most working days in each row."),
        Column("min average week", "average_week/0", LIMIT, "Optional. The least work in the average week: 37.5 h."),
        Column("max average week", "average_week/1", LIMIT, "Optional. The most work in the average week: 40 h."),
    ),
    tables=(
        Table(
            "Shifts",
            "shifts",
            (
                Column("name", "name", _SHIFT, "The shift's name.", required=True, aliases=("shift",)),
                Column(
                    "start",
                    "start",
                    TIME_OF_DAY,
                    "A time of day: 22:00.",
                    required=True,
                    aliases=("start time", "from"),
                ),
                Column(
                    "end",
                    "end",
                    TIME_OF_DAY,
                    "One that is not after the start is on the next day.",
                    required=True,
                    aliases=("end time", "until", "to"),
                ),
                *_run("days of this shift", "run"),
                *(
                    Column(
                        d[:3], f"demand/{i}", _PEOPLE, f"The people needed on {d}: 2, or a range such as 2 to 3.", True
                    )
                    for i, d in enumerate(WEEKDAYS)
                ),
            ),
            "One row for each shift, with its demand.",
            required=True,
            pack=_pack_shifts,
            unpack=_unpack_shifts,
        ),
        Table(
            "Forbidden",
            "forbidden",
            (
                Column(
                    "sequence",
                    "sequence",
                    Form(_read_sequence, lambda days, context: ", ".join(_IN_SEQUENCE.show(d, context) for d in days)),
                    "Shifts on days in a row, with - for a day off and * for any: Night, -, Early.",
                    required=True,
                ),
            ),
            "What must not occur.",
            is_one_list=True,
            pack=lambda rows, _: [row["sequence"] for row in rows],
            unpack=lambda sequences: ({"sequence": sequence} for sequence in sequences),
        ),
        Table(
            "People",
            "people",
            (
                Column(
                    "name",
                    "name",
                    name("employee"),
                    "The employees, in the order of the rows in which they start.",
                    required=True,
                    aliases=PERSON,
                ),
            ),
            "Names for the calendars, and for the grid of names by dates.",
            pack=lambda rows, _: [row["name"] for row in rows],
            unpack=lambda people: ({"name": person} for person in people),
        ),
    ),
    plan=(
        Table(
            "Roster",
            "rows",
            (
                Column("week", "week", WHOLE, "The row's place in the cycle."),
                *(
                    Column(d[:3], f"day/{i}", _SHIFT, "A shift, or - for a day off.", True)
                    for i, d in enumerate(WEEKDAYS)
                ),
                *DATES,
            ),
            "",
            required=True,
            pack=_pack_rows,
        ),
    ),
    plan_rows=_plan_rows,
    views=_views,
    complete=_complete,
    names=lambda roster: {"shift": (shift.name for shift in roster.shifts)},
)
