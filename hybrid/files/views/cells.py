"""The cells of sheets that are only for reading."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from formulations.core.errors import InputError
from formulations.core.records import Problem
from hybrid.files.tables.sheets import Sheet
from hybrid.reports.layout import printable

_LONGEST_TEXT = 32_000  # characters; a cell holds few more


def sheet(name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], *, filtered: bool = True) -> Sheet:
    """A sheet whose text is fit for a cell."""
    return Sheet(name, name, [[_cell(value) for value in row] for row in (header, *rows)], filtered=filtered)


def _cell(value: Any) -> Any:
    return (printable(value)[:_LONGEST_TEXT] or None) if isinstance(value, str) else value


class TimeCells:
    """Times as a spreadsheet's own dates and durations, which sort and add up; with no start date, as numbers."""

    def __init__(self, problem: Problem[Any]) -> None:
        self._dates = problem.dates

    def time(self, time: int | None) -> datetime | int | None:
        """A moment."""
        try:
            return self._dates.at(time) if self._dates and time is not None else time
        except InputError:  # beyond the calendar
            return time

    def day(self, time: int) -> date | None:
        """The day that holds a moment."""
        moment = self.time(time)
        return moment.date() if isinstance(moment, datetime) else None

    def length(self, length: float | None) -> timedelta | float | None:
        """A length of time."""
        try:
            return length * self._dates.unit if self._dates and length is not None else length
        except OverflowError:
            return length
