"""What the paper's two formulations share: the machines, the timetable, and the demand between them."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from formulations.modelling.literals import off, on
from formulations.modelling.relaxation import Label
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop, JobShopModel
from formulations.shop.data.shop_data import shifts_for
from relaxations.lp import Ints


class IntegratedModel(JobShopModel):
    """`works` counts a team's people in a slot. For a team of one, its slots in a shift are the paper's A_es."""

    def __init__(self, shop: IndexedShop, job_shop: JobShop, cost_cap: int) -> None:
        super().__init__(job_shop)
        self.shop, self.crew = shop, shop.crew.until(shifts_for(shop, job_shop))
        model, slots = self.model, self.crew.slots
        self.works = np.array(list(map(model.integer, slots.least.tolist(), slots.most.tolist())), np.int64)
        self.most_demand = shop.levels.demand(np.ones((len(shop.levels), self.crew.shift_count), np.int64))
        self.demand = np.array([model.integer(0, most) for most in self.most_demand.ravel().tolist()], np.int64)
        self.cost = model.budget = model.integer(0, cost_cap)
        self._add_work_limits()
        self._add_cover()
        self._add_cost()

    def _add_work_limits(self) -> None:
        """(21), for any windows, and one activity a shift."""
        limits, members = self.crew.limit_rows, defaultdict(list)
        for row, term in zip(limits.row.tolist(), self.works[limits.slot].tolist(), strict=True):
            members[row].append((1, term))
        for row, terms in members.items():
            self.model.sum_at_most(terms, int(limits.capacity[row]))

    def _add_cover(self) -> None:
        """(20): exactly the demand is assigned, unless more are pinned there."""
        slots = self.crew.slots
        present: list[list[tuple[int, int]]] = [[] for _ in self.demand]
        for cell, term in zip(slots.activity * self.crew.shift_count + slots.shift, self.works.tolist(), strict=True):
            present[cell].append((1, term))
        for demand, terms, pinned in zip(self.demand.tolist(), present, self.crew.pinned.any(axis=0).flat, strict=True):
            (self.model.sum_at_least if pinned else self.model.sum_equals)([*terms, (-1, demand)], 0)

    def _add_cost(self) -> None:
        paid = zip(self.crew.slots.cost.tolist(), self.works.tolist(), strict=True)
        self.model.sum_at_most([*paid, (-1, self.cost)], 0)

    def add_demand(self, in_process: Mapping[tuple[int, int], list[int]]) -> None:
        """(24), from the Booleans by which each (operation, shift) overlap."""
        levels, model, shift_count = self.shop.levels, self.model, self.crew.shift_count
        parts: list[list[tuple[int, int]]] = [[] for _ in self.demand]
        for level, operations in enumerate(levels.operations):
            for shift in range(shift_count):
                if causes := [cause for i in operations.tolist() for cause in in_process.get((i, shift), ())]:
                    staffed = model.boolean()
                    model.any_of(off(staffed), *map(on, causes))
                    for cause in causes:
                        model.any_of(off(cause), on(staffed))
                    parts[levels.activity[level] * shift_count + shift].append((int(levels.people[level]), staffed))
        for demand, terms in zip(self.demand.tolist(), parts, strict=True):
            model.sum_equals([*terms, (-1, demand)], 0)

    def people(self, values: Ints) -> Ints:
        return self.crew.spread(values[self.works])


def works_labels(shop: IndexedShop, shift_count: int, columns: Ints) -> dict[int, Label]:
    """A team goes by the name of its first member."""
    team, activity, shift, *_ = shop.crew.until(shift_count).slots
    return {
        column: ("works", shop.teams[t][0].name, shop.activities[a], s)
        for column, t, a, s in np.stack([columns, team, activity, shift], axis=1).tolist()
    }
