"""The exact model in OR-Tools: the cliques, and then each person's working days."""

from itertools import combinations
from typing import NamedTuple

from ortools.sat.python import cp_model

from formulations.core.week import WEEK
from formulations.modelling.cp_sat import load
from formulations.tour.cliques import CliqueModel
from relaxations.lp import Ints


class _Day(NamedTuple):
    worked: cp_model.IntVar
    first: cp_model.IntVar
    last: cp_model.IntVar


class ExactModel:
    def __init__(self, cliques: CliqueModel) -> None:
        self._cliques, self._tour, self._rules = cliques, cliques.tour, cliques.tour.rules
        self.model, self._columns = load(cliques.program)
        self.objectives = {name: self._columns[column] for name, column in cliques.objectives.items()}
        for person, items in cliques.items.items() if self._tour.tour.rules else ():
            days = self._add_days(items)
            self._add_daily_rest(days)
            self._add_weekly_rest(days)
            self._add_days_in_a_row(days, int(self._tour.days_before[person]))

    def _add_days(self, items: dict[int, int]) -> dict[int, _Day]:
        """(4) and (11) to (14)."""
        tour, model, days = self._tour, self.model, {}
        for day in sorted({int(tour.day[item]) for item in items}):
            spans = [
                (int(tour.start[i]), int(tour.end[i]), self._columns[c]) for i, c in items.items() if tour.day[i] == day
            ]
            first, last = (
                model.new_int_var_from_domain(cp_model.Domain.from_values([s[end] for s in spans]), "")
                for end in (0, 1)
            )
            days[day] = _Day(worked := model.new_bool_var(""), first, last)
            for start, end, does in spans:
                model.add(first <= start).only_enforce_if(does)
                model.add(last >= end).only_enforce_if(does)
            model.add_max_equality(worked, [does for *_, does in spans])
            model.add(last - first <= self._rules.max_daily_span).only_enforce_if(worked)
        return days

    def _add_daily_rest(self, days: dict[int, _Day]) -> None:
        """(5), also across a day off."""
        for one, other in combinations(days.values(), 2):
            self.model.add(other.first - one.last >= self._rules.min_daily_rest).only_enforce_if(
                one.worked, other.worked
            )

    def _add_weekly_rest(self, days: dict[int, _Day]) -> None:
        """(6a)."""
        model, length = self.model, self._rules.min_weekly_rest
        begins = model.new_int_var(0, max(0, WEEK - length), "")
        for day in days.values() if length else ():
            before = model.new_bool_var("")
            model.add(day.last <= begins).only_enforce_if(day.worked, before)
            model.add(day.first >= begins + min(length, self._tour.tour.latest_end)).only_enforce_if(
                day.worked, ~before
            )

    def _add_days_in_a_row(self, days: dict[int, _Day], before: int) -> None:
        """(7)."""
        most = self._rules.max_days_in_a_row
        for run in [range(max(1, most + 1 - before)), *(range(first, first + most + 1) for first in range(1, 7))]:
            if run.stop <= 7 and all(day in days for day in run):
                self.model.add_bool_or(~days[day].worked for day in run)

    def hint(self, owners: Ints) -> None:
        for column, value in self._cliques.values_of(owners):
            self.model.add_hint(self._columns[column], value)
