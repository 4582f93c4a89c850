"""The exact search of `auto`: the kernel schedules the machines, and the timetable LP prices each schedule.

Each price is a Benders cut on the staffed shifts, which the kernel then propagates and learns from.
"""

from collections.abc import Generator

import numpy as np

from formulations.modelling.literals import at_least, at_most, off
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import demand_of
from formulations.shop.models.benders_master import BendersMaster
from hybrid.kernel import TIME_SLICE, Solver, Stop
from hybrid.kernel.exchange import Exchange
from hybrid.native import Ints
from hybrid.search.portfolio import Search
from hybrid.shop.benders.cut_pool import CutPool
from hybrid.shop.benders.subproblem import SubproblemResult

_QUICK_WORK = 60 * TIME_SLICE
_SLICES_BETWEEN_ROUNDINGS = 12
# After the first turns, the last few of every cycle go to raising the bound and not to the whole proof.
_CYCLE, _PROBING_SLICES, _FIRST_PROBE = 25, 5, 75


class Benders:
    """One stage's model, with what its searches share."""

    def __init__(self, pool: CutPool, job_shop: JobShop) -> None:
        self.pool = pool
        nothing = np.zeros((len(pool.shop.levels), pool.shift_count), np.int64)
        self.model = BendersMaster(job_shop, pool.shop.levels, nothing, pool.stage.wanted["cost"])
        self.objective = self.model.cost if pool.stage.objective == "cost" else self.model.makespan
        self.exchange = Exchange()
        self.nogoods: list[list[int]] = []

    def search(self, index: int, reinforcement: Search | None = None) -> Search:
        """The reinforcement joins the portfolio if the proof is not quick."""
        prover = _Prover(self, index)
        for turn in prover.search():
            yield turn
            if reinforcement and prover.work > _QUICK_WORK:
                yield reinforcement
                reinforcement = None


class _Prover:
    """For the cost it assumes that the cut pool's LP incumbent can be staffed at its LP price, and checks that last."""

    def __init__(self, benders: Benders, index: int) -> None:
        self._benders, self._pool, self._model = benders, benders.pool, benders.model
        self._stage = self._pool.stage
        self._solver = Solver(self._model.model, seed=self._stage.budget.seed + index)
        # Branching on demand levels more than on orders pays on some shops, so every other search does.
        counted = np.concatenate([self._model.staffed[self._model.open], self._model.totals])
        self._solver.branch_on(counted, eagerness=1 + index % 2)
        benders.exchange.join(self._solver)
        self._subproblem = self._pool.subproblem()
        self._cuts_known = self._nogoods_known = 0
        self._guide: Ints | None = None
        self._assumed: list[int] = []

    @property
    def work(self) -> int:
        return self._solver.kernel.work

    def search(self) -> Search:
        stage, solver, pool = self._stage, self._solver, self._pool
        stride, probing, rounded_at = 1, False, 0
        while True:
            turn, incumbent = self.work // TIME_SLICE, pool.incumbent_to_beat()
            aim = whole_proof = int(incumbent.least) - 1 if incumbent else stage.cutoff
            if turn > _FIRST_PROBE and turn % _CYCLE >= _CYCLE - _PROBING_SLICES:
                aim = min(aim, stage.bound + stride - 1)
            elif probing:
                stride = max(1, stride // 4)
            probing = aim < whole_proof
            self._catch_up(aim)
            stop = solver.search(TIME_SLICE)
            if stop is Stop.INFEASIBLE:
                stage.prove_infeasible()
                return
            stage.prove(aim + 1 if stop is Stop.REFUTED else solver.root_bounds(self._benders.objective)[0])
            if stop is Stop.REFUTED and probing:
                stride = max(2 * stride, (whole_proof - aim) // 8)
            elif stop is Stop.REFUTED and incumbent:
                yield from self._settle(incumbent)
            elif stop is Stop.SOLVED:
                result = pool.evaluate(self._subproblem, solver.lower[self._model.starts])
                if stage.objective == "makespan" and result.least <= stage.wanted["cost"]:
                    yield from self._settle(result)
            elif turn >= rounded_at + _SLICES_BETWEEN_ROUNDINGS:
                rounded_at = turn
                yield from pool.round_incumbent(self._subproblem)
            yield None

    def _catch_up(self, aim: int) -> None:
        """Tell the solver what every search has found since its last turn, and what to look for."""
        stage, solver, model, benders = self._stage, self._solver, self._model, self._benders
        if (guide := self._pool.guide()) is not self._guide and guide is not None:
            solver.set_phase(*model.orders_of(guide))
            self._guide = guide
        if solver.root_bounds(benders.objective)[1] > (limit := stage.cutoff):
            solver.require(at_most(benders.objective, limit))
        if cuts := self._pool.cuts[self._cuts_known :]:
            solver.add_rows(model.row_of(cut, solver.kernel.root) for cut in cuts)
            self._cuts_known += len(cuts)
        if nogoods := benders.nogoods[self._nogoods_known :]:
            solver.add_clauses(nogoods)
            self._nogoods_known += len(nogoods)
        benders.exchange.trade(solver)
        if (assumed := [at_most(benders.objective, aim)] if aim < limit else []) != self._assumed:
            solver.assume(assumed)
            self._assumed = assumed

    def _settle(self, result: SubproblemResult) -> Generator[None, None, None]:
        """Staff a schedule as well as the stage can want, and see that no solver proposes it again."""
        if not self._stage.best or self._stage.objective == "makespan":
            self._subproblem.dive(self._stage, result.starts)
        least = yield from self._subproblem.settle(self._stage, result)
        if least > result.cut.least_cost(demand_of(self._pool.shop, result.starts, self._pool.shift_count)):
            # The LP misses this, so say it outright: these shifts, and any more, cost that much.
            model, shop = self._model, self._pool.shop
            staffed = shop.levels.staffed(result.starts, result.starts + shop.job_shop.duration, self._pool.shift_count)
            terms = model.staffed[staffed > 0].tolist()
            self._benders.nogoods.append([*map(off, terms), at_least(model.cost, int(least))])
        self._pool.retire(result, least)
