"""The direct model's objectives and its weekly rest."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import product

from ortools.sat.python import cp_model

from formulations.core.week import DAY, FRIDAY, SATURDAY, SUNDAY
from formulations.roster.cp_sat import Boolean, DirectModel
from formulations.roster.problem import IDEAL_BLOCK, MOST_EASY_NIGHTS, WeeklyRest
from formulations.roster.rests import NO_REST, Rest, ample_rest, rest_between, worth

_Sum = cp_model.LinearExpr | int


class Objectives:
    """Adds objectives to the direct model. Each has a method of its name, which returns it in steps."""

    def __init__(self, direct: DirectModel) -> None:
        self._direct, self._model, self._roster, self._weeks = direct, direct.model, direct.roster, direct.roster.weeks

    def named(self, names: Collection[str]) -> dict[str, _Sum]:
        """Add these objectives, and return them by name."""
        return {name: getattr(self, name)() for name in names}

    def length_deviation(self) -> _Sum:
        direct, by_length = self._direct, defaultdict[int, list[Boolean]](list)
        for first, start in enumerate(direct.starts):
            lengths = [length for length in self._roster.block_lengths if first + length < direct.length]
            for length in lengths:
                working = (~off for off in direct.off[first + 1 : first + length])
                by_length[length].append(direct.all_of(start, *working, direct.off[first + length]))
            self._model.add(sum(by_length[length][-1] for length in lengths) == start)
        counts = {length: self._model.new_int_var(0, len(blocks), "") for length, blocks in by_length.items()}
        for length, count in counts.items():
            self._model.add(count == sum(by_length[length]))
        self._model.add(sum(length * count for length, count in counts.items()) == direct.days_worked)
        return sum((length - IDEAL_BLOCK) ** 2 * count for length, count in counts.items())

    @cached_property
    def _free(self) -> list[cp_model.IntVar]:
        off = [day[self._roster.off] for day in self._direct.calendar]
        return [self._direct.all_of(*pair) for pair in zip(off[SATURDAY::7], off[SUNDAY::7], strict=True)]

    @property
    def _fewest_working(self) -> int:
        """The working weekends that the demand forces."""
        return min(self._weeks, self._roster.roster.step * max(self._roster.fewest_at_work[SATURDAY:]))

    def working_weekends(self) -> _Sum:
        working = self._model.new_int_var(self._fewest_working, self._weeks, "")
        self._model.add(working == self._weeks - sum(self._free))
        return working

    def working_weekends_night(self) -> _Sum:
        fridays = self._direct.calendar[FRIDAY::7]
        return self._weeks - sum(
            self._direct.all_of(free, *(~friday[night] for night in self._roster.overnight))
            for free, friday in zip(self._free, fridays, strict=True)
        )

    @cached_property
    def _streaks(self) -> tuple[cp_model.IntVar, list[cp_model.IntVar]]:
        """Whether no weekend is free; and if one is, the working weekends in a row up to each week."""
        none_free = self._direct.all_of(*(~free for free in self._free))
        streaks = [self._model.new_int_var(0, self._weeks - 1, "") for _ in self._free]
        for week, free in enumerate(self._free):
            self._model.add(streaks[week] == 0).only_enforce_if(free)
            self._model.add(streaks[week] == 0).only_enforce_if(none_free)
            self._model.add(streaks[week] == streaks[week - 1] + 1).only_enforce_if(~free, ~none_free)
        return none_free, streaks

    def weekend_gap(self) -> _Sum:
        none_free, streaks = self._streaks
        most_free = self._weeks - self._fewest_working
        gap = self._model.new_int_var(-(-self._weeks // max(1, most_free)), self._weeks + 1, "")
        self._model.add_max_equality(gap, [(self._weeks + 1) * none_free, *(streak + 1 for streak in streaks)])
        return gap

    def weekend_spread(self) -> _Sum:
        """A streak's square is the sum of the first odd numbers."""
        none_free, streaks = self._streaks
        squares = self._model.new_int_var(0, self._weeks**2, "")
        working = self.working_weekends()
        self._model.add(squares == 2 * sum(streaks) - working + self._weeks * none_free)
        return self._weeks**2 * working + squares

    def long_nights(self) -> _Sum:
        direct = self._direct
        by_day = [direct.all_of(*(~day[night] for night in self._roster.nights)) for day in direct.days]
        return sum(
            direct.all_of(*(~no_night for no_night in by_day[last - MOST_EASY_NIGHTS : last + 1]))
            for last in range(MOST_EASY_NIGHTS, direct.length)
        )


def add_weekly_rest(direct: DirectModel, rule: WeeklyRest) -> None:
    """(26) to (37), with a Boolean for each rest that the calendar could hold. A week picks the one that it counts."""
    model, weeks = direct.model, direct.roster.weeks
    fulls, minutes = [], []
    for offered in _rests_by_week(direct, rule):
        picked = {rest: model.new_bool_var("") for rest in offered}
        model.add_exactly_one(picked.values())
        fulls.append(full := model.new_bool_var(""))
        model.add(full == sum(pick for rest, pick in picked.items() if rest.full))
        minutes.append(model.new_int_var(0, ample_rest(rule).minutes, ""))
        model.add(minutes[-1] == sum(rest.minutes * pick for rest, pick in picked.items()))
        for rest, occurrences in offered.items():
            model.add_bool_or(occurrences).only_enforce_if(picked[rest])
            for occurrence in occurrences if rest.full else ():
                model.add_implication(occurrence, full)
    for first in range(weeks):
        span = [(first + week) % weeks for week in range(rule.span)]
        model.add(sum(fulls[week] for week in span) >= rule.span - rule.exceptions)
        model.add(sum(minutes[week] for week in span) >= rule.span * rule.minutes)


def _rests_by_week(direct: DirectModel, rule: WeeklyRest) -> list[dict[Rest, list[Boolean]]]:
    roster, calendar = direct.roster, direct.calendar * 2
    offered: list[dict[Rest, list[Boolean]]] = [defaultdict(list) for _ in range(roster.weeks)]
    # A longer stretch would leave a week with no rest of its own.
    lengths = [0, *(length for length in roster.run_lengths[roster.off] if length < 21)]
    shifts = list(enumerate(roster.shifts))
    for day, length, (one, before), (other, after) in product(range(direct.length), lengths, shifts, shifts):
        week, rest = rest_between(rule, day * DAY + before.end, (day + length + 1) * DAY + after.start)
        if (rest := worth(rule, rest)) != NO_REST:
            between = (calendar[day + 1 + step][roster.off] for step in range(length))
            occurrence = direct.all_of(calendar[day][one], *between, calendar[day + length + 1][other])
            offered[week % roster.weeks][rest].append(occurrence)
    return offered
