"""The exact search of `auto`: the kernel schedules the machines, and the timetable LP evaluates each schedule.

Each evaluation gives a Benders cut on the demand for people, which the kernel then propagates and learns from.
"""

from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, Protocol

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel, LinearRow
from formulations.modelling.literals import at_most
from formulations.shop.data.job_shop import JobShop
from formulations.shop.models.benders_master import BendersMaster
from hybrid.kernel import TIME_SLICE, Solver, Stop
from hybrid.kernel.exchange import Exchange
from hybrid.kernel.targets import TargetParams, Targets
from hybrid.native import Ints
from hybrid.search.portfolio import Search
from hybrid.shop.benders.cut_pool import CutPool, SharedCuts
from hybrid.shop.benders.demand import ScheduleT
from hybrid.shop.benders.subproblem import BendersSubproblem, SubproblemResult
from relaxations.timetable import BendersCut


@dataclass(frozen=True)
class ProverParams:
    """How a prover shares out its time, in slices of the kernel's work."""

    quick_slices: int = 60  # a proof that takes more calls for reinforcement
    slices_between_roundings: int = 12
    shaving_conflicts: int = 3000  # for one step of shaving
    shaving_share: float = 0.05  # or, if that is more, this share of all conflicts so far
    shaving_growth: int = 5  # it comes again when the conflicts have grown by this factor
    classical_first_wide_probe: int = 800  # a classical proof often ends soon although its gap is still wide
    targets: TargetParams = field(default_factory=TargetParams)


PARAMS = ProverParams()


class Master(Protocol[ScheduleT]):
    """A Benders master: a model of the schedules and their demand for people."""

    model: ConstraintModel
    objectives: Mapping[str, int]  # their variables

    def schedule_at(self, lower: Ints) -> ScheduleT:
        """The schedule of a solution."""

    def people_at(self, lower: Ints) -> Ints | None:
        """The timetable of a solution, or None if the model leaves that to the subproblem."""

    def phases(self, schedule: ScheduleT) -> tuple[Ints, Ints]:
        """Variables, and their values in a schedule."""

    def row_of(self, cut: BendersCut, root: Ints) -> LinearRow:
        """A cut in the model's variables, given their bounds at the root."""

    def nogood(self, schedule: ScheduleT, least: int) -> list[int]:
        """A clause: the demand of this schedule, and any higher one, costs at least so much."""


class BendersSearch(Generic[ScheduleT]):
    """One stage's master, with what its provers share.

    `configure` sets up the solver of the search with an index. The provers raise the lower bounds of the `shaved`
    variables first.
    """

    def __init__(
        self,
        pool: SharedCuts[ScheduleT],
        master: Master[ScheduleT],
        configure: Callable[[Solver, int], None],
        shaved: Sequence[int] = (),
    ) -> None:
        self.pool, self.master, self.configure = pool, master, configure
        self.shaved, self.targets = shaved, PARAMS.targets
        self.objective = master.objectives[pool.stage.objective]
        self.exchange = Exchange()
        self.nogoods: list[list[int]] = []

    def search(self, index: int, reinforcement: Search | None = None) -> Search:
        """One prover. The reinforcement joins the portfolio if the proof is not quick."""
        prover = _Prover(self, index)
        for turn in prover.search():
            yield turn
            if reinforcement and prover.slices > PARAMS.quick_slices:
                yield reinforcement
                reinforcement = None


class Benders(BendersSearch[Ints]):
    """The search of a classical shop."""

    def __init__(self, pool: CutPool, job_shop: JobShop) -> None:
        nothing = np.zeros((len(pool.shop.levels), pool.shift_count), np.int64)
        master = BendersMaster(job_shop, pool.shop.levels, nothing, pool.stage.wanted["cost"])
        counted = np.concatenate([master.staffed[master.open], master.totals])
        # Branching on demand levels more than on orders pays on some shops, so every other search does.
        super().__init__(pool, master, lambda solver, index: solver.branch_on(counted, eagerness=1 + index % 2))
        self.targets = replace(self.targets, bisection_conflicts=0, first_wide_probe=PARAMS.classical_first_wide_probe)


