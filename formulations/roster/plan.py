"""A roster's plan: a shift or a day off for each day of each row."""

from collections.abc import Sequence

from pydantic import Field

from formulations.core.records import Record


class RosterPlan(Record):
    """The weeks of a roster's cycle, in order."""

    rows: tuple[tuple[str, ...], ...] = Field(
        description="Each week, Monday first: a shift's name, or - for a day off."
    )

    @classmethod
    def of(cls, days: Sequence[str]) -> "RosterPlan":
        """Cut a cycle that starts on a Monday into rows."""
        return cls(rows=tuple(tuple(days[monday : monday + 7]) for monday in range(0, len(days), 7)))

    @property
    def days(self) -> list[str]:
        """The cycle, from the first row's Monday."""
        return [day for row in self.rows for day in row]
