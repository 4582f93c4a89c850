"""Large neighbourhood search on any shop's master, through assumptions. What it learns in one step serves the next."""

import random
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from formulations.modelling.literals import at_most
from formulations.shop.data.network import Bools
from formulations.shop.data.schedule import Schedule
from formulations.shop.models.network.master import NetworkMaster
from hybrid.kernel import TIME_SLICE, Stop
from hybrid.search.portfolio import Search
from hybrid.shop.benders.search import BendersSearch, MasterSolver


@dataclass(frozen=True)
class NeighbourhoodParams:
    """Each sort of neighbourhood adapts its size, so that about half are searched to the end."""

    first_size: int = 30  # operations
    growth: float = 1.06
    conflicts: int = 150  # for one step
    patience: float = 0.01  # each step with no gain adds this share of conflicts
    back_off: int = 8  # it passes up one more turn for each so many steps with no gain
    margin: int = 2  # the shifts on each side of a neighbourhood that may gain people
    drift_conflicts: int = 40
    most_solutions: int = 6  # in one step


PARAMS = NeighbourhoodParams()


def search_neighbourhoods(benders: BendersSearch[Schedule], master: NetworkMaster, index: int) -> Search:
    """Improve the stage's best plan until the stage ends. The solver is loaded at the first turn."""
    yield from _Neighbourhoods(benders, master, index).search()


class _Neighbourhoods:
    """Frees some operations of the best schedule, keeps the machines and order of the others, and asks for better.

    Where there is nothing better, it moves to another schedule of the same value.
    """

    def __init__(self, benders: BendersSearch[Schedule], master: NetworkMaster, index: int) -> None:
        self._pool, self._master, self._network = benders.pool, master, master.network
        self._objective = benders.objective
        self._kernel = MasterSolver(benders, index)
        self._random = random.Random(self._pool.stage.budget.seed + index)
        self._sizes = dict.fromkeys((self._window, self._jobs, self._machines), float(PARAMS.first_size))
        self._idle_steps = 0

    def search(self) -> Search:
        """Search until the stage ends."""
        pool, guide, current = self._pool, None, None
        while True:
            if pool.guide() is not guide:
                guide = current = pool.guide()
            if current is not None:
                current = yield from self._step(current)
                yield from self._kernel.round_incumbent()
            yield from [None] * (1 + self._idle_steps // PARAMS.back_off)

    def _step(self, current: Schedule) -> Generator[None, None, Schedule]:
        """Search one neighbourhood. Return the schedule to go on from, unless the pool has a new one by then."""
        choose, target = self._random.choice(list(self._sizes)), self._pool.highest_wanted()
        free = choose(current, round(self._sizes[choose]))
        kept = self._master.keeping(current, free)
        if self._master.works is None:
            kept += self._master.keeping_head_counts(current, free, PARAMS.margin)
        self._kernel.solver.set_phase(*self._master.phases(current))
        conflicts = int(PARAMS.conflicts * (1 + PARAMS.patience * self._idle_steps))
        stop = yield from self._descend(target, kept, conflicts)
        if self._pool.highest_wanted() < target:
            self._idle_steps = 0
            return current
        self._idle_steps += 1
        self._pool.stage.archive.count(neighbourhoods=1)
        factor = 1 / PARAMS.growth if stop is Stop.SPENT else PARAMS.growth
        self._sizes[choose] = min(len(self._network), max(2, self._sizes[choose] * factor))
        return (yield from self._drift(current, free, kept, target + 1))

    def _descend(self, target: int, kept: list[int], conflicts: int) -> Generator[None, None, Stop]:
        """Look for ever better schedules in a neighbourhood, in strides that grow. Return why the last search ended."""
        stage, stop = self._pool.stage, Stop.SPENT
        for solutions in range(PARAMS.most_solutions):
            stop = yield from self._solve(target, kept, conflicts)
            if stop is not Stop.SOLVED:
                break
            yield from self._kernel.take_solution()
            highest = self._pool.highest_wanted()
            if highest < target:
                target = highest - max(0, (highest - stage.bound) >> (PARAMS.most_solutions - solutions))
        return stop

    def _drift(self, current: Schedule, free: Bools, kept: list[int], value: int) -> Generator[None, None, Schedule]:
        solver, choices = self._kernel.solver, self._master.choices_of(free)
        solver.set_phase(choices, self._random.choices([0, 1], k=len(choices)))
        stop = yield from self._solve(value, kept, PARAMS.drift_conflicts)
        if stop is not Stop.SOLVED:
            return current
        if self._pool.stage.objective != "cost":
            return self._master.schedule_at(solver.lower)
        yield from self._kernel.take_solution(keep_cut=False)
        return current

    def _solve(self, target: int, kept: list[int], conflicts: int) -> Generator[None, None, Stop]:
        solver = self._kernel.solver
        self._kernel.add_new_cuts()
        solver.assume([at_most(self._objective, target), *kept])
        last_conflict, yielded_at = solver.kernel.fails + conflicts, solver.kernel.work
        while (stop := solver.search(TIME_SLICE // 8)) is Stop.SPENT and solver.kernel.fails < last_conflict:
            if solver.kernel.work > yielded_at + TIME_SLICE:
                yielded_at = solver.kernel.work
                yield
        return stop

    def _window(self, schedule: Schedule, count: int) -> Bools:
        """Operations that start one after another."""
        total = len(self._network)
        first = min(max(0, self._random.randrange(total + count // 2) - count * 3 // 4), total - count)
        rank = np.argsort(np.argsort(schedule.start, kind="stable"))
        return (first <= rank) & (rank < first + count)

    def _jobs(self, schedule: Schedule, count: int) -> Bools:
        """Whole jobs, near each other in time."""
        job = self._network.job
        middle = np.bincount(job, schedule.start) / np.bincount(job)
        distance = np.abs(middle - self._random.choice(middle.tolist())) + 1
        noise = np.array([self._random.random() for _ in middle])
        return _least((distance * noise)[job], count)

    def _machines(self, schedule: Schedule, count: int) -> Bools:
        """What can run on the machines of some operation, and then of others, near it in time."""
        network, modes = self._network, self._network.modes
        seeds = self._random.sample(range(len(network)), min(len(network), 2 + count // 20))
        related = np.zeros(len(network), bool)
        related[modes.operation[np.isin(modes.machine, modes.machine[np.isin(modes.operation, seeds)])]] = True
        return _least(np.abs(schedule.start - schedule.start[seeds[0]]) + ~related * network.horizon, count)


def _least(keys: ArrayLike, count: int) -> Bools:
    """Marks this many of the lowest keys."""
    marked = np.zeros(np.size(keys), bool)
    marked[np.argsort(keys, kind="stable")[:count]] = True
    return marked
