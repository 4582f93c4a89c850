"""The direct formulation, (16) to (24), and its relaxation: the timetable LP alone."""

import numpy as np

from formulations.modelling.literals import at_least, at_most, negated, off, on
from formulations.modelling.relaxation import Label, LinkedLp
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop
from formulations.shop.models.integrated import IntegratedModel, works_labels
from relaxations.timetable import TimetableLp


class DirectModel(IntegratedModel):
    def __init__(self, shop: IndexedShop, job_shop: JobShop, cost_cap: int) -> None:
        super().__init__(shop, job_shop, cost_cap)
        self.add_demand(
            {
                (operation, shift): [self._in_process(operation, shift)]
                for operation in sorted({need.operation for need in shop.needs})
                for shift in shop.levels.shifts_open_to(job_shop, operation)
            }
        )

    def _in_process(self, operation: int, shift: int) -> int:
        """(22) and (23)."""
        start, length = int(self.starts[operation]), self.shop.levels.shift_length
        before = at_most(start, shift * length - int(self.job_shop.duration[operation]))
        after = at_least(start, (shift + 1) * length)
        overlaps = self.model.boolean()
        self.model.any_of(before, after, on(overlaps))
        self.model.any_of(negated(before), off(overlaps))
        self.model.any_of(negated(after), off(overlaps))
        return overlaps

    def relaxation(self, objective: str) -> LinkedLp:
        """It holds no schedule, so for the makespan it only tells whether the demand can be met."""
        timetable = TimetableLp(self.crew, self.most_demand)
        lp = timetable.lp
        if objective == "makespan":
            lp.set_costs(np.zeros_like(lp.costs))
            makespan = lp.add_columns([1], *self.model.bounds(self.makespan))
            columns, terms = [makespan], [[self.makespan]]
        else:
            columns, terms = [], []

        def labels() -> dict[int, Label]:
            cells = [(activity, shift) for activity in self.shop.activities for shift in range(self.crew.shift_count)]
            names: dict[int, Label] = {
                int(c): ("demand", *cell) for c, cell in zip(timetable.demand, cells, strict=True)
            }
            names |= {int(column): ("makespan",) for (column,) in columns}
            return names | works_labels(self.shop, self.crew.shift_count, timetable.works)

        return LinkedLp(
            lp,
            np.concatenate([timetable.works, timetable.demand, *columns]),
            np.concatenate([self.works, self.demand, *terms]),
            labels,
        )
