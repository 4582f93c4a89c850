"""The roster's rules and objectives, with no solver."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Generic, NamedTuple, TypeVar

from formulations.core.errors import Violation, breaches, plural, unknown
from formulations.core.objectives import EvenScale, RootScale, Scale
from formulations.core.week import DAY, FRIDAY, SATURDAY, SUNDAY, WEEKDAYS, hours
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import IDEAL_BLOCK, MOST_EASY_NIGHTS, OFF, Roster, WeeklyRest
from formulations.roster.rests import NO_REST, Rest, rest_between

Value = TypeVar("Value")


class Stretch(NamedTuple, Generic[Value]):
    value: Value
    first: int
    length: int


def stretches(cycle: Sequence[Value]) -> list[Stretch[Value]]:
    """The runs of equal values, of which the last may wrap around."""
    cut = next((day for day in range(len(cycle)) if cycle[day] != cycle[day - 1]), 0)
    found, first = [], cut
    for value, run in groupby([*cycle[cut:], *cycle[:cut]]):
        found.append(Stretch(value, first, length := len(list(run))))
        first += length
    return found


def blocks(days: Sequence[str]) -> list[Stretch[bool]]:
    return [stretch for stretch in stretches([day != OFF for day in days]) if stretch.value]


def free_weekends(plan: RosterPlan) -> list[int]:
    return [week for week, row in enumerate(plan.rows) if row[SATURDAY] == row[SUNDAY] == OFF]


def scales(roster: Roster) -> dict[str, Scale]:
    weeks, days = roster.employees, 7 * roster.employees
    return {
        "length_deviation": EvenScale(days * max(days, (IDEAL_BLOCK - 1) ** 2)),
        "working_weekends": EvenScale(weeks),
        "working_weekends_night": EvenScale(weeks),
        "weekend_gap": EvenScale(weeks + 1),
        "weekend_spread": RootScale(weeks**3, weeks),
        "long_nights": EvenScale(days),
    }


def measure(roster: Roster, plan: RosterPlan) -> dict[str, int]:
    """The objectives of a valid plan, in steps."""
    weeks, days, free = len(plan.rows), plan.days, free_weekends(plan)
    nights = {shift.name for shift in roster.shifts if shift.is_night}
    gaps = [later - earlier for earlier, later in pairwise([*free, free[0] + weeks])] if free else []
    night_runs = [run.length for run in stretches([day in nights for day in days]) if run.value]
    return {
        "length_deviation": sum((block.length - IDEAL_BLOCK) ** 2 for block in blocks(days)),
        "working_weekends": weeks - len(free),
        "working_weekends_night": weeks - sum(plan.rows[week][FRIDAY] not in nights for week in free),
        "weekend_gap": max(gaps, default=weeks + 1),
        "weekend_spread": weeks**2 * (weeks - len(free)) + sum((gap - 1) ** 2 for gap in gaps),
        "long_nights": sum(max(0, length - MOST_EASY_NIGHTS) for length in night_runs),
    }


def violations(roster: Roster, plan: RosterPlan) -> list[Violation]:
    """Every broken rule. The others wait until the grid is whole."""
    rules = (demand, shift_runs, work_blocks, days_off, forbidden, weekly_rest)
    return breaches(roster, plan, completeness) or breaches(roster, plan, *rules)


def _day(roster: Roster, day: int) -> str:
    """Weeks count from 1, as on a roster on the wall."""
    return f"{WEEKDAYS[day % 7]} of week {day // 7 % roster.employees + 1}"


def completeness(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    names = [*(shift.name for shift in roster.shifts), OFF]
    if len(plan.rows) != roster.employees:
        yield f"the plan has {plural(len(plan.rows), 'row')}, but there are {plural(roster.employees, 'employee')}"
    for week, row in enumerate(plan.rows, 1):
        if len(row) != 7:
            yield f"week {week} has {plural(len(row), 'day')}, not 7"
        for weekday, name in zip(WEEKDAYS, row, strict=False):
            if name not in names:
                yield f"{weekday} of week {week}: {unknown('shift', name, names)}"


def demand(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    for shift in roster.shifts:
        for weekday, needed, column in zip(WEEKDAYS, shift.demand, zip(*plan.rows, strict=True), strict=True):
            if (present := column.count(shift.name)) != needed:
                yield f"{weekday} needs {needed} on {shift.name}, but has {present}"


def _lengths(roster: Roster, what: str, runs: Sequence[Stretch[Value]], allowed: Sequence[int]) -> Iterator[str]:
    for run in runs:
        if run.length == 7 * roster.employees:
            yield f"{what} never ends"
        elif not allowed[0] <= run.length <= allowed[1]:
            lasts = f"lasts {plural(run.length, 'day')}, but must last {allowed[0]} to {allowed[1]}"
            yield f"{what} from {_day(roster, run.first)} {lasts}"


def shift_runs(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    runs = stretches(plan.days)
    for shift in roster.shifts:
        yield from _lengths(roster, f"the run of {shift.name}", [r for r in runs if r.value == shift.name], shift.run)


def work_blocks(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    return _lengths(roster, "the work block", blocks(plan.days), roster.work_run)


def days_off(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    return _lengths(roster, "the time off", [run for run in stretches(plan.days) if run.value == OFF], roster.off_run)


def occurrences(sequence: Sequence[str], days: list[str]) -> list[int]:
    """The days of the cycle on which the sequence begins."""
    unrolled, wanted = days * (2 + len(sequence) // len(days)), list(sequence)
    return [day for day, name in enumerate(days) if name == wanted[0] and unrolled[day : day + len(wanted)] == wanted]


def forbidden(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    days = plan.days
    for sequence in roster.forbidden:
        for day in occurrences(sequence, days):
            yield f"{' '.join(sequence)} is forbidden, but begins on {_day(roster, day)}"


def weekly_rests(roster: Roster, rule: WeeklyRest, plan: RosterPlan) -> list[Rest]:
    """The rest that each week counts."""
    shifts, days, counted = {shift.name: shift for shift in roster.shifts}, plan.days, [NO_REST] * len(plan.rows)
    worked = [(day, shifts[name]) for day, name in enumerate(days) if name != OFF]
    for (day, shift), (next_day, following) in pairwise([*worked, *((d + len(days), s) for d, s in worked[:1])]):
        week, rest = rest_between(rule, day * DAY + shift.end, next_day * DAY + following.start)
        counted[week % len(counted)] = max(counted[week % len(counted)], rest)
    return counted


def weekly_rest(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    if not (rule := roster.weekly_rest):
        return
    counted = weekly_rests(roster, rule, plan)
    if NO_REST in counted:
        lacking = (week for week, rest in enumerate(counted, 1) if rest == NO_REST)
        yield from (f"week {week} has no rest of {hours(rule.reduced_minutes)} or more" for week in lacking)
        return
    for first in range(len(counted)):
        span = [counted[(first + week) % len(counted)] for week in range(rule.span)]
        where = f"in the {plural(rule.span, 'week')} from week {first + 1}"
        if (reduced := sum(not rest.full for rest in span)) > rule.exceptions:
            yield f"{where}, the rest is reduced {plural(reduced, 'time')}, but at most {rule.exceptions} may be"
        if (total := sum(rest.minutes for rest in span)) < rule.span * rule.minutes:
            yield f"{where}, the rest averages {hours(total // rule.span)}, but must average {hours(rule.minutes)}"
