"""The times of a shop or a workload, which count in a unit that the workbook may leave open.

Cells are read as `Minutes`. When all are known, the unit is settled, and `in_units` turns them into numbers of it.
"""

import math
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Self

from formulations.core.errors import Fault, InputError
from formulations.core.week import DAY, WEEK
from hybrid.files.tables.forms import Context, Form, number_of
from hybrid.files.tables.layout import REQUIRED, SPOILT, Cell, Row
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.times import (
    HOUR,
    MINUTE,
    in_the_week,
    is_bare_day,
    length_of,
    minutes_in,
    moment_of,
    weekday_of,
)

Rounding = Literal["exact", "up", "down"]

_SECOND = Fraction(1, 60)
_EXCEL_DAY_0 = date(1899, 12, 30)
_FIRST_YEAR = 1905  # earlier dates are Excel's way to hold long durations
_MOST_DAYS_AWAY = 400  # from the start, for a number to be taken for a date with no format
_NEEDS_DAY = "give the day too, as in 2027-03-01 14:00 or Mon 14:00"
_NEEDS_START = "a date or a time of day here needs a start date among the settings"


class Minutes(int):
    """A length of time, or a time from the start. `rounding` says what happens if it falls between two units."""

    rounding: Rounding
    by_weekday: bool  # it is the first time that a weekday comes

    def __new__(cls, minutes: int, rounding: Rounding = "exact", *, by_weekday: bool = False) -> Self:
        self = super().__new__(cls, minutes)
        self.rounding = rounding
        self.by_weekday = by_weekday
        return self


class Moment(NamedTuple):
    """A time as it was typed, in minutes from the start. A day stands for its first moment."""

    minutes: int
    spelling: Literal["number", "date", "weekday", "clock"]
    is_day: bool = False  # it has no time of day
    is_midnight: bool = False  # an Excel cell that shows 00:00, as many programs store a day

    def as_start(self, rounding: Rounding) -> Minutes:
        """The time at which something starts. A day is rounded as asked."""
        return Minutes(self.minutes, rounding if self.is_day else "exact", by_weekday=self.spelling == "weekday")

    def as_end(self, rounding: Rounding) -> Minutes:
        """The time at which something ends, which for a day is its end."""
        return self._replace(minutes=self.minutes + DAY * self.is_day).as_start(rounding)


def exact_length(value: Any, context: Context) -> Fraction:
    """The minutes in a duration. A bare number counts in the time unit, or with none in hours."""
    minutes = length_of(value, context)
    return Fraction(number_of(value, context)) * (context.unit or HOUR) if minutes is None else minutes


def whole_minutes(minutes: Fraction) -> int:
    """Round up, but forgive the last second, as 0.3334 h is meant for 20 min."""
    return math.ceil(minutes - _SECOND if minutes > 1 else minutes)


def _duration(value: Any, context: Context) -> Minutes:
    exact = exact_length(value, context)
    if exact < 0:
        raise ValueError(f"must be at least 0, not {value}")
    minutes = whole_minutes(exact)
    if abs(minutes - exact) > _SECOND:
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


def is_number(value: Any) -> bool:
    """Whether a cell is meant as a bare number: it has no word, no time of day and no date."""
    return isinstance(value, int | float) or not re.search(r"[a-df-z:]|\d[-./]\d+[-./]\d", folded(str(value)))


def moment(value: Any, context: Context) -> Moment:
    """Read a number of units, a date, a weekday or a time of day. A weekday is the first from the start's day on."""
    text = folded(str(value))
    if re.fullmatch(r"0\d{3}", text):
        raise ValueError(f"write a date and {text[:2]}:{text[2:]} for a time of day, or {int(text)} for units of time")
    if is_number(value):
        return Moment(_in_minutes(Fraction(number_of(value, context)) * (context.unit or HOUR)), "number")
    if isinstance(value, str) and ":" not in text and (length := length_of(value, context)) is not None:
        return Moment(_in_minutes(length), "number")
    when = moment_of(value, context)
    if when and when.year >= _FIRST_YEAR:
        if not context.dates:
            raise ValueError(_NEEDS_START)
        is_midnight = isinstance(value, datetime) and value.time() == time()
        return Moment(minutes_in(when - context.dates.start), "date", is_bare_day(value), is_midnight)
    return _in_the_first_week(value, context)


