"""The timetable LP of Artigues et al., (7) to (12): who does what in each shift, for a given demand."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relaxations.lp import TOLERANCE, UNBOUNDED, Clock, Ints, LinearProgram, LpStatus

UNAVAILABLE = -1
_LEAN = 1e-4


class Slots(NamedTuple):
    """Every (team, activity, shift) that can be worked, what one person costs there, and how many may work it."""

    team: Ints
    activity: Ints
    shift: Ints
    cost: Ints
    least: Ints
    most: Ints


class LimitRows(NamedTuple):
    """Row `row[i]` counts the people in slot `slot[i]`; each row has a capacity."""

    row: Ints
    slot: Ints
    capacity: Ints


class ShiftRuns(NamedTuple):
    """Runs of consecutive shifts, `[first, end)`, each with the most that one person works in it."""

    first: Ints
    end: Ints
    most: Ints  # by team and run

    def by_shift(self, shift_count: int) -> tuple[Ints, Ints]:
        """The runs that hold each shift, end to end; and before them, where each shift's runs begin."""
        lengths = self.end - self.first
        run = np.repeat(np.arange(len(lengths)), lengths)
        shift = self.first[run] + np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]
        order = np.argsort(shift, kind="stable")
        return np.searchsorted(shift[order], np.arange(shift_count + 1)), run[order]


@dataclass(frozen=True)
class Crew:
    """Teams of interchangeable people.

    A team's counts can be dealt out to its members in turn, so the limits may be summed over it.
    """

    size: Ints  # by team
    costs: Ints  # by team, activity and shift
    pinned: Ints  # likewise: people who work there whether or not they are needed
    limits: tuple[tuple[int, int], ...]  # (window, most shifts in it)
    busy: Ints | None = None  # by team and shift, people whose work is settled and counts towards the limits
    calendar_runs: ShiftRuns | None = None  # further limits: rest between shifts, and shifts in a period

    @property
    def activity_count(self) -> int:
        return int(self.costs.shape[1])

    @property
    def shift_count(self) -> int:
        return int(self.costs.shape[2])

    def until(self, shifts: int) -> "Crew":
        return (
            self
            if shifts >= self.shift_count
            else replace(self, costs=self.costs[:, :, :shifts], pinned=self.pinned[:, :, :shifts])
        )

    @cached_property
    def slots(self) -> Slots:
        team, activity, shift = np.nonzero(self.costs != UNAVAILABLE)
        return Slots(
            team,
            activity,
            shift,
            self.costs[team, activity, shift],
            self.pinned[team, activity, shift],
            self.size[team],
        )

    @cached_property
    def able(self) -> Ints:
        """By activity and shift, how many people could do it."""
        return np.tensordot(self.size, self.costs != UNAVAILABLE, axes=1)

    @cached_property
    def binding_limits(self) -> list[tuple[int, int]]:
        """The limits that can bind within the horizon, with one activity a shift among them."""
        limits = {(min(window, self.shift_count), most) for window, most in self.limits}
        limits = {(window, most) for window, most in limits if most < window}
        is_implied = any(most <= 1 for _, most in limits) or self._rests_after_every_shift()
        return sorted(limits if is_implied else limits | {(1, 1)})

    def _rests_after_every_shift(self) -> bool:
        """Whether each shift lies in a run of the calendar of which nobody works more than one."""
        if self.calendar_runs is None:
            return False
        first, end, most = self.calendar_runs
        single = (most <= 1).all(axis=0)
        holding = np.cumsum(
            np.bincount(first[single], minlength=end.max() + 1) - np.bincount(end[single], minlength=end.max() + 1)
        )
        return len(holding) > self.shift_count and bool(holding[: self.shift_count].all())

    @property
    def reach(self) -> int:
        """How many shifts away one shift's work can bar another's."""
        return int((self.runs.end - self.runs.first).max()) - 1

    @cached_property
    def pinned_until(self) -> int:
        """The shift after the last one with pinned work."""
        return int(np.flatnonzero(self.pinned.any(axis=(0, 1))).max(initial=-1)) + 1

    @cached_property
    def runs(self) -> ShiftRuns:
        """Every limit within the horizon, as runs of shifts: the windows of `limits`, and the calendar's runs."""
        parts = []
        calendar = self.calendar_runs
        if calendar:
            inside = calendar.first < self.shift_count
            parts.append(
                (calendar.first[inside], calendar.end[inside].clip(max=self.shift_count), calendar.most[:, inside])
            )
        for window, most in self.binding_limits:
            first = np.arange(self.shift_count - window + 1)
            parts.append((first, first + window, np.full((len(self.size), len(first)), most)))
        return ShiftRuns(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))

    @cached_property
    def limit_rows(self) -> LimitRows:
        """A row for each team and run."""
        first, end, most = self.runs
        starts, covering = self.runs.by_shift(self.shift_count)
        counts = np.diff(starts)[self.slots.shift]
        slot = np.repeat(np.arange(len(counts)), counts)
        run = covering[starts[self.slots.shift[slot]] + np.arange(len(slot)) - (np.cumsum(counts) - counts)[slot]]
        capacity = self.size[:, None] * most
        if self.busy is not None:
            busy_before = np.pad(np.cumsum(self.busy, axis=1), ((0, 0), (1, 0)))
            capacity -= busy_before[:, end] - busy_before[:, first]
        return LimitRows(self.slots.team[slot] * len(first) + run, slot, capacity.ravel())

    def spread(self, by_slot: Ints) -> Ints:
        """People by team, activity and shift."""
        people = np.zeros_like(self.costs)
        people[self.slots[:3]] = by_slot
        return people


