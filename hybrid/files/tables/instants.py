"""Points and intervals of time in the cells of a shop or a workload: numbers of units, dates, and weekdays."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, Literal, NamedTuple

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
from hybrid.files.tables.units import SECOND, Minutes, Rounding

_EXCEL_DAY_0 = date(1899, 12, 30)
_FIRST_YEAR = 1905  # earlier dates are Excel's way to hold long durations
_MOST_DAYS_AWAY = 400  # from the start, for a number to be taken for a date with no format
_NEEDS_DAY = "give the day too, as in 2027-03-01 14:00 or Mon 14:00"
_NEEDS_START = "a date or a time of day here needs a start date among the settings"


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
    if abs(minutes - round(minutes)) > SECOND:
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
