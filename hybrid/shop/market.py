"""The prices that one stage's searches share, and the schedule that is cheapest by them."""

import threading
from collections.abc import Generator
from itertools import islice

from formulations.shop.workshop import Workshop
from hybrid.drivers.ledger import Candidate
from hybrid.drivers.stage import Stage
from hybrid.native import Ints
from hybrid.shop.timetabling import Quote, Timetabler
from relaxations.timetable import PriceCut

_SETTLING_TURNS = 4


class Market:
    """Rounding a timetable takes ten times as long as pricing it, so searches chase the LP's price.

    The schedule with the lowest is the *leader*. It is rounded now and then, and settled only for a proof.
    """

    def __init__(self, shop: Workshop, stage: Stage, shift_count: int, cuts: list[PriceCut]) -> None:
        self.shop, self.stage, self.shift_count, self.cuts = shop, stage, shift_count, cuts
        self.leader: Quote | None = None
        self.latest_leader: Quote | None = None  # it outlasts a leader's retirement
        self._rounded_at: float | None = None
        self._best: tuple[Candidate, Ints] | None = None
        self._settled: dict[bytes, float] = {}  # by demand, a bound on its whole-number timetables
        self._lock = threading.Lock()

    def timetabler(self) -> Timetabler:
        return Timetabler(self.shop, self.shift_count)

    def quote(self, timetabler: Timetabler, starts: Ints, *, keep_cut: bool = True) -> Quote:
        """A tie takes the lead too, so that a neighbourhood search can cross a plateau.

        Every cut that is kept slows the provers, so without `keep_cut` only a better leader's is.
        """
        quote = timetabler.quote(self.stage, starts)
        with self._lock:
            if keep_cut or not self.latest_leader or quote.least < self.latest_leader.least:
                self.cuts.append(quote.cut)
            quote = quote._replace(least=max(quote.least, self._settled.get(quote.demand, 0)))
            if quote.least <= (self.leader.least if self.leader else self.stage.ledger.scales["cost"].highest):
                self.leader = self.latest_leader = quote
        return quote

    def leader_to_beat(self) -> Quote | None:
        """The leader, if its price would improve on the stage's best cost."""
        leader = self.leader
        return leader if leader and self.stage.objective == "cost" and leader.least <= self.stage.limit else None

    def guide(self) -> Ints | None:
        """The schedule to search near. It stays the same object until there is another."""
        best, leader = self.stage.best, self.latest_leader
        if leader and self.stage.objective == "cost" and leader.least <= self.stage.limit + 1:
            return leader.starts
        if best and (not self._best or self._best[0] is not best):
            self._best = best, self.shop.starts_of(best.plan)
        return self._best[1] if self._best else leader.starts if leader else None

    def round_leader(self, timetabler: Timetabler) -> Generator[None, None, None]:
        """Give the stage a good timetable for the leader, unless that was tried at this price."""
        with self._lock:
            if not (leader := self.leader_to_beat()) or leader.least == self._rounded_at:
                return
            self._rounded_at = leader.least
        timetabler.dive(self.stage, leader.starts)
        yield from islice(timetabler.settle(self.stage, leader), _SETTLING_TURNS)

    def retire(self, quote: Quote, least: float) -> None:
        """No timetable for the quote's demand costs less than this."""
        with self._lock:
            self._settled[quote.demand] = least
            if self.leader and self.leader.demand == quote.demand:
                self.leader = None
