"""Large neighbourhood search on the cost: the kernel re-plans one stretch of time at the LP's prices."""

import random
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from formulations.literals import at_most
from formulations.shop.floor import Floor
from formulations.shop.staffed import StaffedModel
from formulations.shop.workshop import demand_of
from hybrid.drivers.race import Search
from hybrid.kernel import TURN, Solver, Stop
from hybrid.native import Ints
from hybrid.shop.market import Market
from hybrid.shop.neighbourhood import Neighbourhood, Neighbourhoods
from hybrid.shop.timetabling import Quote, Timetabler
from relaxations.timetable import PriceCut

_LEAST_WORK, _MOST_WORK = 50_000, 3_000_000
_FEWEST_FREE, _MOST_FREE = 8, 400
_RECENT_CUTS, _PRICINGS = 5, 3
_WIDE_MARGIN_CHANCE = 0.2
_STEPS_BETWEEN_ROUNDINGS = 15


@dataclass
class Effort:
    """How many operations to free, and how long to search them. Both grow as gains become rare."""

    size: float
    work: float = _LEAST_WORK

    def adapt(self, *, exhausted: bool, gained: bool) -> None:
        self.size = min(_MOST_FREE, max(_FEWEST_FREE, self.size * (1.04 if exhausted else 0.96)))
        self.work = min(_MOST_WORK, max(_LEAST_WORK, self.work * (0.9 if gained else 1.015)))

    @classmethod
    def suiting(cls, floor: Floor) -> "Effort":
        return cls(min(_MOST_FREE, max(_FEWEST_FREE, 5 * len(floor.on_machine))))


class WindowSearch:
    def __init__(self, market: Market, floor: Floor, timetabler: Timetabler, effort: Effort, seed: int) -> None:
        self._market, self._floor, self._timetabler, self._effort = market, floor, timetabler, effort
        self._neighbourhoods = Neighbourhoods(floor, market.shop.posts, market.shift_count)
        self._random = random.Random(seed)
        self._recent_cuts: deque[PriceCut] = deque(maxlen=_RECENT_CUTS)

    def search(self, *, polite: bool) -> Search:
        """A polite search passes up more and more of its turns while it gains nothing."""
        failures = 0
        while self._market.latest_leader:
            for _ in range(_STEPS_BETWEEN_ROUNDINGS):
                failures = 0 if (yield from self.step()) else failures + 1
                yield from [None] * (failures * polite)
            yield from self._market.round_leader(self._timetabler)

    def step(self) -> Generator[None, None, bool]:
        """Re-plan one window of the leader. True if that lowered its price."""
        leader, total = self._market.latest_leader, len(self._floor)
        if not leader:
            return False
        count = min(total, round(self._effort.size))
        first = min(max(0, self._random.randrange(total + count // 2) - count * 3 // 4), total - count)
        # A narrow margin lets threads merge their changes; a wide one gathers the slack of the whole plan.
        margin = total if self._random.random() < _WIDE_MARGIN_CHANCE else count
        part = self._neighbourhoods.around(leader.starts, first, count, margin)
        exhausted, least = yield from self._improve(leader, part)
        self._effort.size = min(self._effort.size, total)
        self._effort.adapt(exhausted=exhausted, gained=least < leader.least)
        self._market.stage.ledger.count(neighbourhoods=1)
        return least < leader.least

    def _improve(self, leader: Quote, part: Neighbourhood) -> Generator[None, None, tuple[bool, float]]:
        """Whether the neighbourhood was searched to the end, and the lowest price found."""
        model = StaffedModel(part.floor, part.posts, part.already, int(leader.least))
        solver = Solver(model.model, seed=self._random.randrange(1 << 30))
        solver.aim_at(*model.orders_of(part.starts[part.free]))
        cuts, new_cuts = list[PriceCut](), [leader.cut, *self._recent_cuts]
        least, exhausted = leader.least, True
        for _ in range(_PRICINGS):
            solver.add_rows(model.row_of(cut, solver.kernel.root) for cut in new_cuts)
            cuts += new_cuts
            found, promised, stop = yield from self._minimise(solver, model, part, cuts, int(least) - 1)
            exhausted &= stop is not Stop.SPENT
            if found is None:
                break
            quote = self._propose(leader, found)
            least, new_cuts = min(least, quote.least), [quote.cut]
            if quote.least <= promised:
                break
        if least == leader.least:
            self._drift(solver, model, part, leader)
        yield
        return exhausted, least

    def _minimise(
        self, solver: Solver, model: StaffedModel, part: Neighbourhood, cuts: list[PriceCut], limit: int
    ) -> Generator[None, None, tuple[Ints | None, int, Stop]]:
        """The whole schedule that the cuts price lowest, its price by them, and why the search stopped."""
        market, found, end = self._market, None, solver.kernel.work + int(self._effort.work)
        solver.assume([at_most(model.cost, limit)])
        while True:
            stop = solver.search(min(TURN, end - solver.kernel.work))
            if stop is Stop.SOLVED:
                found = part.whole(solver.lower[model.starts])
                demand = demand_of(market.shop, found, market.shift_count)
                limit = int(min(limit, max(cut.least_cost(demand) for cut in cuts))) - 1
                solver.aim_at(*model.orders_of(found[part.free]))
                solver.assume([at_most(model.cost, limit)])
            elif stop is Stop.SPENT and solver.kernel.work < end:
                yield
            else:
                return found, limit + 1, stop

    def _drift(self, solver: Solver, model: StaffedModel, part: Neighbourhood, leader: Quote) -> None:
        """With no gain to be had here, move to a random schedule at the same price."""
        orders = model.pairs[:, 2]
        solver.aim_at(orders, self._random.choices([0, 1], k=len(orders)))
        solver.assume([])
        if solver.search(_LEAST_WORK) is Stop.SOLVED:
            self._propose(leader, part.whole(solver.lower[model.starts]))

    def _propose(self, base: Quote, starts: Ints) -> Quote:
        """If another thread has moved the leader meanwhile, keep its changes too where they fit."""
        if (leader := self._market.latest_leader) and leader is not base:
            merged = np.where(starts != base.starts, starts, leader.starts)
            starts = merged if self._floor.admits(merged) else starts
        quote = self._market.quote(self._timetabler, starts, keep_cut=False)
        self._recent_cuts.append(quote.cut)
        return quote
