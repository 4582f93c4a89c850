"""The roster's rules and objectives, with no solver."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Generic, NamedTuple, TypeVar

from formulations.core.errors import Violation, breaches, plural, unknown
from formulations.core.objectives import EvenScale, RootScale, Scale
from formulations.core.week import DAY, FRIDAY, SATURDAY, SUNDAY, WEEKDAYS, hours
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import IDEAL_BLOCK, MOST_EASY_NIGHTS, OFF, WILDCARD, Roster, Shift, WeeklyRest
from formulations.roster.rests import NO_REST, Rest, rest_between

Value = TypeVar("Value")


class Worked(NamedTuple):
    """A shift on a day of the cycle. Its times are minutes from the cycle's start."""

    day: int
    shift: Shift

    @property
    def start(self) -> int:
        return self.day * DAY + self.shift.start

    @property
    def end(self) -> int:
        return self.day * DAY + self.shift.end


class Stretch(NamedTuple, Generic[Value]):
    """A run of equal values in a cycle."""

    value: Value
    first: int
    length: int


def stretches(cycle: Sequence[Value]) -> list[Stretch[Value]]:
    """The runs of equal values, of which the last may wrap around."""
    cut = next((day for day in range(len(cycle)) if cycle[day] != cycle[day - 1]), 0)
    found, first = [], cut
    for value, run in groupby([*cycle[cut:], *cycle[:cut]]):
        length = len(list(run))
        found.append(Stretch(value, first, length))
        first += length
    return found


def blocks(days: Sequence[str]) -> list[Stretch[bool]]:
    """The work blocks of a cycle."""
    return [stretch for stretch in stretches([day != OFF for day in days]) if stretch.value]


def free_weekends(plan: RosterPlan) -> list[int]:
    """The rows in which Saturday and Sunday are both off."""
    return [week for week, row in enumerate(plan.rows) if row[SATURDAY] == row[SUNDAY] == OFF]


def minutes_worked(roster: Roster, days: Sequence[str]) -> int:
    """The total length of the shifts on these days."""
    lengths = {shift.name: shift.length for shift in roster.shifts}
    return sum(lengths[name] for name in days if name != OFF)


def head_counts(roster: Roster, plan: RosterPlan, name: str, weekday: int) -> list[int]:
    """The people on a shift on a weekday, in each of the `step` weeks after which those numbers repeat."""
    return [sum(row[weekday] == name for row in plan.rows[week :: roster.step]) for week in range(roster.step)]


def successive_shifts(roster: Roster, plan: RosterPlan) -> Iterator[tuple[Worked, Worked]]:
    """Each shift of the cycle with the next one worked. The last is followed by the first, a cycle later."""
    shifts = {shift.name: shift for shift in roster.shifts}
    worked = [Worked(day, shifts[name]) for day, name in enumerate(plan.days) if name != OFF]
    return pairwise([*worked, *(Worked(day + 7 * len(plan.rows), shift) for day, shift in worked[:1])])


def scales(roster: Roster) -> dict[str, Scale]:
    """The range of each objective."""
    weeks, days = roster.weeks, 7 * roster.weeks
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
    overnight = {shift.name for shift in roster.shifts if shift.ends_after_midnight}
    gaps = [later - earlier for earlier, later in pairwise([*free, free[0] + weeks])] if free else []
    night_runs = [run.length for run in stretches([day in nights for day in days]) if run.value]
    return {
        "length_deviation": sum((block.length - IDEAL_BLOCK) ** 2 for block in blocks(days)),
        "working_weekends": weeks - len(free),
        "working_weekends_night": weeks - sum(plan.rows[week][FRIDAY] not in overnight for week in free),
        "weekend_gap": max(gaps, default=weeks + 1),
        "weekend_spread": weeks**2 * (weeks - len(free)) + sum((gap - 1) ** 2 for gap in gaps),
        "long_nights": sum(max(0, length - MOST_EASY_NIGHTS) for length in night_runs),
    }


def violations(roster: Roster, plan: RosterPlan) -> list[Violation]:
    """Every broken rule. The others wait until the grid is whole."""
    rules = (
        demand,
        shift_runs,
        work_blocks,
        days_off,
        forbidden,
        rest_between_shifts,
        days_per_week,
        average_week,
        weekly_rest,
    )
    return breaches(roster, plan, completeness) or breaches(roster, plan, *rules)


def _day(roster: Roster, day: int) -> str:
    """Weeks count from 1, as on a roster on the wall."""
    return f"{WEEKDAYS[day % 7]} of week {day // 7 % roster.weeks + 1}"


