"""A plan as iCalendar files: one for everybody, and one for each person."""

import hashlib
import re
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib import import_module
from typing import Any
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event

from formulations.core.dates import Dates
from formulations.core.errors import InputError
from formulations.core.records import Problem, whole_argument
from hybrid.api.settings import kind_of, plan_in
from hybrid.reports.layout import Appointment, printable
from hybrid.results import Answer

_MOST_WEEKS = 520
_LONGEST_FILE_NAME = 60


def dates_of(problem: Problem[Any]) -> Dates:
    if not problem.dates:
        raise InputError("a calendar needs a start date: set start_date in the problem, or give `report` --start-date")
    return problem.dates


def calendars(problem: Problem[Any], answer: Answer[Any], weeks: int | None) -> tuple[bytes, dict[str, bytes]]:
    """Everybody's calendar, and each person's by its file name."""
    dates, plan, now = dates_of(problem), plan_in(kind_of(problem), answer, "put in a calendar"), datetime.now(UTC)
    zone = ZoneInfo(problem.time_zone) if problem.time_zone else None
    weeks = None if weeks is None else whole_argument("weeks", weeks, 1, _MOST_WEEKS)

    def event(person: str, appointment: Appointment) -> bytes:
        times = [dates.at(time) for time in appointment[:2]]
        start, end = (time.replace(tzinfo=zone).astimezone(UTC) for time in times) if zone else times
        uid = hashlib.sha256(ascii((problem.kind, person, appointment.what, times)).encode()).hexdigest()[:32]
        entry = Event()
        fields = {"uid": f"{uid}@hybrid", "dtstamp": now, "dtstart": start, "dtend": max(start, end)}
        for field, value in (fields | {"summary": printable(f"{appointment.what} ({person})")}).items():
            entry.add(field, value)
        return entry.to_ical()

    everybody, by_file = list[bytes](), dict[str, bytes]()
    for person, appointments in import_module(f"hybrid.reports.{problem.kind}").appointments(problem, plan, weeks):
        mine = [event(person, each) for each in appointments if dates.at(each.start) >= dates.start]
        everybody += mine
        by_file[_file_name(person, by_file)] = _calendar(person, mine)
    return _calendar(f"{problem.kind} plan", everybody), by_file


def _calendar(title: str, events: Iterable[bytes]) -> bytes:
    calendar = Calendar()
    for field, value in {"prodid": "-//hybrid//plan//EN", "version": "2.0", "x-wr-calname": printable(title)}.items():
        calendar.add(field, value)
    head, ending, _ = calendar.to_ical().rpartition(b"END:VCALENDAR")
    return b"".join([head, *events, ending, b"\r\n"])


def _file_name(person: str, taken: Iterable[str]) -> str:
    """Safe on any system, and unlike the others even where case does not count."""
    stem = re.sub(r"[^\w]+", "-", person).strip("-")[:_LONGEST_FILE_NAME] or "person"
    stem += "_" if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", stem) else ""
    used, name, number = {name.casefold() for name in taken}, f"{stem}.ics", 1
    while name.casefold() in used:
        name = f"{stem}-{(number := number + 1)}.ics"
    return name
