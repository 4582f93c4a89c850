"""One person's week, and the rules on it. Whatever keeps them still does with any of its work taken out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from formulations.core.errors import Violation
from formulations.core.week import WEEK, WEEKDAYS, clock, hours
from formulations.tour.problem import Rules


class WorkingDay(NamedTuple):
    day: int
    start: int
    end: int
    work: int
    longest_gap: int

    @property
    def name(self) -> str:
        return WEEKDAYS[self.day]


def working_days(rules: Rules, spans: Iterable[Sequence[int]]) -> list[WorkingDay]:
    by_day = defaultdict(list)
    for start, end in sorted(map(tuple, spans)):
        by_day[rules.day_of(start)].append((start, end))
    return [
        WorkingDay(
            day,
            mine[0][0],
            max(end for _, end in mine),
            sum(end - start for start, end in mine),
            max((later[0] - earlier[1] for earlier, later in pairwise(mine)), default=0),
        )
        for day, mine in by_day.items()
    ]


def weekly_rest(days: Sequence[WorkingDay]) -> int:
    return max(
        start - end for end, start in zip([0, *(d.end for d in days)], [*(d.start for d in days), WEEK], strict=True)
    )


def days_in_a_row(days: Sequence[WorkingDay], before: int) -> int:
    longest, streak, last = 0, before, -1
    for day in days:
        streak, last = streak + 1 if day.day == last + 1 else 1, day.day
        longest = max(longest, streak)
    return longest


def breaches_of(rules: Rules, spans: Sequence[Sequence[int]], days_before: int) -> Iterator[Violation]:
    """Each message follows a person's name."""
    for earlier, later in pairwise(sorted(map(tuple, spans))):
        if later[0] < earlier[1]:
            yield Violation("one_at_a_time", f"does two things at once on {clock(later[0])}")
    days = working_days(rules, spans)
    for day in days:
        if day.work > rules.max_daily_work:
            yield Violation("daily_work", f"works {hours(day.work)} on {day.name}, over {hours(rules.max_daily_work)}")
        if (span := day.end - day.start) > rules.max_daily_span:
            yield Violation(
                "daily_span", f"has a day of {hours(span)} on {day.name}, over {hours(rules.max_daily_span)}"
            )
    for day, following in pairwise(days):
        if 0 <= (rest := following.start - day.end) < rules.min_daily_rest:
            yield Violation("daily_rest", f"rests {hours(rest)} after {day.name}, under {hours(rules.min_daily_rest)}")
    if (work := sum(day.work for day in days)) > rules.max_weekly_work:
        yield Violation("weekly_work", f"works {hours(work)} in the week, over {hours(rules.max_weekly_work)}")
    if (rest := weekly_rest(days)) < rules.min_weekly_rest:
        yield Violation("weekly_rest", f"has a weekly rest of {hours(rest)}, under {hours(rules.min_weekly_rest)}")
    if (streak := days_in_a_row(days, days_before)) > rules.max_days_in_a_row:
        yield Violation("days_in_a_row", f"works {streak} days in a row, over {rules.max_days_in_a_row}")
