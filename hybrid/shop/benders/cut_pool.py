"""The prices that one stage's searches share, and the schedule that is cheapest by them."""

import threading
from collections.abc import Generator
from itertools import islice

from formulations.shop.data.shop_data import ShopData
from hybrid.native import Ints
from hybrid.search.archive import Candidate
from hybrid.search.stage import Stage
from hybrid.shop.benders.subproblem import BendersSubproblem, SubproblemResult
from relaxations.timetable import BendersCut

_SETTLING_SLICES = 4


class CutPool:
    """Rounding a timetable takes ten times as long as pricing it, so searches chase the LP's price.

    The schedule with the lowest is the *LP incumbent*. It is rounded now and then, and settled only for a proof.
    """

    def __init__(self, shop: ShopData, stage: Stage, shift_count: int, cuts: list[BendersCut]) -> None:
        self.shop, self.stage, self.shift_count, self.cuts = shop, stage, shift_count, cuts
        self.incumbent: SubproblemResult | None = None
        self.latest_incumbent: SubproblemResult | None = None  # it outlasts a LP incumbent's retirement
        self._rounded_at: float | None = None
        self._best: tuple[Candidate, Ints] | None = None
        self._settled: dict[bytes, float] = {}  # by demand, a bound on its whole-number timetables
        self._lock = threading.Lock()

    def subproblem(self) -> BendersSubproblem:
        return BendersSubproblem(self.shop, self.shift_count)

    def evaluate(self, subproblem: BendersSubproblem, starts: Ints, *, keep_cut: bool = True) -> SubproblemResult:
        """A tie takes the lead too, so that a neighbourhood search can cross a plateau.

        Every cut that is kept slows the provers, so without `keep_cut` only a better LP incumbent's is.
        """
        result = subproblem.evaluate(self.stage, starts)
        with self._lock:
            if keep_cut or not self.latest_incumbent or result.least < self.latest_incumbent.least:
                self.cuts.append(result.cut)
            result = result._replace(least=max(result.least, self._settled.get(result.demand, 0)))
            if result.least <= (self.incumbent.least if self.incumbent else self.stage.archive.scales["cost"].highest):
                self.incumbent = self.latest_incumbent = result
        return result

    def incumbent_to_beat(self) -> SubproblemResult | None:
        """The LP incumbent, if its price would improve on the stage's best cost."""
        incumbent = self.incumbent
        return (
            incumbent if incumbent and self.stage.objective == "cost" and incumbent.least <= self.stage.cutoff else None
        )

    def guide(self) -> Ints | None:
        """The schedule to search near. It stays the same object until there is another."""
        best, incumbent = self.stage.best, self.latest_incumbent
        if incumbent and self.stage.objective == "cost" and incumbent.least <= self.stage.cutoff + 1:
            return incumbent.starts
        if best and (not self._best or self._best[0] is not best):
            self._best = best, self.shop.starts_of(best.plan)
        return self._best[1] if self._best else incumbent.starts if incumbent else None

    def round_incumbent(self, subproblem: BendersSubproblem) -> Generator[None, None, None]:
        """Give the stage a good timetable for the LP incumbent, unless that was tried at this price."""
        with self._lock:
            if not (incumbent := self.incumbent_to_beat()) or incumbent.least == self._rounded_at:
                return
            self._rounded_at = incumbent.least
        subproblem.dive(self.stage, incumbent.starts)
        yield from islice(subproblem.settle(self.stage, incumbent), _SETTLING_SLICES)

    def retire(self, result: SubproblemResult, least: float) -> None:
        """No timetable for the result's demand costs less than this."""
        with self._lock:
            self._settled[result.demand] = least
            if self.incumbent and self.incumbent.demand == result.demand:
                self.incumbent = None
