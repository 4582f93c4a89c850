"""The integrated model in OR-Tools: demand levels as in `staffed.py`, with the timetable in the same model."""

from collections import defaultdict

import numpy as np
from ortools.sat.python import cp_model

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import shifts_for
from relaxations.lp import Ints


class CpSatModel:
    def __init__(self, shop: IndexedShop, job_shop: JobShop) -> None:
        self.job_shop, self.levels, self.model = job_shop, shop.levels, cp_model.CpModel()
        self.crew = shop.crew.until(shifts_for(shop, job_shop))
        model, slots = self.model, self.crew.slots
        windows = zip(job_shop.earliest.tolist(), job_shop.latest.tolist(), strict=True)
        self.starts = [model.new_int_var(low, high, "") for low, high in windows]
        self.works = [
            model.new_int_var(*pair, "") for pair in zip(slots.least.tolist(), slots.most.tolist(), strict=True)
        ]
        self.staffed = [[model.new_bool_var("") for _ in range(self.crew.shift_count)] for _ in self.levels.operations]
        self.objectives = {
            "makespan": model.new_int_var(0, job_shop.makespan(job_shop.latest), ""),
            "cost": cp_model.LinearExpr.weighted_sum(self.works, slots.cost.tolist()),
        }
        self._add_job_order()
        self._add_machines()
        self._add_presence()
        self._add_covers()
        self._add_demand()
        self._add_work_limits()

    def _add_job_order(self) -> None:
        chained = set(self.job_shop.chained.tolist())
        for i, duration in enumerate(self.job_shop.duration.tolist()):
            following = self.starts[i + 1] if i in chained else self.objectives["makespan"]
            self.model.add(following >= self.starts[i] + duration)

    def _add_machines(self) -> None:
        interval = self.model.new_fixed_size_interval_var
        for machine, mine in self.job_shop.on_machine.items():
            busy = [interval(self.starts[i], int(self.job_shop.duration[i]), "") for i in mine]
            self.model.add_no_overlap(
                busy + [interval(start, end - start, "") for start, end in self.job_shop.stops(machine)]
            )

    def _add_presence(self) -> None:
        """No operation of a demand level overlaps a shift in which it is not staffed."""
        length = self.levels.shift_length
        for staffed, operations in zip(self.staffed, self.levels.operations, strict=True):
            for i in operations.tolist():
                for shift in self.levels.shifts_open_to(self.job_shop, i):
                    overlapping = cp_model.Domain(
                        shift * length - int(self.job_shop.duration[i]) + 1, (shift + 1) * length - 1
                    )
                    clear = self.model.add_linear_expression_in_domain(self.starts[i], overlapping.complement())
                    clear.only_enforce_if(~staffed[shift])

    def _add_covers(self) -> None:
        for level, staffed in enumerate(self.staffed):
            for first, end, shifts in self.levels.covers(self.job_shop, level):
                self.model.add(sum(staffed[first:end]) >= shifts)

    def _add_demand(self) -> None:
        balance: dict[tuple[int, int], list[cp_model.LinearExprT]] = defaultdict(list)
        for activity, shift, works in zip(self.crew.slots.activity, self.crew.slots.shift, self.works, strict=True):
            balance[activity, shift].append(works)
        for activity, people, staffed in zip(
            self.levels.activity, self.levels.people.tolist(), self.staffed, strict=True
        ):
            for shift, boolean in enumerate(staffed):
                balance[activity, shift].append(-people * boolean)
        for terms in balance.values():
            self.model.add(sum(terms) >= 0)

    def _add_work_limits(self) -> None:
        limits, members = self.crew.limit_rows, defaultdict(list)
        for row, slot in zip(limits.row.tolist(), limits.slot.tolist(), strict=True):
            members[row].append(self.works[slot])
        for row, works in members.items():
            self.model.add(sum(works) <= int(limits.capacity[row]))

    def hint(self, starts: Ints) -> None:
        for variable, start in zip(self.starts, starts.tolist(), strict=True):
            self.model.add_hint(variable, start)

    def read(self, solution: Ints) -> tuple[Ints, Ints]:
        """The starts and the people, from the values of all variables."""
        starts, works = (np.array([v.index for v in variables], np.int64) for variables in (self.starts, self.works))
        return solution[starts], self.crew.spread(solution[works])
