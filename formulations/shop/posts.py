"""How a schedule makes demand.

A *post* is a place for some people of one activity at one machine. It must be staffed in each shift that one
of its operations overlaps. Needs of 1 and 3 on a machine make two posts: one person for both operations,
and two more for the second. So the machine's largest need is the sum of its staffed posts.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from formulations.shop.floor import Floor
from relaxations.demand_intervals import Need
from relaxations.energetic import Cover, shift_covers
from relaxations.lp import Ints


@dataclass(frozen=True)
class Posts:
    machine: Ints
    activity: Ints
    people: Ints
    operations: list[Ints]
    activity_count: int
    shift_length: int

    @classmethod
    def of(cls, floor: Floor, needs: Iterable[Need], activity_count: int, shift_length: int) -> "Posts":
        grouped: dict[tuple[int, int], list[Need]] = defaultdict(list)
        for need in needs:
            grouped[int(floor.machine[need.operation]), need.activity].append(need)
        rows, operations = [], []
        for (machine, activity), group in sorted(grouped.items()):
            below = 0
            for level in sorted({need.people for need in group}):
                rows.append((machine, activity, level - below))
                operations.append(np.array([need.operation for need in group if need.people >= level], np.int64))
                below = level
        machines, activities, people = np.array(rows, np.int64).reshape(-1, 3).T
        return cls(machines, activities, people, operations, activity_count, shift_length)

    def __len__(self) -> int:
        return len(self.operations)

    @cached_property
    def members(self) -> tuple[Ints, Ints]:
        """Parallel arrays of posts and their operations."""
        sizes = [len(operations) for operations in self.operations]
        return np.repeat(np.arange(len(self)), sizes), np.concatenate([np.zeros(0, np.int64), *self.operations])

    @cached_property
    def by_operation(self) -> dict[int, list[int]]:
        posts: dict[int, list[int]] = {}
        for post, operation in zip(*(array.tolist() for array in self.members), strict=True):
            posts.setdefault(operation, []).append(post)
        return posts

    def among(self, kept: NDArray[np.bool_]) -> "Posts":
        """The same posts with only some operations, which are numbered afresh."""
        number = np.cumsum(kept) - 1
        return replace(self, operations=[number[mine[kept[mine]]] for mine in self.operations])

    def shifts_until(self, time: int) -> int:
        return max(1, -(-time // self.shift_length))

    def staffed(self, begins: Ints, ends: Ints, shift_count: int) -> Ints:
        """By post and shift: 1 where one of its operations' spans overlaps the shift."""
        post, operation = self.members
        changes = np.zeros((len(self), shift_count + 1), np.int64)
        np.add.at(changes, (post, begins[operation] // self.shift_length), 1)
        np.add.at(changes, (post, (ends[operation] - 1) // self.shift_length + 1), -1)
        return (np.cumsum(changes, axis=1)[:, :-1] > 0).astype(np.int64)

    def demand(self, staffed: Ints) -> Ints:
        """By activity and shift."""
        demand = np.zeros((self.activity_count, staffed.shape[1]), np.int64)
        np.add.at(demand, self.activity, self.people[:, None] * staffed)
        return demand

    def covers(self, floor: Floor, post: int) -> list[Cover]:
        """Windows of shifts, each with the number in which the post must be staffed to get the work done."""
        mine = self.operations[post]
        return shift_covers(floor.earliest[mine], floor.latest[mine], floor.duration[mine], self.shift_length)

    def shifts_open_to(self, floor: Floor, operation: int) -> range:
        """The shifts that an operation may overlap."""
        last_moment = floor.latest[operation] + floor.duration[operation] - 1
        return range(floor.earliest[operation] // self.shift_length, last_moment // self.shift_length + 1)
