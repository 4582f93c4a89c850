"""From a plan's times to real dates. They run by the clock on the wall, so a clock change alters a night's length."""

from datetime import datetime, timedelta
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator

from formulations.core.errors import InputError


def _date(text: str) -> str:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"expected a date such as 2027-03-01 or 2027-03-01T06:00, not {text[:40]!r}") from None
    if moment.tzinfo:
        raise ValueError("give the local time, and name its zone in time_zone")
    return text


def _zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, OSError, ValueError):
        raise ValueError(f"unknown time zone {name[:40]!r}; expected one such as Europe/Vienna") from None
    return name


Date = Annotated[str, AfterValidator(_date)]
Zone = Annotated[str, AfterValidator(_zone)]


class Dates:
    """Turns a plan's times into dates. `unit` is the minutes in one unit of time."""

    def __init__(self, start: str, unit: int, *, weekly: bool) -> None:
        """A `weekly` plan counts minutes from the Monday of the start's week."""
        self.start = self.origin = datetime.fromisoformat(start)
        self.unit = timedelta(minutes=1 if weekly else unit)
        if weekly:
            self.origin = datetime.fromordinal(self.start.toordinal() - self.start.weekday())

    def at(self, time: int) -> datetime:
        """The local date and time of a time in the plan."""
        try:
            return self.origin + time * self.unit
        except OverflowError:
            raise InputError(f"time {time} lies beyond the year 9999; check start_date and time_unit") from None
