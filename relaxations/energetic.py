"""Energetic reasoning: the work that must fall inside a stretch of time, wherever it is scheduled."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relaxations.lp import Ints

_MOST_WINDOW_EDGES = 48


def least_work(
    earliest: ArrayLike, latest: ArrayLike, duration: ArrayLike, opens: ArrayLike, closes: ArrayLike
) -> Ints:
    """The least part of an operation in `[opens, closes)` when it starts in `[earliest, latest]`."""
    left_shifted, right_shifted = np.subtract(np.add(earliest, duration), opens), np.subtract(closes, latest)
    whole = np.minimum(duration, np.subtract(closes, opens))
    return np.maximum(0, np.minimum(whole, np.minimum(left_shifted, right_shifted))).astype(np.int64)


class Cover(NamedTuple):
    """At least `shifts` of the shifts in `[first, end)` are worked."""

    first: int
    end: int
    shifts: int


def shift_covers(earliest: Ints, latest: Ints, duration: Ints, shift_length: int) -> list[Cover]:
    """For operations of one machine: the windows of shifts that no narrower window accounts for."""
    firsts = _thin(np.arange(earliest.min() // shift_length, latest.max() // shift_length + 1))
    ends = -_thin(
        np.arange(-(latest + duration).max() // shift_length, -(earliest + duration).min() // shift_length + 1)
    )[::-1]
    opens, closes = firsts[:, None, None] * shift_length, ends[None, :, None] * shift_length
    needed = -(-least_work(earliest, latest, duration, opens, closes).sum(axis=2) // shift_length)
    narrower = np.zeros_like(needed)
    narrower[:-1] = needed[1:]
    narrower[:, 1:] = np.maximum(narrower[:, 1:], needed[:, :-1])
    return [Cover(int(firsts[i]), int(ends[j]), int(needed[i, j])) for i, j in np.argwhere(needed > narrower)]


def _thin(edges: Ints) -> Ints:
    """Long horizons keep an even sample of their window edges, the outermost included."""
    return edges[:: -(-len(edges) // _MOST_WINDOW_EDGES)]
