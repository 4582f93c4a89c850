"""A plan in one pass: take the operations in turn, and hire the cheapest people who are free."""

from bisect import bisect_left, insort
from collections import Counter

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.plan import ShopPlan
from relaxations.lp import Ints
from relaxations.timetable import UNAVAILABLE


def dispatch(shop: IndexedShop, wished: Ints, order: Ints | None = None) -> ShopPlan | None:
    """Start each operation at its wished time, or as soon after as its job, its machine and the crew allow.

    They go by `order`, which must not fall along a job, or else by those times. None if one cannot be placed.
    """
    job_shop, dispatcher = shop.job_shop, _Dispatcher(shop)
    fixed = job_shop.earliest == job_shop.latest
    starts = np.clip(wished, job_shop.earliest, job_shop.latest)
    follows = set((job_shop.chained + 1).tolist())
    for i in np.lexsort([wished if order is None else order, ~fixed]).tolist():
        ready = starts[i - 1] + job_shop.duration[i - 1] if i in follows and not fixed[i] else 0
        start = dispatcher.place(i, int(max(starts[i], ready)))
        if start is None:
            return None
        starts[i] = start
    return shop.plan(starts, dispatcher.people)


class _Dispatcher:
    def __init__(self, shop: IndexedShop) -> None:
        self._job_shop, self._levels, self._crew = shop.job_shop, shop.levels, shop.crew
        self.people = shop.crew.pinned.copy()
        self._working = self.people.sum(axis=1)
        self._spare = self.people.sum(axis=0)  # by activity and shift: paid for, and at no demand level yet
        self._busy = {machine: shop.job_shop.stops(machine) for machine in shop.job_shop.on_machine}
        self._staffed: set[tuple[int, int]] = set()

    def place(self, operation: int, start: int) -> int | None:
        duration, latest = int(self._job_shop.duration[operation]), int(self._job_shop.latest[operation])
        if not duration:
            return start if start <= latest else None
        busy = self._busy[int(self._job_shop.machine[operation])]
        while start <= latest:
            before_end = bisect_left(busy, (start + duration,))
            if before_end and busy[before_end - 1][1] > start:
                start = busy[before_end - 1][1]
            elif (short := self._staff(operation, start, start + duration)) is not None:
                start = (short + 1) * self._levels.shift_length
            else:
                insort(busy, (start, start + duration))
                return start
        return None

    def _staff(self, operation: int, start: int, end: int) -> int | None:
        """Hire for all its shifts; or hire nobody, and return a shift that is short of people."""
        length, hired = self._levels.shift_length, list[tuple[int, int, int]]()
        levels, shifts = self._levels.by_operation.get(operation, ()), range(start // length, (end - 1) // length + 1)
        missing = [(level, shift) for shift in shifts for level in levels if (level, shift) not in self._staffed]
        wanted: Counter[tuple[int, int]] = Counter()
        for level, shift in missing:
            wanted[self._levels.activity[level], shift] += self._levels.people[level]
        for (activity, shift), people in wanted.items():
            while self._spare[activity, shift] < people:
                if (team := self._cheapest_free(activity, shift)) is None:
                    for slot in hired:
                        self._assign(*slot, -1)
                    return shift
                hired.append((team, activity, shift))
                self._assign(team, activity, shift, 1)
        for cell, people in wanted.items():
            self._spare[cell] -= people
        self._staffed.update(missing)
        return None

    def _assign(self, team: int, activity: int, shift: int, count: int) -> None:
        self.people[team, activity, shift] += count
        self._working[team, shift] += count
        self._spare[activity, shift] += count

    def _cheapest_free(self, activity: int, shift: int) -> int | None:
        costs = self._crew.costs[:, activity, shift]
        teams = np.flatnonzero(costs != UNAVAILABLE)
        for team in teams[np.argsort(costs[teams], kind="stable")].tolist():
            if all(self._has_room(team, shift, *limit) for limit in self._crew.binding_limits):
                return int(team)
        return None

    def _has_room(self, team: int, shift: int, window: int, most: int) -> bool:
        first = max(0, shift - window + 1)
        nearby, capacity = self._working[team, first : shift + window].tolist(), most * int(self._crew.size[team])
        return all(sum(nearby[at : at + window]) < capacity for at in range(shift - first + 1))
