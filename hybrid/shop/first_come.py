"""A plan in one pass, in plain Python: operations go in the order in which they become ready.

It needs no solver and no compiled code, so `cp-sat` can start from it, and a generated shop is the same everywhere.
"""

import heapq
from collections import Counter

import numpy as np

from formulations.shop import rules
from formulations.shop.amounts import PERSON
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import NONE
from formulations.shop.data.schedule import Schedule
from formulations.shop.data.timeline import FOREVER, Interval
from formulations.shop.plan import ShopPlan
from relaxations.timetable import UNAVAILABLE


def first_come_plan(shop: IndexedShop) -> ShopPlan | None:
    """A valid plan, or None if the rule runs into a pin, a deadline or the horizon."""
    network = shop.network
    if not network.has_room:
        return None
    floor = _Floor(shop)
    ready = network.windows.earliest_start.tolist()
    latest = network.windows.latest_start.tolist()
    leads = set(network.lead.tolist())
    waiting = Counter(network.arcs[:, 1].tolist())
    queue = sorted((i not in leads, ready[i], latest[i], i) for i in range(len(network)) if not waiting[i])
    while queue:
        *_, operation = heapq.heappop(queue)
        end = floor.place(operation, ready[operation])
        if end > network.windows.latest_end[operation]:
            return None
        for after, delay in network.successors[operation]:
            ready[after] = max(ready[after], end + delay)
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(queue, (after not in leads, ready[after], latest[after], after))
    plan = shop.plan_of(floor.schedule(), floor.staffing.people)
    return None if rules.violations(shop.shop, plan) else plan


class _Staffing:
    """Hires the cheapest people who are free. It staffs a pool by machine too, which is more than enough."""

    def __init__(self, shop: IndexedShop) -> None:
        self._crew = shop.crew
        self.people = np.zeros_like(shop.crew.pinned)
        self._first_run, self._runs = shop.crew.runs.by_shift(shop.crew.shift_count)
        self._room = shop.crew.size[:, None] * shop.crew.runs.most  # by team and run of shifts
        self._spare: Counter[tuple[int, int]] = Counter()  # by activity and shift, in hundredths of a person
        self._staffed: Counter[tuple[int, int, int]] = Counter()  # likewise, by machine, activity and shift
        self._exhausted: set[tuple[int, int]] = set()  # activities and shifts for which nobody is left
        for team, activity, shift in np.argwhere(shop.crew.pinned).tolist():
            self._assign(team, activity, shift)

    def staff(self, machine: int, needs: list[tuple[int, int]], shift: int) -> bool:
        """Give a machine these people in a shift, if they can be found."""
        missing = [(activity, max(0, need - self._staffed[machine, activity, shift])) for activity, need in needs]
        for activity, more in missing:
            while self._spare[activity, shift] < more:
                if (activity, shift) in self._exhausted or not self._hire(activity, shift):
                    self._exhausted.add((activity, shift))
                    return False
        for activity, more in missing:
            self._spare[activity, shift] -= more
            self._staffed[machine, activity, shift] += more
        return True

    def _runs_with(self, shift: int) -> list[int]:
        runs: list[int] = self._runs[self._first_run[shift] : self._first_run[shift + 1]].tolist()
        return runs

    def _hire(self, activity: int, shift: int) -> bool:
        costs = self._crew.costs[:, activity, shift]
        free = np.flatnonzero((costs != UNAVAILABLE) & (self._room[:, self._runs_with(shift)] > 0).all(axis=1))
        if len(free):
            self._assign(free.item(np.argmin(costs[free])), activity, shift)
        return bool(len(free))

    def _assign(self, team: int, activity: int, shift: int) -> None:
        self.people[team, activity, shift] += 1
        self._room[team, self._runs_with(shift)] -= 1
        self._spare[activity, shift] += PERSON


class _Floor:
    """The machines' queues, as they grow at their ends."""

    def __init__(self, shop: IndexedShop) -> None:
        self._network = network = shop.network
        self.staffing = _Staffing(shop)
        self._free = [0] * len(network.open_time)
        self._last = [NONE] * len(network.open_time)
        self._modes = [NONE] * len(network)
        self._starts = [0] * len(network)
        self._pieces: list[list[Interval]] = [[]] * len(network)
        self._setups: list[list[Interval]] = [[]] * len(network)
        for machine, activity, need, _, _, shift in network.recorded.tolist():
            self.staffing.staff(machine, [(activity, need)], shift)

    def schedule(self) -> Schedule:
        return Schedule.of(self._network, self._modes, self._starts, self._pieces, self._setups)

    def place(self, operation: int, ready: int) -> int:
        """Put an operation last on the machine that promises the first end. Return its end, or FOREVER."""
        network, modes = self._network, self._network.modes
        mode = min(
            network.modes_of(operation),
            key=lambda mode: max(ready, self._free[modes.machine[mode]]) + modes.duration[mode],
        )
        self._modes[operation], self._starts[operation] = mode, ready
        machine, duration = modes.machine.item(mode), modes.duration.item(mode)
        if not duration:
            return ready
        setup = self._setup_time(operation, mode)
        since = self._free[machine] if network.resumed[operation] else max(self._free[machine], ready - setup)
        self._setups[operation] = self._pausable_work(mode, since, setup)
        ready = max(ready, self._setups[operation][-1][1] if setup else since)
        work = self._pausable_work if network.pausable[operation] else self._unbroken_work
        self._pieces[operation] = work(mode, ready, duration)
        self._free[machine], self._last[machine] = self._pieces[operation][-1][1], operation
        return self._free[machine]

    def _setup_time(self, operation: int, mode: int) -> int:
        setups, machine = self._network.setups, self._network.modes.machine.item(mode)
        if setups is None:
            return 0
        before = self._last[machine]
        return setups.first.item(mode) if before == NONE else setups.between(machine, before, operation)

    def _pausable_work(self, mode: int, ready: int, length: int) -> list[Interval]:
        machine, needs = self._network.modes.machine.item(mode), self._network.modes.needs_of(mode)
        open_time, pieces = self._network.open_time[machine], list[Interval]()
        for number in open_time.overlapping(ready, FOREVER):
            opens, closes, shift = open_time.stretches[number]
            if not length:
                break
            if self.staffing.staff(machine, needs, shift):
                start = max(ready, opens)
                pieces.append((start, min(closes, start + length)))
                length -= pieces[-1][1] - start
        return [(FOREVER, FOREVER)] if length else pieces

    def _unbroken_work(self, mode: int, ready: int, length: int) -> list[Interval]:
        machine, needs = self._network.modes.machine.item(mode), self._network.modes.needs_of(mode)
        open_time = self._network.open_time[machine]
        while True:
            start, end = open_time.earliest(ready, length, pausable=False)
            unstaffed = (
                part for part in open_time.parts(start, end) if not self.staffing.staff(machine, needs, part.shift)
            )
            short = next(unstaffed, None)
            if short is None:
                return [(start, end)]
            ready = open_time.stretches[open_time.overlapping(short.start, short.end).start].end
