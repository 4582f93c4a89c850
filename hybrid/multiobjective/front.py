"""The Pareto front by the epsilon-constraint method, for any number of objectives.

A *probe* caps all objectives but one within a zone that no known point dominates, and minimises that one. The front
is complete when every zone is proven empty.
"""

import threading
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Protocol, runtime_checkable

import numpy as np

from hybrid.multiobjective.lexicographic import Outcome
from hybrid.multiobjective.zones import Zones, inside
from hybrid.search.archive import Archive, Candidate, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage
from relaxations.lp import Ints

Probe = tuple[int, ...]  # the caps of one search, on each objective but the one that it minimises

_CORNERS_SHARE = 0.4
_PROBE_SHARE = 0.125  # of what is left, at most; it doubles for a probe that was cut short before
_WIDE = 0.3  # a zone that spans more of the front's range is halved, so that early points are spread out
_MOST_WORKERS = 16


@runtime_checkable
class Explorer(Protocol):
    """A method with its own way through a front."""

    def explore(self, frontier: "Frontier", budget: Budget) -> None:
        """Search for the front's points, and put them in its archive."""


class Frontier:
    """The search for a front: the points found, and the zones in which others may lie."""

    def __init__(self, names: Sequence[str], caps: Caps, archive: Archive, minimised: str | None = None) -> None:
        """Probes minimise the objective `minimised`, by default the last."""
        self.names, self.caps, self.archive = names, archive.box(caps), archive
        self._axes = sorted(names, key=lambda name: name == minimised)
        self._zones = Zones(np.array([self.caps[name] for name in self._axes]))
        self._counted: set[tuple[int, ...]] = set()
        self._attempts: Counter[Probe] = Counter()
        self._running: set[Probe] = set()
        self._changed, self._over = threading.Condition(), False

    def _vectors(self, candidates: Sequence[Candidate], names: Sequence[str]) -> Ints:
        return np.array([[c.steps[name] for name in names] for c in candidates], np.int64).reshape(-1, len(names))

    def points(self) -> list[Candidate]:
        """The front of the plans found so far."""
        return self.undominated(self.archive.within(self.caps))

    def undominated(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """These plans in order of the objectives, with none dominated or repeated."""
        vectors, firsts = np.unique(self._vectors(candidates, self.names), axis=0, return_index=True)
        return [candidates[index] for index in firsts[inside(vectors, vectors).sum(axis=0) == 1].tolist()]

    def _update_zones(self) -> Ints:
        """Split the zones at new points, drop those proven empty, and return the points."""
        archive = self.archive
        points = self._vectors(self.points(), self._axes)
        regions = archive.infeasible_regions
        others = archive.row(self.caps | dict.fromkeys(self._axes, -1))
        regions = regions[(others <= regions).all(axis=1)][:, [archive.columns[name] for name in self._axes]]
        for point in points:
            if (key := tuple(point.tolist())) not in self._counted:
                self._counted.add(key)
                self._zones.split_at(point)
        self._zones.drop_inside(regions)
        if not self._zones.whole and not len(self._zones.rows):  # those that were set aside have their turn
            self._zones = Zones(np.array([self.caps[name] for name in self._axes]))
            for point in points:
                self._zones.split_at(point)
                self._zones.drop_inside(regions)
        return points

    @property
    def is_complete(self) -> bool:
        """Whether it is proven that no point is missing."""
        self._update_zones()
        return self.archive.is_infeasible(self.caps) or (self._zones.whole and not len(self._zones.rows))

    def outcome(self, point: Candidate) -> Outcome:
        """A point with its bounds. It is proven when no plan is as good in every objective and better in one."""
        box = self.caps | {name: point.steps[name] for name in self.names}
        bounds = {name: self.archive.bound(name, box) for name in self.names}
        return Outcome(point, bounds, all(bounds[name] == point.steps[name] for name in self.names))

    def explore(self, method: Method, budget: Budget, *, side_by_side: bool = False) -> None:
        """Minimise each objective alone, and then search the zones.

        With `side_by_side`, each thread searches zones of its own.
        """
        corners = budget.share(_CORNERS_SHARE)
        for position, name in enumerate(self.names):
            share = corners.remaining / (len(self.names) - position) / max(budget.remaining, 1e-9)
            run_stage(method, Stage(self.archive, name, self.caps, budget, share, followed=True))
        workers = min(budget.threads, _MOST_WORKERS) if side_by_side else 1
        self._over = False
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(lambda _: self._run_probes(method, budget, workers), range(workers)))

    def _run_probes(self, method: Method, budget: Budget, workers: int) -> None:
        try:
            while chosen := self._next_probe(budget, workers):
                probe, allowed = chosen
                caps = self.caps | dict(zip(self._axes, probe, strict=False))
                run_stage(method, stage := Stage(self.archive, self._axes[-1], caps, allowed))
                with self._changed:
                    self._running.remove(probe)
                    self._changed.notify_all()
                if stage.remaining:  # the method has nothing more to try
                    return
        finally:
            with self._changed:
                self._over = True
                self._changed.notify_all()

    def _next_probe(self, budget: Budget, workers: int) -> tuple[Probe, Budget] | None:
        with self._changed:
            while budget.remaining and not self._over and not self.archive.is_infeasible(self.caps):
                points, count = self._update_zones(), len(self._zones.rows)
                if choice := self._widest_probe(points):
                    probe, halved = choice
                    attempts = self._attempts[probe]
                    share = min(_PROBE_SHARE, workers / count) * 2**attempts if count > workers or halved else 1.0
                    self._attempts[probe] += 1
                    self._running.add(probe)
                    threads = budget.threads if count == 1 else budget.threads // workers
                    return probe, replace(budget.share(share), threads=threads, seed=budget.seed ^ attempts)
                if not self._running:
                    break
                self._changed.wait()
        return None

    def _widest_probe(self, points: Ints) -> tuple[Probe, bool] | None:
        """The probe of the widest zone among those tried least, and whether it covers only half of its zone."""
        zones = self._zones.rows
        if not len(points) or not len(zones):
            return (tuple(zones[0, :-1].tolist()), False) if len(zones) and not self._running else None
        low, high = self._zones.spans(points)
        widths = (high - low + 1) / (np.ptp(points, axis=0) + 1)
        halves = np.where((widths > _WIDE) & (high > low), (low + high + 1) // 2, zones)
        choices = []
        for zone in np.argsort(-widths.prod(axis=1), kind="stable").tolist():
            whole, half = tuple(zones[zone, :-1].tolist()), tuple(halves[zone, :-1].tolist())
            in_half = self.caps | dict(zip(self._axes, (*half, zones[zone, -1].item()), strict=True))
            probe = whole if self._attempts[half] or self.archive.is_infeasible(in_half) else half
            if probe not in self._running:
                choices.append((probe, probe != whole))
                if not self._attempts[probe]:
                    break
        return min(choices, key=lambda choice: self._attempts[choice[0]], default=None)
