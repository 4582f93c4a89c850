"""The machines with no regard to the crew: their shortest schedule bounds the shop's, and usually is the shop's."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from formulations.literals import at_most
from formulations.shop.floor import Floor, FloorModel
from hybrid.drivers.race import Search
from hybrid.drivers.stage import Stage
from hybrid.kernel import TURN, Solver, Stop
from hybrid.kernel.exchange import Exchange
from hybrid.native import Ints
from hybrid.shop.sizes import MOST_PAIRS
from hybrid.shop.tabu import TabuSearch

_TABU_TURN = 150_000  # operations times iterations


class MachinesFirst:
    """Keeps its best schedule and its bound from stage to stage."""

    def __init__(self, floor: Floor) -> None:
        self.floor = floor
        self.starts: Ints | None = None
        self.limit = floor.makespan(floor.latest)  # the longest schedule worth finding
        self.bound = floor.makespan_bound
        self._exchange = Exchange()
        self._solvers: dict[int, Solver] = {}

    @property
    def settled(self) -> bool:
        return self.bound > self.limit

    def record(self, stage: Stage, starts: Ints) -> None:
        with stage.ledger.lock:
            if (makespan := self.floor.makespan(starts)) <= self.limit:
                self.starts, self.limit = starts, makespan - 1

    def search(self, stage: Stage, after_turn: Callable[[], Search | None]) -> Search:
        """Tabu search, joined by the kernel once that stalls. `after_turn` may add a search to the race."""
        stage.prove(self.bound)
        tabu, aimed_at = TabuSearch(self.floor, stage.budget.seed), -1
        if self.starts is not None:
            tabu.start_from(self.starts)
        provers = 0 if self.floor.pair_count > MOST_PAIRS else min(stage.budget.threads, 4)
        size, started = len(self.floor), 0
        while not self.settled:
            if aimed_at < 0 or aimed_at > self.limit:
                tabu.aim_for(aimed_at := self.limit)
            if (starts := tabu.advance(min(15 * size, max(200, _TABU_TURN // size)))) is not None:
                self.record(stage, starts)
            yield after_turn()
            stalled = tabu.iterations_without_gain
            if started < provers and stalled > size * (size * started + 5) and not self.settled:
                yield self._prove(stage, started, after_turn)
                started += 1
            if started and stalled > size**3 // 10:
                for index in range(started, provers):
                    yield self._prove(stage, index, after_turn)
                return
        yield after_turn()

    @cached_property
    def _model(self) -> FloorModel:
        return FloorModel(self.floor.within(self.limit))

    def _prove(self, stage: Stage, index: int, after_turn: Callable[[], Search | None]) -> Search:
        with stage.ledger.lock:
            if self.settled:
                return
            model = self._model
        if index not in self._solvers:
            self._solvers[index] = Solver(model.model, seed=stage.budget.seed + index)
            self._exchange.join(self._solvers[index])
        solver, aimed_at = self._solvers[index], None
        while not self.settled:
            if (starts := self.starts) is not aimed_at and starts is not None:
                solver.aim_at(*model.orders_of(aimed_at := starts))
            if solver.root_bounds(model.makespan)[1] > self.limit:
                solver.require(at_most(model.makespan, self.limit))
            self._exchange.trade(solver)
            stop = solver.search(TURN)
            if stop is Stop.SOLVED:
                self.record(stage, solver.lower[model.starts])
            least = np.inf if stop is Stop.INFEASIBLE else solver.root_bounds(model.makespan)[0]
            with stage.ledger.lock:
                self.bound = max(self.bound, int(min(least, self.limit + 1)))
            stage.prove(self.bound)
            yield after_turn()
