"""Our formulation: the machines, and a Boolean for each demand level and shift. The timetable is left to cuts."""

from collections.abc import Mapping

import numpy as np

from formulations.modelling.constraint_model import LinearRow
from formulations.modelling.literals import at_least, at_most, off, on
from formulations.modelling.relaxation import Label, LinkedLp
from formulations.shop.data.demand_levels import DemandLevels
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop, JobShopModel
from formulations.shop.models.integrated import works_labels
from relaxations.lp import UNBOUNDED, Ints, LinearProgram
from relaxations.timetable import BendersCut, add_timetable


class BendersMaster(JobShopModel):
    """`already` marks, by demand level and shift, what is staffed whatever these operations do."""

    def __init__(self, job_shop: JobShop, levels: DemandLevels, already: Ints, cost_cap: int) -> None:
        super().__init__(job_shop)
        self.levels, self.already, model = levels, already, self.model
        self.open = levels.staffed(job_shop.earliest, job_shop.latest + job_shop.duration, already.shape[1]) > already
        self.staffed = np.zeros_like(already)
        self.staffed[self.open] = [model.boolean() for _ in range(np.count_nonzero(self.open))]
        self.totals = np.array([model.integer(0, most) for most in self.open.sum(axis=1).tolist()], np.int64)
        self.cost = model.budget = model.integer(0, cost_cap)
        for level in np.flatnonzero(self.open.any(axis=1)).tolist():
            self._add_presence(level)
            self._add_covers(level)
            self._add_total(level)
        self._add_nesting()
        self.objectives: Mapping[str, int] = {"makespan": self.makespan, "cost": self.cost}

    def _add_presence(self, level: int) -> None:
        """An operation is before a shift, or after it, or its demand level is staffed."""
        length, staffed = self.levels.shift_length, self.staffed[level].tolist()
        for operation in self.levels.operations[level].tolist():
            start, duration = int(self.starts[operation]), int(self.job_shop.duration[operation])
            for shift in self.levels.shifts_open_to(self.job_shop, operation):
                if staffed[shift]:
                    before, after = at_most(start, shift * length - duration), at_least(start, (shift + 1) * length)
                    self.model.any_of(before, after, on(staffed[shift]))

    def _add_covers(self, level: int) -> None:
        for first, end, shifts in self.levels.covers(self.job_shop, level):
            if (missing := shifts - int(self.already[level, first:end].sum())) > 0:
                terms = self.staffed[level, first:end][self.open[level, first:end]]
                self.model.sum_at_least(((1, term) for term in terms.tolist()), missing)

    def _add_total(self, level: int) -> None:
        """With a name for the number of staffed shifts, one learnt clause stands for all ways to reach it."""
        terms = self.staffed[level, self.open[level]].tolist()
        self.model.sum_equals([*((1, term) for term in terms), (-1, int(self.totals[level]))], 0)

    def _add_nesting(self) -> None:
        """A higher level of a need is staffed only with the one below it."""
        levels = self.levels
        for level in np.flatnonzero(
            (levels.machine[1:] == levels.machine[:-1]) & (levels.activity[1:] == levels.activity[:-1])
        ):
            for shift in np.flatnonzero(self.open[level] & self.open[level + 1]):
                self.model.any_of(off(int(self.staffed[level + 1, shift])), on(int(self.staffed[level, shift])))

    def schedule_at(self, lower: Ints) -> Ints:
        """The starts of a solution."""
        return lower[self.starts]

    def people_at(self, _: Ints) -> None:
        """The timetable is left to the subproblem."""

    def phases(self, schedule: Ints) -> tuple[Ints, Ints]:
        """The order Booleans, and their values for these starts."""
        return self.orders_of(schedule)

    def nogood(self, schedule: Ints, least: int) -> list[int]:
        """A clause: the shifts that these starts staff, and any more, cost at least so much."""
        staffed = self.levels.staffed(schedule, schedule + self.job_shop.duration, self.staffed.shape[1])
        return [*map(off, self.staffed[staffed > 0].tolist()), at_least(self.cost, least)]

    def row_of(self, cut: BendersCut, root: Ints) -> LinearRow:
        """The cut in this model's variables. Each demand level's cheapest open shift prices its total."""
        shifts = min(cut.prices.shape[1], self.open.shape[1])
        weights = np.zeros_like(self.already)
        weights[:, :shifts] = self.levels.people[:, None] * cut.prices[self.levels.activity, :shifts]
        constant = cut.constant + int((weights * self.already).sum())
        undecided = self.open & (root[self.staffed] + root[self.staffed ^ 1] < 0)
        cheapest = np.where(undecided, weights, UNBOUNDED).min(axis=1) * undecided.any(axis=1)
        return LinearRow(
            np.concatenate([(weights - cheapest[:, None])[self.open], cheapest, [-cut.scale]]),
            np.concatenate([self.staffed[self.open], self.totals, [self.cost]]),
            -constant,
        )


class StaffedLp:
    """The timetable LP with the demand levels' shifts as columns, each window holding enough of them for its work."""

    def __init__(self, shop: IndexedShop, job_shop: JobShop, shift_count: int) -> None:
        self.shop, self.lp = shop, LinearProgram()
        levels, crew = shop.levels, shop.crew.until(shift_count)
        reachable = levels.staffed(job_shop.earliest, job_shop.latest + job_shop.duration, crew.shift_count)
        self.staffed: Ints = self.lp.add_columns(0, 0, reachable.ravel()).reshape(reachable.shape)
        cells = levels.activity[:, None] * crew.shift_count + np.arange(crew.shift_count)
        people = np.repeat(levels.people, crew.shift_count)
        self.works = add_timetable(self.lp, crew, cells.ravel(), self.staffed.ravel(), people)
        covers = [(level, cover) for level in range(len(levels)) for cover in levels.covers(job_shop, level)]
        if windows := [self.staffed[level, cover.first : cover.end] for level, cover in covers]:
            rows = np.repeat(np.arange(len(windows)), [len(window) for window in windows])
            self.lp.add_rows(rows, np.concatenate(windows), 1, [cover.shifts for _, cover in covers], UNBOUNDED)

    def linked_to(self, model: BendersMaster) -> LinkedLp:
        return LinkedLp(self.lp, self.staffed[model.open], model.staffed[model.open], self._labels)

    def _labels(self) -> dict[int, Label]:
        shop, levels = self.shop, self.shop.levels
        names = works_labels(shop, self.staffed.shape[1], self.works)
        people_so_far: dict[tuple[str, str], int] = {}
        for level, columns in enumerate(self.staffed.tolist()):
            place = shop.machines[levels.machine[level]], shop.activities[levels.activity[level]]
            people_so_far[place] = people_so_far.get(place, 0) + int(levels.people[level])
            names |= {column: ("staffed", *place, people_so_far[place], shift) for shift, column in enumerate(columns)}
        return names
