"""The Pareto front by the epsilon-constraint method, for any number of objectives.

What the known points do not dominate is a union of boxes, the *zones*. A step caps all objectives but the last
within one zone, and minimises the last. The front is complete when every zone is proven empty.
"""

import math
from collections import Counter
from collections.abc import Sequence

from hybrid.drivers.budget import Budget
from hybrid.drivers.ledger import Candidate, Caps, Ledger
from hybrid.drivers.lexicographic import Outcome, run_stage
from hybrid.drivers.stage import Method, Stage

Zone = tuple[int, ...]  # the most steps, by objective

_CORNERS_SHARE = 0.4
_STEP_SHARE = 0.125  # of what is left; it doubles for a zone that was cut short before
_WIDE = 0.3  # a zone that spans more of the front's range is halved, so that early points are spread out


class Frontier:
    def __init__(self, names: Sequence[str], caps: Caps, ledger: Ledger) -> None:
        self._names, self._caps, self._ledger = names, ledger.box(caps), ledger
        self._zones: set[Zone] = {tuple(self._caps[name] for name in names)}
        self._counted: set[Zone] = set()

    def _vector(self, candidate: Candidate) -> Zone:
        return tuple(candidate.steps[name] for name in self._names)

    def _box(self, zone: Zone) -> dict[str, int]:
        return self._caps | dict(zip(self._names, zone, strict=True))

    def points(self) -> list[Candidate]:
        """In order of the objectives, with none dominated or repeated."""
        points: list[Candidate] = []
        for candidate in sorted((c for c in self._ledger.candidates if c.within(self._caps)), key=self._vector):
            if not any(_below(self._vector(point), self._vector(candidate)) for point in points):
                points.append(candidate)
        return points

    def open_zones(self) -> list[Zone]:
        for point in sorted(set(map(self._vector, self.points())) - self._counted):
            self._counted.add(point)
            split = {zone for zone in self._zones if _below(point, zone)}
            parts = {(*zone[:i], point[i] - 1, *zone[i + 1 :]) for zone in split for i in range(len(zone))}
            zones = (self._zones - split) | parts
            self._zones = zones - {part for part in parts if any(part != zone and _below(part, zone) for zone in zones)}
        self._zones = {zone for zone in self._zones if not self._ledger.is_empty(self._box(zone))}
        return sorted(self._zones)

    def outcome(self, point: Candidate) -> Outcome:
        """A point is proven when no plan is as good in every objective and better in one."""
        box = self._box(self._vector(point))
        bounds = {name: self._ledger.bound(name, box) for name in self._names}
        return Outcome(point, bounds, all(bounds[name] == point.steps[name] for name in self._names))

    def explore(self, method: Method, budget: Budget) -> None:
        corners = budget.share(_CORNERS_SHARE)
        for position, name in enumerate(self._names):
            share = corners.remaining / (len(self._names) - position) / max(budget.remaining, 1e-9)
            run_stage(method, Stage(self._ledger, name, self._caps, budget, share, followed=True))
        attempts: Counter[Zone] = Counter()
        while budget.remaining and (zones := self.open_zones()):
            points = [self._vector(point) for point in self.points()]
            steps = [self._step_in(zone, points, attempts) for zone in zones]
            width, limits = max(steps, key=lambda step: (-attempts[step[1]], step[0]))
            last = len(zones) == 1 and (width <= _WIDE or len(points) < 2)
            share = 1.0 if last else min(1.0, _STEP_SHARE * 2 ** attempts[limits])
            attempts[limits] += 1
            caps = self._caps | dict(zip(self._names, limits, strict=False))
            stage = Stage(self._ledger, self._names[-1], caps, budget.share(share))
            run_stage(method, stage)
            if stage.remaining:  # the method has nothing more to try
                return

    def _step_in(self, zone: Zone, points: list[Zone], attempts: Counter[Zone]) -> tuple[float, Zone]:
        """How much of the front's range the zone spans, and the caps on the leading objectives to try next."""
        widths, halved = [], []
        for i, top in enumerate(zone[:-1]):
            values = [point[i] for point in points]
            below = max((value for value in values if value <= top), default=top)
            reach = min(top, max(values, default=top))
            widths.append((reach - below + 1) / (max(values, default=0) - min(values, default=0) + 1))
            halved.append((below + reach + 1) // 2 if widths[-1] > _WIDE and reach > below else top)
        settled = self._ledger.is_empty(self._box((*halved, zone[-1])))
        return math.prod(widths), zone[:-1] if settled or attempts[tuple(halved)] else tuple(halved)


def _below(one: Zone, other: Zone) -> bool:
    return all(a <= b for a, b in zip(one, other, strict=True))
