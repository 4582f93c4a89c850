"""The cheapest timetable for a given schedule, and the prices that it leaves behind."""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from formulations.shop.data.shop_data import ShopData, demand_of
from hybrid.kernel.integer_program import point_within
from hybrid.native import Ints
from hybrid.search.stage import Stage
from relaxations.lp import Clock, LpStatus
from relaxations.rounding import dive
from relaxations.timetable import BendersCut, TimetableLp


class SubproblemResult(NamedTuple):
    """What the LP says of a schedule. `least` is infinite if it cannot be staffed."""

    starts: Ints
    demand: bytes
    cut: BendersCut
    least: float


class BendersSubproblem:
    """One warm LP, for one thread at a time. Timetables are offered to the stage."""

    def __init__(self, shop: ShopData, shift_count: int) -> None:
        self._shop, self.shift_count = shop, shift_count
        most_demand = shop.levels.demand(np.ones((len(shop.levels), shift_count), np.int64))
        self._timetable = TimetableLp(shop.crew.until(shift_count), most_demand)

    def evaluate(self, stage: Stage, starts: Ints) -> SubproblemResult:
        demand = demand_of(self._shop, starts, self.shift_count)
        stage.archive.count(lp_solves=1)
        cut = self._timetable.evaluate(demand, stage)
        return SubproblemResult(starts, demand.tobytes(), cut, cut.least_cost(demand))

    def dive(self, stage: Stage, starts: Ints) -> Any:
        """Offer a good timetable, fast. Return the plan, if one was found."""
        people = self.rounded(stage, starts)
        return None if people is None else self._offer(stage, starts, people)

    def rounded(self, clock: Clock, starts: Ints) -> Ints | None:
        """A good timetable's people, by team, activity and shift."""
        solved = self._solve(clock, starts) is LpStatus.OPTIMAL
        values = dive(self._timetable.lp, clock) if solved else None
        return None if values is None else self._people(values)

    def outline(self, clock: Clock, starts: Ints) -> Ints | None:
        """The people of whom the LP is sure. It suits an LP that is too large to be rounded at once."""
        by_slot = self._timetable.sure_part(demand_of(self._shop, starts, self.shift_count), clock)
        return None if by_slot is None else self._timetable.crew.spread(by_slot)

    def settle(self, stage: Stage, result: SubproblemResult) -> Generator[None, None, float]:
        """Offer timetables until the schedule has no more to give the stage. Return a bound on their cost."""
        least, job_shop = result.least, self._shop.job_shop
        while least <= (limit := stage.wanted["cost"]) and (
            stage.objective == "cost" or job_shop.makespan(result.starts) <= stage.cutoff
        ):
            if stage.objective == "cost":  # the closer to the bound, the smaller the core
                limit = int(least + min((limit - least) // 4, 2 * (least - result.least)))
            self._solve(stage, result.starts)
            values = yield from point_within(self._timetable.lp, limit, stage)
            if values is None:
                least = limit + 1
            else:
                self._offer(stage, result.starts, self._people(values))
            yield
        return least

    def _solve(self, clock: Clock, starts: Ints) -> LpStatus:
        return self._timetable.solve(demand_of(self._shop, starts, self.shift_count), clock)

    def _people(self, values: Ints) -> Ints:
        return self._timetable.crew.spread(values[self._timetable.works])

    def _offer(self, stage: Stage, starts: Ints, people: Ints) -> Any:
        stage.offer(plan := self._shop.plan(starts, people))
        return plan
