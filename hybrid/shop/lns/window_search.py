"""Large neighbourhood search on the cost: the kernel re-plans one window of time under Benders cuts."""

import random
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from formulations.modelling.literals import at_most
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import demand_of
from formulations.shop.models.benders_master import BendersMaster
from hybrid.kernel import TIME_SLICE, Solver, Stop
from hybrid.native import Ints
from hybrid.search.portfolio import Search
from hybrid.shop.benders.cut_pool import CutPool
from hybrid.shop.benders.subproblem import BendersSubproblem, SubproblemResult
from hybrid.shop.lns.neighbourhood import Neighbourhood, Neighbourhoods
from relaxations.timetable import BendersCut

_LEAST_WORK, _MOST_WORK = 50_000, 3_000_000
_FEWEST_FREE, _MOST_FREE = 8, 400
_RECENT_CUTS, _EVALUATIONS = 5, 3
_WIDE_MARGIN_CHANCE = 0.2
_STEPS_BETWEEN_ROUNDINGS = 15


@dataclass
class Effort:
    """How many operations to free, and how long to search them. Both grow as gains become rare."""

    size: float
    work: float = _LEAST_WORK

    def adapt(self, *, exhausted: bool, gained: bool) -> None:
        """Take note of whether a neighbourhood was searched to the end, and whether it gained."""
        self.size = min(_MOST_FREE, max(_FEWEST_FREE, self.size * (1.04 if exhausted else 0.96)))
        self.work = min(_MOST_WORK, max(_LEAST_WORK, self.work * (0.9 if gained else 1.015)))

    @classmethod
    def suiting(cls, job_shop: JobShop) -> "Effort":
        """The effort to begin with."""
        return cls(min(_MOST_FREE, max(_FEWEST_FREE, 5 * len(job_shop.on_machine))))


class WindowSearch:
    """Improves the LP incumbent of a classical shop, one window of operations at a time."""

    def __init__(
        self, pool: CutPool, job_shop: JobShop, subproblem: BendersSubproblem[Ints], effort: Effort, seed: int
    ) -> None:
        self._pool, self._job_shop, self._subproblem, self._effort = pool, job_shop, subproblem, effort
        self._neighbourhoods = Neighbourhoods(job_shop, pool.shop.levels, pool.shift_count)
        self._random = random.Random(seed)
        self._recent_cuts: deque[BendersCut] = deque(maxlen=_RECENT_CUTS)

    def search(self, *, back_off: bool) -> Search:
        """With back-off, a search passes up more and more of its turns while it gains nothing."""
        failures = 0
        while self._pool.latest_incumbent:
            for _ in range(_STEPS_BETWEEN_ROUNDINGS):
                failures = 0 if (yield from self.step()) else failures + 1
                yield from [None] * (failures * back_off)
            yield from self._pool.round_incumbent(self._subproblem)

    def step(self) -> Generator[None, None, bool]:
        """Re-plan one window of the LP incumbent. True if that lowered its LP cost."""
        incumbent, total = self._pool.latest_incumbent, len(self._job_shop)
        if not incumbent:
            return False
        count = min(total, round(self._effort.size))
        first = min(max(0, self._random.randrange(total + count // 2) - count * 3 // 4), total - count)
        # A narrow margin lets threads merge their changes; a wide one gathers the slack of the whole plan.
        margin = total if self._random.random() < _WIDE_MARGIN_CHANCE else count
        part = self._neighbourhoods.around(incumbent.schedule, first, count, margin)
        exhausted, least = yield from self._improve(incumbent, part)
        self._effort.size = min(self._effort.size, total)
        self._effort.adapt(exhausted=exhausted, gained=least < incumbent.least)
        self._pool.stage.archive.count(neighbourhoods=1)
        return least < incumbent.least

    def _improve(
        self, incumbent: SubproblemResult[Ints], part: Neighbourhood
    ) -> Generator[None, None, tuple[bool, float]]:
        """Whether the neighbourhood was searched to the end, and the lowest LP cost found."""
        model = BendersMaster(part.job_shop, part.levels, part.already, int(incumbent.least))
        solver = Solver(model.model, seed=self._random.randrange(1 << 30))
        solver.set_phase(*model.orders_of(part.starts[part.free]))
        cuts, new_cuts = list[BendersCut](), [incumbent.cut, *self._recent_cuts]
        least, exhausted = incumbent.least, True
        for _ in range(_EVALUATIONS):
            solver.add_rows(model.row_of(cut, solver.kernel.root) for cut in new_cuts)
            cuts += new_cuts
            found, promised, stop = yield from self._minimise(solver, model, part, cuts, int(least) - 1)
            exhausted &= stop is not Stop.SPENT
            if found is None:
                break
            result = self._propose(incumbent, found)
            least, new_cuts = min(least, result.least), [result.cut]
            if result.least <= promised:
                break
        if least == incumbent.least:
            self._drift(solver, model, part, incumbent)
        yield
        return exhausted, least

    def _minimise(
        self, solver: Solver, model: BendersMaster, part: Neighbourhood, cuts: list[BendersCut], limit: int
    ) -> Generator[None, None, tuple[Ints | None, int, Stop]]:
        """The whole schedule that is cheapest by the cuts, its cost by them, and why the search stopped."""
        pool, found, end = self._pool, None, solver.kernel.work + int(self._effort.work)
        solver.assume([at_most(model.cost, limit)])
        while True:
            stop = solver.search(min(TIME_SLICE, end - solver.kernel.work))
            if stop is Stop.SOLVED:
                found = part.whole(solver.lower[model.starts])
                demand = demand_of(pool.shop, found, pool.shift_count)
                limit = int(min(limit, max(cut.least_cost(demand) for cut in cuts))) - 1
                solver.set_phase(*model.orders_of(found[part.free]))
                solver.assume([at_most(model.cost, limit)])
            elif stop is Stop.SPENT and solver.kernel.work < end:
                yield
            else:
                return found, limit + 1, stop

    def _drift(
        self, solver: Solver, model: BendersMaster, part: Neighbourhood, incumbent: SubproblemResult[Ints]
    ) -> None:
        """With no gain to be had here, move to a random schedule at the same LP cost."""
        orders = model.pairs[:, 2]
        solver.set_phase(orders, self._random.choices([0, 1], k=len(orders)))
        solver.assume([])
        if solver.search(_LEAST_WORK) is Stop.SOLVED:
            self._propose(incumbent, part.whole(solver.lower[model.starts]))

    def _propose(self, base: SubproblemResult[Ints], starts: Ints) -> SubproblemResult[Ints]:
        """If another thread has moved the LP incumbent meanwhile, keep its changes too where they fit."""
        if (incumbent := self._pool.latest_incumbent) and incumbent is not base:
            merged = np.where(starts != base.schedule, starts, incumbent.schedule)
            starts = merged if self._job_shop.admits(merged) else starts
        result = self._pool.evaluate(self._subproblem, starts, keep_cut=False)
        self._recent_cuts.append(result.cut)
        return result
