"""A roster's plan: a shift or a day off for each day of each row."""

from collections.abc import Sequence

from formulations.core.records import Record


class RosterPlan(Record):
    rows: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, days: Sequence[str]) -> "RosterPlan":
        return cls(rows=tuple(tuple(days[monday : monday + 7]) for monday in range(0, len(days), 7)))

    @property
    def days(self) -> list[str]:
        """The cycle, from the first row's Monday."""
        return [day for row in self.rows for day in row]
