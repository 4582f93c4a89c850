"""The prices that one stage's searches share, and the schedule that is cheapest by them."""

import threading

from formulations.shop.indexed import IndexedShop
from hybrid.drivers.stage import Stage
from hybrid.native import Ints
from hybrid.shop.timetabling import Quote, Timetabler
from relaxations.timetable import PriceCut


class Market:
    """Rounding a timetable takes ten times as long as pricing it, so searches chase the LP's price.

    The schedule with the lowest is the *leader*. It is rounded now and then, and settled only for a proof.
    """

    def __init__(self, shop: IndexedShop, stage: Stage, shift_count: int, cuts: list[PriceCut]) -> None:
        self.shop, self.stage, self.shift_count, self.cuts = shop, stage, shift_count, cuts
        self.leader: Quote | None = None
        self._rounded: Quote | None = None
        self._best_starts: tuple[object, Ints] | None = None
        self._lock = threading.Lock()

    def timetabler(self) -> Timetabler:
        return Timetabler(self.shop, self.shift_count)

    def quote(self, timetabler: Timetabler, starts: Ints) -> Quote:
        quote = timetabler.quote(self.stage, starts)
        with self._lock:
            self.cuts.append(quote.cut)
            if quote.least < (self.leader.least if self.leader else float("inf")):
                self.leader = quote
        return quote

    def leader_to_beat(self) -> Quote | None:
        """The leader, if its price would improve on the stage's best cost."""
        leader = self.leader
        return leader if leader and self.stage.objective == "cost" and leader.least <= self.stage.limit else None

    def guide(self) -> Ints | None:
        """The schedule to search near. It stays the same object until there is a better one."""
        if self.stage.objective == "cost" and (leader := self.leader):
            return leader.starts
        if (best := self.stage.best) and (not self._best_starts or self._best_starts[0] is not best):
            self._best_starts = best, self.shop.starts_of(best.plan)
        return self._best_starts[1] if self._best_starts else None

    def round_leader(self, timetabler: Timetabler) -> None:
        with self._lock:
            leader, rounded = self.leader_to_beat(), self._rounded
            self._rounded = leader
        if leader and leader is not rounded:
            timetabler.dive(self.stage, leader.starts)

    def retire(self, quote: Quote) -> None:
        with self._lock:
            if self.leader is quote:
                self.leader = None
