"""One person's working days, and the rules on them.

Work that keeps the rules still does with any of it taken out. The searches and the relaxations rest on that.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from formulations.core.errors import Violation
from formulations.core.week import WEEK, hours
from formulations.tour.clock import Clock
from formulations.tour.problem import Employee, Rules, Task, Tour

Span = Sequence[int]  # a start and an end


class WorkingDay(NamedTuple):
    """The work that starts in one day, from its first start to its last end."""

    day: int
    start: int
    end: int
    work: int
    longest_gap: int


def working_days(rules: Rules, spans: Iterable[Span]) -> list[WorkingDay]:
    """Group work into working days, in order of time."""
    by_day = defaultdict(list)
    for start, end in sorted(map(tuple, spans)):
        by_day[rules.day_of(start)].append((start, end))
    days = []
    for day, mine in by_day.items():
        work, last_end, longest_gap = 0, mine[0][0], 0
        for start, end in mine:
            work += end - start
            longest_gap = max(longest_gap, start - last_end)
            last_end = max(last_end, end)
        days.append(WorkingDay(day, mine[0][0], last_end, work, longest_gap))
    return days


def weekly_work(days: Sequence[WorkingDay], weeks: int) -> list[int]:
    """Return the minutes of work in each week."""
    minutes = [0] * weeks
    for day in days:
        minutes[day.day // 7] += day.work
    return minutes


def weekly_rests(days: Sequence[WorkingDay], weeks: int) -> list[int]:
    """Return the longest rest that overlaps each week. A rest is cut only at 0 and at the last week's end."""
    longest = [0] * weeks
    begins = [0, *(day.end for day in days)]
    ends = [*(day.start for day in days), weeks * WEEK]
    for begin, end in zip(begins, ends, strict=True):
        for week in range(begin // WEEK, (end - 1) // WEEK + 1):
            longest[week] = max(longest[week], end - begin)
    return longest


def days_in_a_row(days: Sequence[WorkingDay], before: int) -> int:
    """Return the longest run of working days. One that starts on day 0 goes on from the days worked `before`."""
    longest, run, last = 0, before, -1
    for day in days:
        run = run + 1 if day.day == last + 1 else 1
        last = day.day
        longest = max(longest, run)
    return longest


class Contract:
    """The rules on one employee's working time, with their duties. With no employee, it is an outsider's."""

    def __init__(self, tour: Tour, person: Employee | None = None) -> None:
        self.rules = tour.rules_of(person) if person else tour.in_force
        self.weeks = tour.weeks
        self.days_before = person.days_worked_before if person and tour.rules else 0
        self._duties = person.duties if person else ()
        self._clock = Clock(tour)

    def days(self, tasks: Iterable[Task]) -> list[WorkingDay]:
        """Return the working days that these tasks and the duties make."""
        return working_days(self.rules, self._spans(tasks))

    def allows(self, tasks: Iterable[Task]) -> bool:
        """Say whether these tasks and the duties keep every rule."""
        return not any(self.breaches(tasks))

    def breaches(self, tasks: Iterable[Task]) -> Iterator[Violation]:
        """Find the rules that these tasks and the duties break. Each message follows a person's name."""
        spans = self._spans(tasks)
        for earlier, later in pairwise(spans):
            if later[0] < earlier[1]:
                yield Violation("one_at_a_time", f"does two things at once on {self._clock.at(later[0])}")
        days = working_days(self.rules, spans)
        yield from self._daily_breaches(days)
        yield from self._weekly_breaches(days)

    def _spans(self, tasks: Iterable[Task]) -> list[tuple[int, ...]]:
        return sorted([*self._duties, *((task.start, task.end) for task in tasks)])

    def _daily_breaches(self, days: Sequence[WorkingDay]) -> Iterator[Violation]:
        rules, name = self.rules, self._clock.day
        for day in days:
            if day.work > rules.max_daily_work:
                message = f"works {hours(day.work)} on {name(day.day)}, over {hours(rules.max_daily_work)}"
                yield Violation("daily_work", message)
            span = day.end - day.start
            if span > rules.max_daily_span:
                message = f"has a day of {hours(span)} on {name(day.day)}, over {hours(rules.max_daily_span)}"
                yield Violation("daily_span", message)
        for day, following in pairwise(days):
            rest = following.start - day.end
            if 0 <= rest < rules.min_daily_rest:
                message = f"rests {hours(rest)} after {name(day.day)}, under {hours(rules.min_daily_rest)}"
                yield Violation("daily_rest", message)

    def _weekly_breaches(self, days: Sequence[WorkingDay]) -> Iterator[Violation]:
        rules, name = self.rules, self._clock.week
        for week, work in enumerate(weekly_work(days, self.weeks)):
            if work > rules.max_weekly_work:
                message = f"works {hours(work)} in {name(week)}, over {hours(rules.max_weekly_work)}"
                yield Violation("weekly_work", message)
        for week, rest in enumerate(weekly_rests(days, self.weeks)):
            if rest < rules.min_weekly_rest:
                when = f" in {name(week)}" if self.weeks > 1 else ""
                message = f"has a weekly rest of {hours(rest)}{when}, under {hours(rules.min_weekly_rest)}"
                yield Violation("weekly_rest", message)
        run = days_in_a_row(days, self.days_before)
        if run > rules.max_days_in_a_row:
            yield Violation("days_in_a_row", f"works {run} days in a row, over {rules.max_days_in_a_row}")
