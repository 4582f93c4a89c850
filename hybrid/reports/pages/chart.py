"""The data of a chart, as `scripts/chart.js` draws it. `scripts/types.ts` says what each field means."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple

from markupsafe import Markup

from formulations.core.records import Problem
from formulations.shop.data.timeline import Interval, Shift, joined
from hybrid.reports.layout import printable
from hybrid.reports.pages.markup import data_block, tag

_EPOCH = datetime(1970, 1, 1)
_ORDER_NUMBER = re.compile(r"\d[\w./-]*$")

Subject = Mapping[str, str | int]


class Bar(NamedTuple):
    """Something that takes time in a row."""

    start: int
    end: int
    tone: str
    note: Sequence[str]
    label: str = ""
    short: str = ""
    shape: Literal["back", "thin", "mark"] | None = None
    pieces: Sequence[Interval] = ()
    setup: Sequence[Interval] = ()
    id: str = ""
    after: Sequence[str] = ()
    group: str = ""
    flags: Sequence[str] = ()
    subject: Subject | None = None


class Row(NamedTuple):
    """A machine or a person, with its bars."""

    name: str
    bars: Sequence[Bar]
    subject: Subject | None = None


class Group(NamedTuple):
    """What a search finds, such as an order."""

    name: str
    note: str = ""
    due: int | None = None
    parts: Sequence[str] = ()


class Axis(NamedTuple):
    """The time that a chart shows."""

    start: int
    end: int
    closed: Sequence[Interval] = ()
    shifts: Sequence[Shift] = ()
    now: int | None = None


class Chart(NamedTuple):
    """Bars over time, in rows. `noun` ends the words "Find ..." in its search box."""

    problem: Problem[Any]
    title: str
    noun: str
    axis: Axis
    rows: Sequence[Row]
    groups: Sequence[Group] = ()

    def to_dict(self) -> dict[str, Any]:
        """Plain data for the script. All text but that of a `subject` is made printable."""
        return {
            "title": self.title,
            "noun": self.noun,
            "axis": self._axis(),
            "rows": [_plain(row._replace(bars=())) for row in self.rows],
            "bars": [{"row": index} | _plain(bar) for index, row in enumerate(self.rows) for bar in row.bars],
            "groups": [_plain(group) for group in self.groups],
        }

    def _axis(self) -> dict[str, Any]:
        axis = _plain(self.axis._replace(shifts=()))
        if self.axis.shifts:
            axis["shifts"] = [shift._asdict() | {"name": printable(shift.name)} for shift in self.axis.shifts]
        if dates := self.problem.dates:
            axis["unit"] = dates.unit // timedelta(minutes=1)
            axis["origin"] = (dates.origin - _EPOCH) // timedelta(milliseconds=1)
        elif self.problem.weekly:
            axis["unit"] = 1
        return axis

    def markup(self) -> Markup:
        """An element that holds the data, for the script to draw into."""
        return tag("div.chart", data_block(self.to_dict()), tag("noscript", "The chart needs JavaScript."))


def _plain(record: Bar | Row | Group | Axis) -> dict[str, Any]:
    """The fields that are given."""
    fields = zip(record._fields, record, strict=True)
    return {name: _printable(value) for name, value in fields if value or value == 0}


def _printable(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_printable(item) for item in value]
    return printable(value) if isinstance(value, str) else value


def short_names(names: Iterable[str]) -> dict[str, str]:
    """The number at the end of each name, such as 12 for Order 12, where no other name ends in it."""
    numbers = {name: found[0] for name in names if (found := _ORDER_NUMBER.search(name[-40:]))}
    counts = Counter(numbers.values())
    return {name: number for name, number in numbers.items() if counts[number] == 1 and number != name}


def gaps(intervals: Iterable[Sequence[int]], start: int, end: int) -> list[Interval]:
    """The times from `start` to `end` that lie in none of some intervals."""
    edges = [start, *(min(max(time, start), end) for interval in joined(intervals) for time in interval), end]
    return [(opens, closes) for opens, closes in zip(edges[::2], edges[1::2], strict=True) if opens < closes]


def in_lanes(name: str, bars: Iterable[Bar], subject: Subject | None = None) -> list[Row]:
    """Bars that may overlap, in as few rows of one name as keep them apart."""
    lanes: list[list[Bar]] = []
    for bar in sorted(bars, key=lambda bar: bar.start):
        lane = next((lane for lane in lanes if lane[-1].end <= bar.start), None)
        if lane is None:
            lanes.append([bar])
        else:
            lane.append(bar)
    return [Row(name, lane, subject) for lane in lanes]