def _in_the_first_week(value: Any, context: Context) -> Moment:
    is_day = isinstance(value, str) and not any(map(str.isdigit, value))
    try:
        minutes, period = (weekday_of(value, context) * DAY, WEEK) if is_day else in_the_week(value, context)
    except ValueError:
        period = 0
    if not period:
        raise ValueError(f"expected a number, or a date such as 2027-03-01 14:00, not {str(value)[:40]!r}")
    if not context.dates:
        raise ValueError(_NEEDS_START)
    start = context.dates.start
    since_midnight = start.hour * HOUR + start.minute
    if period == DAY:
        return Moment(minutes - since_midnight, "clock")
    day, minute = divmod(minutes, DAY)
    return Moment((day - start.weekday()) % 7 * DAY + minute - since_midnight, "weekday", is_day)


def _in_minutes(minutes: Fraction) -> int:
    if abs(minutes - round(minutes)) > _SECOND:
        raise ValueError(f"expected whole minutes, not {float(minutes):g}")
    return round(minutes)


def _checked_moment(value: Any, context: Context) -> Moment:
    """A date's cell that has lost its format shows the days since 1900, which would pass for a number of units."""
    if context.dates and is_number(value):
        number = number_of(value, context)
        if abs(number - (context.dates.start.date() - _EXCEL_DAY_0).days) < _MOST_DAYS_AWAY:
            hint = f"If it stands for {_EXCEL_DAY_0 + timedelta(days=int(number))}, format it as a date"
            if not context.is_first_layout:
                raise ValueError(f"this looks like a date that has lost its format. {hint}; or else give its unit")
            context.notices.append(f"this is read as {number} units of time. {hint}.")
    return moment(value, context)


def _date(value: Any, context: Context) -> Moment:
    read = _checked_moment(value, context)
    if read.spelling == "number":
        raise ValueError(f"expected a date such as 2027-03-01, not {str(value)[:40]!r}")
    return read


def _with_day(read: Moment) -> Moment:
    if read.spelling == "clock":
        raise ValueError(_NEEDS_DAY)
    return read


def _from_the_start(read: Moment, minutes: Minutes, context: Context) -> Minutes:
    if minutes < 0 and context.dates and read.spelling != "number":
        raise ValueError(f"this is before the start date, {context.dates.start:%Y-%m-%d %H:%M}")
    return minutes


def _instant(value: Any, context: Context) -> Minutes:
    read = _with_day(_checked_moment(value, context))
    is_first_day = read.is_day and -DAY < read.minutes < 0
    return Minutes(0) if is_first_day else _from_the_start(read, read.as_start("up"), context)


def _release(value: Any, context: Context) -> Minutes:
    """What could start before the plan does is ready at its start."""
    read = _with_day(_checked_moment(value, context))
    return Minutes(0) if read.minutes < 0 and read.spelling != "number" else read.as_start("up")


def _midnight_notice(read: Moment, context: Context) -> str:
    day = context.dates.start + read.minutes * MINUTE if context.dates else None
    return f"this is read as the end of {day:%Y-%m-%d}. For its beginning, give the day before, with no time."


def _ending(value: Any, context: Context) -> Moment:
    read = _with_day(_checked_moment(value, context))
    if read.is_midnight:
        context.notices.append(_midnight_notice(read, context))
    return read._replace(is_day=read.is_day or read.is_midnight)


def _end(value: Any, context: Context) -> Minutes:
    read = _ending(value, context)
    return _from_the_start(read, read.as_end("down"), context)


