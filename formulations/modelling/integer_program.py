"""An integer program as plain data, for SCIP to solve or HiGHS to relax."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from relaxations.lp import UNBOUNDED, LinearProgram

Terms = Mapping[int, int]  # coefficients by column


class Row(NamedTuple):
    """A linear constraint: the sum of its terms lies between `low` and `high`."""

    terms: Terms
    low: int = -UNBOUNDED
    high: int = UNBOUNDED


@dataclass
class IntegerProgram:
    """Whole-number columns with their bounds, and linear rows over them. It has no objective of its own."""

    lower: list[int] = field(default_factory=list)
    upper: list[int] = field(default_factory=list)
    priorities: dict[int, int] = field(default_factory=dict)  # for branching: the highest goes first
    rows: list[Row] = field(default_factory=list)

    def column(self, upper: int, *, lower: int = 0, priority: int = 0) -> int:
        """Add a column, and return its index."""
        self.lower.append(lower)
        self.upper.append(upper)
        if priority:
            self.priorities[len(self.upper) - 1] = priority
        return len(self.upper) - 1

    def row(self, terms: Terms, low: int = -UNBOUNDED, high: int = UNBOUNDED) -> None:
        """Add a row."""
        self.rows.append(Row({column: weight for column, weight in terms.items() if weight}, low, high))

    def total(self, terms: Terms, upper: int, *, priority: int = 0) -> int:
        """A new column that equals a sum which is never negative."""
        column = self.column(upper, priority=priority)
        self.row({**terms, column: -1}, 0, 0)
        return column

    def limit(self, column: int, upper: int) -> None:
        """Lower a column's upper bound to this, unless it is lower already."""
        self.upper[column] = min(self.upper[column], upper)

    @property
    def has_room(self) -> bool:
        """Whether no column and no row has bounds that cross."""
        return all(map(int.__le__, self.lower, self.upper)) and all(row.low <= row.high for row in self.rows)

    def relaxed(self, objective: int) -> LinearProgram:
        """The LP relaxation that minimises one column."""
        lp = LinearProgram()
        lp.add_columns([int(column == objective) for column in range(len(self.upper))], self.lower, self.upper)
        entries = [(index, *term) for index, row in enumerate(self.rows) for term in row.terms.items()]
        rows, columns, coefficients = zip(*entries, strict=True)
        lp.add_rows(rows, columns, coefficients, [row.low for row in self.rows], [row.high for row in self.rows])
        return lp
