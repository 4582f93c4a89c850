"""How times, lengths of time and dates look in a cell."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from formulations.core.week import DAY, WEEK, WEEKDAYS, time_of_day
from hybrid.files.tables.forms import Context, Form, number_of, whole_of
from hybrid.files.tables.sheets import folded

NUMBERED_WEEK = r"(?:week|wk|w)\.? ?([1-9]\d{0,5})"  # from 1
_CLOCK = r"(\d{1,2})(?:[:.h](\d\d)(?::00)?)? ?([ap])?(?:\.?m\.?)?"
_UNITS = {"min": 1, "minute": 1, "h": 60, "hour": 60, "d": DAY, "day": DAY, "week": WEEK}
_EXCEL_EPOCH = datetime(1899, 12, 31)
_MAC_EPOCH = datetime(1904, 1, 1)  # of workbooks in the 1904 date system
_MOST_HOURS = 72  # a bare number up to this, for a limit on working time, was probably meant as hours
_MINUTE = timedelta(minutes=1)


def _minutes_in(length: timedelta) -> int:
    if abs(length - (minutes := round(length / _MINUTE)) * _MINUTE) > timedelta(seconds=1):
        raise ValueError(f"expected whole minutes, not {length}")
    return minutes


def _excel_minutes(value: Any) -> int | None:
    """Excel keeps a time as a fraction of a day, and 24 hours or more as a date early in 1900, or in 1904."""
    if isinstance(value, time):
        return _minutes_in(datetime.combine(_EXCEL_EPOCH, value) - _EXCEL_EPOCH)
    if isinstance(value, datetime) and value.year <= 1900:
        return _minutes_in(value - _EXCEL_EPOCH)
    if isinstance(value, datetime) and value.year == _MAC_EPOCH.year:
        return _minutes_in(value - _MAC_EPOCH)
    return _minutes_in(value) if isinstance(value, timedelta) else None


def _time_of_day(value: Any, _: Context) -> int:
    minutes, text = _excel_minutes(value), folded(str(value))
    if (minutes is None and re.fullmatch(r"0|0[.,]\d{3,}", text)) or (isinstance(value, float) and 0 < value < 1):
        minutes = _minutes_in(timedelta(days=float(text.replace(",", "."))))
    elif (
        minutes is None and (match := re.fullmatch(_CLOCK, text)) and isinstance(value, str) and (match[2] or match[3])
    ):
        hour = int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] and int(match[1]) <= 12 else int(match[1])
        minutes = 60 * hour + int(match[2] or 0) if int(match[2] or 0) < 60 else None
    if minutes is None or not 0 <= minutes <= DAY:
        raise ValueError(f"expected a time of day such as 06:00, not {str(value)[:40]!r}")
    return minutes


def _length(value: Any, context: Context) -> int:
    if (minutes := _excel_minutes(value)) is not None:
        return minutes
    if match := re.fullmatch(r"(\d{1,9}) ?[:h] ?([0-5]\d)(?::00| ?min)?", text := folded(str(value))):
        return 60 * int(match[1]) + int(match[2])
    if (match := re.fullmatch(r"([\d.,]*) ?([a-z]+?)s?", text)) and match[2] in _UNITS:
        return whole_of(str((number_of(match[1], context) if match[1] else 1) * _UNITS[match[2]]) + "e0", context)
    return whole_of(value, context)


def _limit(value: Any, context: Context) -> int:
    minutes = _length(value, context)
    if 0 < minutes <= _MOST_HOURS and re.fullmatch(r"[\d.,]+", folded(str(value))):
        context.notices.append(f"this is read as {minutes} minutes. Give a unit: {minutes} h, or {minutes} min.")
    return minutes


def moment_of(value: Any) -> datetime | None:
    """None if it does not look like a date."""
    if isinstance(value, date):
        return value if isinstance(value, datetime) else datetime.combine(value, time())
    match = re.fullmatch(r"(\d{1,4})([-./])(\d\d?)\2(\d{1,4})(?:[t ](\d\d?):(\d\d)(?::00)?)?", folded(str(value)))
    if not match:
        return None
    one, other, last, hour, minute = (int(match[group] or 0) for group in (1, 3, 4, 5, 6))
    readings = {(one, other, last)} if len(match[1]) == 4 else {(last, other, one)}
    readings |= {(last, one, other)} if len(match[1]) < 4 and match[2] != "." else set()
    moments = []
    for reading in readings:
        with suppress(ValueError):
            moments.append(datetime(*reading, hour, minute))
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
    """In the problem's own units, or as a date."""
    if not (moment := moment_of(value)):
        return whole_of(value, context)
    if not context.dates:
        raise ValueError("a date here needs a start date among the settings")
    units, rest = divmod(_minutes_in(moment - context.dates.origin) * _MINUTE, context.dates.unit)
    if rest:
        raise ValueError(f"{moment} is not a whole number of time units from the start date")
    return units


def weekday_of(value: Any, _: Context) -> int:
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
    if _excel_minutes(value) is None and (moment_of(value) or re.fullmatch(r"\d+(?:[.,]0)?", text)):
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
MINUTES = Form(_length)
LIMIT = Form(_limit, lambda minutes, _: f"{minutes} min" if 0 < minutes <= _MOST_HOURS else minutes)
DATE = Form(_date)
INSTANT = Form(_instant)
WEEKDAY = Form(weekday_of)
IN_THE_WEEK = Form(in_the_week)
