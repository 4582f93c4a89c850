"""A run of shifts cut out of a plan, as a shop of its own that can be planned again and put back."""

from dataclasses import replace

import numpy as np

from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import ShopData, Solution, UnnamedShop
from relaxations.lp import Ints
from relaxations.timetable import UNAVAILABLE


class Segment:
    """Operations that cross its edges are cut there and pinned. Its crew keeps the limits with the shifts around it.

    Two segments can be replaced independently if `crew.reach` shifts lie between them.
    """

    def __init__(self, shop: ShopData, job_shop: JobShop, solution: Solution, shifts: range) -> None:
        length, crew = shop.levels.shift_length, shop.crew
        self._span = slice(max(0, shifts.start - crew.reach), min(crew.shift_count, shifts.stop + crew.reach))
        self._shifts = slice(shifts.start, shifts.stop)
        self._inner = slice(shifts.start - self._span.start, shifts.stop - self._span.start)
        self._offset = self._span.start * length
        opens, closes, ends = shifts.start * length, shifts.stop * length, solution.starts + job_shop.duration
        inside, whole = (ends > opens) & (solution.starts < closes), (solution.starts >= opens) & (ends <= closes)
        self._operations, self._movable = np.flatnonzero(inside), whole[inside]
        begins = np.maximum(solution.starts, opens)
        part = JobShop(
            job=job_shop.job[inside],
            machine=job_shop.machine[inside],
            duration=(np.minimum(ends, closes) - begins)[inside],
            earliest=np.where(whole, np.maximum(job_shop.earliest, opens), begins)[inside] - self._offset,
            latest=np.where(whole, np.minimum(job_shop.latest, closes - job_shop.duration), begins)[inside]
            - self._offset,
            downtime=job_shop.downtime - np.array([0, self._offset, self._offset]),
        )
        self.original = Solution(begins[inside] - self._offset, self._cut_out(solution.people, 0))
        busy = (solution.people[:, :, self._span] - self.original.people).sum(axis=1)
        crew = replace(
            crew, costs=self._cut_out(crew.costs, UNAVAILABLE), pinned=self._cut_out(crew.pinned, 0), busy=busy
        )
        self.shop = UnnamedShop(part.tightened(), shop.levels.among(inside), crew)

    def _cut_out(self, by_slot: Ints, outside: int) -> Ints:
        part = np.full_like(by_slot[:, :, self._span], outside)
        part[:, :, self._inner] = by_slot[:, :, self._shifts]
        return part

    def put_back(self, plan: Solution, into: Solution) -> Solution:
        starts, people = into.starts.copy(), into.people.copy()
        starts[self._operations[self._movable]] = plan.starts[self._movable] + self._offset
        people[:, :, self._shifts] = plan.people[:, :, self._inner]
        return Solution(starts, people)
