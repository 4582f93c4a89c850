"""The local search as a member of a portfolio."""

import numpy as np

from formulations.tour.indexed import IndexedTour
from hybrid.native import ints, seeded_generator
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.tour.engine.state import Walk
from hybrid.tour.engine.walking import fill, walk
from hybrid.tour.weeks import goal_of, new_week, set_owners

_STEPS_PER_SLICE = 3000
_SLICES_PER_COOLING = 60
_HEAT = 8.0, 0.3  # in minutes, from and to


class LocalSearch:
    def __init__(self, tour: IndexedTour, seed: int) -> None:
        self._tour, self._week, items = tour, new_week(tour), len(tour.start) + 1
        self._walk = s = Walk(
            week=self._week, rng=seeded_generator(seed), weight=ints(items, 1), chain_start=ints(2 * items)
        )
        s.members, s.chain_minutes, s.chain_moves, s.ejected = ints(4 * items).reshape(4, -1)

    def _aim(self, stage: Stage, *, balancing: bool) -> None:
        """The band is narrower than the goal, and lies where it leaves the least outside."""
        s, gaps = self._walk, self._week.gap
        for name, most in goal_of(self._week, stage.wanted).items():
            setattr(s, name, most)
        least = stage.archive.bound("equity", stage.caps)
        s.band_width = (
            min(s.most_equity, (least + s.most_equity) // 2) if stage.objective == "equity" else s.most_equity
        )
        s.band_width = s.band_width if balancing else 0
        ends = np.sort(np.concatenate([gaps, gaps - s.band_width]))
        s.band_low = int(ends[len(gaps) - 1] + ends[len(gaps)]) // 2

    def offer(self, stage: Stage) -> None:
        stage.offer(self._tour.plan(self._week.owner))

    def start(self, stage: Stage) -> None:
        """From the nearest plan known, with what else fits."""
        if nearest := stage.best or stage.archive.best(["unassigned"], {}):
            set_owners(self._week, self._tour, self._tour.owners_of(nearest.plan))
        self._aim(stage, balancing=False)
        self.offer(stage)
        if stage.involves("unassigned") or not nearest:
            self._walk.band_low = int((self._tour.minutes.sum() - self._tour.target.sum()) // len(self._tour.people))
            fill(self._walk)
            self.offer(stage)

    def search(self, stage: Stage) -> Search:
        turn, (hot, cold), s, seen = 0, _HEAT, self._walk, stage.best
        while True:
            if stage.best and stage.best is not seen and stage.objective != "equity":
                set_owners(self._week, self._tour, self._tour.owners_of(stage.best.plan))
            self._aim(stage, balancing=True)
            s.temperature, turn = hot * (cold / hot) ** (turn / _SLICES_PER_COOLING % 1), turn + 1
            if s.most_in_pool >= 0 and walk(s, _STEPS_PER_SLICE):
                self._press_on(stage)
            seen = stage.best
            yield None

    def _press_on(self, stage: Stage) -> None:
        """While gains come easily, only the last is worth recording."""
        field = {"unassigned": "most_in_pool", "equity": "most_equity", "employees_used": "most_used"}.get(
            stage.objective, "most_moves"
        )
        s, w = self._walk, self._week
        for _ in range(200):
            owners = w.owner.copy()
            reached = {
                "most_in_pool": w.pool_size,
                "most_equity": int(np.ptp(w.gap)),
                "most_used": w.used,
                "most_moves": w.moves,
            }
            setattr(s, field, reached[field] - 1)
            if (
                getattr(s, field) < goal_of(w, stage.caps | {stage.objective: stage.bound})[field]
                or getattr(s, field) < 0
            ):
                break
            if not walk(s, _STEPS_PER_SLICE // 4):
                break
        stage.offer(self._tour.plan(owners))
