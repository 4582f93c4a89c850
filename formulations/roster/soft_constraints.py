"""The rules of a roster that `explain` may relax."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from formulations.core.errors import plural, pointer
from formulations.core.soft_constraints import SoftConstraint, moving, switch
from formulations.core.week import DAY, WEEKDAYS, hours
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import MOST_ROWS, OFF, Roster, Shift
from formulations.roster.rules import (
    blocks,
    head_counts,
    minutes_worked,
    occurrences,
    stretches,
    successive_shifts,
    weekly_rest,
)

GROUPS = ("demand", "runs")
LAWS = ("forbidden", "weekly_rest", "hours", "employees")

# A break of this many days holds a whole free week, and the Friday before it. None longer keeps a weekly rest.
_AMPLE_BREAK = 20


def soft_constraints(roster: Roster, groups: Sequence[str]) -> Iterator[SoftConstraint]:
    """Every way in which a rule can give. `groups` are those that may, which decides how far others can go."""
    most = roster.employees
    if "employees" in groups:
        # At least one more, so that a range which is not proven enough still shows as one.
        most = min(MOST_ROWS // roster.step, max(most + 1, _most_useful_employees(roster, groups)))
    days = 7 * roster.step * most
    for index in range(len(roster.shifts)):
        for weekday in range(7):
            yield from _demand(roster, index, weekday, most)
    for index, shift in enumerate(roster.shifts):
        lengths = partial(_run_lengths, shift.name)
        yield from _run(pointer("shifts", index, "run"), f"runs of {shift.name}", shift.run, lengths, days)
    yield from _run("/off_run", "breaks", roster.off_run, partial(_run_lengths, OFF), days)
    yield from _run("/work_run", "work blocks", roster.work_run, _block_lengths, days)
    for index, sequence in enumerate(roster.forbidden):
        text, path = " ".join(sequence), pointer("forbidden", index)
        occurs = partial(_occurs, roster, sequence)
        yield switch(path, "forbidden", f"{text} is forbidden", (list(sequence), None), f"{text} allowed", occurs)
    if rule := roster.weekly_rest:
        words, values = f"each week has a rest of {hours(rule.minutes)}", (rule.to_dict(), None)
        is_broken = partial(_breaks_weekly_rest, roster)
        yield switch("/weekly_rest", "weekly_rest", words, values, "no rule on weekly rest", is_broken)
    yield from _min_rest(roster)
    yield from _days_per_week(roster)
    yield from _average_week(roster)
    yield _employees(roster, 1)
    # A greater demand could use yet more people.
    yield replace(_employees(roster, most), exhaustive="demand" not in groups)


def demand_names(index: int, shift: Shift, weekday: int) -> tuple[str, str]:
    """The names of the soft constraints that let a shift have fewer people on a weekday, and more."""
    upper_field = "max_demand" if shift.max_demand else "demand"
    return pointer("shifts", index, "demand", weekday) + "-", pointer("shifts", index, upper_field, weekday) + "+"


def _employees(roster: Roster, furthest: int) -> SoftConstraint:
    return moving(
        "/employees",
        "employees",
        f"there are {plural(roster.employees, 'employee')}",
        (roster.employees, furthest),
        lambda count: plural(count, "employee"),
        lambda plan: len(plan.rows) // roster.step,
    )


def _most_useful_employees(roster: Roster, groups: Sequence[str]) -> int:
    """A head count beyond which no repair is minimal, as long as the demand stays.

    With more, some break is so long that `step` whole weeks can be cut from it. That leaves a roster for one
    employee fewer, which breaks no further rule and is no worse on any objective.
    """
    worked = roster.step * sum(sum(shift.most) for shift in roster.shifts)
    longest_sequence = max(map(len, roster.forbidden), default=0)
    longest_break = max(roster.off_run[0], longest_sequence, roster.min_rest // DAY + 2, _AMPLE_BREAK) + 7 * roster.step
    shortest_block = 1
    if "runs" not in groups:
        longest_break = min(longest_break, roster.off_run[1])
        shortest_block = max(1, roster.work_run[0])
    most = (worked + worked // shortest_block * longest_break) // (7 * roster.step)
    if roster.average_week:  # fewer people work longer weeks
        minutes = sum(shift.length * sum(shift.most) for shift in roster.shifts)
        most = max(most, -(-minutes // max(1, roster.average_week[1])))
    return most


def _demand(roster: Roster, index: int, weekday: int, employees: int) -> Iterator[SoftConstraint]:
    """An exact demand moves either way. Of a range, the lower end moves down and the upper end up."""
    shift, day = roster.shifts[index], WEEKDAYS[weekday]
    fewest, most = shift.demand[weekday], shift.most[weekday]
    lowering, raising = demand_names(index, shift, weekday)
    at_least, at_most = ("at least ", "at most ") if shift.max_demand else ("", "")
    yield moving(
        lowering[:-1],
        "demand",
        f"{day} needs {at_least}{fewest} on {shift.name}",
        (fewest, 0),
        lambda people: f"{at_least}{people} on {shift.name} on {day}",
        lambda plan: min(head_counts(roster, plan, shift.name, weekday)),
    )
    yield moving(
        raising[:-1],
        "demand",
        f"{day} needs {at_most}{most} on {shift.name}",
        (most, max(most, employees)),
        lambda people: f"{at_most}{people} on {shift.name} on {day}",
        lambda plan: max(head_counts(roster, plan, shift.name, weekday)),
    )


def _min_rest(roster: Roster) -> Iterator[SoftConstraint]:
    yield moving(
        "/min_rest",
        "hours",
        f"the rest between shifts is at least {hours(roster.min_rest)}",
        (roster.min_rest, 0),
        lambda minutes: f"as little as {_duration(roster, minutes)} of rest between shifts",
        lambda plan: min(later.start - earlier.end for earlier, later in successive_shifts(roster, plan)),
    )


def _days_per_week(roster: Roster) -> Iterator[SoftConstraint]:
    if not roster.days_per_week:
        return
    fewest, most = roster.days_per_week
    yield moving(
        "/days_per_week/0",
        "hours",
        f"each week has at least {plural(fewest, 'working day')}",
        (fewest, 0),
        lambda days: f"as few as {plural(days, 'working day')} in a week",
        lambda plan: min(7 - row.count(OFF) for row in plan.rows),
    )
    yield moving(
        "/days_per_week/1",
        "hours",
        f"each week has at most {plural(most, 'working day')}",
        (most, 7),
        lambda days: f"up to {plural(days, 'working day')} in a week",
        lambda plan: max(7 - row.count(OFF) for row in plan.rows),
    )


def _average_week(roster: Roster) -> Iterator[SoftConstraint]:
    if not roster.average_week:
        return
    least, most = roster.average_week
    yield moving(
        "/average_week/0",
        "hours",
        f"the average week has at least {hours(least)} of work",
        (least, 0),
        lambda minutes: f"an average week as short as {_duration(roster, minutes)}",
        lambda plan: minutes_worked(roster, plan.days) // len(plan.rows),
    )
    yield moving(
        "/average_week/1",
        "hours",
        f"the average week has at most {hours(most)} of work",
        (most, max(most, 7 * max(shift.length for shift in roster.shifts))),
        lambda minutes: f"an average week of up to {_duration(roster, minutes)}",
        lambda plan: -(-minutes_worked(roster, plan.days) // len(plan.rows)),
    )


def _run(
    path: str, what: str, run: Sequence[int], lengths: Callable[[RosterPlan], list[int]], cycle_days: int
) -> Iterator[SoftConstraint]:
    yield moving(
        f"{path}/0",
        "runs",
        f"{what} last at least {plural(run[0], 'day')}",
        (run[0], min(run[0], 1)),
        lambda days: f"{what} as short as {plural(days, 'day')}",
        lambda plan: min(lengths(plan), default=run[0]),
    )
    yield moving(
        f"{path}/1",
        "runs",
        f"{what} last at most {plural(run[1], 'day')}",
        (run[1], max(run[1], cycle_days - 1)),
        lambda days: f"{what} of up to {plural(days, 'day')}",
        lambda plan: max(lengths(plan), default=0),
    )


def _run_lengths(name: str, plan: RosterPlan) -> list[int]:
    return [run.length for run in stretches(plan.days) if run.value == name]


def _block_lengths(plan: RosterPlan) -> list[int]:
    return [block.length for block in blocks(plan.days)]


def _occurs(roster: Roster, sequence: Sequence[str], plan: RosterPlan) -> bool:
    return bool(occurrences(roster, sequence, plan.days))


def _breaks_weekly_rest(roster: Roster, plan: RosterPlan) -> bool:
    return any(weekly_rest(roster, plan))


def _duration(roster: Roster, minutes: int) -> str:
    return hours(minutes) if roster.start_date else f"{minutes} minutes"
