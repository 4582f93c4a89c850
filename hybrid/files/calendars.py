"""A plan as iCalendar files (RFC 5545): one for everybody, and one for each person."""

import hashlib
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from importlib import import_module
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone, TimezoneStandard

from formulations.core.dates import Dates
from formulations.core.errors import InputError, plural
from formulations.core.records import Problem, whole_argument
from hybrid.api.settings import kind_of, plan_in
from hybrid.reports.layout import Appointment, printable
from hybrid.results import Answer

_PRODUCT = "-//hybrid//plan//EN"
_MOST_WEEKS = 520
_LONGEST_FILE_NAME = 60
_MOST_NAMED = 5  # appointments, in a notice
# A revision of an event needs a higher sequence number. Seconds from this day fit the field's 31 bits until 2093.
_FIRST_REVISION = datetime(2025, 1, 1, tzinfo=UTC)

_Diaries = Mapping[str, Sequence[Appointment]]  # by person


def dates_of(problem: Problem[Any]) -> Dates:
    """The problem's dates, without which there is no calendar."""
    if not problem.dates:
        raise InputError("a calendar needs a start date: set start_date in the problem, or give `report` --start-date")
    return problem.dates


def calendars(problem: Problem[Any], answer: Answer[Any], weeks: int | None) -> tuple[bytes, dict[str, bytes]]:
    """Everybody's calendar, and each person's by its file name."""
    dates = dates_of(problem)
    zone = ZoneInfo(problem.time_zone) if problem.time_zone else None
    now = datetime.now(UTC)
    diaries = _diaries(problem, answer, weeks)
    events: dict[str, list[bytes]] = {person: [] for person in diaries}
    for person, appointment, identity in _identified(problem.kind, diaries, dates):
        start, end = _span(dates.at(appointment.start), dates.at(appointment.end), zone)
        event = Event()
        event.add("uid", hashlib.sha256(ascii((problem.kind, identity)).encode()).hexdigest()[:32] + "@hybrid")
        event.add("dtstamp", now)
        event.add("sequence", max(0, int((now - _FIRST_REVISION).total_seconds())))
        event.add("dtstart", start)
        if end > start:
            event.add("dtend", end)
        event.add("summary", printable(f"{appointment.what} ({person})"))
        if appointment.where:
            event.add("location", printable(appointment.where))
        if appointment.details:
            event.add("description", "\n".join(map(printable, appointment.details)))
        events[person].append(event.to_ical())
    by_file: dict[str, bytes] = {}
    for person, mine in events.items():
        by_file[_file_name(person, by_file)] = _calendar(person, mine)
    return _calendar(f"{problem.kind} plan", [event for mine in events.values() for event in mine]), by_file


def written_calendars(folder: Path) -> list[Path]:
    """The calendars that an earlier plan has left in a folder. Files of any other origin are not among them."""
    found = []
    for path in sorted(folder.glob("*.ics")):
        with suppress(OSError), path.open("rb") as file:
            if f"\nPRODID:{_PRODUCT}\r".encode() in file.read(1000):
                found.append(path)
    return found


def _diaries(problem: Problem[Any], answer: Answer[Any], weeks: int | None) -> _Diaries:
    """A roster has no first day of its own, so it is cut at the start date. Any other plan is shown whole."""
    dates = dates_of(problem)
    plan = plan_in(kind_of(problem), answer, "put in a calendar")
    weeks = None if weeks is None else whole_argument("weeks", weeks, 1, _MOST_WEEKS)
    diaries: dict[str, list[Appointment]] = {}
    for person, mine in import_module(f"hybrid.reports.{problem.kind}").appointments(problem, plan, weeks):
        diaries.setdefault(person, []).extend(mine)
    if problem.kind == "roster":
        return {person: [a for a in mine if dates.at(a.start) >= dates.start] for person, mine in diaries.items()}
    if early := [a.what for mine in diaries.values() for a in mine if dates.at(a.start) < dates.start]:
        logging.getLogger("hybrid").warning(
            "The calendar has %s before the start date, %s, since the week counts from its Monday: %s",
            plural(len(early), "event"),
            problem.start_date,
            ", ".join(early[:_MOST_NAMED]) + (" and others" if len(early) > _MOST_NAMED else ""),
        )
    return diaries


def _identified(kind: str, diaries: _Diaries, dates: Dates) -> Iterator[tuple[str, Appointment, object]]:
    """Each appointment with what stays the same when it is moved, so that a new plan updates its event.

    In a roster that is the person and the day. In a shop it is the person and the count of their shifts. A task is
    known by its name, and also by its person if several people have tasks of that name.
    """
    people = Counter(what for mine in diaries.values() for what in {appointment.what for appointment in mine})
    seen: Counter[object] = Counter()
    for person, mine in diaries.items():
        for appointment in sorted(mine):
            subject: object
            if kind == "roster":
                subject = person, dates.at(appointment.start).date().isoformat()
            elif kind == "shop":
                subject = dates.origin.isoformat(), person
            else:
                subject = dates.origin.isoformat(), appointment.what, person if people[appointment.what] > 1 else None
            seen[subject] += 1
            yield person, appointment, (subject, seen[subject])


def _span(start: datetime, end: datetime, zone: ZoneInfo | None) -> tuple[datetime, datetime]:
    """Times on the wall as times in UTC, if the zone is known. An event that spring skips keeps its length."""
    if zone is None:
        return start, end
    first, last = (time.replace(tzinfo=zone).astimezone(UTC) for time in (start, end))
    return first, last if last > first else first + (end - start)


def _calendar(title: str, events: Sequence[bytes]) -> bytes:
    calendar = Calendar()
    for field, value in {"prodid": _PRODUCT, "version": "2.0", "x-wr-calname": printable(title)}.items():
        calendar.add(field, value)
    if not events:
        calendar.add_component(_universal_time())
    head, ending, _ = calendar.to_ical().rpartition(b"END:VCALENDAR")
    return b"".join([head, *events, ending, b"\r\n"])


def _universal_time() -> Timezone:
    """A calendar must have a component. This one shows nothing."""
    standard = TimezoneStandard()
    standard.add("dtstart", datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", timedelta(0))
    standard.add("tzoffsetto", timedelta(0))
    zone = Timezone()
    zone.add("tzid", "UTC")
    zone.add_component(standard)
    return zone


def _file_name(person: str, taken: Iterable[str]) -> str:
    """Safe on any system, and unlike the others even where case does not count."""
    stem = re.sub(r"[^\w]+", "-", person).strip("-")[:_LONGEST_FILE_NAME] or "person"
    if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", stem):
        stem += "_"
    used = {name.casefold() for name in taken}
    name, number = f"{stem}.ics", 1
    while name.casefold() in used:
        number += 1
        name = f"{stem}-{number}.ics"
    return name
