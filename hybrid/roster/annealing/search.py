"""The annealing as Python sees it."""

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from formulations.roster.indexed import IndexedRoster
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OBJECTIVES
from formulations.roster.rests import shortest_rest
from hybrid.native import floats, ints, seeded_generator
from hybrid.roster.annealing import steps
from hybrid.roster.annealing.scoring import SCORES, Rules

_UPDATES = {"random": steps.AT_RANDOM, "weight": steps.BY_WEIGHT, "violation": steps.BY_VIOLATION}
_MOST_ARCHIVED, _MOST_ARCHIVED_DAYS = 1000, 600_000
_PAPER_LEAST_WEIGHT, _LEAST_WEIGHT = 0.001, 0.05  # with a small archive, the weights all run to one objective


class Annealer:
    """Holds the compiled search's state, and passes plans in and out."""

    def __init__(
        self,
        roster: IndexedRoster,
        names: Sequence[str],
        caps: Sequence[float],
        *,
        seed: int,
        generators: int,
        weight_update: str,
        restart_after: int,
        paper: bool,
    ) -> None:
        """`caps` are values, one for each of the kind's objectives."""
        self._roster, length = roster, 7 * roster.weeks
        self.capacity = max(10, min(_MOST_ARCHIVED, _MOST_ARCHIVED_DAYS // length))
        rows = generators + self.capacity
        self._state = steps.Annealing(
            rules=_rules(roster, caps),
            rng=seeded_generator(seed),
            objectives=[OBJECTIVES.index(name) for name in names],
            generators=generators,
            rows=generators,
            days=ints(rows * length),
            scores=floats(rows * SCORES),
            weights=floats(rows * SCORES),
            least_weight=_PAPER_LEAST_WEIGHT if paper else _LEAST_WEIGHT,
            straying=0 if paper else generators // 2,
            idle=ints(generators),
            update=_UPDATES[weight_update],
            restart_after=restart_after,
            temperature=1.0,
            trial=floats(SCORES),
            one=ints(7),
            other=ints(7),
        )
        self._days = self._state.days.reshape(rows, length)

    def start_from(self, plans: Sequence[RosterPlan]) -> None:
        """Start from these plans, which must be valid and within the caps. All are archived; the last generate."""
        symbols, generators = {name: symbol for symbol, name in enumerate(self._roster.names)}, self._state.generators
        for index, plan in enumerate(islice(cycle(plans), max(len(plans), generators))):
            self._days[index % generators] = [symbols[name] for name in plan.days]
            steps.admit(self._state, index % generators)

    def iterate(self, count: int) -> None:
        """An iteration moves each generating solution once."""
        steps.iterate(self._state, count)

    @property
    def archived(self) -> int:
        return self._state.rows - self._state.generators

    def archive(self) -> list[RosterPlan]:
        return [self._roster.plan(days) for days in self._days[self._state.generators : self._state.rows].tolist()]


def _rules(indexed: IndexedRoster, caps: Sequence[float]) -> Rules:
    roster = indexed.roster
    shortest, longest = np.array([*(shift.run for shift in roster.shifts), roster.off_run, roster.work_run]).T
    rules = Rules(length=7 * indexed.weeks, off=indexed.off, shortest=shortest, longest=longest, caps=caps)
    rules.is_night = np.array([symbol in indexed.nights for symbol in range(indexed.off + 1)], np.int64)
    rules.is_overnight = np.array([symbol in indexed.overnight for symbol in range(indexed.off + 1)], np.int64)
    rules.period = indexed.period
    rules.fewest_days, rules.most_days = roster.days_per_week or (0, 7)
    rules.start, rules.end = np.array([(shift.start, shift.end) for shift in roster.shifts]).T
    rules.sequences = np.array(
        [item for sequence in indexed.forbidden for item in (len(sequence), *sequence)], np.int64
    )
    rules.reach = max(map(len, indexed.forbidden), default=0)
    rules.full_rest, rules.any_rest = ints(indexed.weeks), ints(indexed.weeks)
    if rule := roster.weekly_rest:
        rules.rest_minutes, rules.rest_least = rule.minutes, shortest_rest(rule)
        rules.rest_exceptions, rules.rest_span = rule.exceptions, rule.span
    return rules
