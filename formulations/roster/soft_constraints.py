"""What can give in a roster."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from formulations.core.errors import plural, pointer
from formulations.core.soft_constraints import SoftConstraint, moving, switch
from formulations.core.week import WEEKDAYS, hours
from formulations.roster.plan import RosterPlan
from formulations.roster.prechecks import at_work
from formulations.roster.problem import MOST_EMPLOYEES, OFF, Roster, Shift
from formulations.roster.rules import blocks, occurrences, stretches, weekly_rest

GROUPS = ("demand", "runs")
LAWS = ("forbidden", "weekly_rest", "employees")


def soft_constraints(roster: Roster, groups: Sequence[str]) -> Iterator[SoftConstraint]:
    most = max(roster.employees, _most_useful_employees(roster)) if "employees" in groups else roster.employees
    for index, shift in enumerate(roster.shifts):
        for weekday in range(7):
            yield from _demand(index, shift, weekday, most)
    for index, shift in enumerate(roster.shifts):
        lengths = partial(_run_lengths, shift.name)
        yield from _run(pointer("shifts", index, "run"), f"runs of {shift.name}", shift.run, lengths, most)
    yield from _run("/off_run", "breaks", roster.off_run, partial(_run_lengths, OFF), most)
    yield from _run("/work_run", "work blocks", roster.work_run, lambda p: [b.length for b in blocks(p.days)], most)
    for index, sequence in enumerate(roster.forbidden):
        text, path = " ".join(sequence), pointer("forbidden", index)
        occurs = partial(_occurs, sequence)
        yield switch(path, "forbidden", f"{text} is forbidden", (list(sequence), None), f"{text} allowed", occurs)
    if rule := roster.weekly_rest:
        words, values = f"each week has a rest of {hours(rule.minutes)}", (rule.to_dict(), None)
        yield switch("/weekly_rest", "weekly_rest", words, values, "no rule on weekly rest", partial(_tires, roster))
    for furthest in (1, most):
        words, span = f"there are {plural(roster.employees, 'employee')}", (roster.employees, furthest)
        yield moving("/employees", "employees", words, span, lambda n: plural(n, "employee"), lambda p: len(p.rows))


def _most_useful_employees(roster: Roster) -> int:
    """With more, some break could be made a week shorter."""
    worked, longest_sequence = sum(at_work(roster)), max(map(len, roster.forbidden), default=0)
    longest_break = min(roster.off_run[1], roster.off_run[0] + longest_sequence + 7)
    return min(MOST_EMPLOYEES, (worked + worked // max(1, roster.work_run[0]) * longest_break) // 7 + 1)


def _demand(index: int, shift: Shift, weekday: int, employees: int) -> Iterator[SoftConstraint]:
    needed, day = shift.demand[weekday], WEEKDAYS[weekday]
    for furthest in (0, max(needed, employees)):
        yield moving(
            pointer("shifts", index, "demand", weekday),
            "demand",
            f"{day} needs {needed} on {shift.name}",
            (needed, furthest),
            lambda people: f"{people} on {shift.name} on {day}",
            lambda plan: sum(row[weekday] == shift.name for row in plan.rows),
        )


def _run(
    path: str, what: str, run: Sequence[int], lengths: Callable[[RosterPlan], list[int]], employees: int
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
        (run[1], max(run[1], 7 * employees - 1)),
        lambda days: f"{what} of up to {plural(days, 'day')}",
        lambda plan: max(lengths(plan), default=0),
    )


def _run_lengths(name: str, plan: RosterPlan) -> list[int]:
    return [run.length for run in stretches(plan.days) if run.value == name]


def _occurs(sequence: Sequence[str], plan: RosterPlan) -> bool:
    return bool(occurrences(sequence, plan.days))


def _tires(roster: Roster, plan: RosterPlan) -> bool:
    return any(weekly_rest(roster, plan))
