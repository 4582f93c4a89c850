"""When the work is done, and the people that it takes in each shift.

Outside a pool, each need that a machine can have for an activity is a *demand level*, with a Boolean for each shift.
Work is done only in shifts in which its levels are staffed, and the levels of all machines add up, rounded up, to the
activity's head count. In a pool, the head count is the capacity of a cumulative constraint.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, Cumulative, Pausable, PausableMode, Stretch, Task
from formulations.modelling.literals import FALSE, TRUE, ZERO, at_least, at_most, negated, off, on, term_of, value_of
from formulations.shop.amounts import PERSON
from formulations.shop.data import timeline
from formulations.shop.data.network import Network
from formulations.shop.models.network.operations import Operation
from relaxations.lp import Ints

Needs = tuple[tuple[int, int], ...]  # pairs of an activity and hundredths of a person


class Level(NamedTuple):
    """A demand level: a machine has at least this many hundredths of a person for an activity."""

    activity: int
    machine: int
    need: int


class Staffing:
    """Adds the open time of every operation and set-up, and the head counts that they call for.

    `able` is the most people that each activity can have in each shift.
    """

    def __init__(self, model: ConstraintModel, network: Network, operations: list[Operation], able: Ints) -> None:
        self._model, self._network, self._operations = model, network, operations
        self.always = model.integer(1, 1)
        self.most_needed = _most_needed(network)
        most = np.minimum(able, most_people(network)[:, None])
        self.demand = np.array([model.integer(0, top) for top in most.ravel().tolist()], np.int64).reshape(most.shape)
        self.levels: dict[Level, dict[int, int]] = defaultdict(dict)  # by shift, a Boolean
        self.stretches: dict[int, tuple[Stretch, ...]] = {}  # by mode, where its operation may be worked
        self.setup_stretches: dict[int, tuple[Stretch, ...]] = {}
        self.worked: list[
            tuple[int, int, bool, int]
        ] = []  # in a pool: a Boolean, operation, is set-up, stretch's start
        self._calendars: dict[tuple[int, Needs], tuple[Stretch, ...]] = {}
        self._conjunctions: dict[tuple[int, ...], int] = {}
        self._pools: dict[tuple[int, int], list[tuple[Task, tuple[int, int]]]] = defaultdict(list)
        for index in range(len(operations)):
            self._add_work(index)
        self._add_recorded()
        self._add_head_counts()
        self._add_pools()

    def calendar(self, mode: int) -> tuple[Stretch, ...]:
        """The stretches of a mode's machine, each with a variable that is positive if it has the mode's people."""
        machine, needs = self._network.modes.machine.item(mode), tuple(self._network.modes.needs_of(mode))
        if (machine, needs) not in self._calendars:
            self._calendars[machine, needs] = tuple(
                Stretch(start, end, self._all_of([self._has_people(machine, *need, shift) for need in needs]))
                for start, end, shift in self._open_time(machine)
            )
        return self._calendars[machine, needs]

    def require_start(self, index: int, time: int, guard: int) -> None:
        """If the guard holds, the operation starts at this time, and does not wait there before its first work."""
        operation = self._operations[index]
        self._model.any_of(negated(guard), at_least(operation.start, time))
        self._model.any_of(negated(guard), at_most(operation.start, time))
        for mode, chosen in operation.chosen.items():
            if self._network.pausable[index] and self._network.modes.duration[mode]:
                staffed = [on(staff) for start, end, staff in self.stretches[mode] if start <= time < end]
                self._model.any_of(negated(guard), negated(chosen), *staffed)

    def _open_time(self, machine: int) -> list[timeline.Stretch]:
        """The machine's stretches, up to the last that some operation can reach."""
        network = self._network
        last = network.windows.latest_end[network.modes.operation[network.on_machine[machine]]].max(initial=0)
        return [stretch for stretch in network.open_time[machine].stretches if stretch.start < last]

    def _has_people(self, machine: int, activity: int, need: int, shift: int) -> int:
        """A literal without which the machine cannot have this need in the shift."""
        demand = self.demand.item(activity, shift)
        if need > PERSON * self._model.bounds(demand)[1]:
            return FALSE
        if self._network.pooled[activity]:
            return at_least(demand, -(-need // PERSON))
        staffed = self.levels[Level(activity, machine, need)]
        if shift not in staffed:
            staffed[shift] = self._model.boolean()
        return on(staffed[shift])

    def _all_of(self, literals: list[int]) -> int:
        """A variable that is positive just when all the literals hold."""
        if not literals:
            return self.always
        if FALSE in literals:
            return ZERO
        if len(literals) == 1 and value_of(literals[0]) == 1:
            return term_of(literals[0])
        key = tuple(literals)
        if key not in self._conjunctions:
            conjunction = self._conjunctions[key] = self._model.boolean()
            self._model.any_of(on(conjunction), *map(negated, literals))
            for literal in literals:
                self._model.any_of(off(conjunction), literal)
        return self._conjunctions[key]

    def _add_work(self, index: int) -> None:
        network, operation = self._network, self._operations[index]
        opens, closes = network.windows.earliest_start.item(index), network.windows.latest_end.item(index)
        if network.pausable[index] and operation.end is not None:
            task = Task(operation.start, 0, operation.end)
            self.stretches |= self._add_pausable(index, task, opens, closes, is_setup=False)
        else:
            self._add_uninterrupted(index, opens, closes)
        latest_start = network.windows.latest_start.item(index)
        if operation.has_setup:
            task = Task(operation.setup_start, 0, operation.setup_end, extra=operation.setup_length)
            self.setup_stretches |= self._add_pausable(index, task, 0, latest_start, is_setup=True)
        if opens == latest_start:
            self.require_start(index, opens, TRUE)
        if network.resumed[index]:
            self._add_resumption(index)

    def _add_uninterrupted(self, index: int, opens: int, closes: int) -> None:
        """An operation that cannot pause lies before or after all closed time and each stretch that is off."""
        model, operation = self._model, self._operations[index]
        for mode, chosen in operation.chosen.items():
            duration = self._network.modes.duration.item(mode)
            if not duration:
                continue
            stretches = self.stretches[mode] = _within(self.calendar(mode), opens, closes)
            edges = [opens, *(time for stretch in stretches for time in stretch[:2]), closes]
            closed = [
                Stretch(start, end, ZERO) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end
            ]
            for start, end, staff in (*stretches, *closed):
                before, after = at_most(operation.start, start - duration), at_least(operation.start, end)
                model.any_of(negated(chosen), before, after, on(staff))
            model.any_of(negated(chosen), at_most(operation.start, closes - duration))
        for modes, present in self._alike_in_pools(operation):
            task = Task(operation.start, operation.shortest, operation.end, present)
            for stretch in self._reachable(modes[0], opens, closes):
                self._join_pools(modes[0], task, stretch)

    def _add_pausable(
        self, index: int, task: Task, opens: int, closes: int, *, is_setup: bool
    ) -> dict[int, tuple[Stretch, ...]]:
        """Add an operation that may pause, or a set-up. Return, by mode, the stretches that it may be worked in."""
        operation, durations = self._operations[index], self._network.modes.duration
        stretches = {mode: self.calendar(mode) if durations[mode] else () for mode in operation.chosen}
        for modes, present in self._alike_in_pools(operation):
            own = []
            for stretch in self._reachable(modes[0], opens, closes):
                worked = self._add_choice_of_stretch(task._replace(present=present), stretch, is_setup=is_setup)
                self.worked.append((worked, index, is_setup, stretch.start))
                self._join_pools(modes[0], task._replace(present=on(worked)), stretch)
                own.append(Stretch(stretch.start, stretch.end, worked))
            for mode in modes:
                staff_from = {stretch.start: stretch.staff for stretch in stretches[mode]}
                for start, _, worked in own:
                    staffed = on(staff_from.get(start, ZERO))
                    self._model.any_of(off(worked), negated(operation.chosen[mode]), staffed)
                stretches[mode] = tuple(own)
            for stretch, (_, _, worked) in zip(self._reachable(modes[0], opens, closes), own, strict=True):
                for activity, need in self._pooled_needs(modes[0]):
                    self._model.any_of(off(worked), self._has_people(0, activity, need, stretch.shift))
        ways = [
            PausableMode(chosen, 0 if is_setup else durations.item(mode), stretches[mode])
            for mode, chosen in operation.chosen.items()
        ]
        self._model.pausables.append(Pausable(task.start, task.finish[0], ways, task.extra))
        return stretches

    def _add_choice_of_stretch(self, task: Task, stretch: timeline.Stretch, *, is_setup: bool) -> int:
        """Pooled work may skip a staffed stretch while its people are busy, so it has a Boolean for each."""
        model, end = self._model, task.finish[0]
        worked = model.boolean()
        for condition in (task.present, at_most(task.start, stretch.end - 1), at_least(end, stretch.start + 1)):
            model.any_of(off(worked), condition)
        if is_setup:
            model.any_of(off(worked), on(task.extra))
            model.precede(task.start, end, 1, on(worked))
        else:
            unless = on(worked), negated(task.present)
            model.any_of(*unless, at_most(task.start, stretch.start - 1), at_least(task.start, stretch.end))
            model.any_of(*unless, at_most(end, stretch.start), at_least(end, stretch.end + 1))
        return worked

    def _reachable(self, mode: int, opens: int, closes: int) -> Sequence[timeline.Stretch]:
        open_time = self._network.open_time[self._network.modes.machine[mode]]
        numbers = open_time.overlapping(opens, closes)
        return open_time.stretches[numbers.start : numbers.stop]

    def _pooled_needs(self, mode: int) -> Needs:
        return tuple(need for need in self._network.modes.needs_of(mode) if self._network.pooled[need[0]])

    def _alike_in_pools(self, operation: Operation) -> Iterable[tuple[list[int], int]]:
        """The modes that need a pool, each with its literal; or all at once, if a pool cannot tell them apart."""
        network, modes = self._network, list(operation.chosen)
        looks = {(self._pooled_needs(mode), network.open_time[network.modes.machine[mode]]) for mode in modes}
        groups = [(modes, TRUE)] if len(looks) == 1 else [([mode], operation.chosen[mode]) for mode in modes]
        return [group for group in groups if self._pooled_needs(group[0][0])]

    def _join_pools(self, mode: int, task: Task, stretch: timeline.Stretch) -> None:
        for activity, need in self._pooled_needs(mode):
            self._pools[activity, stretch.shift].append((task._replace(size=need, extra=ZERO), stretch[:2]))

    def _add_resumption(self, index: int) -> None:
        """Work that has paused goes on at the start of a stretch."""
        operation, setups = self._operations[index], self._network.setups
        for mode in operation.chosen:
            start = operation.setup_start if setups and setups.first[mode] else operation.start
            for opens, closes, _ in self._open_time(self._network.modes.machine.item(mode)):
                self._model.any_of(at_most(start, opens), at_least(start, closes))

    def _add_recorded(self) -> None:
        """Work that is done still needs its people."""
        for machine, activity, need, start, end, shift in self._network.recorded.tolist():
            self._model.any_of(self._has_people(machine, activity, need, shift))
            if self._network.pooled[activity]:
                task = Task(self._model.integer(start, start), end - start, size=need)
                self._pools[activity, shift].append((task, (start, end)))

    def _add_head_counts(self) -> None:
        """A level is staffed only with the one below it, and adds the difference between their needs."""
        staffed: dict[tuple[int, int], list[tuple[int, int, int]]] = defaultdict(list)
        for (activity, machine, need), booleans in sorted(self.levels.items()):
            for shift, boolean in booleans.items():
                staffed[activity, shift].append((machine, need, boolean))
        for (activity, shift), levels in staffed.items():
            demand, added = self.demand.item(activity, shift), [(levels[0][1], levels[0][2])]
            for (machine_below, need_below, below), (machine, need, boolean) in pairwise(levels):
                if machine == machine_below:
                    self._model.any_of(off(boolean), on(below))
                added.append((need - need_below if machine == machine_below else need, boolean))
            self._model.sum_at_most([*added, (-PERSON, demand)], 0)

    def _add_pools(self) -> None:
        for (activity, shift), members in self._pools.items():
            tasks, spans = zip(*members, strict=True)
            self._model.cumulatives.append(Cumulative(tasks, spans, self.demand.item(activity, shift), PERSON))


def _within(stretches: Sequence[Stretch], opens: int, closes: int) -> tuple[Stretch, ...]:
    return tuple(stretch for stretch in stretches if opens < stretch.end and stretch.start < closes)


def most_people(network: Network) -> Ints:
    """By activity, the most people that a shift can need."""
    return -(-_most_needed(network) // PERSON)


def _most_needed(network: Network) -> Ints:
    """By activity, the hundredths of a person that all machines together can need at once."""
    mode, activity, need = network.modes.needs.T
    largest = np.zeros((len(network.pooled), len(network.open_time)), np.int64)
    np.maximum.at(largest, (activity, network.modes.machine[mode]), need)
    np.maximum.at(largest, (network.recorded[:, 1], network.recorded[:, 0]), network.recorded[:, 2])
    return largest.sum(axis=1)
