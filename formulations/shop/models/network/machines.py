"""The order of the operations on each machine, and the set-ups between them.

An order literal says that two operations are on one machine, whichever that is, and that the first comes first. So
what is learnt about a pair holds on every machine that they share.
"""

from collections import defaultdict
from itertools import combinations

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, Setups
from formulations.modelling.literals import FALSE, TRUE, negated, on
from formulations.shop.data.network import Network
from formulations.shop.models.network.operations import Operation, setup_times
from relaxations.lp import Ints


class MachineOrders:
    """Adds a literal for each order that two operations of a machine can take."""

    def __init__(self, model: ConstraintModel, network: Network, operations: list[Operation]) -> None:
        self._model, self._network, self._operations = model, network, operations
        self._earliest_end = network.windows.earliest_end.tolist()
        self._latest_start = network.windows.latest_start.tolist()
        self._ancestors = _ancestors(network)
        self._leads = set(network.lead.tolist())
        self._on: list[dict[int, int]] = [{} for _ in operations]  # by operation and machine: it occupies that machine
        self.earlier: dict[tuple[int, int], int] = {}  # by pair of operations, the literal for that order
        self.booleans: list[tuple[int, int, int]] = []  # a Boolean, and the operations that it puts first and second
        shared: dict[tuple[int, int], list[int]] = defaultdict(list)
        for machine, modes in enumerate(network.on_machine):
            mine = network.modes.operation[modes].tolist()
            for index, mode in zip(mine, modes.tolist(), strict=True):
                self._on[index][machine] = operations[index].chosen[mode]
            for pair in combinations(mine, 2):
                shared[pair].append(machine)
        for (one, other), machines in shared.items():
            if not (self._keeps_apart(one, other) or self._keeps_apart(other, one)):
                self._add_pair(one, other, machines)
        self._add_setups()

    def _keeps_apart(self, first: int, second: int) -> bool:
        """Whether the precedences or the windows already order two operations. Set-ups need a literal all the same."""
        if self._network.setups or second in self._leads:
            return False
        windows = self._network.windows
        return bool(self._ancestors[second] >> first & 1 or windows.latest_end[first] <= windows.earliest_start[second])

    def _can_precede(self, first: int, second: int) -> bool:
        in_time = self._earliest_end[first] <= self._latest_start[second]
        return in_time and not self._ancestors[first] >> second & 1 and second not in self._leads

    def _add_pair(self, one: int, other: int, machines: list[int]) -> None:
        model, here, there = self._model, self._on[one], self._on[other]
        orders = [pair for pair in ((one, other), (other, one)) if self._can_precede(*pair)]
        if here[machines[0]] == there[machines[0]] == TRUE:
            if not orders:
                model.any_of(FALSE)
            literal = self._new_order(*orders[0]) if len(orders) == 2 else TRUE
            for pair, guard in zip(orders, (literal, negated(literal)), strict=False):
                self._precede(*pair, guard)
            return
        literals = [self._new_order(*pair) for pair in orders]
        for pair, literal in zip(orders, literals, strict=True):
            self._precede(*pair, literal)
            for mine in (here, there):
                model.any_of(negated(literal), *(mine[machine] for machine in machines))
            for machine in machines if len(machines) > 1 else ():
                model.any_of(negated(literal), negated(here[machine]), there[machine])
                model.any_of(negated(literal), here[machine], negated(there[machine]))
        if len(literals) == 2:
            model.any_of(*map(negated, literals))
        for machine in machines:
            model.any_of(negated(here[machine]), negated(there[machine]), *literals)

    def _new_order(self, first: int, second: int) -> int:
        boolean = self._model.boolean()
        self.booleans.append((boolean, first, second))
        return on(boolean)

    def _precede(self, first: int, second: int, guard: int) -> None:
        end, offset = self._operations[first].finish
        self._model.precede(end, self._operations[second].setup_start, offset, guard)
        self.earlier[first, second] = guard

    def _add_setups(self) -> None:
        network, delays = self._network, dict[tuple[int, int], int]()
        if not network.setups:
            return
        for machine, modes in enumerate(network.on_machine):
            mine = network.modes.operation[modes]
            times, indices = setup_times(network.setups, machine, mine, modes), mine.tolist()
            least = _least_delays(times[:-1], network.modes.duration[modes]).tolist()
            for first, row in zip(indices, least, strict=True):
                for second, delay in zip(indices, row, strict=True):
                    delays[first, second] = min(delay, delays.get((first, second), delay))
            if times.any():
                earlier = np.array([[self.earlier.get((i, j), FALSE) for j in indices] for i in indices], np.int64)
                lengths = [self._operations[index].setup_length for index in indices]
                self._model.setups.append(Setups([self._on[i][machine] for i in indices], lengths, earlier, times))
        for (first, second), guard in self.earlier.items():
            if delays[first, second]:
                end, offset = self._operations[first].finish
                self._model.precede(end, self._operations[second].start, offset + delays[first, second], guard)


def _least_delays(setups: Ints, durations: Ints) -> Ints:
    """The least time from one operation's end to another's start. The quickest way may lead through others."""
    delays = setups.copy()
    if delays.max(initial=0) > durations.min(initial=0):
        for through, duration in enumerate(durations.tolist()):
            np.minimum(delays, delays[:, through, None] + duration + delays[through], out=delays)
    return delays


def _ancestors(network: Network) -> list[int]:
    """By operation, a bit for each that must precede it."""
    ancestors = [0] * len(network)
    for index in network.order.tolist():
        for before, _ in network.predecessors[index]:
            ancestors[index] |= ancestors[before] | 1 << before
    return ancestors
