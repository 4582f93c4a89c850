"""When people are away, in dates; and the numbers of the shifts that this covers."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from formulations.core.dates import Dates
from formulations.core.errors import unknown
from formulations.core.week import DAY, WEEK
from formulations.shop.data.timeline import Shift
from hybrid.files.tables.common import PERSON
from hybrid.files.tables.forms import TEXT, WHOLE, Context, Form, items_of, listed
from hybrid.files.tables.instants import DATE_ONLY, INSTANT
from hybrid.files.tables.layout import Column, Table, as_rows
from hybrid.files.tables.periods import PERIODS
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.shop.assignments import is_called, with_shift_name
from hybrid.files.tables.shop.cells import EMPLOYEE
from hybrid.files.tables.shop.shifts import FROM_DAY, UNTIL_DAY
from hybrid.files.tables.shop.week import week_offset
from hybrid.files.tables.times import in_iso

_MOST_SHOWN = 300  # periods of leave in one cell
_NUMBERS = listed(WHOLE, ",;\n ")


class Absence(NamedTuple):
    """An interval in minutes from the start. Whole days cover the shifts that start in them, and times any overlap."""

    start: int
    end: int
    whole_days: bool
    weekly: bool = False
    shift: str = ""  # the only one that it covers


def _absences(value: Any, context: Context) -> list[Absence]:
    if not context.dates:
        raise ValueError("dates and weekdays here need a start date among the settings")
    from_monday = replace(context, dates=Dates(context.dates.start.isoformat(), 1, weekly=True))
    offset, absences = week_offset(context), []
    for line in items_of(in_iso(value, context), ";\n"):
        items = [with_shift_name(item, context) for item in items_of(line, ",")]
        for text, shift in items if any(shift for _, shift in items) else [(line, "")]:
            if shift and folded(shift) not in context.spellings["shift"]:
                raise ValueError(unknown("shift", shift, context.spellings["shift"].values()))
            for period in PERIODS.read(text, from_monday):
                if not period.named:
                    raise ValueError(f"expected dates, as in 2027-03-02 to 2027-03-04, not {str(text)[:40]!r}")
                absences.append(
                    Absence(period.start - offset, period.end - offset, period.whole_days, period.weekly, shift)
                )
    return absences


def _numbers_or_absences(value: Any, context: Context) -> list[int] | list[Absence]:
    has_dates = not isinstance(value, int | float) and re.search(r"[a-zA-Z]{2}|\d[-./]\d+[-./]\d", str(value))
    return _absences(value, context) if has_dates else _NUMBERS.read(value, context)


def shifts_missed(absences: Iterable[Absence], shifts: Sequence[Shift]) -> set[int]:
    """The numbers of the shifts that some absences cover. `shifts` are in minutes."""
    starts, ends = [shift.start for shift in shifts], [shift.end for shift in shifts]
    missed: set[int] = set()
    for absence in absences if shifts else ():
        weeks = range(-1, min(ends[-1] // WEEK, len(shifts) * 52) + 2) if absence.weekly else range(1)
        for start, end in ((absence.start + week * WEEK, absence.end + week * WEEK) for week in weeks):
            first = bisect_left(starts, start) if absence.whole_days else bisect_right(ends, start)
            covered = range(first, bisect_left(starts, end))
            missed.update(number for number in covered if not absence.shift or is_called(shifts[number], absence.shift))
    return missed


def leave_in_words(numbers: list[int], context: Context) -> str | None:
    """Some shifts as periods, if they would come back the same."""
    if not numbers or numbers != sorted(set(numbers)) or numbers[-1] >= len(context.shifts):
        return None
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    periods = [_period(run[0], run[-1], context) for run in runs[: _MOST_SHOWN + 1]]
    return "; ".join(periods) if all(periods) and len(periods) <= _MOST_SHOWN else None


def _period(first: int, last: int, context: Context) -> str:
    """A run of shifts as whole days where it can be, or else with times. Blank if it has no dates."""
    shifts = context.shifts
    start, final, end = (INSTANT.show(time, context) for time in (shifts[first].start, *shifts[last][:2]))
    others = [INSTANT.show(shifts[at].start, context) for at in (first - 1, last + 1) if 0 <= at < len(shifts)]
    if not all(isinstance(each, datetime) for each in (start, final, end, *others)):
        return ""
    days = dict.fromkeys((start.date(), final.date()))
    if not any(other.date() in days for other in others):
        return " to ".join(map(str, days))
    is_short = end - start < timedelta(minutes=DAY)
    return f"{start:%Y-%m-%d %H:%M}" + (f"-{end:%H:%M}" if is_short else f" to {end:%Y-%m-%d %H:%M}")


ABSENCES = Form(_absences)
UNAVAILABLE = _NUMBERS._replace(read=_numbers_or_absences)

LEAVE = Table(
    "Leave",
    "leave",
    (
        Column("employee", "name", EMPLOYEE, "Who is away.", required=True, aliases=(*PERSON[1:], "name")),
        Column("from", "start", DATE_ONLY, "The first day, or a date and a time.", required=True, aliases=FROM_DAY),
        Column("until", "end", DATE_ONLY, "The last day, which counts whole. Blank for one day.", aliases=UNTIL_DAY),
        Column("reason", "", TEXT, "For reading only.", aliases=("type",)),
    ),
    "One row for each absence. It adds to the employees' own column leave.",
    pack=as_rows,
    aliases=("Absences",),
    is_spare=True,
)
