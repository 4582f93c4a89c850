"""From a week of shifts in a planner's words to a calendar and its downtime, and back."""

import sys
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from formulations.core.errors import Fault
from formulations.core.week import DAY, WEEK, clock
from formulations.shop.calendar import MOST_SHIFTS
from formulations.shop.data.timeline import Shift
from hybrid.files.tables.forms import Context
from hybrid.files.tables.instants import interval_of
from hybrid.files.tables.layout import SPOILT, Cell, Row, filled
from hybrid.files.tables.shop.shifts import Premium, show_weekdays
from hybrid.files.tables.times import HOUR, MINUTE
from hybrid.files.tables.units import Minutes


class Terms(NamedTuple):
    """What the pay for a shift depends on. `group` is its name in the workbook, which several rows may share."""

    group: str
    paid_minutes: int
    premium: Premium | None = None


class Week:
    """Turns the table Shifts into a calendar and the downtime of its breaks, and tells the shifts of any shop."""

    def __init__(self, data: dict[str, Any], faults: list[Fault], context: Context) -> None:
        self._data, self._faults, self._context = data, faults, context
        self.terms: dict[str, Terms] = {}  # by the calendar's name of a shift
        self.stops: list[Row] = []
        rows = filled(data.pop("week", []), ["name", "days", "start", "end"], faults)
        has_unpaid_breaks = bool(data.pop("unpaid_breaks").value)
        horizon = data.pop("last_day")
        if rows and self._is_possible(rows[0]["name"], horizon):
            self._make_calendar(rows, horizon, has_unpaid_breaks=has_unpaid_breaks)
        else:
            self._keep_calendar(horizon)

    def _is_possible(self, first: Cell, horizon: Cell) -> bool:
        others = self._data["shifts"].value or self._data["shift_length"].value or self._data.get("calendar")
        if others and self._context.is_first_layout:
            self._context.notice(first.place, "this table is not used, as the settings give the shifts.")
            return False
        if others:
            cause = "the table Shifts stands in place of Calendar, and of the settings shifts, shift length and period"
            self._faults += [Fault(first.place, cause), SPOILT]
        if not self._context.dates:
            self._faults += [Fault(self._data["start_date"].place, "the table Shifts needs this setting"), SPOILT]
        if horizon.value is None and all(fault.place != horizon.place for fault in self._faults):
            self._faults.append(Fault(horizon.place, "the table Shifts needs this setting"))
        if horizon.value is None:
            self._faults.append(SPOILT)
        return not others and self._context.dates is not None and horizon.value is not None

    def _keep_calendar(self, horizon: Cell) -> None:
        calendar = self._data.pop("calendar", {})
        if calendar:
            self._data["calendar"] = calendar | {"horizon": horizon}
        elif horizon.value is not None and SPOILT not in self._faults:
            self._faults.append(Fault(horizon.place, "this needs rows in the table Shifts"))
        for row in calendar.get("shifts", ()):
            self.terms[row["name"].value] = Terms(row["name"].value, row["length"].value or 0)
        if not calendar:
            self.terms[""] = Terms("", self._data["shift_length"].value or 0)

    @property
    def _offset(self) -> int:
        """The minutes from Monday 00:00 to the start."""
        return week_offset(self._context)

    def _make_calendar(self, rows: list[Row], horizon: Cell, *, has_unpaid_breaks: bool) -> None:
        shifts: dict[str, Row] = {}
        spans: list[tuple[int, int, Row]] = []  # in minutes from Monday
        stops: dict[tuple[int, int], Cell] = {}
        for row in rows:
            begins = row["start"].value % DAY
            length = (row["end"].value - begins - 1) % DAY + 1
            breaks = self._breaks_of(row, length)
            unpaid = sum(minutes for _, minutes in breaks) * has_unpaid_breaks
            name = self._name_of(row, Terms(row["name"].value, length - unpaid, row["premium"].value), length, shifts)
            empty = {"name": Cell(name, row["name"].place), "length": Cell(Minutes(length), row["end"].place)}
            shift = shifts.setdefault(name, empty | {"starts": Cell([], row["start"].place)})
            for start in (day * DAY + begins for day in row["days"].value):
                spans.append((start, start + length, row))
                shift["starts"].value.append(Minutes((start - self._offset) % WEEK))
                stops |= {((start + after) % WEEK, minutes): row["breaks"] for after, minutes in breaks}
            shift["starts"].value.sort()
        spans.sort(key=lambda span: span[:2])
        self._check(spans)
        self._stop_for_breaks(stops, spans)
        period = Cell(Minutes(WEEK), rows[0]["days"].place)
        self._data["calendar"] = {"horizon": horizon, "period": period, "shifts": list(shifts.values())}
        if horizon.value.rounding != "exact":  # a day: its last shift may run past midnight
            ends = (shift.end for shift in self._between(horizon.value - DAY, horizon.value))
            self._data["calendar"]["horizon"] = Cell(Minutes(max([horizon.value, *ends]), "down"), horizon.place)

    def _name_of(self, row: Row, terms: Terms, length: int, shifts: dict[str, Row]) -> str:
        """Costs go by name, so a row that is paid otherwise than its namesake gets its days added: Early Fri."""
        name = terms.group
        while self.terms.setdefault(name, terms) != terms or (
            name in shifts and shifts[name]["length"].value != length
        ):
            name += f" {show_weekdays(row['days'].value).replace(', ', '+')}"
        return name

    def _breaks_of(self, row: Row, length: int) -> list[tuple[int, int]]:
        """Each break's start, from that of its shift, and its length."""
        breaks = sorted(((start - row["start"].value) % DAY, end - start) for start, end in row["breaks"].value or ())
        ends = [*(after for after, _ in breaks[1:]), length]
        if any(after + minutes > end for (after, minutes), end in zip(breaks, ends, strict=False)):
            self._faults.append(Fault(row["breaks"].place, "breaks must lie within their shift, and not overlap"))
            return []
        return breaks

    def _check(self, spans: list[tuple[int, int, Row]]) -> None:
        first, *rest = spans
        overlaps: dict[str, str] = {}
        for (start, end, row), (following, _, other) in zip(spans, [*rest, (first[0] + WEEK, *first[1:])], strict=True):
            if following < end:
                cause = f"shifts may not overlap: this starts on {clock(following)}, during {row['name'].value}"
                overlaps.setdefault(other["start"].place, cause)
            if self._offset % DAY and 0 < (self._offset - start) % WEEK < end - start:
                cause = f"this falls within the shift {row['name'].value}, which is left out."
                hint = "To plan the rest of it, start with that day and give this time as the setting now."
                self._context.notice(self._data["start_date"].place, f"{cause} {hint}")
        self._faults += [fault for overlap in overlaps.items() for fault in (Fault(*overlap), SPOILT)]

    def _stop_for_breaks(self, stops: dict[tuple[int, int], Cell], spans: list[tuple[int, int, Row]]) -> None:
        """A break repeats daily if on each other day the shop is closed at that time, and otherwise weekly."""

        def is_closed(start: int, minutes: int) -> bool:
            return not any(
                (start - opens) % WEEK < closes - opens or (opens - start) % WEEK < minutes
                for opens, closes, _ in spans
            )

        repeats: dict[tuple[int, int, int], Cell] = {}
        for (start, minutes), cell in stops.items():
            days = range(start % DAY, WEEK, DAY)
            every = DAY if all((each, minutes) in stops or is_closed(each, minutes) for each in days) else WEEK
            repeats.setdefault(((start - self._offset) % every, minutes, every), cell)
        for (start, minutes, every), cell in repeats.items():
            times = {"start": start, "end": start + minutes, "every": every}
            self.stops.append({field: Cell(Minutes(value), cell.place) for field, value in times.items()})

    def _between(self, since: int, before: int) -> Iterator[Shift]:
        """The shifts of the pattern that start in an interval, whatever the horizon."""
        calendar = self._data.get("calendar")
        if calendar:
            period = calendar["period"].value if "period" in calendar else None
            rows = calendar.get("shifts", ())
            pattern = [(s, row["length"].value or 0, row["name"].value) for row in rows for s in row["starts"].value]
        else:
            period = self._data["shift_length"].value
            pattern = [(0, period, "")]
        if not period:
            return
        for first, length, name in pattern:
            starts = range(first, before, period)
            begun = bisect_left(starts, since)
            yield from (Shift(start, start + length, name or "") for start in starts[begun : begun + MOST_SHIFTS])

    def shifts(self) -> list[Shift]:
        """Every shift up to the horizon, in minutes and in order of time. There are none if they are too many."""
        if "calendar" in self._data:
            horizon = self._data["calendar"]["horizon"].value or 0
        else:
            horizon = (self._data["shifts"].value or 0) * (self._data["shift_length"].value or 0)
        shifts = []
        for shift in self._between(0, min(horizon, sys.maxsize)):
            shifts.append(shift)
            if len(shifts) > MOST_SHIFTS:
                return []
        return sorted(shifts)

    def close_for(self, holidays: list[Row]) -> None:
        """Stop every machine on the holidays. A night shift belongs to the day on which it starts."""
        for typed in holidays:
            row = interval_of(typed, self._faults, self._context)
            if row is None or row["end"].value <= 0:
                continue
            start, end = row["start"].value, row["end"].value
            if "calendar" in self._data and start.rounding != "exact" and end.rounding != "exact":
                start, end = (
                    Minutes(max([edge, *(shift.end for shift in self._between(edge - DAY, edge))]), edge.rounding)
                    for edge in (start, end)
                )
            self.stops.append(
                {"start": Cell(max(Minutes(0), start), row["start"].place), "end": Cell(end, row["end"].place)}
            )


