"""The cost of a long plan, a run of shifts at a time: a small LP is priced and rounded far faster than the whole."""

import random
import threading
from collections.abc import Generator

import numpy as np

from formulations.objectives import EvenScale
from formulations.shop.floor import Floor
from formulations.shop.segment import Segment
from formulations.shop.workshop import Draft, DraftShop, Workshop, shifts_for
from hybrid.drivers.budget import Budget
from hybrid.drivers.ledger import Ledger
from hybrid.drivers.race import Search
from hybrid.drivers.stage import Stage
from hybrid.shop.claims import Claims
from hybrid.shop.market import Market
from hybrid.shop.timetabling import Timetabler
from hybrid.shop.window_search import Effort, WindowSearch
from relaxations.timetable import Crew

_QUICK_COLUMNS = 2000  # with a tight crew, twice as many take several times as long to price
_MOST_SEGMENTS_AT_ONCE = 35
_SWEEPS_PER_VISIT = 3
_SECONDS_TO_ROUND = 0.3


def segment_length(crew: Crew) -> int:
    """The number of shifts whose timetable LP is still quick."""
    return max(4, crew.reach, _QUICK_COLUMNS * crew.shift_count // max(1, len(crew.slots.cost)))


def draft_stage(shop: DraftShop, start: Draft, budget: Budget) -> Stage:
    """A private stage that lowers the cost of a draft."""
    ledger = Ledger({"cost": EvenScale(shop.cost(start))}, lambda plan: {"cost": shop.cost(plan)})
    ledger.add(start)
    return Stage(ledger, "cost", {}, budget)


class SegmentSearch:
    """Any number of searches improve one draft, each in a segment that it has claimed."""

    def __init__(self, shop: Workshop, floor: Floor, stage: Stage, draft: Draft) -> None:
        self._shop, self._floor, self._stage, self.draft = shop, floor, stage, draft
        self._length, self._effort = segment_length(shop.crew), Effort.suiting(floor)
        self._random = random.Random(stage.budget.seed)
        self._shift_count = shifts_for(shop, floor)
        self._claims = Claims(self._shift_count, self._length, shop.crew.reach, self._random)
        self._lock = threading.Lock()

    def restaff(self) -> Search:
        """The timetable alone, before any search starts.

        Segments gain the most at once. But work limits lock a timetable into a rhythm that only the LP of all the
        shifts can break, so that follows, where it is not too large.
        """
        yield from self._visit_all(self._claims.rounds + 1, reschedule=False)
        whole = DraftShop(self._shop.floor, self._shop.posts, self._shop.crew)
        if self._shift_count <= _MOST_SEGMENTS_AT_ONCE * self._length:
            draft = yield from self._staffed_afresh()
            if draft and whole.cost(draft) < whole.cost(self.draft):
                self.draft = draft
                self._stage.offer(self._shop.plan(*draft))
                yield from self._visit_all(self._claims.rounds + 1, reschedule=False)

    def _staffed_afresh(self) -> Generator[None, None, Draft | None]:
        """The whole LP's outline, filled in from the first shift to the last by overlapping segments."""
        count, stride = self._shift_count, self._length * 3 // 4
        if (outline := Timetabler(self._shop, count).outline(self._stage, self.draft.starts)) is None:
            return None
        draft = Draft(self.draft.starts, np.zeros_like(self.draft.people))
        draft.people[:, :, :count] = outline
        for first in range(0, max(1, count - self._length + stride), stride):
            yield
            segment = Segment(self._shop, self._floor, draft, range(first, min(count, first + self._length)))
            part, starts = segment.shop, segment.original.starts
            if (people := Timetabler(part, part.crew.shift_count).rounded(self._stage, starts)) is None:
                return None
            draft = segment.put_back(Draft(starts, people), draft)
        return draft

    def search(self, visits: float = np.inf) -> Search:
        """Until each shift has had so many more visits."""
        yield from self._visit_all(self._claims.rounds + visits, reschedule=True)

    def _visit_all(self, visits: float, *, reschedule: bool) -> Search:
        """A search that finds no room stands down, and the next to finish a segment starts it again."""
        claims = self._claims
        while claims.rounds < visits and (shifts := claims.take()):
            segment, gained = Segment(self._shop, self._floor, self.draft, shifts), False
            if len(segment.shop.posts.members[0]) or segment.original.people.any():
                gained = yield from self._improve(segment, reschedule=reschedule)
            refused = claims.release(shifts, stalled=reschedule and not gained)
            yield from (self._visit_all(visits, reschedule=reschedule) for _ in range(refused))
            yield None

    def _improve(self, segment: Segment, *, reschedule: bool) -> Generator[None, None, bool]:
        """True if the segment became cheaper."""
        part, stage = segment.shop, self._stage
        inner = draft_stage(part, segment.original, stage.budget)
        market = Market(part, inner, part.crew.shift_count, [])
        timetabler = market.timetabler()
        market.quote(timetabler, segment.original.starts)
        if reschedule and part.floor.can_move:
            windows = WindowSearch(market, part.floor, timetabler, self._effort, self._random.randrange(1 << 30))
            for _ in range(round(_SWEEPS_PER_VISIT * len(part.floor) / self._effort.size) or 1):
                if stage.remaining > _SECONDS_TO_ROUND:
                    yield from windows.step()
        yield from market.round_leader(timetabler)
        if (leader := market.leader) and leader.least == inner.limit + 1 == part.cost(segment.original):
            # An equal plan is kept too, so that the search goes on across the plateau.
            best = timetabler.dive(inner, leader.starts)
            best = best if best and part.cost(best) == leader.least else segment.original
        else:
            best = inner.best.plan if inner.best else segment.original
        stage.ledger.count(**inner.ledger.stats)
        with self._lock:
            self.draft = draft = segment.put_back(best, self.draft)
        stage.offer(self._shop.plan(*draft))
        return part.cost(best) < part.cost(segment.original)
