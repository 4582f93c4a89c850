"""What the paper's two formulations share: the machines, the timetable, and the demand between them."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import off, on
from formulations.modelling.relaxation import Label
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop, JobShopModel
from formulations.shop.data.shop_data import shifts_for
from relaxations.lp import Ints
from relaxations.timetable import Crew


class IntegratedModel(JobShopModel):
    """`works` counts a team's people in a slot. For a team of one, its slots in a shift are the paper's A_es."""

    def __init__(self, shop: IndexedShop, job_shop: JobShop, cost_cap: int) -> None:
        super().__init__(job_shop)
        self.shop, self.crew = shop, shop.crew.until(shifts_for(shop, job_shop))
        model = self.model
        self.most_demand = shop.levels.demand(np.ones((len(shop.levels), self.crew.shift_count), np.int64))
        self.demand = np.array([model.integer(0, most) for most in self.most_demand.ravel().tolist()], np.int64)
        self.cost = model.budget = model.integer(0, cost_cap)
        self.works = add_timetable_rows(model, self.crew, self.demand, self.cost, exact=True)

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


def add_timetable_rows(model: ConstraintModel, crew: Crew, demand: Ints, cost: int, *, exact: bool) -> Ints:
    """Add the timetable for a demand, by activity and then shift. Return the variables that count each slot's people.

    With `exact`, no more than the demand are assigned, unless some are pinned there.
    """
    slots, limits = crew.slots, crew.limit_rows
    works = np.array(list(map(model.integer, slots.least.tolist(), slots.most.tolist())), np.int64)
    # (21), for any windows, and one activity a shift.
    members = defaultdict(list)
    for row, term in zip(limits.row.tolist(), works[limits.slot].tolist(), strict=True):
        members[row].append((1, term))
    for row, terms in members.items():
        model.sum_at_most(terms, int(limits.capacity[row]))
    # (20).
    present: list[list[tuple[int, int]]] = [[] for _ in demand]
    for cell, term in zip(slots.activity * crew.shift_count + slots.shift, works.tolist(), strict=True):
        present[cell].append((1, term))
    for needed, terms, pinned in zip(demand.tolist(), present, crew.pinned.any(axis=0).flat, strict=True):
        (model.sum_equals if exact and not pinned else model.sum_at_least)([*terms, (-1, needed)], 0)
    model.sum_at_most([*zip(slots.cost.tolist(), works.tolist(), strict=True), (-1, cost)], 0)
    return works


def works_labels(shop: IndexedShop, shift_count: int, columns: Ints) -> dict[int, Label]:
    """A team goes by the name of its first member."""
    team, activity, shift, *_ = shop.crew.until(shift_count).slots
    return {
        column: ("works", shop.teams[t][0].name, shop.activities[a], s)
        for column, t, a, s in np.stack([columns, team, activity, shift], axis=1).tolist()
    }
