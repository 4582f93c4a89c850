"""The direct model of Kletzander et al. in OR-Tools, with a Boolean for each day and symbol."""

from collections.abc import Sequence
from itertools import product
from typing import Any, Literal

from ortools.sat.python import cp_model

from formulations.roster.indexed import IndexedRoster
from formulations.roster.matcher import ANY
from formulations.roster.plan import RosterPlan
from formulations.roster.prechecks import block_counts
from relaxations.lp import Ints

Formulation = Literal["core", "ext1", "ext2"]
Boolean = Any  # a variable or its negation, for which the stubs of OR-Tools have no usable type


class DirectModel:
    """The model's variables and rules, added to an empty `model`.

    `days` start with a work block, as the paper's T does. `calendar` is the same cycle from a Monday.
    """

    def __init__(
        self, model: cp_model.CpModel, roster: IndexedRoster, formulation: Formulation, *, weekdays_matter: bool
    ) -> None:
        self.roster, self.model, self.length = roster, model, 7 * roster.weeks
        self.days = self._new_cycle()
        self.off: list[Boolean] = [day[roster.off] for day in self.days]
        self.calendar = self._add_offset(weekdays_matter or roster.roster.days_per_week is not None)
        self.staffing = self._add_demand()
        self.days_worked = self._count(*roster.days_worked)
        self.model.add(self.days_worked == sum(self.staffing.values()))
        self._add_first_block()
        self._add_run_lengths()
        self._add_forbidden_sequences()
        self._add_days_per_week()
        self._add_average_week()
        self.starts = [self.all_of(self.off[day - 1], ~self.off[day]) for day in range(self.length)]
        if formulation != "core":
            self._add_block_count()
        if formulation == "ext2":
            self._add_running_counts()

    def _new_cycle(self) -> list[list[cp_model.IntVar]]:
        cycle = [[self.model.new_bool_var("") for _ in self.roster.names] for _ in range(self.length)]
        for day in cycle:
            self.model.add_exactly_one(day)
        return cycle

    def all_of(self, *literals: Boolean) -> Boolean:
        """A new Boolean that holds exactly when all of these do."""
        holds = self.model.new_bool_var("")
        self.model.add_bool_and(literals).only_enforce_if(holds)
        self.model.add_bool_or(holds, *(~literal for literal in literals))
        return holds

    def _add_offset(self, weekdays_matter: bool) -> list[list[cp_model.IntVar]]:
        """(11) and (12). The second holds only while nothing but the demand tells the weekdays apart."""
        roster = self.roster
        offset = next((day for day in range(7) if roster.fewest_at_work[day] > roster.most_at_work[day - 1]), None)
        is_level = all(len(set(by_weekday)) == 1 for by_weekday in (*roster.fewest, *roster.most))
        if offset is None and not weekdays_matter and is_level:
            offset = 0
        if offset is not None:
            return [self.days[day - offset] for day in range(self.length)]
        calendar, offsets = self._new_cycle(), [self.model.new_bool_var("") for _ in range(7)]
        self.model.add_exactly_one(offsets)
        for offset, day in product(range(7), range(self.length)):
            for one, other in zip(calendar[day], self.days[day - offset], strict=True):
                self.model.add(one == other).only_enforce_if(offsets[offset])
        return calendar

    def _count(self, fewest: int, most: int) -> cp_model.IntVar | int:
        """A number in this range. It is a constant unless there is a choice."""
        return self.model.new_int_var(fewest, most, "") if fewest < most else fewest

    def _add_demand(self) -> dict[tuple[int, int], cp_model.IntVar | int]:
        """(1) and (2). Return the people on each shift on each day of the period."""
        roster, staffing = self.roster, {}
        for day in range(roster.period):
            days = self.calendar[day :: roster.period]
            for symbol in range(roster.off):
                staffing[symbol, day] = self._count(roster.fewest[symbol][day % 7], roster.most[symbol][day % 7])
                self.model.add(sum(each[symbol] for each in days) == staffing[symbol, day])
            at_work = sum(staffing[symbol, day] for symbol in range(roster.off))
            self.model.add(sum(each[roster.off] for each in days) == roster.roster.employees - at_work)
        return staffing

    def _add_first_block(self) -> None:
        """(3) and (4). No run crosses the end of `days`."""
        self.model.add_bool_and(~self.off[0], self.off[-1])

    def _add_run_lengths(self) -> None:
        """(5) to (8)."""
        rules = self.roster.roster
        for symbol, run in enumerate([*(shift.run for shift in rules.shifts), rules.off_run]):
            self._add_runs([day[symbol] for day in self.days], *run)
        self._add_runs([~off for off in self.off], *rules.work_run)

    def _add_runs(self, holds: Sequence[Boolean], shortest: int, longest: int) -> None:
        for first in range(self.length):
            begins = holds[first], ~holds[first - 1]
            if first + shortest > self.length:
                self.model.add_bool_or(~literal for literal in begins)
            else:
                self.model.add_bool_and(holds[first + 1 : first + shortest]).only_enforce_if(*begins)
            if first + longest < self.length:
                self.model.add_bool_or(~literal for literal in holds[first : first + longest + 1])

    def _add_forbidden_sequences(self) -> None:
        """(9) and (10)."""
        for sequence, first in product(self.roster.forbidden, range(self.length)):
            named = ((day % self.length, symbol) for day, symbol in enumerate(sequence, first) if symbol != ANY)
            self.model.add_bool_or(~self.days[day][symbol] for day, symbol in named)

    def _add_days_per_week(self) -> None:
        if bounds := self.roster.roster.days_per_week:
            for monday in range(0, self.length, 7):
                days_off = cp_model.LinearExpr.sum([day[self.roster.off] for day in self.calendar[monday : monday + 7]])
                self.model.add_linear_constraint(days_off, 7 - bounds[1], 7 - bounds[0])

    def _add_average_week(self) -> None:
        roster = self.roster
        if bounds := roster.roster.average_week:
            minutes = sum(roster.shifts[symbol].length * people for (symbol, _), people in self.staffing.items())
            self.model.add(minutes >= bounds[0] * roster.weeks)
            self.model.add(minutes <= bounds[1] * roster.weeks)

    def _add_block_count(self) -> None:
        """(20)."""
        ends = [self.all_of(~self.off[day - 1], self.off[day]) for day in range(self.length)]
        for changes in (self.starts, ends):
            self.model.add_linear_constraint(cp_model.LinearExpr.sum(changes), *block_counts(self.roster))

    def _add_running_counts(self) -> None:
        """(21) to (25): after each stretch of time off, the days left must fit the blocks left."""
        model, rules = self.model, self.roster.roster
        (fewest, most), worked = block_counts(self.roster), self.days_worked
        days_off, blocks = model.new_constant(0), model.new_constant(0)
        for day in range(self.length - 1):
            before = days_off, blocks
            days_off, blocks = model.new_int_var(0, day + 1, ""), model.new_int_var(0, day + 1, "")
            model.add(days_off == before[0] + self.off[day])
            model.add(blocks == before[1] + self.starts[day])
            for left, run in (
                (self.length - worked - days_off, rules.off_run),
                (worked - (day + 1 - days_off), rules.work_run),
            ):
                model.add(left >= (fewest - blocks) * run[0]).only_enforce_if(self.starts[day + 1])
                model.add(left <= (most - blocks) * min(run[1], self.length)).only_enforce_if(self.starts[day + 1])

    def repeat_exact_demand(self) -> None:
        """For a repair: a shift with no `max_demand` has the same head counts in every week, whatever they are."""
        for (symbol, day), people in self.staffing.items():
            if day >= 7 and not self.roster.shifts[symbol].max_demand:
                self.model.add(people == self.staffing[symbol, day % 7])

    def hint(self, plan: RosterPlan) -> None:
        """Start from a plan, if the offset is fixed and the plan has a block that starts on that weekday."""
        monday = next((day for day, literals in enumerate(self.calendar[:7]) if literals is self.days[0]), None)
        symbols = [self.roster.names.index(name) for name in plan.days]
        firsts = range(monday, self.length, 7) if monday is not None else ()
        first = next((day for day in firsts if symbols[day - 1] == self.roster.off != symbols[day]), None)
        for day, literals in enumerate(self.days, first) if first is not None else ():
            for symbol, literal in enumerate(literals):
                self.model.add_hint(literal, symbol == symbols[day % self.length])

    def read(self, solution: Ints) -> RosterPlan:
        """The plan in the values of all variables."""
        return self.roster.plan([int(solution[[literal.index for literal in day]].argmax()) for day in self.calendar])
