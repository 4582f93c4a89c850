"""How a schedule makes demand.

A *demand level* is a place for some people of one activity at one machine. It must be staffed in each shift that one
of its operations overlaps. Needs of 1 and 3 on a machine make two demand levels: one person for both operations,
and two more for the second. So the machine's largest need is the sum of its staffed demand levels.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from formulations.shop.data.job_shop import JobShop
from relaxations.demand_intervals import Need
from relaxations.energetic import Cover, shift_covers
from relaxations.lp import Ints


@dataclass(frozen=True)
class DemandLevels:
    machine: Ints
    activity: Ints
    people: Ints
    operations: list[Ints]
    activity_count: int
    shift_length: int

    @classmethod
    def of(cls, job_shop: JobShop, needs: Iterable[Need], activity_count: int, shift_length: int) -> "DemandLevels":
        grouped: dict[tuple[int, int], list[Need]] = defaultdict(list)
        for need in needs:
            grouped[int(job_shop.machine[need.operation]), need.activity].append(need)
        rows, operations = [], []
        for (machine, activity), group in sorted(grouped.items()):
            below = 0
            for people_needed in sorted({need.people for need in group}):
                rows.append((machine, activity, people_needed - below))
                operations.append(
                    np.array([need.operation for need in group if need.people >= people_needed], np.int64)
                )
                below = people_needed
        machines, activities, people = np.array(rows, np.int64).reshape(-1, 3).T
        return cls(machines, activities, people, operations, activity_count, shift_length)

    def __len__(self) -> int:
        return len(self.operations)

    @cached_property
    def members(self) -> tuple[Ints, Ints]:
        """Parallel arrays of demand levels and their operations."""
        sizes = [len(operations) for operations in self.operations]
        return np.repeat(np.arange(len(self)), sizes), np.concatenate([np.zeros(0, np.int64), *self.operations])

    @cached_property
    def by_operation(self) -> dict[int, list[int]]:
        levels: dict[int, list[int]] = {}
        for level, operation in zip(*(array.tolist() for array in self.members), strict=True):
            levels.setdefault(operation, []).append(level)
        return levels

    def among(self, kept: NDArray[np.bool_]) -> "DemandLevels":
        """The same demand levels with only some operations, which are numbered afresh."""
        number = np.cumsum(kept) - 1
        return replace(self, operations=[number[mine[kept[mine]]] for mine in self.operations])

    def shifts_until(self, time: int) -> int:
        return max(1, -(-time // self.shift_length))

    def staffed(self, begins: Ints, ends: Ints, shift_count: int) -> Ints:
        """By demand level and shift: 1 where one of its operations' spans overlaps the shift."""
        level, operation = self.members
        changes = np.zeros((len(self), shift_count + 1), np.int64)
        np.add.at(changes, (level, begins[operation] // self.shift_length), 1)
        np.add.at(changes, (level, (ends[operation] - 1) // self.shift_length + 1), -1)
        return (np.cumsum(changes, axis=1)[:, :-1] > 0).astype(np.int64)

    def demand(self, staffed: Ints) -> Ints:
        """By activity and shift."""
        demand = np.zeros((self.activity_count, staffed.shape[1]), np.int64)
        np.add.at(demand, self.activity, self.people[:, None] * staffed)
        return demand

    def covers(self, job_shop: JobShop, level: int) -> list[Cover]:
        """Windows of shifts, each with the number in which the demand level must be staffed to get the work done."""
        mine = self.operations[level]
        return shift_covers(job_shop.earliest[mine], job_shop.latest[mine], job_shop.duration[mine], self.shift_length)

    def shifts_open_to(self, job_shop: JobShop, operation: int) -> range:
        """The shifts that an operation may overlap."""
        last_moment = job_shop.latest[operation] + job_shop.duration[operation] - 1
        return range(job_shop.earliest[operation] // self.shift_length, last_moment // self.shift_length + 1)
