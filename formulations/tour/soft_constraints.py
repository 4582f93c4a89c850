"""What `explain` may change in a tour.

Each range is complete: at its far end a rule binds no plan, so a repair that is the lightest within the ranges is
the lightest of all.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from formulations.core.errors import pointer
from formulations.core.soft_constraints import SoftConstraint, moving, switch
from formulations.core.week import hours
from formulations.tour.clock import Clock
from formulations.tour.plan import TourPlan, teams_of
from formulations.tour.problem import Employee, Task, Tour
from formulations.tour.working_time import Contract, WorkingDay, days_in_a_row, weekly_rests, weekly_work

GROUPS = ("availability",)
LAWS = ("rules", "skills", "pins")


class _Limit(NamedTuple):
    """A rule on working time: what it limits, and a person's figures for that."""

    subject: str
    figures: Callable[[Sequence[WorkingDay], Contract], list[int]]


_LIMITS = {
    "max_daily_work": _Limit("a day's work", lambda days, _: [day.work for day in days]),
    "max_weekly_work": _Limit("a week's work", lambda days, contract: weekly_work(days, contract.weeks)),
    "max_daily_span": _Limit("a working day", lambda days, _: [day.end - day.start for day in days]),
    "min_daily_rest": _Limit("the daily rest", lambda days, _: [b.start - a.end for a, b in pairwise(days)]),
    "min_weekly_rest": _Limit("the weekly rest", lambda days, contract: weekly_rests(days, contract.weeks)),
    "max_days_in_a_row": _Limit(
        "a run of working days", lambda days, contract: [days_in_a_row(days, contract.days_before)]
    ),
}


def soft_constraints(tour: Tour, groups: Sequence[str]) -> Iterator[SoftConstraint]:
    """List the ways in which a tour's rules can give. The caller picks those of the `groups`."""
    for index, person in enumerate(tour.employees):
        if "skills" in groups:
            yield from _skills(tour, index, person)
        yield from (_absence(tour, index, person, position) for position in range(len(person.unavailable)))
        if person.available is not None:
            yield _available(tour, index, person)
    yield from (_qualified(index, task) for index, task in enumerate(tour.tasks) if task.qualified is not None)
    yield from _pins(tour)
    if tour.rules:
        yield from _limits(tour)


def _does(person: str, task: str, plan: TourPlan) -> bool:
    who = plan.assignments.get(task)
    return who == person or (isinstance(who, tuple) and person in who)


def _does_any(person: Employee, tasks: Sequence[Task], plan: TourPlan) -> bool:
    return any(_does(person.name, task.name, plan) for task in tasks)


def _absence(tour: Tour, index: int, person: Employee, position: int) -> SoftConstraint:
    start, end = person.unavailable[position]
    clock = Clock(tour)
    when = f"from {clock.at(start)} to {clock.at(end)}"
    return switch(
        pointer("employees", index, "unavailable", position),
        "availability",
        f"{person.name} is away {when}",
        ([start, end], None),
        f"{person.name} available {when}",
        partial(_does_any, person, [task for task in tour.tasks if start < task.end and task.start < end]),
    )


def _available(tour: Tour, index: int, person: Employee) -> SoftConstraint:
    """Removing the list weighs 1, so no interval that is added or widened could be lighter."""
    return switch(
        pointer("employees", index, "available"),
        "availability",
        f"{person.name} is available only at set times",
        ([list(span) for span in person.available or ()], None),
        f"{person.name} available outside their set times",
        partial(_does_any, person, [task for task in tour.tasks if not person.is_within_available(task)]),
    )


def _skills(tour: Tour, index: int, person: Employee) -> Iterator[SoftConstraint]:
    for skill in dict.fromkeys(task.skill for task in tour.tasks if task.skill not in (None, *person.skills)):
        soft = switch(
            pointer("employees", index, "skills"),
            "skills",
            f"{person.name} has no further skills",
            (list(person.skills), [*person.skills, skill]),
            f"{person.name} trained for {skill}",
            partial(_does_any, person, [task for task in tour.tasks if task.skill == skill]),
        )
        yield replace(soft, way=f" {skill}")


def _qualified(index: int, task: Task) -> SoftConstraint:
    allowed = list(task.qualified or ())

    def is_broken(plan: TourPlan) -> bool:
        team = teams_of({task.name: plan.assignments.get(task.name)}).get(task.name, ())
        return any(name not in allowed for name in team)

    return switch(
        pointer("tasks", index, "qualified"),
        "skills",
        f"only some are qualified for {task.name}",
        (allowed, None),
        f"anybody qualified for {task.name}",
        is_broken,
    )


def _pins(tour: Tour) -> Iterator[SoftConstraint]:
    """Each person in a pinned team can be unpinned alone."""

    def pin(path: str, task: str, person: str, words: str) -> SoftConstraint:
        rule = f"{person} is pinned to {task}"
        return switch(path, "pins", rule, (person, None), words, lambda plan: not _does(person, task, plan))

    for task, who in tour.assignments.items():
        if isinstance(who, str):
            yield pin(pointer("assignments", task), task, who, f"{task} unpinned")
        else:
            for position, person in enumerate(who):
                yield pin(pointer("assignments", task, position), task, person, f"{person} unpinned from {task}")


def _limits(tour: Tour) -> Iterator[SoftConstraint]:
    """A rule of the tour binds those who have none of their own in its place."""
    for name in _LIMITS:
        bound_by_tour = []
        for index, person in enumerate(tour.employees):
            if getattr(person.rules, name, None) is None:
                bound_by_tour.append(person)
            else:
                yield _limit(tour, pointer("employees", index, "rules", name), [person], f" for {person.name}")
        if bound_by_tour:
            yield _limit(tour, pointer("rules", name), bound_by_tour, "")


def _limit(tour: Tour, path: str, people: Sequence[Employee], whose: str) -> SoftConstraint:
    name = path.rpartition("/")[2]
    subject, figures = _LIMITS[name]
    contracts = {person.name: Contract(tour, person) for person in people}
    value = getattr(contracts[people[0].name].rules, name)
    is_most, in_days = name.startswith("max"), name == "max_days_in_a_row"

    def words(amount: int) -> str:
        return f"at {'most' if is_most else 'least'} " + (f"{amount} days" if in_days else hours(amount))

    def reached(plan: TourPlan) -> int:
        teams, found = plan.teams, [value]
        mine: dict[str, list[Task]] = {person: [] for person in contracts}
        for task in tour.tasks:
            for person in mine.keys() & teams.get(task.name, ()):
                mine[person].append(task)
        for person, contract in contracts.items():
            found += figures(contract.days(mine[person]), contract)
        return max(found) if is_most else min(found)

    longest = 7 * tour.weeks + max(person.days_worked_before for person in people) if in_days else tour.latest_end
    return moving(
        path,
        "rules",
        f"{subject}{whose} lasts {words(value)}",
        (value, max(value, longest) if is_most else 0),
        lambda amount: f"{subject} of {words(amount)}{whose}",
        reached,
    )
