"""The roster's tables."""

from collections.abc import Iterable
from typing import Any

from formulations.core.errors import Fault
from formulations.core.week import DAY, WEEK, WEEKDAYS
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster
from hybrid.files.tables.common import DATES, dated
from hybrid.files.tables.forms import WHOLE, Context, Form, items_of, name
from hybrid.files.tables.layout import Cell, Column, Layout, Row, Table, nested
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.times import MINUTES, TIME_OF_DAY

_SHIFT, _IN_SEQUENCE = name("shift"), name("shift", reserved=',;"')


def _read_sequence(value: Any, context: Context) -> list[str]:
    items = items_of(value, ",;\n")
    if len(items) == 1 and folded(str(items[0])) not in context.spellings["shift"]:
        items = items_of(value, " ")
    return [_IN_SEQUENCE.read(item, context) for item in items]


def _pack_shifts(rows: list[Row], _: list[Fault]) -> list[dict[str, Any]]:
    shifts = []
    for row in rows:
        start, end = row["start"].value, (ending := row.pop("end")).value
        row["length"] = Cell(None if end is None else (end - (start or 0) - 1) % DAY + 1, ending.place)
        shifts.append(nested(row | {key: Cell(c.value or 0, c.place) for key, c in row.items() if "demand" in key}))
    return shifts


def _pack_rows(rows: list[Row], _: list[Fault]) -> list[list[Cell]]:
    if all(row["week"].value is not None for row in rows):
        rows.sort(key=lambda row: row["week"].value)
    return [[Cell(cell.value or OFF, cell.place) for key, cell in row.items() if key != "week"] for row in rows]


def _plan_rows(roster: Roster, plan: RosterPlan) -> list[Iterable[Row]]:
    weeks = enumerate(plan.rows)
    return [
        ({"week": week + 1, "day": list(row)} | dated(roster, week * WEEK, (week + 1) * WEEK) for week, row in weeks)
    ]


def _run(what: str, field: str) -> tuple[Column, Column]:
    return (
        Column(f"min {field.replace('_', ' ')}", f"{field}/0", WHOLE, f"The fewest {what} in a row.", required=True),
        Column(f"max {field.replace('_', ' ')}", f"{field}/1", WHOLE, f"The most {what} in a row.", required=True),
    )


LAYOUT = Layout(
    settings=(
        Column("employees", "employees", WHOLE, "How many people, or equal teams. The cycle has as many weeks."),
        *_run("days at work", "work_run"),
        *_run("days off", "off_run"),
        Column("weekly rest", "weekly_rest/minutes", MINUTES, "Optional, with the next three: minutes, or 36 h."),
        Column("reduced rest", "weekly_rest/reduced_minutes", MINUTES, "The shortest that a weekly rest may be."),
        Column("rest exceptions", "weekly_rest/exceptions", WHOLE, "How many rests may be reduced within the span."),
        Column("rest span", "weekly_rest/span", WHOLE, "In weeks. Over these, the rest must average the full one."),
    ),
    tables=(
        Table(
            "Shifts",
            "shifts",
            (
                Column("name", "name", _SHIFT, "The shift's name.", required=True),
                Column("start", "start", TIME_OF_DAY, "A time of day: 22:00.", required=True),
                Column("end", "end", TIME_OF_DAY, "One that is not after the start is on the next day.", required=True),
                *_run("days of this shift", "run"),
                *(
                    Column(d[:3], f"demand/{i}", WHOLE, f"The people needed on {d}.", True)
                    for i, d in enumerate(WEEKDAYS)
                ),
            ),
            "One row for each shift, with its demand.",
            required=True,
            pack=_pack_shifts,
            unpack=lambda shifts: (shift | {"end": shift["start"] + shift["length"]} for shift in shifts),
        ),
        Table(
            "Forbidden",
            "forbidden",
            (
                Column(
                    "sequence",
                    "sequence",
                    Form(_read_sequence, lambda days, context: ", ".join(_IN_SEQUENCE.show(d, context) for d in days)),
                    "Shifts on days in a row, with - for a day off: Night, -, Early.",
                    required=True,
                ),
            ),
            "What must not occur.",
            pack=lambda rows, _: [row["sequence"] for row in rows],
            unpack=lambda sequences: ({"sequence": sequence} for sequence in sequences),
        ),
        Table(
            "People",
            "people",
            (Column("name", "name", name("employee"), "Who starts in each week of the cycle.", required=True),),
            "Names for the calendars.",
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
    names=lambda roster: {"shift": (shift.name for shift in roster.shifts)},
)
