"""The exact search of `auto`: the kernel schedules the machines, and the timetable LP prices each schedule.

Each price is a Benders cut on the staffed shifts, which the kernel then propagates and learns from.
"""

from collections.abc import Generator

import numpy as np

from formulations.literals import at_least, at_most, off
from formulations.shop.floor import Floor
from formulations.shop.staffed import StaffedModel
from hybrid.drivers.race import Search
from hybrid.kernel import Solver, Stop
from hybrid.kernel.exchange import Exchange
from hybrid.native import Ints
from hybrid.shop.machines_first import TURN
from hybrid.shop.market import Market
from hybrid.shop.timetabling import Quote

_TURNS_BETWEEN_DIVES = 8


class Benders:
    """One stage's model, with what its searches share."""

    def __init__(self, market: Market, floor: Floor) -> None:
        self.market, self.shop, self.stage = market, market.shop, market.stage
        nothing = np.zeros((len(self.shop.posts), market.shift_count), np.int64)
        self.model = StaffedModel(floor, self.shop.posts, nothing, self.stage.wanted["cost"])
        self.objective = self.model.cost if self.stage.objective == "cost" else self.model.makespan
        self.exchange = Exchange()
        self.nogoods: list[list[int]] = []

    def solver(self, index: int) -> Solver:
        solver = Solver(self.model.model, seed=self.stage.budget.seed + index)
        self.exchange.join(solver)
        return solver

    def search(self, solver: Solver) -> Search:
        return _Prover(self, solver).search()


class _Prover:
    """For the cost it assumes that the market's leader can be staffed at its LP price, and checks that last."""

    def __init__(self, benders: Benders, solver: Solver) -> None:
        self._benders, self._solver = benders, solver
        self._market, self._stage, self._model = benders.market, benders.stage, benders.model
        self._timetabler = self._market.timetabler()
        self._cuts_known = self._nogoods_known = 0
        self._guide: Ints | None = None
        self._assumed: list[int] = []

    def search(self) -> Search:
        stage, solver, market, turns = self._stage, self._solver, self._market, 0
        while True:
            leader = self._catch_up()
            stop = solver.search(TURN)
            if stop is Stop.INFEASIBLE:
                stage.exhaust()
                return
            stage.prove(solver.root_bounds(self._benders.objective)[0])
            if stop is Stop.REFUTED and leader:
                stage.prove(leader.least)
                yield from self._settle(leader)
            elif stop is Stop.SOLVED:
                quote = market.quote(self._timetabler, solver.lower[self._model.starts])
                if stage.objective == "makespan" and quote.least <= stage.wanted["cost"]:
                    yield from self._settle(quote)
            elif (turns := turns + 1) % _TURNS_BETWEEN_DIVES == 0:
                market.round_leader(self._timetabler)
            yield None

    def _catch_up(self) -> Quote | None:
        """Tell the solver what every search has found since its last turn. Return the leader that it must beat."""
        stage, solver, model, benders = self._stage, self._solver, self._model, self._benders
        leader = self._market.leader_to_beat()
        if (guide := self._market.guide()) is not self._guide and guide is not None:
            solver.aim_at(*model.orders_of(guide))
            self._guide = guide
        if solver.root_bounds(benders.objective)[1] > stage.limit:
            solver.require(at_most(benders.objective, stage.limit))
        if cuts := self._market.cuts[self._cuts_known :]:
            solver.add_rows(model.row_of(cut, solver.kernel.root) for cut in cuts)
            self._cuts_known += len(cuts)
        if nogoods := benders.nogoods[self._nogoods_known :]:
            solver.add_clauses(nogoods)
            self._nogoods_known += len(nogoods)
        benders.exchange.trade(solver)
        if (assumed := [at_most(model.cost, int(leader.least) - 1)] if leader else []) != self._assumed:
            solver.assume(assumed)
            self._assumed = assumed
        return leader

    def _settle(self, quote: Quote) -> Generator[None, None, None]:
        """Staff a schedule as well as the stage can want, and see that no solver proposes it again."""
        if not self._stage.best or self._stage.objective == "makespan":
            self._timetabler.dive(self._stage, quote.starts)
        least = yield from self._timetabler.settle(self._stage, quote)
        if least > quote.least:
            # The LP misses this, so say it outright: these shifts, and any more, cost that much.
            model, shop = self._model, self._benders.shop
            staffed = shop.posts.staffed(quote.starts, quote.starts + shop.floor.duration, self._market.shift_count)
            terms = model.staffed[staffed > 0].tolist()
            self._benders.nogoods.append([*map(off, terms), at_least(model.cost, int(least))])
            self._stage.ledger.count(nogoods=1)
        self._market.retire(quote)
