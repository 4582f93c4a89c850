"""The Benders cuts that one stage's searches share, and the schedule that is cheapest by the LP."""

import threading
from collections.abc import Generator
from dataclasses import replace
from itertools import islice
from typing import Generic

from formulations.shop.data.shop_data import ShopData
from hybrid.native import Ints
from hybrid.search.archive import Candidate
from hybrid.search.stage import Stage
from hybrid.shop.benders.demand import Demand, JobShopDemand, ScheduleT
from hybrid.shop.benders.subproblem import BendersSubproblem, SubproblemResult
from relaxations.timetable import BendersCut

_SETTLING_SLICES = 4


class SharedCuts(Generic[ScheduleT]):
    """The cut pool for schedules of any form.

    Rounding a timetable takes ten times as long as solving its LP, so searches chase the LP's cost. The schedule with
    the lowest is the *LP incumbent*. It is rounded now and then, and settled only for a proof.
    """

    def __init__(self, demand: Demand[ScheduleT], stage: Stage, cuts: list[BendersCut]) -> None:
        self.demand, self.stage, self.cuts = demand, stage, cuts
        self.incumbent: SubproblemResult[ScheduleT] | None = None
        self.latest_incumbent: SubproblemResult[ScheduleT] | None = None  # it outlasts the incumbent's retirement
        self._rounded_at: float | None = None
        self._best: tuple[Candidate, ScheduleT] | None = None
        self._settled: dict[bytes, float] = {}  # by demand, a bound on its whole-number timetables
        self._lock = threading.Lock()

    def subproblem(self) -> BendersSubproblem[ScheduleT]:
        """A subproblem for one search's own use."""
        return BendersSubproblem(self.demand)

    def evaluate(
        self, subproblem: BendersSubproblem[ScheduleT], schedule: ScheduleT, *, keep_cut: bool = True
    ) -> SubproblemResult[ScheduleT]:
        """Solve a schedule's LP. On a tie it becomes the LP incumbent too, so that a local search can cross a plateau.

        Every cut that is kept slows the provers, so without `keep_cut` only a better LP incumbent's is.
        """
        result = subproblem.evaluate(self.stage, schedule)
        with self._lock:
            if keep_cut or not self.latest_incumbent or result.least < self.latest_incumbent.least:
                self.cuts.append(result.cut)
            result = replace(result, least=max(result.least, self._settled.get(result.demand.tobytes(), 0)))
            if result.least <= (self.incumbent.least if self.incumbent else self.stage.archive.scales["cost"].highest):
                self.incumbent = self.latest_incumbent = result
        return result

    def incumbent_to_beat(self) -> SubproblemResult[ScheduleT] | None:
        """The LP incumbent, if its LP cost would improve on the stage's best cost."""
        incumbent = self.incumbent
        return (
            incumbent if incumbent and self.stage.objective == "cost" and incumbent.least <= self.stage.cutoff else None
        )

    def highest_wanted(self) -> int:
        """The most that the objective can be in a schedule that beats the stage's best and the LP incumbent."""
        incumbent = self.incumbent_to_beat()
        return int(incumbent.least) - 1 if incumbent else self.stage.cutoff

    def guide(self) -> ScheduleT | None:
        """The schedule to search near. It stays the same object until there is another."""
        best, incumbent = self.stage.best, self.latest_incumbent
        if incumbent and self.stage.objective == "cost" and incumbent.least <= self.stage.cutoff + 1:
            return incumbent.schedule
        if best and (not self._best or self._best[0] is not best):
            self._best = best, self.demand.schedule_of(best.plan)
        return self._best[1] if self._best else incumbent.schedule if incumbent else None

    def round_incumbent(self, subproblem: BendersSubproblem[ScheduleT]) -> Generator[None, None, None]:
        """Give the stage a good timetable for the LP incumbent, unless that was tried at this LP cost."""
        with self._lock:
            incumbent = self.incumbent_to_beat()
            if not incumbent or incumbent.least == self._rounded_at:
                return
            self._rounded_at = incumbent.least
        subproblem.dive(self.stage, incumbent.schedule)
        yield from islice(subproblem.settle(self.stage, incumbent), _SETTLING_SLICES)

    def retire(self, result: SubproblemResult[ScheduleT], least: float) -> None:
        """Record that no timetable for the result's demand costs less than this."""
        with self._lock:
            self._settled[result.demand.tobytes()] = least
            if self.incumbent and (self.incumbent.demand == result.demand).all():
                self.incumbent = None


class CutPool(SharedCuts[Ints]):
    """The cut pool of a classical shop, or of a segment of one, up to some shift."""

    def __init__(self, shop: ShopData, stage: Stage, shift_count: int, cuts: list[BendersCut]) -> None:
        super().__init__(JobShopDemand(shop, shift_count), stage, cuts)
        self.shop, self.shift_count = shop, shift_count