def _due(value: Any, context: Context) -> Minutes:
    read = _ending(value, context)
    minutes = read.as_end("down")
    if minutes < 0 and read.spelling != "number":
        context.notices.append("this is before the start date, so its lateness is counted from the start.")
        return Minutes(0)
    return minutes


def show_instant(units: int, context: Context) -> int | datetime:
    """A time as a date, if there is a start date and a cell can hold it."""
    try:
        when = context.dates.at(units) if context.dates else None
    except InputError:
        return units
    return when if when and when.year >= _FIRST_YEAR and not (when.second or when.microsecond) else units


def show_end(units: int, context: Context) -> int | date:
    """Likewise for the time at which something ends. Midnight is shown as the day that it ends."""
    when = show_instant(units, context)
    return when.date() - timedelta(days=1) if isinstance(when, datetime) and when.time() == time() else when


def interval_of(row: Row, faults: list[Fault], context: Context, *, repeats: bool = False) -> Row | None:
    """The row with its `start` and `end`, which were read as moments, in minutes. None if it has a fault.

    An end such as 06:00 or Mon 06:00 is the next such time. A day with no end lasts that day. What `repeats` may start
    at a time of day alone. The interval may begin before time 0.
    """
    start, end = row["start"].value, row["end"].value
    end = start if end is None and start and start.is_day else end
    if start is None or end is None:
        faults.append(Fault(row["end" if start else "start"].place, REQUIRED))
        return None
    if start.spelling == "clock" and not repeats:
        faults.append(Fault(row["start"].place, _NEEDS_DAY))
        return None
    if end.is_midnight and (start.is_midnight or start.is_day):
        context.notice(row["end"].place, _midnight_notice(end, context))
        end = end._replace(is_day=True)
    first, last = start.as_start("down"), end.as_end("up")
    if end.spelling == "clock":
        last = Minutes(first + (last - first - 1) % DAY + 1)
    elif end.spelling == "weekday" and not (start.spelling == "weekday" and 0 <= first - last < DAY - HOUR):
        last = Minutes(first + (last - first - 1) % WEEK + 1, last.rounding)
    if last <= first and start.spelling != "number":
        faults.append(Fault(row["end"].place, "must be after the start"))
        return None
    return row | {"start": Cell(first, row["start"].place), "end": Cell(last, row["end"].place)}


def from_time_0(rows: list[Row], faults: list[Fault], context: Context) -> Iterator[Row]:
    """The rows' intervals in minutes, without what dates put before the start. `every` repeats an interval."""
    for typed in rows:
        every = typed["every"].value if "every" in typed else None
        row = interval_of(typed, faults, context, repeats=bool(every))
        if row is None:
            faults.append(SPOILT)
            continue
        start, end = row["start"].value, row["end"].value
        if typed["start"].value.spelling == "number":
            yield row
        elif every:
            later = max(0, -(start // every)) * every  # to the first repeat that starts in the plan
            if later and end + later - every > 0:
                yield _between(row, Minutes(0), Minutes(end + later - every)) | {"every": None}
            yield _between(row, Minutes(start + later, start.rounding), Minutes(end + later, end.rounding))
        elif end > 0:
            yield _between(row, max(Minutes(0), start), end)


def _between(row: Row, start: Minutes, end: Minutes) -> Row:
    return row | {"start": Cell(start, row["start"].place), "end": Cell(end, row["end"].place)}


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
INSTANT = Form(_instant, show_instant)
RELEASE = Form(_release, show_instant)
DEADLINE = Form(_end, show_end)
DUE = Form(_due, show_end)
# For `interval_of`.
FROM = Form(_checked_moment, show_instant)
UNTIL = Form(_checked_moment, show_end)
DATE_ONLY = Form(_date)
# A plan's times are exact, and may lie before the start: that is for the checker to say.
PLAN_START = Form(lambda value, context: _with_day(moment(value, context)).as_start("exact"), show_instant)
PLAN_END = Form(lambda value, context: _with_day(moment(value, context)).as_end("exact"), show_instant)
