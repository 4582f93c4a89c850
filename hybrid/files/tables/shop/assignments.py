"""Rows that put a person in a shift, which may be named by its number, its day and name, or a time within it."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from formulations.core.errors import Fault
from formulations.core.week import DAY
from formulations.shop.data.timeline import Shift
from hybrid.files.tables.forms import WHOLE, Context, Form
from hybrid.files.tables.instants import FROM, INSTANT, is_number
from hybrid.files.tables.layout import Cell, Column, Row
from hybrid.files.tables.sheets import folded, trimmed
from hybrid.files.tables.shop.cells import EMPLOYEE, SHIFT, SKILL

_MOST_IN_A_DAY = 48  # shifts, among which a name is looked for


class ShiftAt(NamedTuple):
    """A shift that is named by its day and its name, or by a time within it."""

    minutes: int
    is_day: bool
    name: str


def _shift(value: Any, context: Context) -> int | ShiftAt:
    if is_number(value):
        return WHOLE.read(value, context)
    when, name = with_shift_name(value, context)
    read = FROM.read(when, context)
    if read.spelling not in ("date", "weekday"):
        raise ValueError(f"expected a shift's number, or a shift such as 2027-03-01 Early, not {str(value)[:40]!r}")
    return ShiftAt(read.minutes, read.is_day, name)


def with_shift_name(value: Any, context: Context) -> tuple[Any, str]:
    """Take the name of a shift off the end of a text, if it has one."""
    text = folded(value) if isinstance(value, str) else ""
    for space in re.finditer(" ", text[:100]):
        if name := context.spellings["shift"].get(text[space.end() :]):
            return text[: space.start()], name
    other = re.fullmatch(r"(?s)(\d{4}-\d\d-\d\d) ([^\W\d].*)", trimmed(value)) if text else None
    return (other[1], other[2]) if other and not re.search(r"\d[-:]\d", other[2]) else (value, "")


def is_called(shift: Shift, name: str) -> bool:
    """Whether a shift has this name, perhaps with its days added."""
    return shift.name == name or bool(
        re.fullmatch(rf"{re.escape(name)}(?: [A-Z][a-z]{{2}}(?:[-+]\w{{3}})*)+", shift.name)
    )


def number_shifts(rows: Sequence[Row], shifts: Sequence[Shift], faults: list[Fault]) -> None:
    """Give each row's `shift` as its number. `shifts` are in minutes."""
    starts = [shift.start for shift in shifts]
    for row in rows:
        at = row["shift"].value
        if not isinstance(at, ShiftAt):
            continue
        if at.is_day:
            numbers = list(range(bisect_left(starts, at.minutes), bisect_left(starts, at.minutes + DAY)))
        else:
            last = bisect_left(starts, at.minutes + 1) - 1
            numbers = [last] if last >= 0 and at.minutes < shifts[last].end else []
        numbers = [number for number in numbers if not at.name or is_called(shifts[number], at.name)]
        if len(numbers) != 1:
            cause = "that day has several shifts: add a name or a time" if numbers else "the plan has no such shift"
            faults.append(Fault(row["shift"].place, cause))
        row["shift"] = Cell(numbers[0] if len(numbers) == 1 else None, row["shift"].place)


def _show_shift(number: int, context: Context) -> Any:
    """By its day and name, if that tells it from the others; or else by its start."""
    if not 0 <= number < len(context.shifts):
        return number
    shift = context.shifts[number]
    start = INSTANT.show(shift.start, context)
    if not isinstance(start, date) or not context.dates:
        return number
    reach = timedelta(days=1) / context.dates.unit
    around = context.shifts[max(0, number - _MOST_IN_A_DAY) : number + _MOST_IN_A_DAY]
    near = [other for other in around if abs(other.start - shift.start) < reach]
    is_unique = sum(is_called(other, shift.name) for other in near) == 1 and len(near) < _MOST_IN_A_DAY
    is_word = re.fullmatch(r"[^\W\d][\w+ -]*", shift.name) and SHIFT.show(shift.name, context) == shift.name
    return f"{start:%Y-%m-%d} {shift.name}" if is_unique and is_word else start


ASSIGNMENT = (
    Column("employee", "employee", EMPLOYEE, "Who works.", required=True),
    Column(
        "shift",
        "shift",
        Form(_shift, _show_shift),
        "In which shift: 2027-03-01 Early, or its number from 0.",
        required=True,
    ),
    Column("activity", "activity", SKILL, "At which of their skills.", required=True, aliases=("skill",)),
)
