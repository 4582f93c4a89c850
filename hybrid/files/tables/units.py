"""The durations and times of a shop or a workload, which count in a unit that the workbook may leave open.

Cells are read as `Minutes`. When all are known, the unit is settled, and `in_units` turns them into numbers of it.
"""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal, Self

from formulations.core.errors import Fault
from hybrid.files.tables.forms import Context, Form, number_of
from hybrid.files.tables.layout import Cell
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.times import (
    HOUR,
    MINUTE,
    length_of,
)

Rounding = Literal["exact", "up", "down"]

SECOND = Fraction(1, 60)


class Minutes(int):
    """A length of time, or a time from the start. `rounding` says what happens if it falls between two units."""

    rounding: Rounding
    by_weekday: bool  # it is the first time that a weekday comes

    def __new__(cls, minutes: int, rounding: Rounding = "exact", *, by_weekday: bool = False) -> Self:
        self = super().__new__(cls, minutes)
        self.rounding = rounding
        self.by_weekday = by_weekday
        return self


def exact_length(value: Any, context: Context) -> Fraction:
    """The minutes in a duration. A bare number counts in the time unit, or with none in hours."""
    minutes = length_of(value, context)
    return Fraction(number_of(value, context)) * (context.unit or HOUR) if minutes is None else minutes


def whole_minutes(minutes: Fraction) -> int:
    """Round up, but forgive the last second, as 0.3334 h is meant for 20 min."""
    return math.ceil(minutes - SECOND if minutes > 1 else minutes)


def _duration(value: Any, context: Context) -> Minutes:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}", value):  # by far the most usual in a large file
        return Minutes(int(value) * (context.unit or HOUR))
    exact = exact_length(value, context)
    if exact < 0:
        raise ValueError(f"must be at least 0, not {value}")
    minutes = whole_minutes(exact)
    if abs(minutes - exact) > SECOND:
        context.notices.append(f"this is {float(exact):g} minutes, and is rounded up to {minutes}.")
    return Minutes(minutes)


def notice_days(value: Any, context: Context) -> None:
    """In a time of work, a day might be meant as a working day."""
    if isinstance(value, str) and re.search(r"\d ?(?:d|days?|wks?|weeks?)\b", folded(value)):
        context.notices.append("a day is read as 24 h of work. Give this in hours.")


def _work(value: Any, context: Context) -> Minutes:
    notice_days(value, context)
    return _duration(value, context)


def _rest(value: Any, context: Context) -> Minutes:
    minutes = _duration(value, context)
    if context.dates and context.unit == 1 and 0 < minutes <= 24 and length_of(value, context) is None:
        context.notices.append(f"this is read as {minutes:d} minutes. Give a unit: {minutes:d} h, or {minutes:d} min.")
    return minutes


def in_words(minutes: int) -> str:
    """A duration such as "1 h 30 min"."""
    hours, rest = divmod(minutes, HOUR)
    return " ".join([f"{hours} h"] * bool(hours) + [f"{rest} min"] * bool(rest or not hours))


def _show_duration(units: int, context: Context) -> int | str:
    return in_words(units * (context.dates.unit // MINUTE)) if context.dates and units > 0 else units


def times_in(data: Any, place: str = "") -> Iterator[tuple[Minutes, str]]:
    """Every time in some data, with its place."""
    if isinstance(data, Minutes):
        yield data, place
    elif isinstance(data, Cell):
        yield from times_in(data.value, data.place)
    elif isinstance(data, dict | list):
        for item in data.values() if isinstance(data, dict) else data:
            yield from times_in(item, place)


def coarsest_unit(times: list[tuple[Minutes, str]]) -> int:
    """An hour, or the longest part of one of which every time is a multiple."""
    return math.gcd(HOUR, *(minutes for minutes, _ in times))


def units_of(minutes: Minutes, unit: int) -> int:
    """A time as a number of units."""
    units, rest = divmod(minutes, unit)
    if rest and minutes.rounding == "exact":
        finer = math.gcd(unit, rest)
        raise ValueError(
            f"this falls between two units of time, which are {in_words(unit)} long; "
            f"round it, or set the problem's time unit to {in_words(finer)} and give bare numbers their unit"
        )
    return units + bool(rest and minutes.rounding == "up")


def in_units(data: Any, unit: int, faults: list[Fault], place: str = "") -> Any:
    """The data with every time as a number of units."""
    if isinstance(data, Minutes):
        try:
            return units_of(data, unit)
        except ValueError as error:
            faults.append(Fault(place, str(error)))
            return -(-data // unit)
    if isinstance(data, Cell):
        is_plain = not isinstance(data.value, Minutes | dict | list)
        return data if is_plain else Cell(in_units(data.value, unit, faults, data.place), data.place)
    if isinstance(data, dict):
        return {key: in_units(item, unit, faults, place) for key, item in data.items()}
    return [in_units(item, unit, faults, place) for item in data] if isinstance(data, list) else data


HELP = (
    ("durations", "1.5 h, 90 min, 1 h 30 min or 0:45. A bare number counts in the time unit, or with none in hours."),
    ("dates", "A date's cell, 2027-03-01 14:00 or 1 March 2027. A date with no time that ends something counts whole."),
    ("headings", "The usual ones work too, such as qty. One may give the unit of its bare numbers: duration (min)."),
)

DURATION = Form(_duration, _show_duration, is_length=True)
WORK = DURATION._replace(read=_work)
REST = DURATION._replace(read=_rest)
