"""The LP of the decomposed formulation of Artigues et al., (28) to (33)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relaxations.energetic import least_work
from relaxations.lp import UNBOUNDED, Ints, LinearProgram
from relaxations.timetable import Crew, add_timetable


class Intervals(NamedTuple):
    """Ranges of start times over which an operation overlaps the same shifts."""

    operation: Ints
    earliest: Ints
    latest: Ints


class Need(NamedTuple):
    operation: int
    activity: int
    people: int


def demand_intervals(earliest: Ints, latest: Ints, duration: Ints, shift_length: int) -> Intervals:
    """A new interval begins where the start or the last busy moment crosses into a shift."""
    rows: list[tuple[int, int, int]] = []
    for operation, (low, high, length) in enumerate(
        zip(earliest.tolist(), latest.tolist(), duration.tolist(), strict=True)
    ):
        edges = {low, high + 1}
        for lead in (0, length - 1) if length else ():
            edges.update(range(low + (-low - lead) % shift_length, high + 1, shift_length))
        rows += [(operation, begin, end - 1) for begin, end in pairwise(sorted(edges))]
    return Intervals(*np.array(rows, np.int64).reshape(-1, 3).T)


class DemandIntervalLp:
    """Chooses an interval for each operation and a timetable that covers the demand they make."""

    def __init__(
        self, intervals: Intervals, duration: Ints, machine: Ints, needs: Sequence[Need], crew: Crew, shift_length: int
    ) -> None:
        self.lp = LinearProgram()
        self._intervals, self._duration, self._machine = intervals, duration[intervals.operation], machine
        self._shift_length, self._shift_count = shift_length, crew.shift_count
        self.chosen = self.lp.add_columns(0, 0, np.ones_like(intervals.operation))
        self.lp.add_rows(intervals.operation, self.chosen, 1, np.ones_like(duration), 1)  # (28)
        self.demand = self._add_machine_demand(needs)
        _, activity, shift = np.array(list(self.demand), np.int64).reshape(-1, 3).T
        columns = np.array(list(self.demand.values()), np.int64)
        self.works = add_timetable(self.lp, crew, activity * crew.shift_count + shift, columns, np.ones_like(shift))
        self._add_energetic_cuts()

    def _add_machine_demand(self, needs: Sequence[Need]) -> dict[tuple[int, int, int], int]:
        """(29), with a column for each (machine, activity, shift)."""
        operation, earliest, _ = self._intervals
        first, last = earliest // self._shift_length, (earliest + self._duration - 1) // self._shift_length
        columns: dict[tuple[int, int, int], int] = {}
        rows: dict[tuple[int, int], int] = {}
        entries = []
        for index, need in enumerate(needs):
            for interval in range(*np.searchsorted(operation, [need.operation, need.operation + 1])):
                for shift in range(first[interval], last[interval] + 1):
                    if (index, shift) not in rows:
                        key = int(self._machine[need.operation]), need.activity, shift
                        column = columns.setdefault(key, len(self.lp.costs) + len(columns))
                        entries.append((rows.setdefault((index, shift), len(rows)), column, 1))
                    entries.append((rows[index, shift], self.chosen[interval], -need.people))
        self.lp.add_columns(np.zeros(len(columns)), 0, max((need.people for need in needs), default=0))
        row_of, column_of, coefficients = np.array(entries, np.int64).reshape(-1, 3).T
        self.lp.add_rows(row_of, column_of, coefficients, np.zeros(len(rows)), UNBOUNDED)
        return columns

    def _add_energetic_cuts(self) -> None:
        """(33): what the chosen intervals force into a shift fits into it, on each machine."""
        operation, earliest, latest = self._intervals
        for shift in range(self._shift_count):
            opens = shift * self._shift_length
            work = least_work(earliest, latest, self._duration, opens, opens + self._shift_length)
            inside = np.flatnonzero(work)
            machines, rows = np.unique(self._machine[operation[inside]], return_inverse=True)
            self.lp.add_rows(
                rows, self.chosen[inside], work[inside], -UNBOUNDED, np.full_like(machines, self._shift_length)
            )

    def minimise_makespan(self, lowest: int, highest: int) -> int:
        """(32): make the objective a new column that no operation ends after, and return that column."""
        operation, earliest, _ = self._intervals
        self.lp.set_costs(np.zeros_like(self.lp.costs))
        (makespan,) = self.lp.add_columns([1], lowest, highest)
        every = np.unique(operation)
        self.lp.add_rows(
            np.concatenate([every, operation]),
            np.concatenate([np.full_like(every, makespan), self.chosen]),
            np.concatenate([np.ones_like(every), -earliest - self._duration]),
            np.zeros_like(every),
            UNBOUNDED,
        )
        return int(makespan)
