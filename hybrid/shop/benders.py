"""The exact search of `auto`: the kernel schedules the machines, and the timetable LP prices each schedule.

Each price is a Benders cut on the staffed shifts, which the kernel then propagates and learns from.
"""

from collections.abc import Generator

import numpy as np

from formulations.literals import at_least, at_most, off
from formulations.shop.floor import Floor
from formulations.shop.staffed import StaffedModel
from formulations.shop.workshop import demand_of
from hybrid.drivers.race import Search
from hybrid.kernel import TURN, Solver, Stop
from hybrid.kernel.exchange import Exchange
from hybrid.native import Ints
from hybrid.shop.market import Market
from hybrid.shop.timetabling import Quote

_QUICK_WORK = 60 * TURN
_TURNS_BETWEEN_ROUNDINGS = 12
# After the first turns, the last few of every cycle go to raising the bound and not to the whole proof.
_CYCLE, _CLIMBING_TURNS, _FIRST_CLIMB = 25, 5, 75


class Benders:
    """One stage's model, with what its searches share."""

    def __init__(self, market: Market, floor: Floor) -> None:
        self.market = market
        nothing = np.zeros((len(market.shop.posts), market.shift_count), np.int64)
        self.model = StaffedModel(floor, market.shop.posts, nothing, market.stage.wanted["cost"])
        self.objective = self.model.cost if market.stage.objective == "cost" else self.model.makespan
        self.exchange = Exchange()
        self.nogoods: list[list[int]] = []

    def search(self, index: int, reinforcement: Search | None = None) -> Search:
        """The reinforcement joins the race if the proof is not quick."""
        prover = _Prover(self, index)
        for turn in prover.search():
            yield turn
            if reinforcement and prover.work > _QUICK_WORK:
                yield reinforcement
                reinforcement = None


class _Prover:
    """For the cost it assumes that the market's leader can be staffed at its LP price, and checks that last."""

    def __init__(self, benders: Benders, index: int) -> None:
        self._benders, self._market, self._model = benders, benders.market, benders.model
        self._stage = self._market.stage
        self._solver = Solver(self._model.model, seed=self._stage.budget.seed + index)
        # Branching on posts more than on orders pays on some shops, so every other search does.
        counted = np.concatenate([self._model.staffed[self._model.open], self._model.totals])
        self._solver.branch_on(counted, eagerness=1 + index % 2)
        benders.exchange.join(self._solver)
        self._timetabler = self._market.timetabler()
        self._cuts_known = self._nogoods_known = 0
        self._guide: Ints | None = None
        self._assumed: list[int] = []

    @property
    def work(self) -> int:
        return self._solver.kernel.work

    def search(self) -> Search:
        stage, solver, market = self._stage, self._solver, self._market
        stride, climbing, rounded_at = 1, False, 0
        while True:
            turn, leader = self.work // TURN, market.leader_to_beat()
            aim = whole_proof = int(leader.least) - 1 if leader else stage.limit
            if turn > _FIRST_CLIMB and turn % _CYCLE >= _CYCLE - _CLIMBING_TURNS:
                aim = min(aim, stage.bound + stride - 1)
            elif climbing:
                stride = max(1, stride // 4)
            climbing = aim < whole_proof
            self._catch_up(aim)
            stop = solver.search(TURN)
            if stop is Stop.INFEASIBLE:
                stage.exhaust()
                return
            stage.prove(aim + 1 if stop is Stop.REFUTED else solver.root_bounds(self._benders.objective)[0])
            if stop is Stop.REFUTED and climbing:
                stride = max(2 * stride, (whole_proof - aim) // 8)
            elif stop is Stop.REFUTED and leader:
                yield from self._settle(leader)
            elif stop is Stop.SOLVED:
                quote = market.quote(self._timetabler, solver.lower[self._model.starts])
                if stage.objective == "makespan" and quote.least <= stage.wanted["cost"]:
                    yield from self._settle(quote)
            elif turn >= rounded_at + _TURNS_BETWEEN_ROUNDINGS:
                rounded_at = turn
                yield from market.round_leader(self._timetabler)
            yield None

    def _catch_up(self, aim: int) -> None:
        """Tell the solver what every search has found since its last turn, and what to look for."""
        stage, solver, model, benders = self._stage, self._solver, self._model, self._benders
        if (guide := self._market.guide()) is not self._guide and guide is not None:
            solver.aim_at(*model.orders_of(guide))
            self._guide = guide
        if solver.root_bounds(benders.objective)[1] > (limit := stage.limit):
            solver.require(at_most(benders.objective, limit))
        if cuts := self._market.cuts[self._cuts_known :]:
            solver.add_rows(model.row_of(cut, solver.kernel.root) for cut in cuts)
            self._cuts_known += len(cuts)
        if nogoods := benders.nogoods[self._nogoods_known :]:
            solver.add_clauses(nogoods)
            self._nogoods_known += len(nogoods)
        benders.exchange.trade(solver)
        if (assumed := [at_most(benders.objective, aim)] if aim < limit else []) != self._assumed:
            solver.assume(assumed)
            self._assumed = assumed

    def _settle(self, quote: Quote) -> Generator[None, None, None]:
        """Staff a schedule as well as the stage can want, and see that no solver proposes it again."""
        if not self._stage.best or self._stage.objective == "makespan":
            self._timetabler.dive(self._stage, quote.starts)
        least = yield from self._timetabler.settle(self._stage, quote)
        if least > quote.cut.least_cost(demand_of(self._market.shop, quote.starts, self._market.shift_count)):
            # The LP misses this, so say it outright: these shifts, and any more, cost that much.
            model, shop = self._model, self._market.shop
            staffed = shop.posts.staffed(quote.starts, quote.starts + shop.floor.duration, self._market.shift_count)
            terms = model.staffed[staffed > 0].tolist()
            self._benders.nogoods.append([*map(off, terms), at_least(model.cost, int(least))])
        self._market.retire(quote, least)