def completeness(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """The plan has every row of the cycle, each of seven known days."""
    names = [*(shift.name for shift in roster.shifts), OFF]
    if len(plan.rows) != roster.weeks:
        apart = f", {roster.step} rows apart, which makes {roster.weeks}" if roster.step > 1 else ""
        there_are = plural(roster.employees, "employee") + apart
        yield f"the plan has {plural(len(plan.rows), 'row')}, but there are {there_are}"
    for week, row in enumerate(plan.rows, 1):
        if len(row) != 7:
            yield f"week {week} has {plural(len(row), 'day')}, not 7"
        for weekday, name in zip(WEEKDAYS, row, strict=False):
            if name not in names:
                yield f"{weekday} of week {week}: {unknown('shift', name, names)}"


def demand(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """Each shift has the people that it needs, in every week."""
    for week in range(roster.step):
        columns = list(zip(*plan.rows[week :: roster.step], strict=True))
        for shift in roster.shifts:
            for weekday, fewest, most, column in zip(WEEKDAYS, shift.demand, shift.most, columns, strict=True):
                present = column.count(shift.name)
                if not fewest <= present <= most:
                    day = f"{weekday} of week {week + 1}" if roster.step > 1 else weekday
                    yield f"{day} needs {span_of(fewest, most)} on {shift.name}, but has {present}"


def span_of(least: int, most: int) -> str:
    """A range in words: "3", or "3 to 5"."""
    return str(least) if least == most else f"{least} to {most}"


def _lengths(roster: Roster, what: str, runs: Sequence[Stretch[Value]], allowed: Sequence[int]) -> Iterator[str]:
    for run in runs:
        if run.length == 7 * roster.weeks:
            yield f"{what} never ends"
        elif not allowed[0] <= run.length <= allowed[1]:
            lasts = f"lasts {plural(run.length, 'day')}, but must last {allowed[0]} to {allowed[1]}"
            yield f"{what} from {_day(roster, run.first)} {lasts}"


def shift_runs(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """Each run of a shift is within that shift's `run`."""
    runs = stretches(plan.days)
    for shift in roster.shifts:
        yield from _lengths(roster, f"the run of {shift.name}", [r for r in runs if r.value == shift.name], shift.run)


def work_blocks(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """Each work block is within `work_run`."""
    return _lengths(roster, "the work block", blocks(plan.days), roster.work_run)


def days_off(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """Each run of days off is within `off_run`."""
    return _lengths(roster, "the time off", [run for run in stretches(plan.days) if run.value == OFF], roster.off_run)


def occurrences(roster: Roster, sequence: Sequence[str], days: Sequence[str]) -> list[int]:
    """The days of the cycle on which the sequence begins."""
    is_a_name = any(shift.name == WILDCARD for shift in roster.shifts)
    firsts = list(range(len(days)))
    for offset, name in enumerate(sequence):
        if name != WILDCARD or is_a_name:
            firsts = [first for first in firsts if days[(first + offset) % len(days)] == name]
    return firsts


def forbidden(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """No forbidden sequence occurs."""
    days = plan.days
    for sequence in roster.forbidden:
        for day in occurrences(roster, sequence, days):
            yield f"{' '.join(sequence)} is forbidden, but begins on {_day(roster, day)}"


def rest_between_shifts(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """Nobody's shifts overlap, and at least `min_rest` lies between them."""
    for earlier, later in successive_shifts(roster, plan):
        rest = later.start - earlier.end
        if rest >= roster.min_rest:
            continue
        first = f"{earlier.shift.name} on {_day(roster, earlier.day)}"
        if rest < 0:
            yield f"{first} overlaps the next day's {later.shift.name} by {hours(-rest)}"
        else:
            yield f"after {first}, the rest before {later.shift.name} is {hours(rest)}, under {hours(roster.min_rest)}"


def days_per_week(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """Each row's working days are within `days_per_week`."""
    fewest, most = roster.days_per_week or (0, 7)
    for week, row in enumerate(plan.rows, 1):
        worked = 7 - row.count(OFF)
        if not fewest <= worked <= most:
            yield f"week {week} has {plural(worked, 'working day')}, but must have {span_of(fewest, most)}"


def average_week(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """The cycle's work, divided by its rows, is within `average_week`."""
    if not roster.average_week:
        return
    least, most = roster.average_week
    total = minutes_worked(roster, plan.days)
    if total < least * roster.weeks:
        yield f"the average week has {hours(total // roster.weeks)} of work, under {hours(least)}"
    if total > most * roster.weeks:
        yield f"the average week has {hours(-(-total // roster.weeks))} of work, over {hours(most)}"


def weekly_rests(roster: Roster, rule: WeeklyRest, plan: RosterPlan) -> list[Rest]:
    """The rest that each week counts."""
    counted = [NO_REST] * len(plan.rows)
    for earlier, later in successive_shifts(roster, plan):
        week, rest = rest_between(rule, earlier.end, later.start)
        counted[week % len(counted)] = max(counted[week % len(counted)], rest)
    return counted


def weekly_rest(roster: Roster, plan: RosterPlan) -> Iterator[str]:
    """Each week has a rest, and each span of weeks has enough full ones and a long enough average."""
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