def add_timetable(lp: LinearProgram, crew: Crew, cells: Ints, columns: Ints, people: Ints) -> Ints:
    """Add a column for each slot, the work limits and the cover rows; return the slots' columns.

    Column `columns[i]` asks for `people[i]` in `cells[i]`, which is `activity * shift_count + shift`.
    """
    slots, limits = crew.slots, crew.limit_rows
    works = lp.add_columns(slots.cost, slots.least, slots.most)
    lp.add_rows(limits.row, works[limits.slot], 1, -UNBOUNDED, limits.capacity)
    lp.add_rows(
        np.concatenate([slots.activity * crew.shift_count + slots.shift, cells]),
        np.concatenate([works, columns]),
        np.concatenate([np.ones_like(works), -people]),
        np.zeros(crew.activity_count * crew.shift_count),
        UNBOUNDED,
    )
    return works


class BendersCut(NamedTuple):
    """Any timetable for any demand has `scale * cost >= constant + sum(prices * demand)`.

    With a scale of 0 it is a condition for there being a timetable. Shifts past `prices` are free.
    """

    scale: int
    constant: int
    prices: Ints  # by activity and shift

    def least_cost(self, demand: Ints) -> float:
        shifts = min(demand.shape[1], self.prices.shape[1])
        total = self.constant + int((self.prices[:, :shifts] * demand[:, :shifts]).sum())
        if self.scale:
            return -(-total // self.scale)
        return math.inf if total > 0 else 0


class TimetableLp:
    """Demand is a column for each activity and shift, so that its reduced cost is its price."""

    def __init__(self, crew: Crew, most_demand: Ints) -> None:
        self.crew, self.lp = crew, LinearProgram()
        self.demand = self.lp.add_columns(0, 0, most_demand.ravel())
        self._middle = np.minimum(most_demand, crew.able).ravel() / 2
        self.works = add_timetable(self.lp, crew, self.demand, self.demand, np.ones_like(self.demand))

    def solve(self, demand: Ints, clock: Clock) -> LpStatus:
        self.lp.set_bounds(self.demand, demand.ravel(), demand.ravel())
        return self.lp.solve(clock)

    def sure_part(self, demand: Ints, clock: Clock) -> Ints | None:
        """The LP's people by slot, rounded down: they keep the work limits, but may leave demand uncovered."""
        self.lp.set_bounds(self.demand, demand.ravel(), demand.ravel())
        if self.lp.solve_by_barrier(clock) is not LpStatus.OPTIMAL:
            return None
        return np.floor(self.lp.values[self.works] + TOLERANCE).astype(np.int64)

    def evaluate(self, demand: Ints, clock: Clock) -> BendersCut:
        """A cut that is tight at this demand.

        Many duals are optimal. Leaning the demand towards the middle of its range picks one that also prices the
        places that are idle now, after Magnanti and Wong.
        """
        wanted = demand.ravel()
        self.lp.set_bounds(self.demand, wanted, wanted)
        self.lp.nudge(self.demand, wanted + _LEAN * (self._middle - wanted))
        status = self.lp.solve(clock)
        return self._cut(self.solve(demand, clock) if status is LpStatus.INFEASIBLE else status)

    def _cut(self, status: LpStatus) -> BendersCut:
        cut = self.lp.dual_cut(status)
        weights = cut.weights[self.works]
        constant = cut.constant + int(
            weights @ np.where(weights > 0, self.lp.lower[self.works], self.lp.upper[self.works])
        )
        return BendersCut(cut.scale, constant, cut.weights[self.demand].reshape(self.crew.able.shape))
