"""The most that an operator can work between two times."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relaxations.lp import Ints

FAR = 1 << 40


class Limit(NamedTuple):
    start: int
    end: int
    max_work: int

    @property
    def rest(self) -> int:
        return self.end - self.start - self.max_work


class Rolling(NamedTuple):
    window: int
    max_work: int


def capacity_table(limits: Sequence[Limit]) -> tuple[Ints, Ints]:
    """The times at which limits start or end, between -FAR and FAR; and the most work from each to each.

    Working whenever the limits allow is best for every end at once, so one sweep serves all starts.
    """
    times = np.array(sorted({-FAR, FAR, *(time for limit in limits for time in limit[:2])}), np.int64)
    rows = np.array(limits, np.int64).reshape(-1, 3)
    first, last, most = np.searchsorted(times, rows[:, 0]), np.searchsorted(times, rows[:, 1]), rows[:, 2]
    by_end = np.zeros((len(times), len(times)), np.int64)
    for index, (start, end) in enumerate(pairwise(times.tolist()), 1):
        covering = (first < index) & (index <= last)
        ceiling = (by_end[first[covering], :index] + most[covering, None]).min(axis=0, initial=4 * FAR)
        by_end[index, :index] = np.minimum(by_end[index - 1, :index] + end - start, ceiling)
    return times, np.ascontiguousarray(by_end.T)
