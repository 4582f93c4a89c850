"""How times, lengths of time and dates look in a cell."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

from formulations.core.week import DAY, WEEK, WEEKDAYS, time_of_day
from hybrid.files.tables.forms import Context, Form, number_of, whole_of
from hybrid.files.tables.month_names import with_iso_dates
from hybrid.files.tables.sheets import folded

NUMBERED_WEEK = r"(?:week|wk|w)\.? ?([1-9]\d{0,5})"  # from 1
_CLOCK = r"(\d{1,2})(?:[:.h](\d\d)(?::00)?)? ?([ap])?(?:\.?m\.?)?"
HOUR = 60
MINUTE = timedelta(minutes=1)
UNITS = {  # in minutes
    word: size
    for words, size in (
        ("seconds second secs sec s", Fraction(1, 60)),
        ("minutes minute mins min m", Fraction(1)),
        ("hours hour hrs hr h", Fraction(HOUR)),
        ("days day d", Fraction(DAY)),
        ("weeks week wks wk", Fraction(WEEK)),
    )
    for word in words.split()
}
_AMOUNT_OF_UNIT = rf"(\d[\d.,]{{0,30}}|[.,]\d{{1,30}}) ?({'|'.join(UNITS)})(?![a-z])\.? ?"
_EXCEL_EPOCH = datetime(1899, 12, 31)
_MAC_EPOCH = datetime(1904, 1, 1)  # of workbooks in the 1904 date system
_MOST_HOURS = 72  # a bare number up to this, for a limit on working time, was probably meant as hours


def minutes_in(length: timedelta) -> int:
    """The whole minutes in a length of time."""
    if abs(length - (minutes := round(length / MINUTE)) * MINUTE) > timedelta(seconds=1):
        raise ValueError(f"expected whole minutes, not {length}")
    return minutes


def _excel_length(value: Any) -> timedelta | None:
    """Excel keeps a time as a fraction of a day, and 24 hours or more as a date early in 1900, or in 1904."""
    if isinstance(value, time):
        return datetime.combine(_EXCEL_EPOCH, value) - _EXCEL_EPOCH
    if isinstance(value, datetime) and value.year <= 1900:
        return value - _EXCEL_EPOCH
    if isinstance(value, datetime) and value.year == _MAC_EPOCH.year:
        return value - _MAC_EPOCH
    return value if isinstance(value, timedelta) else None


def _excel_minutes(value: Any) -> int | None:
    length = _excel_length(value)
    return None if length is None else minutes_in(length)


def _time_of_day(value: Any, _: Context) -> int:
    minutes, text = _excel_minutes(value), folded(str(value))
    if (minutes is None and re.fullmatch(r"0|0[.,]\d{3,}", text)) or (isinstance(value, float) and 0 < value < 1):
        minutes = minutes_in(timedelta(days=float(text.replace(",", "."))))
    elif (
        minutes is None and (match := re.fullmatch(_CLOCK, text)) and isinstance(value, str) and (match[2] or match[3])
    ):
        hour = int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] and int(match[1]) <= 12 else int(match[1])
        minutes = 60 * hour + int(match[2] or 0) if int(match[2] or 0) < 60 else None
    if minutes is None or not 0 <= minutes <= DAY:
        raise ValueError(f"expected a time of day such as 06:00, not {str(value)[:40]!r}")
    return minutes


def length_of(value: Any, context: Context | None = None) -> Fraction | None:
    """The minutes in a duration such as 1.5 h, 90 min, 1 h 30 min or 0:45. None for all else, such as a number."""
    if isinstance(value, int | float):
        return None
    length = _excel_length(value)
    if length is not None:
        return Fraction(round(length / timedelta(milliseconds=1)), 60_000)
    text = folded(str(value))
    if clock := re.fullmatch(r"(\d{1,9}) ?[:h] ?([0-5]\d)(?::([0-5]\d)| ?min| ?h)?", text):
        return HOUR * int(clock[1]) + int(clock[2]) + Fraction(int(clock[3] or 0), 60)
    if not re.fullmatch(rf"(?:{_AMOUNT_OF_UNIT}){{1,5}}", text):
        return UNITS.get(text) if len(text) > 2 or text == "h" else None
    amounts = re.findall(_AMOUNT_OF_UNIT, text)
    return sum(
        (Fraction(number_of(number, context or Context())) * UNITS[unit] for number, unit in amounts), Fraction()
    )


def with_unit(value: Any, unit: str, context: Context) -> Any:
    """A duration under a heading that gives a unit, which a bare number takes."""
    if length_of(value, context) is None:
        number = number_of(value, context)
        if number < 0:
            raise ValueError(f"must be at least 0, not {value}")
        return f"{number:.9f} {unit}"
    if UNITS[unit] < HOUR and isinstance(value, str) and value.count(":") == 1:
        raise ValueError(f"{value.strip()} could be hours or minutes; write it as 1 h 30 min or 1 min 30 s")
    return value


def _length(value: Any, context: Context) -> int:
    minutes = length_of(value, context)
    if minutes is None:
        return whole_of(value, context)
    if abs(minutes - round(minutes)) > UNITS["s"]:
        raise ValueError(f"expected whole minutes, not {value}")
    return round(minutes)


def _limit(value: Any, context: Context) -> int:
    minutes = _length(value, context)
    if 0 < minutes <= _MOST_HOURS and re.fullmatch(r"[\d.,]+", folded(str(value))):
        context.notices.append(f"this is read as {minutes} minutes. Give a unit: {minutes} h, or {minutes} min.")
    return minutes


def in_iso(value: Any, context: Context | None) -> Any:
    """A cell with any date that names its month in ISO's form."""
    start = context.dates.start.date() if context and context.dates else None
    return with_iso_dates(value, start) if isinstance(value, str) else value


