"""The crew's side of the model: what the work demands in each shift, and who is assigned to it.

OR-Tools 9.15 has proved a false bound, in the LP of a presolved model, for a cumulative constraint that had a variable
capacity and optional intervals whose ends were also used elsewhere. It takes both to go wrong. So a pool's capacity is
a constant here, and the pieces of pausable work have variables of their own.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr, LinearExprT

from formulations.shop.amounts import PERSON
from formulations.shop.data.timeline import Shift
from relaxations.lp import Ints
from relaxations.timetable import Crew

Cell = tuple[int, int]  # an activity and a shift


class Level(NamedTuple):
    """A need, in hundredths of a person, for an activity outside the pools at one machine."""

    machine: int
    activity: int
    need: int


class Timetable:
    """It collects the demand from the work, and `close` then adds the people.

    `kept` counts, by team, activity and shift, people who have a reason to work where nobody is needed.
    """

    def __init__(self, model: CpModel, crew: Crew, shifts: list[Shift], kept: Ints) -> None:
        self._model, self._crew, self._shifts = model, crew, shifts
        self._kept = kept + crew.pinned
        self._staffed: dict[Cell, dict[Level, IntVar]] = defaultdict(dict)
        self._pools: dict[int, list[tuple[IntervalVar, int]]] = defaultdict(list)  # by activity, with the needs
        self._pool_work: dict[Cell, list[LinearExprT]] = {}  # needs times amounts, as far as they are variables
        self.people: dict[tuple[int, int, int], IntVar] = {}  # by team, activity and shift

    def staffed(self, level: Level, shift: int) -> IntVar:
        """Whether the machine has at least that many people in a shift."""
        levels = self._staffed[level.activity, shift]
        if level not in levels:
            levels[level] = self._model.new_bool_var("")
        return levels[level]

    def draw_on_pool(self, activity: int, need: int, interval: IntervalVar, shifts: Iterable[int]) -> None:
        """Take people from a pool for an interval, which lies within these shifts."""
        self._pools[activity].append((interval, need))
        for shift in shifts:
            self._pool_work.setdefault((activity, shift), [])

    def count_pool_work(self, activity: int, shift: int, work: LinearExprT) -> None:
        """Tell the LP of work that a pool does in a shift. The intervals imply this."""
        self._pool_work[activity, shift].append(work)

    def close(self) -> None:
        """Add the people, their limits, and the rule that they cover the demand."""
        assigned = self._add_people()
        for cell, levels in self._staffed.items():
            self._add_cover(levels, assigned[cell])
        for activity in self._pools:
            self._add_pool(activity, assigned)

    def _add_people(self) -> dict[Cell, list[IntVar]]:
        assigned: dict[Cell, list[IntVar]] = defaultdict(list)
        by_slot = {}
        slots = zip(*(column.tolist() for column in self._crew.slots), strict=True)
        for slot, (team, activity, shift, _, least, most) in enumerate(slots):
            cell = activity, shift
            if cell in self._staffed or cell in self._pool_work or self._kept[team, activity, shift]:
                by_slot[slot] = self.people[team, activity, shift] = self._model.new_int_var(least, most, "")
                assigned[cell].append(by_slot[slot])
        limits, rows = self._crew.limit_rows, defaultdict(list)
        for row, slot in zip(limits.row.tolist(), limits.slot.tolist(), strict=True):
            if slot in by_slot:
                rows[row].append(by_slot[slot])
        for row, people in rows.items():
            self._model.add(LinearExpr.sum(people) <= limits.capacity.item(row))
        return assigned

    def _add_cover(self, levels: dict[Level, IntVar], assigned: list[IntVar]) -> None:
        """A level counts for what it needs beyond the machine's next lower level, which it implies."""
        ordered = sorted(levels)
        increments = [ordered[0].need]
        for lower, level in pairwise(ordered):
            if lower.machine == level.machine:
                self._model.add_implication(levels[level], levels[lower])
            increments.append(level.need - (lower.need if lower.machine == level.machine else 0))
        demand = LinearExpr.weighted_sum([levels[level] for level in ordered], increments)
        self._model.add(demand <= PERSON * LinearExpr.sum(assigned))

    def _add_pool(self, activity: int, assigned: dict[Cell, list[IntVar]]) -> None:
        """One cumulative constraint for all shifts: in each, a fixed interval takes up those who are absent."""
        model, able = self._model, self._crew.able[activity]
        capacity = PERSON * int(able.max())
        intervals: list[IntervalVar] = [interval for interval, _ in self._pools[activity]]
        needs: list[LinearExprT] = [need for _, need in self._pools[activity]]
        for shift, (start, end, _) in enumerate(self._shifts):
            if (activity, shift) in self._pool_work:
                present = model.new_int_var(0, able.item(shift), "")
                model.add(present == LinearExpr.sum(assigned[activity, shift]))
                model.add(LinearExpr.sum(self._pool_work[activity, shift]) <= PERSON * (end - start) * present)
                intervals.append(model.new_fixed_size_interval_var(start, end - start, ""))
                needs.append(capacity - PERSON * present)
        model.add_cumulative(intervals, needs, capacity)

    def cost(self) -> LinearExprT:
        """What the people cost, in steps."""
        return LinearExpr.weighted_sum(list(self.people.values()), [self._crew.costs.item(at) for at in self.people])

    def read(self, values: Ints) -> Ints:
        """The people in a solution, by team, activity and shift."""
        people = np.zeros_like(self._crew.costs)
        for slot, variable in self.people.items():
            people[slot] = values[variable.index]
        return people
