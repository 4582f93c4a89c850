"""The decomposed formulation, (25) to (27): each operation chooses a demand interval for its start."""

from collections import defaultdict

import numpy as np

from formulations.literals import at_least, at_most, off, on
from formulations.relaxation import Label, LinkedLp
from formulations.shop.crewed import CrewedModel, works_labels
from formulations.shop.floor import Floor
from formulations.shop.indexed import IndexedShop
from relaxations.demand_intervals import DemandIntervalLp, demand_intervals


class DecomposedModel(CrewedModel):
    """By Theorem 1, once the orders and the intervals are chosen, each operation may start at its earliest."""

    def __init__(self, shop: IndexedShop, floor: Floor, cost_cap: int) -> None:
        super().__init__(shop, floor, cost_cap)
        length = shop.posts.shift_length
        self.intervals = demand_intervals(floor.earliest, floor.latest, floor.duration, length)
        rows = np.stack(self.intervals, axis=1).tolist()
        self.chosen = np.array([self._interval(*row) for row in rows], np.int64)
        in_process = defaultdict(list)
        for chosen, (operation, earliest, _) in zip(self.chosen.tolist(), rows, strict=True):
            for shift in range(earliest // length, (earliest + floor.duration[operation] - 1) // length + 1):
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
        shop, floor = self.shop, self.floor
        relaxed = DemandIntervalLp(
            self.intervals, floor.duration, floor.machine, shop.needs, self.crew, shop.posts.shift_length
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
