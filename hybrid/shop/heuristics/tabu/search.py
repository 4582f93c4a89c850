"""The tabu search as Python sees it."""

import numpy as np

from formulations.shop.data.job_shop import JobShop
from hybrid.native import Ints, ints, seeded_generator
from hybrid.shop.heuristics.tabu.graph import NONE, Graph
from hybrid.shop.heuristics.tabu.moves import WORST, Tabu, run

_PATIENCE = 20_000  # iterations with no gain before going back to the best schedule


class TabuSearch:
    def __init__(self, job_shop: JobShop, seed: int) -> None:
        self._job_shop = job_shop
        stop_machine, self._stop_start, self._stop_end = job_shop.downtime.T
        duration = np.concatenate([job_shop.duration, self._stop_end - self._stop_start])
        size = len(duration)
        machine = np.concatenate([job_shop.machine, stop_machine])
        # An operation that occupies nothing has a machine to itself.
        self._machine = np.where(duration > 0, machine, machine.max() + 1 + np.arange(size))
        job_before, job_after = ints(size, NONE), ints(size, NONE)
        job_before[job_shop.chained + 1], job_after[job_shop.chained] = job_shop.chained, job_shop.chained + 1
        graph = Graph(duration=duration, job_before=job_before, job_after=job_after, order=ints(size + 1))
        graph.release = np.concatenate([job_shop.earliest, self._stop_start])
        graph.head, graph.tail, graph.waiting = ints(size), ints(size), ints(size)
        by_machine = np.argsort(self._machine, kind="stable")
        column = ints(size)
        column[by_machine] = np.arange(size) - np.searchsorted(self._machine[by_machine], self._machine[by_machine])
        width = np.bincount(self._machine)[self._machine]
        self._tabu = Tabu(graph=graph, row=np.cumsum(width) - width, column=column, until=ints(width.sum()))
        self._tabu.path, self._tabu.segment, self._tabu.segment_head, self._tabu.best_head = ints(4 * size).reshape(
            4, -1
        )
        self._tabu.tenure, self._tabu.rng = 4 + int(width.max()) // 12, seeded_generator(seed)
        self.start_from(job_shop.earliest + job_shop.tail.max() - job_shop.tail)

    @property
    def iterations_without_gain(self) -> int:
        return self._tabu.iteration - self._tabu.best_iteration

    def start_from(self, times: Ints) -> None:
        """Order each machine by these times, which must not fall along a job."""
        order = np.lexsort([np.concatenate([times, self._stop_start]), self._machine])
        together = self._machine[order[1:]] == self._machine[order[:-1]]
        before, after = order[:-1][together], order[1:][together]
        graph = self._tabu.graph
        graph.machine_before, graph.machine_after = ints(len(order), NONE), ints(len(order), NONE)
        graph.machine_before[after], graph.machine_after[before] = before, after
        self._tabu.until[:] = 0
        self._restarted = self._tabu.iteration

    def aim_for(self, makespan: int) -> None:
        """Count as late whatever ends after this time."""
        job_shop = self._job_shop
        self._tabu.graph.due = np.concatenate(
            [np.minimum(job_shop.latest + job_shop.duration, makespan), self._stop_end]
        )
        self._tabu.best_lateness = WORST

    def advance(self, iterations: int) -> Ints | None:
        """The least late schedule since the aim was set, if it is late for nothing else."""
        tabu, job_shop = self._tabu, self._job_shop
        run(tabu, tabu.iteration + iterations)
        starts, stops = np.split(tabu.best_head.copy(), [len(job_shop)])
        if min(self.iterations_without_gain, tabu.iteration - self._restarted) > _PATIENCE:
            self.start_from(starts)
        return starts if (starts <= job_shop.latest).all() and (stops == self._stop_start).all() else None
