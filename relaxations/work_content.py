"""A bound on the cost of any shop: the cheapest timetable whose staffed machines can hold the work in time.

Each *station* is a machine with an activity. The LP chooses which shifts of each station to staff. Within any window of
shifts, a group of stations must have enough staffed open time for the work that only they can do and that cannot be
done outside the window. There are too many such rows to state, so the violated ones are added in rounds.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relaxations.lp import TOLERANCE, UNBOUNDED, Floats, Ints, LinearProgram
from relaxations.timetable import Crew, add_timetable

_PERSON = 100
_CUTS_PER_ROUND = 12  # for each group and kind of row


class Stations(NamedTuple):
    """Arrays by station."""

    activity: Ints
    need: Ints  # the least of any work there, in hundredths of a person
    is_pooled: NDArray[np.bool_]
    open_time: Ints  # by station and shift; 0 where none of its work can be done


class Group(NamedTuple):
    """Stations of one activity, and the work that they must do between them in each window of shifts."""

    stations: Ints
    firsts: Ints  # the windows' first shifts
    ends: Ints  # and the shifts after their last
    work: Ints  # by first and end


class _Measure(NamedTuple):
    """In each window of a group, the columns times their weights add up to at least `least`."""

    group: Group
    columns: Ints  # by any index and shift
    weights: Ints
    least: Ints


class WorkContentLp:
    """`shift_time` is the open time of each shift, and `least_heads` is by activity and shift."""

    def __init__(
        self, crew: Crew, stations: Stations, groups: Sequence[Group], shift_time: Ints, least_heads: Ints
    ) -> None:
        self.lp = lp = LinearProgram()
        self._stations = stations
        most_heads = np.maximum(crew.able, least_heads)
        self.heads: Ints = lp.add_columns(0, least_heads.ravel(), most_heads.ravel()).reshape(most_heads.shape)
        self.staffed: Ints = lp.add_columns(0, 0, (stations.open_time > 0).ravel()).reshape(stations.open_time.shape)
        self.works = add_timetable(
            lp, crew, np.arange(self.heads.size), self.heads.ravel(), np.ones(self.heads.size, np.int64)
        )
        self._add_demand(shift_time)
        self._add_whole_people()
        self._measures = [measure for group in groups for measure in self._measures_of(group, shift_time)]

    def _add_demand(self, shift_time: Ints) -> None:
        """The needs add up. In a pool, a column is the share of the station's open time that is worked."""
        stations, shift_count = self._stations, len(shift_time)
        share = np.where(stations.is_pooled[:, None], stations.open_time / np.maximum(1, shift_time), 1)
        needs = np.floor(stations.need[:, None] * share + TOLERANCE**2).astype(np.int64)
        cells = stations.activity[:, None] * shift_count + np.arange(shift_count)
        self.lp.add_rows(
            np.concatenate([cells.ravel(), np.arange(self.heads.size)]),
            np.concatenate([self.staffed.ravel(), self.heads.ravel()]),
            np.concatenate([-needs.ravel(), np.full(self.heads.size, _PERSON)]),
            np.zeros(self.heads.size),
            UNBOUNDED,
        )

    def _add_whole_people(self) -> None:
        """A station that needs half a person still takes a whole one when it is the only one staffed."""
        stations = self._stations
        station, shift = np.nonzero((stations.need % _PERSON > 0)[:, None] & (stations.open_time > 0))
        self.lp.add_rows(
            np.tile(np.arange(len(station)), 2),
            np.concatenate([self.heads[stations.activity[station], shift], self.staffed[station, shift]]),
            np.concatenate([np.ones_like(station), -stations.need[station] // _PERSON]),
            np.zeros(len(station)),
            UNBOUNDED,
        )

    def _measures_of(self, group: Group, shift_time: Ints) -> list[_Measure]:
        """The staffed time; and, rounded up, the number of staffed shifts and of people."""
        stations, mine = self._stations, group.stations
        open_time, heads = stations.open_time[mine], self.heads[stations.activity[mine[:1]]]
        longest, need = max(1, int(shift_time.max())), int(stations.need[mine].min())
        measures = [_Measure(group, self.staffed[mine], open_time, group.work)]
        shifts = -(-group.work // max(1, int(open_time.max())))
        if not stations.is_pooled[mine[0]]:
            measures.append(_Measure(group, self.staffed[mine], (open_time > 0).astype(np.int64), shifts))
        # One person serves at most this many hundredths of a machine's time, whatever the others do.
        served = min(_PERSON, need * len(mine))
        people = np.ceil(group.work * (need / (served * longest)) * (1 - TOLERANCE**2)).astype(np.int64)
        return [*measures, _Measure(group, heads, np.ones_like(heads), people)]

    def add_violated(self) -> int:
        """After a solve: add rows for the windows that it breaks most. Return how many."""
        values, rows = self.lp.values, []
        for measure in self._measures:
            for first, end, least in _most_violated(measure, values):
                used = measure.weights[:, first:end] > 0
                rows.append((measure.columns[:, first:end][used], measure.weights[:, first:end][used], least))
        if rows:
            columns, weights, leasts = zip(*rows, strict=True)
            numbers = np.repeat(np.arange(len(rows)), [len(row) for row in columns])
            self.lp.add_rows(numbers, np.concatenate(columns), np.concatenate(weights), leasts, UNBOUNDED)
        return len(rows)


def _most_violated(measure: _Measure, values: Floats) -> list[tuple[int, int, int]]:
    """Windows that do not overlap, each as its first shift, its end and its least sum; and the worst of all."""
    group = measure.group
    before = np.concatenate([[0], np.cumsum((values[measure.columns] * measure.weights).sum(axis=0))])
    widths = group.ends[None, :] - group.firsts[:, None]
    missing = np.where(widths > 0, measure.least - (before[group.ends][None, :] - before[group.firsts][:, None]), 0)
    missing[missing < 0.01 * max(1, measure.weights.max())] = 0
    found = {np.unravel_index(missing.argmax(), missing.shape)} if missing.any() else set()
    depth = missing / np.sqrt(np.maximum(1, widths))
    while depth.any() and len(found) < _CUTS_PER_ROUND:
        row, column = np.unravel_index(depth.argmax(), depth.shape)
        found.add((row, column))
        depth[np.ix_(group.firsts < group.ends[column], group.ends > group.firsts[row])] = 0
    return [(int(group.firsts[row]), int(group.ends[end]), int(measure.least[row, end])) for row, end in sorted(found)]
