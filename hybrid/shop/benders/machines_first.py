"""The machines with no regard to the crew: their shortest schedule bounds the shop's, and usually is the shop's."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from formulations.modelling.literals import at_most
from formulations.shop.data.job_shop import JobShop, JobShopModel
from hybrid.kernel import TIME_SLICE, Solver, Stop
from hybrid.kernel.exchange import Exchange
from hybrid.kernel.targets import TargetParams, Targets
from hybrid.native import Ints
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop import params
from hybrid.shop.heuristics.tabu import TabuSearch

_TABU_SLICE = 150_000  # operations times iterations
_SLICES_ALONE = 20  # of the first tabu search, before others join it
# Tabu search has gone first, so there is nothing to bisect; and most proofs end before destructive bounding begins.
_TARGETS = TargetParams(bisection_conflicts=0, first_probe=250)


class MachinesFirst:
    """Keeps its best schedule and its bound from stage to stage."""

    def __init__(self, job_shop: JobShop) -> None:
        self.job_shop = job_shop
        self.starts: Ints | None = None
        self.cutoff = job_shop.makespan(job_shop.latest)  # the longest schedule worth finding
        self.bound = job_shop.makespan_bound
        self._exchange = Exchange()
        self._solvers: dict[int, Solver] = {}

    @property
    def settled(self) -> bool:
        """Whether the best schedule is proven shortest, or there is none."""
        return self.bound > self.cutoff

    def record(self, stage: Stage, starts: Ints) -> None:
        """Keep a schedule if it is the shortest so far."""
        with stage.archive.lock:
            if (makespan := self.job_shop.makespan(starts)) <= self.cutoff:
                self.starts, self.cutoff = starts, makespan - 1

    def search(self, stage: Stage, after_slice: Callable[[], Search | None]) -> Search:
        """Tabu search, joined by the kernel once that stalls. `after_slice` may add a search to the portfolio."""
        stage.prove(self.bound, objective="makespan")
        threads = stage.budget.threads
        provers = self._prover_count(threads)
        size, started = len(self.job_shop), 0
        for turn, stalled in enumerate(self._tabu_slices(stage, 0)):
            yield after_slice()
            if turn == _SLICES_ALONE:
                for index in range(1, min(threads - provers, params.MOST_TABU_SEARCHES)):
                    yield (after_slice() for _ in self._tabu_slices(stage, index))
            if started < provers and stalled > size * (size * started + 5) and not self.settled:
                yield self._prove(stage, started, after_slice)
                started += 1
            if started and stalled > size**3 // 10:
                for index in range(started, provers):
                    yield self._prove(stage, index, after_slice)
                return
        yield after_slice()

    def _prover_count(self, threads: int) -> int:
        pairs = self.job_shop.pair_count
        if pairs > params.MOST_PAIRS:
            return 0
        if pairs > params.HARD_JOB_SHOP_PAIRS:
            return min(max(1, threads // 2), params.MOST_PROVERS, params.MOST_PAIRS_IN_ALL_PROVERS // pairs)
        return params.prover_count(threads)

    def _tabu_slices(self, stage: Stage, index: int) -> Iterator[int]:
        """Run a tabu search, and say after each slice how many iterations have passed with no gain."""
        tabu, aimed_at = TabuSearch(self.job_shop, stage.budget.seed + index), -1
        if self.starts is not None:
            tabu.start_from(self.starts)
        size = len(self.job_shop)
        while not self.settled:
            if aimed_at < 0 or aimed_at > self.cutoff:
                aimed_at = self.cutoff
                tabu.aim_for(aimed_at)
            starts = tabu.advance(min(15 * size, max(200, _TABU_SLICE // size)))
            if starts is not None:
                self.record(stage, starts)
            yield tabu.iterations_without_gain

    @cached_property
    def _model(self) -> JobShopModel:
        return JobShopModel(self.job_shop.within(self.cutoff))

    def _prove(self, stage: Stage, index: int, after_slice: Callable[[], Search | None]) -> Search:
        with stage.archive.lock:
            if self.settled:
                return
            model = self._model
        if index not in self._solvers:
            self._solvers[index] = Solver(model.model, seed=stage.budget.seed + index)
            self._solvers[index].diversify(index)
            self._exchange.join(self._solvers[index])
        solver, aimed_at = self._solvers[index], None
        targets = Targets(_TARGETS, solver)
        while not self.settled:
            starts = self.starts
            if starts is not aimed_at and starts is not None:
                solver.set_phase(*model.orders_of(starts))
                aimed_at = starts
            if solver.root_bounds(model.makespan)[1] > self.cutoff:
                solver.require(at_most(model.makespan, self.cutoff))
            self._exchange.trade(solver)
            target = targets.next(self.bound, self.cutoff)
            solver.assume_at_most(model.makespan, target)
            stop = solver.search(TIME_SLICE)
            targets.record(stop)
            if stop is Stop.SOLVED:
                self.record(stage, solver.lower[model.starts])
            least = np.inf if stop is Stop.INFEASIBLE else solver.root_bounds(model.makespan)[0]
            least = max(least, target + 1) if stop is Stop.REFUTED else least
            with stage.archive.lock:
                self.bound = max(self.bound, int(min(least, self.cutoff + 1)))
            stage.prove(self.bound, objective="makespan")
            yield after_slice()
