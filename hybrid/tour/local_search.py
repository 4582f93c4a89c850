"""The local search as a member of a portfolio."""

from itertools import count

import numpy as np

from formulations.tour.indexed import IndexedTour
from formulations.tour.problem import MOVES
from hybrid.native import ints, seeded_generator
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.tour.engine import steps
from hybrid.tour.engine.schedule import Goal
from hybrid.tour.engine.state import State
from hybrid.tour.params import LOCAL_SEARCH as PARAMS
from hybrid.tour.relax import caps_moves
from hybrid.tour.schedules import new_schedule, owners_in, set_goal, set_owners, value_in


class LocalSearch:
    """Looks for a solution that is one better than the stage's best, again and again."""

    def __init__(self, tour: IndexedTour, seed: int) -> None:
        self._tour, self._schedule = tour, new_schedule(tour)
        items, unit = len(self._schedule.start) + 1, int(np.gcd.reduce(tour.minutes))
        self._hot = max(PARAMS.temperatures[0], unit * PARAMS.coarse_temperatures[0])
        self._cold = max(PARAMS.temperatures[1], unit * PARAMS.coarse_temperatures[1])
        self._state = state = State(schedule=self._schedule, goal=Goal(), rng=seeded_generator(seed), room=ints(4))
        state.flatness = round(PARAMS.flatness * self._hot).bit_length()
        state.open_weight, state.move_weight = ints(len(tour), 1), ints(len(tour), 1)
        state.members, state.ejected, state.chain_first, state.chain_stop = ints(4 * items).reshape(4, -1)
        state.chain_minutes, state.chain_early_minutes, state.chain_moves = ints(3 * items).reshape(3, -1)

    def start(self, stage: Stage) -> None:
        """Start from the nearest plan known, or else from the previous assignments, and add what fits."""
        tour, state = self._tour, self._state
        nearest = stage.best or stage.archive.best(["unassigned"], {})
        if nearest:
            set_owners(self._schedule, tour, tour.owners_of(nearest.plan))
        else:
            steps.restore_previous(state)
        set_goal(state.goal, stage.wanted)
        self._offer(stage)
        if stage.involves("unassigned") or not nearest:
            state.band_low = int(tour.minutes @ tour.place_counts - tour.target.sum()) // len(tour.people)
            steps.fill(state)
            self._offer(stage)

    def search(self, stage: Stage) -> Search:
        """Search without end, a slice at a time. Except for the equity, it goes on from others' better plans."""
        tour, state, seen = self._tour, self._state, stage.best
        state.minimises_moves = stage.objective == MOVES and not stage.is_capped("equity")
        state.caps_moves = caps_moves(stage)
        for turn in count():
            if stage.best and stage.best is not seen and stage.objective != "equity":
                set_owners(self._schedule, tour, tour.owners_of(stage.best.plan))
            set_goal(state.goal, stage.wanted)
            self._place_band(stage)
            state.temperature = self._hot * (self._cold / self._hot) ** (turn / PARAMS.slices_per_cooling % 1)
            state.shuffles = 0 if tour.tour.previous and turn < PARAMS.calm_slices else PARAMS.shuffles
            if steps.search(state, PARAMS.steps_per_slice):
                self._follow_up(stage)
            seen = stage.best
            yield None

    def _offer(self, stage: Stage) -> None:
        stage.offer(self._tour.plan(owners_in(self._schedule)))

    def _place_band(self, stage: Stage) -> None:
        """Lay the band where it leaves the least outside. To minimise the equity, it is narrower than the goal."""
        state, gaps = self._state, self._schedule.gap
        state.band_width = state.goal.equity
        if stage.objective == "equity":
            state.band_width = min(state.goal.equity, (stage.bound + state.goal.equity) // 2)
        ends = np.sort(np.concatenate([gaps, gaps - state.band_width]))
        state.band_low = int(ends[len(gaps) - 1] + ends[len(gaps)]) // 2

    def _follow_up(self, stage: Stage) -> None:
        """Lower the goal while gains come easily, and record only the last, since a plan is slow to build."""
        for _ in range(PARAMS.most_quick_gains):
            owners, reached = owners_in(self._schedule), value_in(self._schedule, stage.objective)
            setattr(self._state.goal, stage.objective, reached - 1)
            if reached <= stage.bound or not stage.remaining:
                break
            if not steps.search(self._state, PARAMS.steps_per_slice // 4):
                break
        stage.offer(self._tour.plan(owners))
