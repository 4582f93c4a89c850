"""A network's work by group of machines and window of shifts, for the work-content LP."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from formulations.modelling.relaxation import Label
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from formulations.shop.data.schedule import demand_of_work
from formulations.shop.data.timeline import OpenTime
from formulations.shop.models.integrated import works_labels
from relaxations.lp import Ints
from relaxations.work_content import Group, Stations, WorkContentLp

_MOST_WINDOW_EDGES = 64
_MOST_GROUPS = 40  # of one activity
_OPERATIONS_AT_ONCE = 256


class WorkContent:
    """The network must have room."""

    def __init__(self, shop: IndexedShop, network: Network) -> None:
        self._shop, self._network = shop, network
        modes, windows = network.modes, network.windows
        needs = modes.needs[windows.usable[modes.needs[:, 0]]]
        self._least_need: dict[tuple[int, int], int] = {}  # by station, which is an activity and a machine
        needing: dict[tuple[int, int], set[int]] = defaultdict(set)  # by activity and operation, the machines
        for mode, activity, need in needs.tolist():
            station = activity, modes.machine.item(mode)
            self._least_need[station] = min(need, self._least_need.get(station, need))
            needing[activity, modes.operation.item(mode)].add(station[1])
        self._numbers = {station: number for number, station in enumerate(self._least_need)}
        self._users = np.bincount([self._numbers[a, m] for (a, _), ms in needing.items() for m in ms] or [0])
        mode_counts = np.bincount(modes.operation[windows.usable])
        # By activity and set of machines, the operations that need the activity whichever of them they choose.
        self._confined: dict[int, dict[frozenset[int], list[int]]] = defaultdict(lambda: defaultdict(list))
        for (activity, operation), machines in needing.items():
            if len(machines) == mode_counts[operation]:
                self._confined[activity][frozenset(machines)].append(operation)
        shortest = np.where(windows.usable, modes.duration, network.horizon)
        self._duration = np.minimum.reduceat(shortest, network.first_mode[:-1])
        # Times are counted in the whole shop's open time, of which no machine has more.
        clock = shop.shop.timeline.open_time(None)
        self._shift_time = self._by_shift(clock.between(0, network.horizon))
        self._edges = np.concatenate([[0], np.cumsum(self._shift_time)])
        self._opens = np.array([clock.open_until(time) for time in windows.earliest_start.tolist()])
        self._closes = np.array([clock.open_until(time) for time in windows.latest_end.tolist()])

    def lp(self) -> WorkContentLp:
        """The LP, before any window's row is added."""
        network = self._network
        activity, machine = np.array(list(self._least_need), np.int64).reshape(-1, 2).T
        by_shift = {open_time: self._by_shift(open_time) for open_time in set(network.open_time)}
        open_time = np.array([by_shift[network.open_time[each]] for each in machine]).reshape(-1, network.shift_count)
        need = np.array(list(self._least_need.values()), np.int64)
        stations = Stations(activity, need, network.pooled[activity], open_time.astype(np.int64))
        least_heads = demand_of_work(network, network.recorded)
        return WorkContentLp(self._shop.crew, stations, list(self._groups()), self._shift_time, least_heads)

    def labels(self, relaxation: WorkContentLp) -> dict[int, Label]:
        """By column of that LP, what it stands for."""
        shop = self._shop
        names = works_labels(shop, self._network.shift_count, relaxation.works)
        for activity, columns in zip(shop.activities, relaxation.heads.tolist(), strict=True):
            names |= {column: ("demand", activity, shift) for shift, column in enumerate(columns)}
        for (activity_number, machine), columns in zip(self._least_need, relaxation.staffed.tolist(), strict=True):
            place = shop.machines[machine], shop.activities[activity_number]
            names |= {column: ("staffed", *place, shift) for shift, column in enumerate(columns)}
        return names

    def _by_shift(self, open_time: OpenTime) -> Ints:
        start, end, shift = np.array(open_time.stretches, np.int64).reshape(-1, 3).T
        time = np.zeros(self._network.shift_count, np.int64)
        np.add.at(time, shift, end - start)
        return time

    def _groups(self) -> Iterator[Group]:
        """The sets of machines that the most operations are confined to, and all of an activity's together."""
        for activity, confined in self._confined.items():
            usual = sorted(confined, key=lambda machines: -len(confined[machines]))[:_MOST_GROUPS]
            for machines in dict.fromkeys([*usual, frozenset().union(*confined)]):
                mine = np.array([each for inner, members in confined.items() if inner <= machines for each in members])
                firsts = _thinned(np.append(0, np.searchsorted(self._edges, self._opens[mine], side="right") - 1))
                ends = _thinned(np.searchsorted(self._edges, self._closes[mine]))
                work = self._work(mine, firsts, ends) + self._setups(activity, machines, mine, firsts, ends)
                yield Group(
                    np.array([self._numbers[activity, machine] for machine in sorted(machines)]), firsts, ends, work
                )

    def _work(self, operations: Ints, firsts: Ints, ends: Ints) -> Ints:
        """What is left of the operations when all the open time before and after each window is used."""
        work = np.zeros((len(firsts), len(ends)), np.int64)
        for first in range(0, len(operations), _OPERATIONS_AT_ONCE):
            some = operations[first : first + _OPERATIONS_AT_ONCE]
            before = np.maximum(0, self._edges[firsts, None] - self._opens[some])
            after = np.maximum(0, self._closes[some] - self._edges[ends, None])
            work += np.maximum(0, self._duration[some] - before[:, None, :] - after[None, :, :]).sum(axis=2)
        return work

    def _setups(self, activity: int, machines: frozenset[int], operations: Ints, firsts: Ints, ends: Ints) -> Ints:
        """Each family with an operation inside a window is set up in it, but for one family on each machine."""
        network, setups = self._network, self._network.setups
        total = np.zeros((len(firsts), len(ends)), np.int64)
        # A set-up takes the people of the operation that follows, so all on these machines must need the activity.
        users = [(self._users[self._numbers[activity, machine]], network.on_machine[machine]) for machine in machines]
        if setups is None or any(count < len(modes) for count, modes in users):
            return total
        shortest = np.full(len(operations), network.horizon)
        for machine in machines:
            present = network.modes.operation[network.on_machine[machine]]
            classes = np.flatnonzero(np.bincount(setups.family_class[present]))
            changes = setups.change[machine][classes].copy()
            changes[classes > 0, classes[classes > 0]] = network.horizon  # a named class is one family
            shortest = np.minimum(shortest, changes.min(axis=0)[setups.family_class[operations]])
        shortest[shortest >= network.horizon] = 0
        order = np.argsort(setups.family[operations], kind="stable")
        families = np.flatnonzero(np.diff(setups.family[operations][order], prepend=-1))
        ending = self._closes[operations[order]] <= self._edges[ends, None]
        for row, first in enumerate(firsts):
            inside = ending & (self._opens[operations[order]] >= self._edges[first])
            total[row] = np.logical_or.reduceat(inside, families, axis=1) @ shortest[order][families]
        return np.maximum(0, total - len(machines) * shortest.max())


def _thinned(edges: Ints) -> Ints:
    """The distinct edges, or an even sample of them that keeps the outermost."""
    distinct = np.flatnonzero(np.bincount(edges))
    return distinct[np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_WINDOW_EDGES)).round().astype(np.int64)]
