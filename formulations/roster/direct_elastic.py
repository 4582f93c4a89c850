"""The direct model for the kernel, with a variable for each soft constraint's level (thesis, chapter 4)."""

from collections.abc import Mapping, Sequence
from itertools import combinations, product

from formulations.core.errors import pointer
from formulations.modelling.constraint_model import ConstraintModel
from formulations.modelling.literals import ZERO, at_least, negated, off, on
from formulations.roster.indexed import IndexedRoster
from formulations.roster.matcher import ANY
from formulations.roster.plan import RosterPlan
from relaxations.lp import Ints


class DirectElasticModel:
    """A model of the repairs to demand, runs and forbidden sequences. `steps` and `weights` are by soft constraint.

    It has no objectives, weekly rest, `step`, `max_demand` or bounds on a week's work, and `min_rest` cannot give.
    """

    def __init__(self, roster: IndexedRoster, steps: Mapping[str, int], weights: Mapping[str, int]) -> None:
        self._roster, self.model = roster, ConstraintModel()
        self._days = [[self.model.boolean() for _ in roster.names] for _ in range(7 * roster.weeks)]
        self.levels = {name: self.model.integer(0, most) for name, most in steps.items()}
        self.weight = self.model.integer(0, sum(weights[name] * most for name, most in steps.items()))
        self.model.sum_at_most([*((weights[name], level) for name, level in self.levels.items()), (-1, self.weight)], 0)
        self._add_one_symbol_a_day()
        self._add_demand()
        self._add_runs()
        self._add_forbidden_sequences()

    def _level(self, name: str) -> int:
        return self.levels.get(name, ZERO)

    def _add_one_symbol_a_day(self) -> None:
        for day in self._days:
            self.model.any_of(*map(on, day))
            for pair in combinations(day, 2):
                self.model.any_of(*map(off, pair))

    def _add_demand(self) -> None:
        for (symbol, shift), weekday in product(enumerate(self._roster.shifts), range(7)):
            present, path = (
                [(1, day[symbol]) for day in self._days[weekday::7]],
                pointer("shifts", symbol, "demand", weekday),
            )
            self.model.sum_at_least([*present, (1, self._level(f"{path}-"))], shift.demand[weekday])
            self.model.sum_at_most([*present, (-1, self._level(f"{path}+"))], shift.demand[weekday])

    def _add_runs(self) -> None:
        rules, resting = self._roster.roster, [on(day[self._roster.off]) for day in self._days]
        for symbol, shift in enumerate(rules.shifts):
            self._add_run(pointer("shifts", symbol, "run"), shift.run, [on(day[symbol]) for day in self._days])
        self._add_run("/off_run", rules.off_run, resting)
        self._add_run("/work_run", rules.work_run, list(map(negated, resting)))

    def _add_run(self, path: str, run: Sequence[int], holds: list[int]) -> None:
        fails, twice = list(map(negated, holds)) * 2, holds * 2
        self.model.any_of(*fails[: len(holds)])
        for first, length in product(range(len(holds)), range(1, len(holds))):
            if length < run[0]:
                shorter = at_least(self._level(f"{path}/0-"), run[0] - length)
                self.model.any_of(fails[first], holds[first - 1], twice[first + length], shorter)
            if length > run[1]:
                self.model.any_of(*fails[first : first + length], at_least(self._level(f"{path}/1+"), length - run[1]))

    def _add_forbidden_sequences(self) -> None:
        for index, sequence in enumerate(self._roster.stated_sequences):
            self._forbid(sequence, unless=on(self._level(pointer("forbidden", index))))
        for sequence in self._roster.short_rests:
            self._forbid(sequence, unless=on(ZERO))

    def _forbid(self, sequence: Sequence[int], unless: int) -> None:
        for first in range(len(self._days)):
            named = ((day % len(self._days), symbol) for day, symbol in enumerate(sequence, first) if symbol != ANY)
            self.model.any_of(*(off(self._days[day][symbol]) for day, symbol in named), unless)

    def read(self, values: Ints) -> RosterPlan:
        """The plan in the values of all variables."""
        return self._roster.plan([int(values[day].argmax()) for day in self._days])
