"""A rotation unrolled into a dated tour, in which leave and sickness can be added and covered."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product, takewhile
from typing import Any

from formulations.core.errors import Fault, InputError, plural
from formulations.core.records import MOST_ITEMS, whole_argument
from formulations.core.week import DAY, WEEKDAYS
from formulations.roster.indexed import IndexedRoster
from formulations.roster.people import names_of, shifts_of
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster
from formulations.roster.rules import Worked, violations
from formulations.tour.problem import MOST_PLACES, MOST_WEEKS, MOVES, Rules, Tour
from formulations.tour.working_time import weekly_rests, working_days


def unrolled(roster: Roster, plan: RosterPlan, weeks: int | None = None) -> Tour:
    """The tour of a roster's first `weeks`, by default one cycle. The rotation is its `previous`, and valid in it.

    Each shift of each day is a task for as many people as the rotation puts on it.
    """
    if broken := violations(roster, plan):
        raise InputError(f"the plan does not fit the roster: {broken[0].message}; `hybrid check` lists every breach")
    weeks = whole_argument("weeks", min(roster.weeks, MOST_WEEKS) if weeks is None else weeks, 1, MOST_WEEKS)
    days = plan.days
    if weeks * roster.employees * (len(days) - days.count(OFF)) > MOST_PLACES * roster.weeks:
        raise InputError(Fault("weeks", f"{plural(weeks, 'week')} hold more than a tour's {MOST_PLACES} shifts"))
    rules = _rules(roster)
    employees = []
    teams = defaultdict[tuple[int, str], list[str]](list)  # by day and shift
    for index, name in enumerate(names_of(roster)):
        shifts = shifts_of(roster, days, index, range(7 * weeks))
        for day, shift in shifts:
            teams[day, shift.name].append(name)
        before = shifts_of(roster, days, index, range(-min(roster.work_run[1], len(days)), 0))
        employees.append({"name": name} | _terms(rules, shifts, before, weeks))
    if len(teams) > MOST_ITEMS:
        raise InputError(Fault("weeks", f"{plural(weeks, 'week')} hold more than a tour's {MOST_ITEMS} tasks"))
    tasks = []
    previous = {}
    for day, shift in product(range(7 * weeks), roster.shifts):
        if team := teams.get((day, shift.name)):
            name, worked = f"{shift.name} {_day_name(roster, day)}", Worked(day, shift)
            tasks.append({"name": name, "start": worked.start, "end": worked.end, "people": len(team)})
            previous[name] = team if len(team) > 1 else team[0]
    return Tour.parse(
        {
            "weeks": weeks,
            "tasks": tasks,
            "employees": employees,
            "rules": rules,
            "previous": previous,
            "objective": ["unassigned", MOVES, "equity"] if previous else [],
            "start_date": roster.start_date,
            "time_zone": roster.time_zone,
        }
    )


def _day_name(roster: Roster, day: int) -> str:
    if roster.dates:
        return roster.dates.at(day * DAY).date().isoformat()
    return f"week {day // 7 + 1} {WEEKDAYS[day % 7][:3]}"


def _rules(roster: Roster) -> Rules:
    """The limits that every plan of the roster keeps, as far as a tour can state them."""
    longest_shift = max(shift.length for shift in roster.shifts)
    longest_block = roster.work_run[1]
    days_a_week = 7 - 7 // (longest_block + 1)
    if roster.days_per_week:
        days_a_week = min(days_a_week, roster.days_per_week[1])
    return Rules(
        day_starts=0,
        max_daily_work=longest_shift,
        max_daily_span=longest_shift,
        max_weekly_work=days_a_week * longest_shift,
        min_daily_rest=roster.min_rest or min(_allowed_rests(roster)),
        min_weekly_rest=roster.weekly_rest.reduced_minutes if roster.weekly_rest else 0,
        max_days_in_a_row=longest_block,
    )


def _allowed_rests(roster: Roster) -> Iterator[int]:
    """For each pair of shifts, the rest between them with as few days off as no forbidden pair rules out."""
    forbidden = set(IndexedRoster.of(roster).forbidden)
    for (first, earlier), (second, later) in product(enumerate(roster.shifts), repeat=2):
        days_off = int((first, second) in forbidden)
        yield (1 + days_off) * DAY + later.start - earlier.end


def _terms(rules: Rules, shifts: list[Worked], before: list[Worked], weeks: int) -> dict[str, Any]:
    """An employee's fields, from their shifts in the tour and those just `before` it."""
    in_a_row = takewhile(lambda pair: pair[1].day == -pair[0], enumerate(reversed(before), 1))
    terms: dict[str, Any] = {
        "target": sum(worked.shift.length for worked in shifts),
        "days_worked_before": len(list(in_a_row)),
    }
    rested = before[-1].end + rules.min_daily_rest if before else 0
    if rested > 0:
        terms["unavailable"] = [[0, rested]]
    # The tour's two ends can cut short a rest that is long enough in the cycle.
    shortest = min(weekly_rests(working_days(rules, [(worked.start, worked.end) for worked in shifts]), weeks))
    if shortest < rules.min_weekly_rest:
        terms["rules"] = {"min_weekly_rest": shortest}
    return terms
