"""The decomposed formulation, (25) to (27): each operation chooses a demand interval for its start."""

from collections import defaultdict

import numpy as np

from formulations.modelling.literals import at_least, at_most, off, on
from formulations.modelling.relaxation import Label, LinkedLp
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop
from formulations.shop.models.integrated import IntegratedModel, works_labels
from relaxations.demand_intervals import DemandIntervalLp, demand_intervals


class DecomposedModel(IntegratedModel):
    """By Theorem 1, once the orders and the intervals are chosen, each operation may start at its earliest."""

    def __init__(self, shop: IndexedShop, job_shop: JobShop, cost_cap: int) -> None:
        super().__init__(shop, job_shop, cost_cap)
        length = shop.levels.shift_length
        self.intervals = demand_intervals(job_shop.earliest, job_shop.latest, job_shop.duration, length)
        rows = np.stack(self.intervals, axis=1).tolist()
        self.chosen = np.array([self._interval(*row) for row in rows], np.int64)
        in_process = defaultdict(list)
        for chosen, (operation, earliest, _) in zip(self.chosen.tolist(), rows, strict=True):
            for shift in range(earliest // length, (earliest + job_shop.duration[operation] - 1) // length + 1):
                in_process[operation, shift].append(chosen)
        self.add_demand(in_process)

    def _interval(self, operation: int, earliest: int, latest: int) -> int:
        """(25) and (26), in both directions."""
        start, chosen = int(self.starts[operation]), self.model.boolean()
        self.model.any_of(off(chosen), at_least(start, earliest))
        self.model.any_of(off(chosen), at_most(start, latest))
        self.model.any_of(on(chosen), at_most(start, earliest - 1), at_least(start, latest + 1))
        return chosen

    def relaxation(self, objective: str) -> LinkedLp:
        shop, job_shop = self.shop, self.job_shop
        relaxed = DemandIntervalLp(
            self.intervals, job_shop.duration, job_shop.machine, shop.needs, self.crew, shop.levels.shift_length
        )
        columns, terms = [relaxed.works, relaxed.chosen], [self.works, self.chosen]
        names: dict[int, Label] = {}
        if objective == "makespan":
            makespan = relaxed.minimise_makespan(*self.model.bounds(self.makespan))
            columns.append(np.array([makespan]))
            terms.append(np.array([self.makespan]))
            names[makespan] = ("makespan",)

        def labels() -> dict[int, Label]:
            steps = [(job.name, step) for job in shop.shop.jobs for step in range(len(job.operations))]
            for column, operation, earliest, latest in np.stack([relaxed.chosen, *self.intervals], axis=1).tolist():
                names[column] = ("interval", *steps[operation], earliest, latest)
            for (machine, activity, shift), column in relaxed.demand.items():
                names[column] = ("demand", shop.machines[machine], shop.activities[activity], shift)
            return names | works_labels(shop, self.crew.shift_count, relaxed.works)

        return LinkedLp(relaxed.lp, np.concatenate(columns), np.concatenate(terms), labels)
