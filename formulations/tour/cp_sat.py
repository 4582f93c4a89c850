"""The exact model in OR-Tools: the cliques, and then each person's working days.

The numbers in brackets are those of the constraints in Lapegue et al.
"""

from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python import cp_model

from formulations.modelling.cp_sat import load
from formulations.tour.cliques import CliqueModel
from formulations.tour.shifts import add_shift_rows, overlong_runs, rest_beginnings
from formulations.tour.working_time import Contract
from relaxations.lp import Ints


class _Day(NamedTuple):
    """One person's working day: whether it is worked, its first start and its last end, and how far those can reach."""

    worked: cp_model.IntVar
    first: cp_model.IntVar
    last: cp_model.IntVar
    earliest: int
    latest: int


class ExactModel:
    """Completes a clique model with every rule on working time."""

    def __init__(self, cliques: CliqueModel) -> None:
        self._cliques, self._tour = cliques, cliques.tour
        add_shift_rows(cliques)
        self.model, self.columns = load(cliques.program)
        self.objectives = {name: self.columns[column] for name, column in cliques.objectives.items()}
        for person, items in cliques.items.items():
            if self._tour.tour.rules and person not in cliques.shift_workers:
                contract = self._tour.contracts[person]
                days = self._add_days(items, contract)
                self._add_daily_rest(list(days.values()), contract)
                self._add_weekly_rests(list(days.values()), contract)
                self._add_days_in_a_row(days, contract)

    def _add_days(self, items: dict[int, int], contract: Contract) -> dict[int, _Day]:
        """Tie each day's start and end to its items, and limit its span: (4) and (11) to (14)."""
        tour, model, days = self._tour, self.model, {}
        by_day = defaultdict(list)
        for item, column in items.items():
            by_day[tour.day.item(item)].append((tour.start.item(item), tour.end.item(item), self.columns[column]))
        for day, spans in by_day.items():
            starts, ends, chosen = zip(*spans, strict=True)
            first = model.new_int_var_from_domain(cp_model.Domain.from_values(starts), "")
            last = model.new_int_var_from_domain(cp_model.Domain.from_values(ends), "")
            worked = model.new_bool_var("")
            for start, end, does in spans:
                model.add(first <= start).only_enforce_if(does)
                model.add(last >= end).only_enforce_if(does)
            model.add_max_equality(worked, chosen)
            model.add(last - first <= contract.rules.max_daily_span).only_enforce_if(worked)
            days[day] = _Day(worked, first, last, min(starts), max(ends))
        return days

    def _add_daily_rest(self, days: list[_Day], contract: Contract) -> None:
        """Keep a rest between two working days, also across a day off: (5)."""
        rest = contract.rules.min_daily_rest
        for index, day in enumerate(days):
            for later in days[index + 1 :]:
                if later.earliest - day.latest >= rest:
                    break
                self.model.add(later.first - day.last >= rest).only_enforce_if(day.worked, later.worked)

    def _add_weekly_rests(self, days: list[_Day], contract: Contract) -> None:
        """Give each week a rest, which every working day lies before or after: (6a)."""
        model, length = self.model, contract.rules.min_weekly_rest
        for week in range(contract.weeks if length else 0):
            earliest, latest = rest_beginnings(contract, week)
            begins = model.new_int_var(earliest, latest, "")
            for day in days:
                if day.latest > earliest and day.earliest < latest + length:
                    before = model.new_bool_var("")
                    model.add(day.last <= begins).only_enforce_if(day.worked, before)
                    model.add(day.first >= begins + length).only_enforce_if(day.worked, ~before)

    def _add_days_in_a_row(self, days: dict[int, _Day], contract: Contract) -> None:
        """Keep a day off in every run that would be too long: (7)."""
        for run in overlong_runs(contract):
            if all(day in days for day in run):
                self.model.add_bool_or(~days[day].worked for day in run)

    def hint(self, owners: Ints) -> None:
        """Suggest a solution to start from."""
        for column, value in self._cliques.values_of(owners):
            self.model.add_hint(self.columns[column], value)
