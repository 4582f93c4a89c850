"""Dates that are written with a month's name, or after their weekday."""

import re
from contextlib import suppress
from datetime import date, timedelta

from formulations.core.week import WEEKDAYS
from formulations.core.wording import MONTHS

_SHORT_MONTHS = [month[:3].lower() for month in MONTHS]
_MONTH = rf"\b(?P<month>{'|'.join([*MONTHS, 'sept', *_SHORT_MONTHS])})\b\.?"
_ORDINAL = r"(?:st|nd|rd|th|\.)?"
_DAY, _FIRST_DAY = rf"(?P<day>\d\d?){_ORDINAL}", rf"(?P<first>\d\d?){_ORDINAL} ?(?:[-\u2013]|to) ?"
_YEAR = r"(?:,? (?P<year>\d{4})(?![\d:]|-\d\d-))?"
_SPELLINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?<![\d:])(?P<day>\d\d?)(?P<mark>[-/]){_MONTH}(?P=mark)(?P<year>\d{{4}}|\d\d)(?![\d:]|-[a-z]{{3}})",
        rf"(?:(?<![\d:/.-]){_FIRST_DAY}|(?<![\d:])(?<!\d-\d\d-)){_DAY}(?: of |[ -]){_MONTH}{_YEAR}",
        rf"{_MONTH} (?:{_FIRST_DAY})?{_DAY}(?![\d:]){_YEAR}",
    )
]
_WEEKDAY = "|".join([*WEEKDAYS, "tues", "thur", "thurs", *(day[:3] for day in WEEKDAYS)])
_AFTER_WEEKDAY = re.compile(rf"\b({_WEEKDAY})\.?(,?) (\d{{4}}-\d\d-\d\d)", re.IGNORECASE)
_BEFORE_TIME = re.compile(r"(?<=\d{4}-\d\d-\d\d)(?:,| at) (?=\d\d?:)", re.IGNORECASE)
_LIKELIEST = timedelta(days=91)  # after the start: a date with no year lies within half a year of this


def with_iso_dates(text: str, start: date | None) -> str:
    """The text with dates such as "Tue 2 Mar", "March 2, 2027" and "2-4 March" in ISO's form.

    A date with no year takes the last year that the text gives, or else the one that puts it near the plan's `start`.
    """
    if not re.search("[a-zA-Z]{3}", text):
        return text
    near = start + _LIKELIEST if start and start.year < date.max.year else start
    for spelling in _SPELLINGS:
        for found in spelling.finditer(text):
            near = _day(found, found["day"], None) if found["year"] else near
        text = spelling.sub(lambda found, near=near: _in_iso(found, near), text)  # type: ignore[misc]
    return _BEFORE_TIME.sub(" ", _AFTER_WEEKDAY.sub(_without_weekday, text))


def _in_iso(found: re.Match[str], near: date | None) -> str:
    days = filter(None, (found.groupdict().get("first"), found["day"]))
    return " to ".join(_day(found, day, near).isoformat() for day in days)


def _day(found: re.Match[str], day: str, near: date | None) -> date:
    if found["year"]:
        years = [int(found["year"]) + 2000 * (len(found["year"]) == 2)]
    elif near:
        years = [near.year - 1, near.year, near.year + 1]
    else:
        raise ValueError(f"give the year too, as in {found[0]} 2027")
    readings = []
    for year in years:
        with suppress(ValueError):
            readings.append(date(year, _SHORT_MONTHS.index(found["month"][:3].lower()) + 1, int(day)))
    if not readings:
        raise ValueError(f"there is no such day as {found[0]}")
    return min(readings, key=lambda reading: abs(reading - (near or reading)))


def _without_weekday(found: re.Match[str]) -> str:
    """Before a comma, another weekday is an item of a list."""
    weekday, comma, day = found.groups()
    actual = WEEKDAYS[date.fromisoformat(day).weekday()]
    if actual.lower().startswith(weekday.lower()):
        return day
    if comma:
        return found[0]
    raise ValueError(f"{day} is a {actual}, not a {weekday.capitalize()}")