def week_offset(context: Context) -> int:
    """The minutes from Monday 00:00 to the start date."""
    start = context.dates.start if context.dates else None
    return start.weekday() * DAY + start.hour * HOUR + start.minute if start else 0


def prepare_week(data: dict[str, Any], context: Context) -> None:
    """Move a calendar to the table Shifts, if it is weekly and would come back the same."""
    calendar = data.get("calendar", {})
    data["last_day"] = calendar.get("horizon")
    if not (calendar and context.dates):
        return
    unit, shifts = context.dates.unit // MINUTE, calendar["shifts"]
    is_plain = len({shift["name"] for shift in shifts}) == len(shifts) and all(
        shift["starts"] and shift["starts"] == sorted(shift["starts"]) and shift["length"] * unit <= DAY
        for shift in shifts
    )
    spans = sorted((start * unit, (start + shift["length"]) * unit) for shift in shifts for start in shift["starts"])
    is_apart = all(end <= start for (_, end), (start, _) in pairwise(spans)) and spans[-1][1] <= WEEK
    if calendar["period"] * unit != WEEK or not (is_plain and is_apart):
        return
    if any(0 < (calendar["horizon"] * unit - start) % WEEK < end - start for start, end in spans):
        return  # the horizon cuts a shift short
    data["week"] = []
    for shift in data.pop("calendar")["shifts"]:
        days_by_time: dict[int, list[int]] = {}
        for start in shift["starts"]:
            day, minute = divmod((start * unit + week_offset(context)) % WEEK, DAY)
            days_by_time.setdefault(minute, []).append(day)
        for minute, days in days_by_time.items():
            end = minute + shift["length"] * unit
            data["week"].append({"name": shift["name"], "days": sorted(days), "start": minute, "end": end})
