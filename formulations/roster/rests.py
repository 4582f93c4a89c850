"""Weekly rest: which week a rest belongs to, and what a week's rests count for."""

from collections.abc import Sequence
from typing import NamedTuple

from formulations.core.week import DAY, WEEK
from formulations.roster.problem import WeeklyRest


class Rest(NamedTuple):
    """A rest between two shifts. A week counts the greatest of its rests, in the order of these fields."""

    full: bool
    minutes: int


NO_REST = Rest(False, 0)


def shortest_rest(rule: WeeklyRest) -> int:
    """The fewest minutes that count as a weekly rest."""
    return max(1, rule.reduced_minutes)


def rest_between(rule: WeeklyRest, begin: int, end: int) -> tuple[int, Rest]:
    """The week that holds the midpoint of a rest, and the rest. One that is too short to count is `NO_REST`."""
    week, minutes = (begin + end) // (2 * WEEK), end - begin
    covers_a_day = end // DAY > -(-begin // DAY)
    return week, Rest(covers_a_day and minutes >= rule.minutes, minutes) if minutes >= shortest_rest(rule) else NO_REST


def ample_rest(rule: WeeklyRest) -> Rest:
    """The rest that makes up for all the reduced ones that a span can hold. A longer one is worth no more."""
    shortfall = max(0, rule.minutes - shortest_rest(rule))
    return Rest(True, max(1, rule.minutes) + min(rule.exceptions, rule.span - 1) * shortfall)


def worth(rule: WeeklyRest, rest: Rest) -> Rest:
    """The rest that stands for this one and for all that the rule cannot tell from it."""
    if not (rest.full or rule.exceptions):
        return NO_REST
    return Rest(rest.full, min(rest.minutes, ample_rest(rule).minutes))


def can_share_a_span(rule: WeeklyRest, weeks: Sequence[Rest]) -> bool:
    """Whether these weeks keep the rule, if the span's other weeks have ample rest."""
    total = sum(rest.minutes for rest in weeks) + (rule.span - len(weeks)) * ample_rest(rule).minutes
    return sum(not rest.full for rest in weeks) <= rule.exceptions and total >= rule.span * rule.minutes
