"""The machines' side of a shop, as arrays by operation, and its constraint model."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, Task
from relaxations.jackson import jackson_bound
from relaxations.lp import Ints


@dataclass(frozen=True)
class JobShop:
    """Operations of one job stand together, in order."""

    job: Ints
    machine: Ints
    duration: Ints
    earliest: Ints  # start, with the job's earlier operations done
    latest: Ints  # start, leaving time for the job's later operations
    downtime: Ints  # disjoint rows of (machine, start, end)

    def __len__(self) -> int:
        return len(self.job)

    @cached_property
    def tail(self) -> Ints:
        """The job's work from this operation on."""
        done = np.cumsum(self.duration)
        return done[np.searchsorted(self.job, self.job, side="right") - 1] - done + self.duration

    @cached_property
    def chained(self) -> Ints:
        """The operations that the next one follows in its job."""
        return np.flatnonzero(self.job[1:] == self.job[:-1])

    @cached_property
    def on_machine(self) -> dict[int, Ints]:
        """The operations that occupy each machine."""
        busy = np.flatnonzero(self.duration)
        return {machine: busy[self.machine[busy] == machine] for machine in sorted(set(self.machine[busy].tolist()))}

    @cached_property
    def pair_count(self) -> int:
        """The pairs of operations on one machine whose windows leave their order open."""
        pairs = 0
        for mine in self.on_machine.values():
            ends = np.sort((self.latest + self.duration)[mine])
            pairs += len(mine) * (len(mine) - 1) // 2 - int(
                np.searchsorted(ends, self.earliest[mine], side="right").sum()
            )
        return pairs

    @property
    def can_move(self) -> bool:
        return bool((self.earliest < self.latest).any())

    @property
    def has_room(self) -> bool:
        return bool((self.earliest <= self.latest).all())

    def stops(self, machine: int) -> list[tuple[int, int]]:
        return [(start, end) for _, start, end in self.downtime[self.downtime[:, 0] == machine].tolist()]

    def makespan(self, starts: Ints) -> int:
        return int((starts + self.duration).max())

    def admits(self, starts: Ints) -> bool:
        """Whether these starts keep the windows, the jobs' order and the machines, downtime included."""
        ends, busy = starts + self.duration, self.duration > 0
        spans = np.concatenate([np.stack([self.machine, starts, ends], axis=1)[busy], self.downtime])
        machine, begins, finishes = spans[np.lexsort([spans[:, 1], spans[:, 0]])].T
        return bool(
            ((self.earliest <= starts) & (starts <= self.latest)).all()
            and (ends[self.chained] <= starts[self.chained + 1]).all()
            and ((finishes[:-1] <= begins[1:]) | (machine[:-1] != machine[1:])).all()
        )

    def within(self, makespan: int) -> "JobShop":
        return replace(self, latest=np.minimum(self.latest, makespan - self.tail))

    def tightened(self) -> "JobShop":
        """Pass the windows along each job."""
        earliest, latest, duration = self.earliest.tolist(), self.latest.tolist(), self.duration.tolist()
        for i in self.chained.tolist():
            earliest[i + 1] = max(earliest[i + 1], earliest[i] + duration[i])
        for i in self.chained[::-1].tolist():
            latest[i] = min(latest[i], latest[i + 1] - duration[i])
        return replace(self, earliest=np.array(earliest, np.int64), latest=np.array(latest, np.int64))

    def machine_bound(self, machine: int) -> int:
        """Jackson's bound on the makespan. Downtime is left out, since it may lie after the last operation."""
        mine = self.on_machine[machine]
        return jackson_bound(np.stack([self.earliest, self.duration, self.tail - self.duration], axis=1)[mine].tolist())

    @cached_property
    def makespan_bound(self) -> int:
        return max([int((self.earliest + self.tail).max()), *map(self.machine_bound, self.on_machine)])


class JobShopModel:
    """(17) to (19): a start for each operation, in its job's order and one at a time on its machine."""

    def __init__(self, job_shop: JobShop) -> None:
        self.job_shop, self.model = job_shop, ConstraintModel()
        windows = zip(job_shop.earliest.tolist(), job_shop.latest.tolist(), strict=True)
        self.starts = np.array([self.model.integer(*window) for window in windows], np.int64)
        self.makespan = self.model.integer(job_shop.makespan(job_shop.earliest), job_shop.makespan(job_shop.latest))
        self._add_job_order()
        self._add_machines()
        self.pairs = np.array([(*pair, order) for pair, order in self.model.orders.items()], np.int64).reshape(-1, 3)

    def _add_job_order(self) -> None:
        starts, chained = self.starts.tolist(), set(self.job_shop.chained.tolist())
        for i, duration in enumerate(self.job_shop.duration.tolist()):
            self.model.precede(starts[i], starts[i + 1] if i in chained else self.makespan, duration)

    def _add_machines(self) -> None:
        job_shop = self.job_shop
        for machine, mine in job_shop.on_machine.items():
            tasks = list(map(Task, self.starts[mine].tolist(), job_shop.duration[mine].tolist()))
            opens, closes = job_shop.earliest[mine].min(), (job_shop.latest + job_shop.duration)[mine].max()
            for start, end in job_shop.stops(machine):
                if start < closes and opens < end:
                    tasks.append(Task(self.model.integer(start, start), end - start))
            self.model.no_overlap(tasks)

    def narrowed(self, lower: Ints) -> JobShop:
        """The job shop with the windows that a solver's bounds leave."""
        return replace(self.job_shop, earliest=lower[self.starts], latest=-lower[self.starts ^ 1])

    def orders_of(self, starts: Ints) -> tuple[Ints, Ints]:
        """The order Booleans, and their values in a schedule."""
        times = np.array(self.model.lower[: self.pairs[:, :2].max(initial=self.makespan) + 1], np.int64)
        times[self.starts] = starts
        return self.pairs[:, 2], (times[self.pairs[:, 0]] < times[self.pairs[:, 1]]).astype(np.int64)
