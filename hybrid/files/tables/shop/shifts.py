"""The tables of a shop's shifts, with their breaks and premiums, and of its holidays."""

import re
from collections.abc import Sequence
from datetime import time
from decimal import Decimal
from itertools import groupby
from typing import Any, Literal, NamedTuple

from formulations.core.week import DAY, WEEKDAYS
from hybrid.files.tables.forms import TEXT, Context, Form, items_of, listed, number_of
from hybrid.files.tables.instants import DATE_ONLY, PLAN_START, is_number
from hybrid.files.tables.layout import Column, Row, Table, as_rows
from hybrid.files.tables.periods import DAYS, hours_of
from hybrid.files.tables.sheets import Percentage, folded
from hybrid.files.tables.shop.cells import SHIFT
from hybrid.files.tables.times import HOUR, TIME_OF_DAY
from hybrid.files.tables.units import DURATION, Minutes

FROM_DAY = ("start", "date", "day", "first day", "start date")
UNTIL_DAY = ("end", "to", "last day", "end date")


class Premium(NamedTuple):
    """What a shift pays on top."""

    amount: Decimal
    per: Literal["cent", "hour", "shift"]


def _weekdays(value: Any, context: Context) -> list[int]:
    runs = DAYS.read(value, context)
    if not all(run.weekly for run in runs):
        raise ValueError("expected weekdays, as in Mon-Fri or Sat, Sun: the shifts are the same every week")
    return sorted({day % 7 for run in runs for day in run.days})


def show_weekdays(days: Sequence[int], _: Context | None = None) -> str:
    """Rising weekdays as ranges, such as "Mon-Wed, Fri"."""
    runs = [[day for _, day in run] for _, run in groupby(enumerate(days), lambda pair: pair[1] - pair[0])]
    return ", ".join("-".join(WEEKDAYS[day][:3] for day in dict.fromkeys((run[0], run[-1]))) for run in runs)


def _breaks(value: Any, context: Context) -> list[tuple[int, int]]:
    breaks = [hours_of(folded(str(item)), context) for item in items_of(value, ",;\n")]
    if None in breaks:
        raise ValueError(f"expected the times at which the machines stop, as in 10:00-10:30, not {str(value)[:40]!r}")
    return [each for each in breaks if each]


def _premium(value: Any, context: Context) -> Premium | None:
    text = f"{value * 100:.6f}%" if isinstance(value, Percentage) else folded(str(value))
    match = re.fullmatch(r"\+? ?([\d.,]+) ?(?:(%)|(?:/|per |an? ) ?(?:(h|hr|hour)|shift))", text)
    if text in ("0", "0.0", "none"):
        return None
    if not match:
        raise ValueError(f"expected a premium such as 25%, 30 per shift or 2.50 per hour, not {text[:40]!r}")
    return Premium(number_of(match[1], context), "cent" if match[2] else "hour" if match[3] else "shift")


def _starts(value: Any, context: Context) -> list[Minutes]:
    """Spaces part bare numbers, but not the words of Mon 06:00."""
    starts: list[Minutes] = listed(PLAN_START, ",;\n " if is_number(value) else ",;\n").read(value, context)
    return starts


_CLOCK = TIME_OF_DAY._replace(show=lambda minutes, _: time(*divmod(minutes % DAY, HOUR)))

SHIFTS = Table(
    "Shifts",
    "week",
    (
        Column(
            "shift",
            "name",
            SHIFT,
            "Its name. Give it a further row for days with other hours.",
            required=True,
            aliases=("name",),
        ),
        Column(
            "days",
            "days",
            Form(_weekdays, show_weekdays),
            "When it starts: Mon-Fri, or Sat, Sun, or daily.",
            required=True,
            aliases=("day", "weekdays"),
        ),
        Column("start", "start", _CLOCK, "A time of day: 06:00.", required=True, aliases=("from", "start time")),
        Column(
            "end",
            "end",
            _CLOCK,
            "One that is not after the start is on the next day.",
            required=True,
            aliases=("until", "to", "end time"),
        ),
        Column(
            "breaks", "breaks", Form(_breaks), "When all machines stop: 09:00-09:15, 12:00-12:30.", aliases=("break",)
        ),
        Column(
            "premium",
            "premium",
            Form(_premium),
            "Paid on top: 25%, 30 per shift or 2.50 per hour.",
            aliases=("shift premium", "allowance"),
        ),
    ),
    "The shifts of every week, from the start date to the last day. Nothing is worked outside them.",
    pack=as_rows,
    aliases=("Shift pattern",),
    is_spare=True,
)

HOLIDAYS = Table(
    "Holidays",
    "holidays",
    (
        Column(
            "from",
            "start",
            DATE_ONLY,
            "The day. The shifts that start on it are not worked.",
            required=True,
            aliases=FROM_DAY,
        ),
        Column("until", "end", DATE_ONLY, "The last day, if there are several.", aliases=UNTIL_DAY),
        Column("name", "", TEXT, "For reading only.", aliases=("holiday", "reason")),
    ),
    "The days on which the shop is closed.",
    pack=as_rows,
    is_spare=True,
)

CALENDAR = Table(
    "Calendar",
    "calendar",
    (
        Column("name", "name", SHIFT, "The shift's name, such as Early.", required=True),
        Column(
            "starts",
            "starts",
            Form(_starts, lambda starts, _: ", ".join(map(str, starts)) or None),
            "When it starts, in units of time from the beginning of a period: 360, 1800.",
            required=True,
        ),
        Column("length", "length", DURATION, "How long it lasts.", required=True),
    ),
    "In place of Shifts, for a pattern that is not weekly. It needs the settings period and last day.",
    pack=lambda rows, _: {"shifts": [_with_starts(row) for row in rows]} if rows else {},
    unpack=lambda calendar: calendar.get("shifts", []),
    is_spare=True,
)


def _with_starts(row: Row) -> Row:
    return row | {"starts": row["starts"]._replace(value=row["starts"].value or [])}
