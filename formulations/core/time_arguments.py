"""Times and lengths of time as a planner gives them in an argument, turned into a problem's own units."""

import re
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any
from zoneinfo import ZoneInfo

from formulations.core.records import Problem
from formulations.core.week import DAY, WEEK, WEEKDAYS
from formulations.core.wording import MONTHS

Spelt = str | date | timedelta  # a datetime is a date too

_MINUTES_IN = {
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 1),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60),
    **dict.fromkeys(("d", "day", "days"), DAY),
    **dict.fromkeys(("w", "week", "weeks"), WEEK),
}
_AMOUNT = r"(\d{1,12}(?:\.\d{1,6})?) ?([a-z]+) ?"
_CLOCK = r"(?:(?:^| |(?<=\d)t)(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::00)?)?"
_WEEKDAY = r"(?P<weekday>[a-z]{3,})"
_YEAR = r"(?: (?P<year>\d{4}))?"
_DATE_FORMS = (
    rf"(?P<year>\d{{4}})-(?P<month>\d\d?)-(?P<day>\d\d?){_CLOCK}",
    rf"(?:{_WEEKDAY} )?(?P<day>\d\d?)\.? (?P<month>[a-z]{{3,}}){_YEAR}{_CLOCK}",
    rf"(?:{_WEEKDAY} )?(?P<month>[a-z]{{3,}}) (?P<day>\d\d?){_YEAR}{_CLOCK}",
)
_WEEKDAY_FORM = rf"(?:week (?P<week>[1-9]\d{{0,3}}) )?{_WEEKDAY}{_CLOCK}"
_HALF_A_YEAR = timedelta(days=183)
_SECOND = timedelta(seconds=1)


def length_in_units(problem: Problem[Any], given: Spelt) -> Fraction:
    """A duration such as "90 min", "1.5 h", "2 d 4 h" or "0:45". Anything else is a `ValueError`."""
    minutes = _minutes_in(given)
    if minutes is None:
        raise ValueError(f"expected a number, or a duration such as 90 min or 2 d 4 h, not {str(given)[:40]!r}")
    return minutes / _unit(problem)


def end_in_units(problem: Problem[Any], given: Spelt) -> Fraction:
    """A time at which something ends: a date, a weekday, or a duration from the start. Else it is a `ValueError`.

    A day with no time of day counts whole. A weekday is the first one from the start.
    """
    minutes = _minutes_in(given)
    if minutes is None:
        minutes = _minutes_until(problem, given)
    elif ":" in str(given) and isinstance(given, str) and problem.dates and _since_midnight(problem.dates.origin):
        raise ValueError(f"{given} may be a time of day or a duration; add the day, or write it as 2 h 30 min")
    if minutes < 0:
        raise ValueError(f"{given} is before the start" + (f", {problem.start_date}" if problem.start_date else ""))
    return minutes / _unit(problem)


def _unit(problem: Problem[Any]) -> int:
    return 1 if problem.weekly else problem.time_unit or 60


def _plain(text: str) -> str:
    return " ".join(re.sub(r",(?!\d)", " ", text.casefold()).split())


def _since_midnight(moment: datetime) -> int:
    return 60 * moment.hour + moment.minute


def _minutes_in(given: Spelt) -> Fraction | None:
    """None if it is no duration."""
    if not isinstance(given, str):
        return Fraction(given // _SECOND, 60) if isinstance(given, timedelta) else None
    text = _plain(given)
    if match := re.fullmatch(r"(\d{1,12}) ?[:h] ?([0-5]\d)", text):
        return Fraction(60 * int(match[1]) + int(match[2]))
    amounts = re.findall(_AMOUNT, text) if re.fullmatch(f"(?:{_AMOUNT}){{1,4}}", text) else []
    if not amounts or any(unit not in _MINUTES_IN for _, unit in amounts):
        return None
    return sum((Fraction(count) * _MINUTES_IN[unit] for count, unit in amounts), Fraction(0))


def _minutes_until(problem: Problem[Any], given: Spelt) -> Fraction:
    if isinstance(given, datetime):
        return _minutes_from_origin(problem, _local(problem, given))
    text = _plain(str(given))
    match = re.fullmatch(_WEEKDAY_FORM, text)
    if match and (weekday := _position(match["weekday"], WEEKDAYS)) is not None:
        return _minutes_to_weekday(problem, weekday, int(match["week"] or 1) - 1, _time_of_day(match))
    for form in _DATE_FORMS:
        match = re.fullmatch(form, text)
        if match and (match["month"].isdigit() or _position(match["month"], MONTHS) is not None):
            return _minutes_from_origin(problem, _midnight(problem, match)) + _time_of_day(match)
    examples = "a date such as 2027-03-02T14:30 or Tue 2 Mar 14:30, or a duration such as 36 h"
    raise ValueError(f"expected a number, {examples}, not {str(given)[:40]!r}")


def _position(word: str, names: tuple[str, ...]) -> int | None:
    return next((index for index, name in enumerate(names) if name.casefold().startswith(word)), None)


def _time_of_day(match: re.Match[str]) -> int:
    minutes = 60 * int(match["hour"]) + int(match["minute"]) if match["hour"] else DAY
    if minutes > DAY:
        raise ValueError(f"{match['hour']}:{match['minute']} is not a time of day")
    return minutes


def _origin(problem: Problem[Any]) -> datetime:
    if not problem.dates:
        raise ValueError(f"a date needs a start date, which this {problem.kind} lacks; give a number or a duration")
    return problem.dates.origin


def _local(problem: Problem[Any], moment: datetime) -> datetime:
    if moment.tzinfo is None:
        return moment
    if problem.time_zone is None:
        raise ValueError(f"give the local time, since this {problem.kind} has no time_zone")
    return moment.astimezone(ZoneInfo(problem.time_zone)).replace(tzinfo=None)


def _minutes_from_origin(problem: Problem[Any], moment: datetime) -> Fraction:
    return Fraction((moment - _origin(problem)) // _SECOND, 60)


def _minutes_to_weekday(problem: Problem[Any], weekday: int, weeks: int, time_of_day: int) -> Fraction:
    start = 0 if problem.weekly else _origin(problem).weekday() * DAY + _since_midnight(_origin(problem))
    minutes = weekday * DAY + time_of_day - start
    return Fraction(minutes + WEEK * (weeks or minutes < 0))


def _midnight(problem: Problem[Any], match: re.Match[str]) -> datetime:
    """The start of a date's day. With no year it is in the start's, unless it would then be long past."""
    origin = _origin(problem)
    month = int(match["month"]) if match["month"].isdigit() else (_position(match["month"], MONTHS) or 0) + 1
    try:
        is_past = datetime(origin.year, month, 1) < origin - _HALF_A_YEAR
        midnight = datetime(int(match["year"] or origin.year + is_past), month, int(match["day"]))
    except (ValueError, OverflowError):
        raise ValueError(f"there is no such date as {match.string!r}") from None
    named, weekday = match.groupdict().get("weekday"), WEEKDAYS[midnight.weekday()]
    if named and not weekday.casefold().startswith(named):
        raise ValueError(f"{midnight.date()} is a {weekday}, not {named.capitalize()!r}")
    return midnight
