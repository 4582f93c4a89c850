"""A plan in the compiled search's memory, as Python sees it: load one, construct one, tidy it, and read it back."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from formulations.shop.data.schedule import Schedule
from formulations.shop.plan import ShopPlan
from hybrid.native import Ints, ints
from hybrid.shop.heuristics.ruin_recreate import annealing, loading, state, tidying
from hybrid.shop.heuristics.ruin_recreate.allocation import Layout, allocate
from hybrid.shop.heuristics.ruin_recreate.loading import Rows
from hybrid.shop.heuristics.ruin_recreate.state import LIBRARY, NEVER, NONE
from hybrid.shop.params import RuinRecreateParams

Entry = TypeVar("Entry", bound=Callable[..., Any])

_OPERATIONS_PER_SLICE = 500


class PlanEditor:
    """The network must have room. Until the library is compiled, its functions run as plain Python."""

    def __init__(self, shop: IndexedShop, network: Network, seed: int = 0) -> None:
        self.shop, self.network = shop, network
        self._layout = Layout(shop, network)
        self.search = allocate(self._layout, seed)
        self._empty = self.search.trail.memory.copy()
        self._is_compiled = LIBRARY.is_built
        self._params: RuinRecreateParams | None = None
        paid = np.sort(self.search.crew.cost[self.search.crew.cost > 0])
        duration, pay = self.search.typical_duration, paid[len(paid) // 2] if len(paid) else 1
        self.search.unit[[state.MAKESPAN, state.TARDINESS, state.COST]] = duration, duration, pay

    def _entry(self, entry: Entry) -> Entry:
        return entry if self._is_compiled else cast(Entry, entry.__wrapped__)  # type: ignore[attr-defined]

    def tune(self, params: RuinRecreateParams) -> None:
        """Take the parameters that the compiled code reads."""
        if params is self._params:
            return
        self._params = params
        for name in state.Tuning.layout:
            setattr(self.search.tuning, name, getattr(params, name))
        self.search.placer.lookback = params.setup_lookback

    def _clear(self, people: Ints) -> bool:
        """Empty the plan but for these people and the recorded past. False if that cannot be staffed."""
        search, layout, recorded = self.search, self._layout, self.network.recorded
        search.trail.memory[:] = self._empty
        search.best_totals[:] = NEVER
        self._entry(loading.load_people)(search, Rows(words=layout.by_slot(people)), False)
        needs = np.arange(len(recorded)) + layout.first_need[-1]
        return self._entry(loading.load_recorded)(search, Rows(words=np.column_stack([needs, recorded[:, [5, 3, 4]]])))

    def load(self, plan: ShopPlan) -> bool:
        """Take a valid plan. False if it does not lie within the network's windows."""
        schedule, windows = self.shop.schedule_of(plan), self.network.windows
        if not (windows.usable[schedule.mode] & (schedule.end <= windows.latest_end)).all():
            return False
        self._clear(self.shop.people_of(plan))  # a valid plan covers the past
        setup_start = schedule.start.copy()
        np.minimum.at(setup_start, schedule.setups[:, 0], schedule.setups[:, 1])
        columns = [np.arange(len(setup_start)), self._layout.mode_number[schedule.mode], schedule.start, schedule.end]
        operations = np.column_stack([*columns, setup_start])[np.argsort(schedule.start, kind="stable")]
        pieces = np.concatenate([schedule.pieces, schedule.setups])
        pieces[:, 0] = 2 * pieces[:, 0] + (np.arange(len(pieces)) >= len(schedule.pieces))
        self._entry(loading.load_schedule)(self.search, Rows(words=operations), Rows(words=pieces))
        self.take_stock()
        return True

    def construct(self, keys: Ints) -> Iterator[None]:
        """Place the operations by rising key, yielding between slices. Those that do not fit stay out."""
        search = self.search
        search.first_key[:] = keys
        while self._clear(self.shop.crew.pinned):
            if search.weight[state.MOVES]:
                self._entry(loading.load_people)(search, Rows(words=search.crew.previous), True)
            self._entry(annealing.begin_construction)(search)
            for first in range(0, len(keys), _OPERATIONS_PER_SLICE):
                self._entry(annealing.construct)(search, first, first + _OPERATIONS_PER_SLICE)
                if search.trail.overflowed:
                    break
                yield
            if not self._grow_trail():
                self.take_stock()
                return

    def anneal(self, work: int) -> None:
        """Iterate for about this much work. A unit is the pricing of one piece."""
        self._entry(annealing.anneal)(self.search, self.search.work + work)
        if self._grow_trail():
            self.restore_best()

    def shift_left(self) -> None:
        """Move operations earlier until none can go, with the machines and the people as they are."""
        search = self.search
        while self._entry(tidying.shift_left)(search) or search.trail.overflowed:
            if self._grow_trail():
                self.restore_best()
        search.best_totals[:] = NEVER
        self.take_stock()

    def _grow_trail(self) -> bool:
        """Enlarge the trail if it has overflowed, which leaves the plan spoilt."""
        trail = self.search.trail
        if not trail.overflowed:
            return False
        trail.word, trail.old = ints(4 * len(trail.word)), ints(4 * len(trail.word))
        trail.size = trail.overflowed = 0
        return True

    def take_stock(self) -> None:
        """Call it after changing the search's target."""
        self._entry(annealing.take_stock)(self.search)

    def restore_best(self) -> None:
        """Go back to the best plan so far."""
        self.search.trail.memory[:] = self.search.best_memory
        self.take_stock()

    @property
    def has_plan(self) -> bool:
        """Whether the best plan so far has every operation."""
        return not self.search.best_totals[state.UNPLACED]

    def _best(self, array: Ints) -> Ints:
        return self.search.best_memory[array[-1] : array[-1] + len(array) - 1].copy()

    def best_schedule(self) -> Schedule:
        """Only if there is a whole plan."""
        plan = self.search.plan
        columns = (plan.piece_owner, plan.piece_start, plan.piece_end, plan.piece_shift)
        rows = np.column_stack([self._best(column) for column in columns])
        rows = rows[rows[:, 0] != NONE]
        rows = rows[np.lexsort([rows[:, 1], rows[:, 0]])]
        part = rows[:, 0] & 1
        rows[:, 0] >>= 1
        mode = self._layout.modes[self._best(plan.mode)]
        start, end = self._best(plan.start), self._best(plan.end)
        return Schedule(mode, start, end, rows[part == state.OPERATION], rows[part == state.SETUP])

    def best_people(self) -> Ints:
        """By team, activity and shift."""
        return self._layout.spread(self._best(self.search.plan.people))

    def best_plan(self) -> ShopPlan:
        """Only if there is a whole plan."""
        return self.shop.plan_of(self.best_schedule(), self.best_people())
