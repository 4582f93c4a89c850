"""The share of a box that a set of points dominates."""

from collections.abc import Mapping, Sequence

import numpy as np

Box = Mapping[str, tuple[float, float]]
Point = Mapping[str, float]


def box_around(points: Sequence[Point], names: Sequence[str], given: Box) -> dict[str, tuple[float, float]]:
    """A side that is not given runs from the best value to the worst plus one."""
    if not points:
        return dict(given)
    return {
        name: given.get(name) or (min(point[name] for point in points), max(point[name] for point in points) + 1)
        for name in names
    }


def hypervolume(points: Sequence[Point], box: Box) -> float:
    """The share of the box that the points dominate, from 0 to 1."""
    import moocore  # it is slow to load, and only a front needs it

    if not points:
        return 0.0
    low, high = np.array(list(box.values()), float).T
    scaled = (np.array([[point[name] for name in box] for point in points], float) - low) / (high - low)
    return min(1.0, float(moocore.hypervolume(np.clip(scaled, 0, 1), ref=np.ones(len(box)))))
