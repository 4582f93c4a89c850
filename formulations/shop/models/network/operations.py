"""Each operation's variables: its start and end, its mode and its set-up."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, Task
from formulations.modelling.literals import TRUE, ZERO, at_least, at_most, negated, off, on
from formulations.shop.data.network import Network
from formulations.shop.data.setups import Setups
from relaxations.lp import Ints


@dataclass
class Operation:
    """The variables of one operation. Its end may lie after its last work, which only holds the machine longer."""

    start: int
    end: int | None  # None if it is always the start plus `shortest`
    shortest: int  # the duration of its quickest mode
    longer: int  # by how much the chosen mode is longer than that
    chosen: dict[int, int]  # by usable mode, a literal
    setup_start: int  # the operation's own start if it can have no set-up
    setup_end: int
    setup_length: int = ZERO

    @property
    def finish(self) -> tuple[int, int]:
        """Its end, as a variable and a constant to add."""
        return Task(self.start, self.shortest, self.end).finish

    @property
    def has_setup(self) -> bool:
        return self.setup_length != ZERO

    def tasks(self, duration: int, present: int = TRUE, extra: int = ZERO, size: int = 1) -> list[Task]:
        """The operation, and its set-up if it can have one, as tasks of a resource."""
        tasks = [Task(self.start, duration, self.end, present, extra, size)]
        if self.has_setup:
            tasks.append(Task(self.setup_start, 0, self.setup_end, present, self.setup_length, size))
        return tasks


def add_operations(model: ConstraintModel, network: Network) -> list[Operation]:
    """Add every operation, and the precedences between them."""
    longest_setups = _longest_setups(network)
    operations = [_add_operation(model, network, index) for index in range(len(network))]
    for operation, longest in zip(operations, longest_setups, strict=True):
        if longest:
            _add_setup(model, network, operation, longest)
    for before, after, delay in network.arcs.tolist():
        end, offset = operations[before].finish
        model.precede(end, operations[after].start, offset + delay)
    return operations


def _add_operation(model: ConstraintModel, network: Network, index: int) -> Operation:
    windows, modes = network.windows, network.modes_of(index)
    durations = {mode: network.modes.duration.item(mode) for mode in modes}
    shortest, longest = min(durations.values()), max(durations.values())
    start = model.integer(windows.earliest_start.item(index), windows.latest_start.item(index))
    chosen = dict(zip(modes, _one_of(model, len(modes)), strict=True))
    operation = Operation(start, None, shortest, ZERO, chosen, start, start)
    if shortest == longest and not (network.pausable[index] and longest):
        model.any_of(at_most(start, windows.latest_end.item(index) - shortest))
        return operation
    end = operation.end = model.integer(windows.earliest_end.item(index), windows.latest_end.item(index))
    model.precede(start, end, shortest)
    if shortest < longest:
        operation.longer = model.integer(0, longest - shortest)
    for duration in sorted(set(durations.values()) - {shortest}):
        so_long = at_least(operation.longer, duration - shortest)
        model.precede(start, end, duration, so_long)
        model.any_of(so_long, *(chosen[mode] for mode in modes if durations[mode] < duration))
        for mode in modes:
            if durations[mode] == duration:
                model.any_of(negated(chosen[mode]), so_long)
    return operation


def _one_of(model: ConstraintModel, count: int) -> list[int]:
    """Literals of which exactly one holds."""
    if count == 1:
        return [TRUE]
    if count == 2:
        first = model.boolean()
        return [on(first), off(first)]
    literals = [on(model.boolean()) for _ in range(count)]
    model.any_of(*literals)
    for one, other in combinations(literals, 2):
        model.any_of(negated(one), negated(other))
    return literals


def setup_times(setups: Setups, machine: int, operations: Ints, modes: Ints) -> Ints:
    """The set-ups between these operations of a machine, and in a last row those of each as its first."""
    between = setups.matrix(machine, operations)
    np.fill_diagonal(between, 0)
    return np.vstack([between, setups.first[modes]])


def _longest_setups(network: Network) -> list[int]:
    """By operation."""
    longest = [0] * len(network)
    if network.setups:
        for machine, modes in enumerate(network.on_machine):
            mine = network.modes.operation[modes]
            times = setup_times(network.setups, machine, mine, modes)
            for index, time in zip(mine.tolist(), times.max(axis=0).tolist(), strict=True):
                longest[index] = max(longest[index], time)
    return longest


def _add_setup(model: ConstraintModel, network: Network, operation: Operation, longest: int) -> None:
    """A set-up has an end of its own only where people of a pool could be busy elsewhere after it."""
    latest = model.bounds(operation.start)[1]
    operation.setup_start = model.integer(0, latest)
    operation.setup_length = model.integer(0, longest)
    if any(network.pooled[activity] for mode in operation.chosen for activity, _ in network.modes.needs_of(mode)):
        operation.setup_end = model.integer(0, latest)
        model.precede(operation.setup_end, operation.start, 0)
    model.precede(operation.setup_start, operation.setup_end, 0)
