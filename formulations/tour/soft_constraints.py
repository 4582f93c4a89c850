"""What can give in a tour."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from formulations.core.errors import pointer
from formulations.core.soft_constraints import SoftConstraint, moving, switch
from formulations.core.week import WEEK, clock, hours
from formulations.tour.plan import TourPlan
from formulations.tour.problem import LATEST_END, Employee, Rules, Task, Tour
from formulations.tour.rules import spans_of, tasks_by_person
from formulations.tour.working_time import WorkingDay, days_in_a_row, weekly_rest, working_days

GROUPS = ("availability",)
LAWS = ("rules", "skills", "pins")

_Figures = Callable[[Sequence[WorkingDay], Employee], list[int]]

_RULES: dict[str, tuple[str, _Figures]] = {
    "max_daily_work": ("a day's work", lambda days, _: [day.work for day in days]),
    "max_weekly_work": ("a week's work", lambda days, _: [sum(day.work for day in days)]),
    "max_daily_span": ("a working day", lambda days, _: [day.end - day.start for day in days]),
    "min_daily_rest": ("the daily rest", lambda days, _: [b.start - a.end for a, b in pairwise(days)]),
    "min_weekly_rest": ("the weekly rest", lambda days, _: [weekly_rest(days)]),
    "max_days_in_a_row": ("a run of working days", lambda days, who: [days_in_a_row(days, who.days_worked_before)]),
}


def soft_constraints(tour: Tour, groups: Sequence[str]) -> Iterator[SoftConstraint]:
    for index, person in enumerate(tour.employees):
        yield from _skills(tour, index, person) if "skills" in groups else ()
        yield from (_absence(tour, index, person, position) for position in range(len(person.unavailable)))
    yield from (_qualified(index, task) for index, task in enumerate(tour.tasks) if task.qualified is not None)
    yield from (_pin(task, person) for task, person in tour.assignments.items())
    yield from (_rule(tour, tour.rules, name) for name in _RULES if tour.rules)


def _does_any(person: Employee, tasks: Sequence[Task], plan: TourPlan) -> bool:
    return any(plan.assignments.get(task.name) == person.name for task in tasks)


def _absence(tour: Tour, index: int, person: Employee, position: int) -> SoftConstraint:
    start, end = person.unavailable[position]
    when, then = f"from {clock(start)} to {clock(end)}", [t for t in tour.tasks if start < t.end and t.start < end]
    path, rule = pointer("employees", index, "unavailable", position), f"{person.name} is away {when}"
    words = f"{person.name} available {when}"
    return switch(path, "availability", rule, ([start, end], None), words, partial(_does_any, person, then))


def _skills(tour: Tour, index: int, person: Employee) -> Iterator[SoftConstraint]:
    for skill in dict.fromkeys(task.skill for task in tour.tasks if task.skill not in (None, *person.skills)):
        needing = partial(_does_any, person, [task for task in tour.tasks if task.skill == skill])
        rule, values = f"{person.name} has no further skills", (list(person.skills), [*person.skills, skill])
        soft = switch(
            pointer("employees", index, "skills"), "skills", rule, values, f"{person.name} trained for {skill}", needing
        )
        yield replace(soft, way=f" {skill}")


def _qualified(index: int, task: Task) -> SoftConstraint:
    allowed, rule = list(task.qualified or ()), f"only some are qualified for {task.name}"
    path, words = pointer("tasks", index, "qualified"), f"anybody qualified for {task.name}"
    return switch(
        path, "skills", rule, (allowed, None), words, lambda p: p.assignments.get(task.name) not in (None, *allowed)
    )


def _pin(task: str, person: str) -> SoftConstraint:
    path, rule = pointer("assignments", task), f"{person} is pinned to {task}"
    return switch(path, "pins", rule, (person, None), f"{task} unpinned", lambda p: p.assignments.get(task) != person)


def _rule(tour: Tour, rules: Rules, name: str) -> SoftConstraint:
    (what, figures), value, is_most = _RULES[name], getattr(rules, name), name.startswith("max")
    furthest = 7 + max(person.days_worked_before for person in tour.employees) if "row" in name else LATEST_END

    def words(amount: int) -> str:
        return f"at {'most' if is_most else 'least'} " + (f"{amount} days" if "row" in name else hours(amount))

    def reached(plan: TourPlan) -> int:
        weeks = (
            (person, working_days(rules, spans_of(person, tasks))) for person, tasks in tasks_by_person(tour, plan)
        )
        found = [figure for person, days in weeks for figure in figures(days, person)]
        return max(found, default=0) if is_most else min(found, default=max(value, WEEK))

    span = value, max(value, furthest) if is_most else 0
    rule = f"{what} lasts {words(value)}"
    return moving(pointer("rules", name), "rules", rule, span, lambda amount: f"{what} of {words(amount)}", reached)