def is_bare_day(value: Any) -> bool:
    """Whether a cell that holds a date gives no time of day."""
    if isinstance(value, date):
        return not isinstance(value, datetime)
    return not re.search(r"\d:\d|\d ?[ap]\.?m\b|[t ]\d\d?[.h]\d\d$", folded(str(value)))


def moment_of(value: Any, context: Context | None = None) -> datetime | None:
    """A cell's date and time, or None if it does not look like a date. With a start date, the year may be left out."""
    if isinstance(value, date):
        return value if isinstance(value, datetime) else datetime.combine(value, time())
    text = in_iso(folded(str(value)), context)
    match = re.fullmatch(rf"(\d{{1,4}})([-./])(\d\d?)\2(\d{{1,4}})(?:[t ]({_CLOCK}))?", text)
    if not match or (match[5] and not (match[7] or match[8])):
        return None
    one, other, last = (int(match[group]) for group in (1, 3, 4))
    since_midnight = _time_of_day(match[5], Context()) * MINUTE if match[5] else timedelta()
    readings = {(one, other, last)} if len(match[1]) == 4 else {(last, other, one)}
    readings |= {(last, one, other)} if len(match[1]) < 4 and match[2] != "." else set()
    moments = []
    for reading in readings:
        with suppress(ValueError, OverflowError):
            moments.append(datetime(*reading) + since_midnight)
    if len(moments) != 1 or moments[0].year < 1900:
        raise ValueError(f"{value} is not one clear date; write it as 2027-03-01")
    return moments[0]


def _date(value: Any, _: Context) -> str:
    if not (moment := moment_of(value)):
        raise ValueError(f"expected a date such as 2027-03-01, not {str(value)[:40]!r}")
    with suppress(ValueError):  # keep its spelling, if it is one that JSON takes
        datetime.fromisoformat(text := str(value).strip() if isinstance(value, str) else "")
        return text
    return moment.isoformat(timespec="minutes").removesuffix("T00:00")


def _instant(value: Any, context: Context) -> int:
    """Minutes from the first Monday, or a date."""
    if not (moment := moment_of(value, context)):
        return whole_of(value, context)
    if not context.dates:
        raise ValueError("a date here needs a start date among the settings")
    return minutes_in(moment - context.dates.origin)


def weekday_of(value: Any, _: Context) -> int:
    """A weekday's number, from 0 for Monday."""
    word = folded(str(value)).rstrip(".")
    for weekday, day in enumerate(WEEKDAYS):
        if len(word) >= 2 and day.casefold().startswith(word):
            return weekday
    raise ValueError(f"expected a weekday, not {str(value)[:40]!r}")


def in_the_week(value: Any, context: Context) -> tuple[int, int]:
    """Minutes from Monday 00:00, and how often that time comes round: each DAY, each WEEK, or 0 for never."""
    text = folded(str(value))
    if re.fullmatch(r"0\d{3}", text):
        raise ValueError(f"write {text[:2]}:{text[2:]} for a time of day, or {int(text)} for minutes from Monday 00:00")
    if match := re.fullmatch(rf"{NUMBERED_WEEK},? (.+)", text):
        minutes, period = in_the_week(match[2], context) if match[2].count(" ") < 3 else (0, 0)
        if period != WEEK:
            raise ValueError(f"expected a time such as week 2 Mon 06:00, not {str(value)[:40]!r}")
        return (int(match[1]) - 1) * WEEK + minutes, 0
    if _excel_minutes(value) is None and (moment_of(value, context) or re.fullmatch(r"\d+(?:[.,]0)?", text)):
        return _instant(value, context), 0
    if match := re.fullmatch(r"([a-z]{2,})\.?,? ?(\d.*)", text):
        return weekday_of(match[1], context) * DAY + _time_of_day(match[2], context), WEEK
    return _time_of_day(value, context), DAY


def next_after(start: int, end: tuple[int, int]) -> int:
    """06:00 after Mon 22:00 is on Tuesday, and Mon 06:00 after Sun 22:00 in the next week."""
    minutes, period = end
    if period == DAY:
        return start + (minutes - start - 1) % DAY + 1
    return minutes + WEEK if period == WEEK and 0 < minutes + WEEK - start <= DAY else minutes


TIME_OF_DAY = Form(_time_of_day, lambda minutes, _: time_of_day(minutes))
MINUTES = Form(_length, is_length=True)
LIMIT = Form(_limit, lambda minutes, _: f"{minutes} min" if 0 < minutes <= _MOST_HOURS else minutes, is_length=True)
DATE = Form(_date)
WEEKDAY = Form(weekday_of)
IN_THE_WEEK = Form(in_the_week)
