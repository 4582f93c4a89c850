"""The cost of a long plan, a run of shifts at a time: a small LP is solved and rounded far faster than the whole."""

import random
import threading
from collections.abc import Generator

import numpy as np

from formulations.core.objectives import EvenScale
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.segment import Segment
from formulations.shop.data.shop_data import ShopData, Solution, UnnamedShop, shifts_for
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop.benders.cut_pool import CutPool
from hybrid.shop.benders.demand import JobShopDemand
from hybrid.shop.benders.subproblem import BendersSubproblem
from hybrid.shop.lns.segment_locks import SegmentLocks
from hybrid.shop.lns.window_search import Effort, WindowSearch
from relaxations.timetable import Crew

_QUICK_COLUMNS = 2000  # with a tight crew, twice as many take several times as long to solve
_MOST_SEGMENTS_AT_ONCE = 35
_SWEEPS_PER_VISIT = 3
_SECONDS_TO_ROUND = 0.3


def segment_length(crew: Crew) -> int:
    """The number of shifts whose timetable LP is still quick."""
    return max(4, crew.reach, _QUICK_COLUMNS * crew.shift_count // max(1, len(crew.slots.cost)))


def solution_stage(shop: UnnamedShop, start: Solution, budget: Budget) -> Stage:
    """A private stage that lowers the cost of a solution."""
    archive = Archive({"cost": EvenScale(shop.cost(start))}, lambda plan: {"cost": shop.cost(plan)})
    archive.add(start)
    return Stage(archive, "cost", {}, budget)


class SegmentSearch:
    """Any number of searches improve one solution, each in a segment that it has locked."""

    def __init__(self, shop: ShopData, job_shop: JobShop, stage: Stage, solution: Solution) -> None:
        self._shop, self._job_shop, self._stage, self.solution = shop, job_shop, stage, solution
        self._length, self._effort = segment_length(shop.crew), Effort.suiting(job_shop)
        self._random = random.Random(stage.budget.seed)
        self._shift_count = shifts_for(shop, job_shop)
        self._locks = SegmentLocks(self._shift_count, self._length, shop.crew.reach, self._random)
        self._lock = threading.Lock()

    def restaff(self) -> Search:
        """The timetable alone, before any search starts.

        Segments gain the most at once. But work limits lock a timetable into a rhythm that only the LP of all the
        shifts can break, so that follows, where it is not too large.
        """
        yield from self._visit_all(self._locks.rounds + 1, reschedule=False)
        whole = UnnamedShop(self._shop.job_shop, self._shop.levels, self._shop.crew)
        if self._shift_count <= _MOST_SEGMENTS_AT_ONCE * self._length:
            solution = yield from self._staffed_afresh()
            if solution and whole.cost(solution) < whole.cost(self.solution):
                self.solution = solution
                self._stage.offer(self._shop.plan(*solution))
                yield from self._visit_all(self._locks.rounds + 1, reschedule=False)

    def _staffed_afresh(self) -> Generator[None, None, Solution | None]:
        """The whole LP's outline, filled in from the first shift to the last by overlapping segments."""
        count, stride = self._shift_count, self._length * 3 // 4
        if (
            outline := BendersSubproblem(JobShopDemand(self._shop, count)).outline(self._stage, self.solution.starts)
        ) is None:
            return None
        solution = Solution(self.solution.starts, np.zeros_like(self.solution.people))
        solution.people[:, :, :count] = outline
        for first in range(0, max(1, count - self._length + stride), stride):
            yield
            segment = Segment(self._shop, self._job_shop, solution, range(first, min(count, first + self._length)))
            part, starts = segment.shop, segment.original.starts
            if (
                people := BendersSubproblem(JobShopDemand(part, part.crew.shift_count)).rounded(self._stage, starts)
            ) is None:
                return None
            solution = segment.put_back(Solution(starts, people), solution)
        return solution

    def search(self, visits: float = np.inf) -> Search:
        """Until each shift has had so many more visits."""
        yield from self._visit_all(self._locks.rounds + visits, reschedule=True)

    def _visit_all(self, visits: float, *, reschedule: bool) -> Search:
        """A search that finds no room stands down, and the next to finish a segment starts it again."""
        locks = self._locks
        while locks.rounds < visits and (shifts := locks.take()):
            segment, gained = Segment(self._shop, self._job_shop, self.solution, shifts), False
            if len(segment.shop.levels.members[0]) or segment.original.people.any():
                gained = yield from self._improve(segment, reschedule=reschedule)
            refused = locks.release(shifts, stalled=reschedule and not gained)
            yield from (self._visit_all(visits, reschedule=reschedule) for _ in range(refused))
            yield None

    def _improve(self, segment: Segment, *, reschedule: bool) -> Generator[None, None, bool]:
        """True if the segment became cheaper."""
        part, stage = segment.shop, self._stage
        inner = solution_stage(part, segment.original, stage.budget)
        pool = CutPool(part, inner, part.crew.shift_count, [])
        subproblem = pool.subproblem()
        pool.evaluate(subproblem, segment.original.starts)
        if reschedule and part.job_shop.can_move:
            windows = WindowSearch(pool, part.job_shop, subproblem, self._effort, self._random.randrange(1 << 30))
            for _ in range(round(_SWEEPS_PER_VISIT * len(part.job_shop) / self._effort.size) or 1):
                if stage.remaining > _SECONDS_TO_ROUND:
                    yield from windows.step()
        yield from pool.round_incumbent(subproblem)
        if (incumbent := pool.incumbent) and incumbent.least == inner.cutoff + 1 == part.cost(segment.original):
            # An equal plan is kept too, so that the search goes on across the plateau.
            best = subproblem.dive(inner, incumbent.schedule)
            best = best if best and part.cost(best) == incumbent.least else segment.original
        else:
            best = inner.best.plan if inner.best else segment.original
        stage.archive.count(**inner.archive.stats)
        with self._lock:
            self.solution = solution = segment.put_back(best, self.solution)
        stage.offer(self._shop.plan(*solution))
        return part.cost(best) < part.cost(segment.original)
