"""Times, durations, shifts and objectives' values in a planner's words."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, Protocol

from formulations.core.errors import Fault, InputError
from formulations.core.week import DAY, WEEKDAYS, clock, period

if TYPE_CHECKING:
    from formulations.core.records import Problem

MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
TIME_OBJECTIVES = ("makespan",)  # their values are times
DURATION_OBJECTIVES = ("tardiness", "equity")  # their values are lengths of time

_LONGEST_NIGHT = timedelta(hours=12)  # an interval up to this long may end on the next day without naming it
_HOURS = {"h": 60, "min": 1}
_DAYS = {"d": DAY, **_HOURS}


class ShiftTimes(Protocol):
    """A shift of a shop's timeline. Its name may be empty."""

    @property
    def start(self) -> int: ...

    @property
    def name(self) -> str: ...


def figure(value: float) -> str:
    """A number as text: whole, in cents where that is exact, or else to four decimals."""
    if value == int(value):
        return str(int(value))
    return f"{value:.2f}" if round(value, 2) == value else f"{value:.4f}"


class Wording:
    """Says a problem's times as dates and its lengths of time as durations, if it has a start date.

    Without one, numbers stay numbers, but the times of a roster or a tour are named by their weekday. The words are
    English whatever the locale, and `--cap` and `--freeze-until` read them back.
    """

    def __init__(self, problem: "Problem[Any] | None") -> None:
        self._dates = problem.dates if problem else None
        self._unit = (1 if problem.weekly else problem.time_unit or 60) if problem else 60  # in minutes
        self._has_unit = bool(problem and problem.time_unit and not problem.weekly)
        self._is_weekly = bool(problem and problem.weekly)

    @property
    def has_dates(self) -> bool:
        """Whether the problem has a start date."""
        return self._dates is not None

    def day(self, time: int) -> str:
        """The day that holds a time, such as "Tue 2 Mar". The year is added if it is not that of the start."""
        moment = self._moment(time)
        if moment is None:
            return WEEKDAYS[time // DAY % 7][:3] if self._is_weekly else str(time)
        year = "" if self._dates and moment.year == self._dates.start.year else f" {moment.year}"
        return f"{WEEKDAYS[moment.weekday()][:3]} {moment.day} {MONTHS[moment.month - 1][:3]}{year}"

    def time(self, time: int) -> str:
        """A time, such as "Tue 2 Mar 14:30"; or else "870"."""
        moment = self._moment(time)
        if moment is None:
            return clock(time) if self._is_weekly else str(time)
        return f"{self.day(time)} {moment:%H:%M}"

    def interval(self, start: int, end: int, plain: str = "{}-{}") -> str:
        """An interval, such as "Tue 2 Mar 06:00-14:00" or "Tue 2 Mar 06:00 to Thu 4 Mar 14:00"; or else `plain`."""
        first, last = self._moment(start), self._moment(end)
        if first is None or last is None:
            return period(start, end) if self._is_weekly else plain.format(start, end)
        if first <= last and (first.date() == last.date() or last - first <= _LONGEST_NIGHT):
            return f"{self.time(start)}-{last:%H:%M}"
        return f"{self.time(start)} to {self.time(end)}"

    def between(self, start: int, end: int) -> str:
        """An interval within a sentence, such as "from Tue 2 Mar 06:00 to 14:00"; or else "from 1800 to 2280"."""
        first, last = self._moment(start), self._moment(end)
        is_one_day = first and last and first.date() == last.date()
        return f"from {self.time(start)} to " + (f"{last:%H:%M}" if is_one_day else self.time(end))

    def duration(self, length: float) -> str:
        """A length of work or rest, such as "45 min" or "50 h 30 min"; or else "3030"."""
        return self._in_units(length, _HOURS) if self._dates else figure(length)

    def elapsed(self, length: float) -> str:
        """A length of time on the calendar, such as how late an order is: "2 d 2 h 30 min"; or else "3030"."""
        return self._in_units(length, _DAYS) if self._dates else figure(length)

    def shift(self, number: int, shifts: Sequence[ShiftTimes]) -> str:
        """A shift, such as "the Early shift of Tue 2 Mar" or "the shift from Tue 2 Mar 08:00"; or else "shift 3"."""
        if not (self._dates and 0 <= number < len(shifts)):
            return f"shift {number}"
        shift = shifts[number]
        if shift.name:
            return f"the {shift.name} shift of {self.day(shift.start)}"
        return f"the shift from {self.time(shift.start)}"

    def value(self, objective: str, value: float, *, in_full: bool = False) -> str:
        """An objective's value, bound or cap: a makespan as a date, and a tardiness or an equity as a duration.

        `in_full` adds to a date how long after the start it is, as in "Mon 1 Mar 03:30 (3 h 30 min)". With a unit
        of time but no start date, it adds the duration to the number.
        """
        if in_full and self._has_unit and not self._dates and objective in (*TIME_OBJECTIVES, *DURATION_OBJECTIVES):
            return f"{figure(value)} ({self._in_units(value, _HOURS)})"
        if not (self._dates and objective in TIME_OBJECTIVES and value == int(value)):
            return self.amount(objective, value)
        return self.time(int(value)) + (f" ({self.elapsed(value)})" if in_full else "")

    def quoted(self, objective: str, value: float) -> str:
        """Like `value`, but a number keeps all its digits, so that it can be compared or given as a cap."""
        is_dated = self._dates and objective in (*TIME_OBJECTIVES, *DURATION_OBJECTIVES) and value == int(value)
        return self.value(objective, value) if is_dated else str(value)

    def amount(self, objective: str, difference: float) -> str:
        """A difference between two values of an objective."""
        if objective in TIME_OBJECTIVES:
            return self.elapsed(difference)
        return self.duration(difference) if objective in DURATION_OBJECTIVES else figure(difference)

    def _moment(self, time: int) -> datetime | None:
        try:
            return self._dates.at(time) if self._dates else None
        except InputError:  # beyond the calendar, the number is all that can be said
            return None

    def _in_units(self, length: float, units: dict[str, int]) -> str:
        minutes = round(abs(length) * self._unit)
        parts = []
        for name, size in units.items():
            count, minutes = divmod(minutes, size)
            if count:
                parts.append(f"{count} {name}")
        return "-" * (length < 0) + " ".join(parts) if parts else "0 min"


class TimedCause(str):
    """The cause of a fault, for a record that cannot see its problem's start date. Its numbers are times."""

    parts: tuple[str | int, ...]

    @classmethod
    def of(cls, *parts: str | int) -> "TimedCause":
        """The parts joined, with the times as numbers."""
        cause = cls("".join(map(str, parts)))
        cause.parts = parts
        return cause

    def __str__(self) -> str:
        return self  # so that it passes through an exception whole


def with_dates(fault: Fault, wording: Wording) -> Fault:
    """The fault with the times in its cause as dates, if there is a start date."""
    if not isinstance(fault.cause, TimedCause):
        return fault
    said = wording.time if wording.has_dates else str
    return Fault(fault.place, "".join(part if isinstance(part, str) else said(part) for part in fault.cause.parts))