class MasterSolver(Generic[ScheduleT]):
    """A solver of the master for one search, with its own subproblem."""

    def __init__(self, benders: BendersSearch[ScheduleT], index: int) -> None:
        self._benders, self._pool, self._master = benders, benders.pool, benders.master
        self._stage = self._pool.stage
        self.solver = Solver(self._master.model, seed=self._stage.budget.seed + index)
        benders.configure(self.solver, index)
        self._cuts_known = self._nogoods_known = 0

    @cached_property
    def _subproblem(self) -> BendersSubproblem[ScheduleT]:
        return self._pool.subproblem()

    def add_new_cuts(self) -> None:
        """Give the solver the cuts and nogoods that any search has found since the last call."""
        solver = self.solver
        if cuts := self._pool.cuts[self._cuts_known :]:
            solver.add_rows(self._master.row_of(cut, solver.kernel.root) for cut in cuts)
            self._cuts_known += len(cuts)
        if nogoods := self._benders.nogoods[self._nogoods_known :]:
            solver.add_clauses(nogoods)
            self._nogoods_known += len(nogoods)

    def take_solution(self, *, keep_cut: bool = True) -> Generator[None, None, None]:
        """Offer the solver's solution if it has a timetable, and else evaluate it."""
        stage, lower = self._stage, self.solver.lower
        schedule, people = self._master.schedule_at(lower), self._master.people_at(lower)
        if people is not None:
            stage.offer(self._pool.demand.plan(schedule, people))
            return
        result = self._pool.evaluate(self._subproblem, schedule, keep_cut=keep_cut)
        if stage.objective != "cost" and result.least <= stage.wanted["cost"]:
            yield from self.settle(result)

    def round_incumbent(self) -> Generator[None, None, None]:
        """Give the stage a timetable for the LP incumbent, if that could improve on its best."""
        if self._pool.incumbent_to_beat():
            yield from self._pool.round_incumbent(self._subproblem)

    def settle(self, result: SubproblemResult[ScheduleT]) -> Generator[None, None, None]:
        """Staff a schedule as well as the stage can want, and see that no solver proposes it again."""
        if not self._stage.best or self._stage.objective != "cost":
            self._subproblem.dive(self._stage, result.schedule)
        least = yield from self._subproblem.settle(self._stage, result)
        if least > result.cut.least_cost(result.demand):  # the LP misses this, so say it outright
            self._benders.nogoods.append(self._master.nogood(result.schedule, int(least)))
        self._pool.retire(result, least)


class _Prover(Generic[ScheduleT]):
    """For the cost it assumes that the LP incumbent can be staffed at its LP cost, and checks that last."""

    def __init__(self, benders: BendersSearch[ScheduleT], index: int) -> None:
        self._benders, self._pool = benders, benders.pool
        self._kernel = MasterSolver(benders, index)
        self._solver = self._kernel.solver
        self._solver.diversify(index)
        benders.exchange.join(self._solver)
        self._guide: ScheduleT | None = None
        self._shaved = benders.shaved[::-1] if index % 2 else benders.shaved

    @property
    def slices(self) -> int:
        return self._solver.kernel.work // TIME_SLICE

    def search(self) -> Search:
        stage, solver, pool = self._pool.stage, self._solver, self._pool
        targets, rounded_at = Targets(self._benders.targets, solver), 0
        next_shaving = 0
        while True:
            if self._shaved and solver.kernel.fails >= next_shaving:
                yield from self._shave(max(PARAMS.shaving_conflicts, int(PARAMS.shaving_share * solver.kernel.fails)))
                next_shaving = PARAMS.shaving_growth * (solver.kernel.fails + PARAMS.shaving_conflicts)
            incumbent, highest = pool.incumbent_to_beat(), pool.highest_wanted()
            target = targets.next(stage.bound, highest)
            self._catch_up(target)
            stop = solver.search(TIME_SLICE)
            if stop is Stop.INFEASIBLE:
                stage.prove_infeasible()
                return
            bound = target + 1 if stop is Stop.REFUTED else solver.root_bounds(self._benders.objective)[0]
            stage.prove(bound, objective=stage.objective)
            targets.record(stop)
            if stop is Stop.REFUTED and incumbent and incumbent.least <= bound:
                yield from self._kernel.settle(incumbent)
            elif stop is Stop.SOLVED:
                yield from self._kernel.take_solution()
            elif stop is Stop.SPENT and self.slices >= rounded_at + PARAMS.slices_between_roundings:
                rounded_at = self.slices
                yield from self._kernel.round_incumbent()
            yield None

    def _shave(self, conflicts: int) -> Generator[None, None, None]:
        """Raise each total's lower bound while its lowest value can be refuted within so many conflicts.

        The activities hardly depend on each other, so these small proofs add up to most of the cost's bound.
        """
        solver = self._solver
        for total in self._shaved:
            stop = Stop.REFUTED
            while stop is Stop.REFUTED:
                self._catch_up(self._pool.stage.cutoff)
                if not solver.propagate():
                    return
                solver.assume([at_most(total, solver.root_bounds(total)[0])])
                last_conflict = solver.kernel.fails + conflicts
                while (stop := solver.search(TIME_SLICE)) is Stop.SPENT and solver.kernel.fails < last_conflict:
                    yield
            yield

    def _catch_up(self, target: int) -> None:
        """Tell the solver what every search has found since its last turn, and what to look for."""
        solver, benders, limit = self._solver, self._benders, self._pool.stage.cutoff
        guide = self._pool.guide()
        if guide is not self._guide and guide is not None:
            solver.set_phase(*benders.master.phases(guide))
            self._guide = guide
        if solver.root_bounds(benders.objective)[1] > limit:
            solver.require(at_most(benders.objective, limit))
        self._kernel.add_new_cuts()
        benders.exchange.trade(solver)
        solver.assume_at_most(benders.objective, target)
