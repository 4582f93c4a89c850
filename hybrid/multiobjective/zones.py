"""What a set of points does not dominate, as a union of boxes: the *zones*. Each is a row of caps."""

import numpy as np

from relaxations.lp import Ints

_MOST_ZONES = 4000


class Zones:
    """The zones still to search. If there are too many, the smallest are set aside, and `whole` is false."""

    def __init__(self, caps: Ints) -> None:
        self.rows, self.whole = caps.reshape(1, -1), True

    def split_at(self, point: Ints) -> None:
        """Take out what a new point dominates."""
        is_split = (point <= self.rows).all(axis=1)
        split, kept = self.rows[is_split], self.rows[~is_split]
        pieces = [kept]
        for axis, value in enumerate(point.tolist() if len(split) else ()):
            parts = split.copy()
            parts[:, axis] = value - 1
            parts = np.unique(parts, axis=0)
            # Only a zone with the same cap on this axis can hold a part.
            rivals = np.concatenate([parts, kept[kept[:, axis] == value - 1]])
            pieces.append(parts[inside(parts, rivals).sum(axis=1) == 1])
        self.rows = np.concatenate(pieces)
        if len(self.rows) > _MOST_ZONES:
            sizes = np.log(np.maximum(1, self.rows - self.rows.min(axis=0) + 1)).sum(axis=1)
            self.rows, self.whole = self.rows[np.argsort(-sizes, kind="stable")[: _MOST_ZONES // 2]], False

    def drop_inside(self, boxes: Ints) -> None:
        """Drop the zones that lie inside one of these infeasible regions."""
        self.rows = self.rows[(self.rows >= 0).all(axis=1) & ~inside(self.rows, boxes).any(axis=1)]

    def spans(self, points: Ints) -> tuple[Ints, Ints]:
        """The corners of the part of each zone that lies between the points that bound it."""
        above = [points[None, :, axis] - self.rows[:, None, axis] for axis in range(points.shape[1])]
        bounding = sum(np.maximum(0, excess) for excess in above) == 1
        low = [
            np.where(bounding & (excess <= 0), values, values.min()).max(axis=1)
            for excess, values in zip(above, points.T, strict=True)
        ]
        high = np.minimum(self.rows, points.max(axis=0))
        return np.minimum(np.stack(low, axis=1), high), high


def inside(inner: Ints, outer: Ints) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
    """For each pair of rows, whether the first is nowhere above the second."""
    holds = np.ones((len(inner), len(outer)), bool)
    for axis in range(inner.shape[1]):
        holds &= inner[:, None, axis] <= outer[None, :, axis]
    return holds
