"""The tour's rules and objectives, with no solver."""

from collections.abc import Iterator, Sequence

from formulations.core.errors import Violation, breaches, unknown
from formulations.core.objectives import EvenScale, Scale
from formulations.core.week import clock
from formulations.tour.plan import TourPlan
from formulations.tour.problem import LATEST_END, MOVES, Employee, Task, Tour
from formulations.tour.working_time import breaches_of


def tasks_by_person(tour: Tour, plan: TourPlan) -> list[tuple[Employee, list[Task]]]:
    """In order of time."""
    mine: dict[str, list[Task]] = {person.name: [] for person in tour.employees}
    for task in sorted(tour.tasks, key=lambda task: task.start):
        if (name := plan.assignments.get(task.name)) is not None:
            mine[name].append(task)
    return [(person, mine[person.name]) for person in tour.employees]


def spans_of(person: Employee, tasks: Sequence[Task]) -> list[Sequence[int]]:
    return [*person.duties, *((task.start, task.end) for task in tasks)]


def days_before(tour: Tour, person: Employee) -> int:
    return person.days_worked_before if tour.rules else 0


def scales(tour: Tour) -> dict[str, Scale]:
    targets = [person.target for person in tour.employees]
    most_work = min(LATEST_END, sum(task.minutes for task in tour.tasks))
    highest = len(tour.tasks), max(targets) - min(targets) + most_work, len(tour.employees), len(tour.tasks)
    return {name: EvenScale(most) for name, most in zip(tour.objectives, highest, strict=False)}


def measure(tour: Tour, plan: TourPlan) -> dict[str, int]:
    given, gaps = plan.given, {person.name: -person.target for person in tour.employees}
    for task in tour.tasks:
        if task.name in given:
            gaps[given[task.name]] += task.minutes
    moves = sum(task.name in tour.previous and given.get(task.name) != tour.previous[task.name] for task in tour.tasks)
    return {
        "unassigned": len(tour.tasks) - len(given),
        "equity": max(gaps.values()) - min(gaps.values()),
        "employees_used": len(set(given.values())),
    } | ({MOVES: moves} if tour.previous else {})


def violations(tour: Tour, plan: TourPlan) -> list[Violation]:
    """Every broken rule. The others wait until every name is known."""
    if strangers := breaches(tour, plan, names):
        return strangers
    return breaches(tour, plan, skills, availability, pinned_assignments) + [
        Violation(rule, f"{person.name} {message}")
        for person, tasks in tasks_by_person(tour, plan)
        for rule, message in breaches_of(tour.in_force, spans_of(person, tasks), days_before(tour, person))
    ]


def names(tour: Tour, plan: TourPlan) -> Iterator[str]:
    tasks, people = ({item.name: None for item in items} for items in (tour.tasks, tour.employees))
    for task, person in plan.given.items():
        if task not in tasks:
            yield unknown("task", task, tasks)
        elif person not in people:
            yield f"{task}: {unknown('employee', person, people)}"


def skills(tour: Tour, plan: TourPlan) -> Iterator[str]:
    for person, tasks in tasks_by_person(tour, plan):
        for task in (task for task in tasks if not person.is_qualified(task)):
            lacks = task.skill is not None and task.skill not in person.skills
            yield f"{person.name} is given {task.name}, but " + (
                f"lacks the skill {task.skill}" if lacks else "is not qualified"
            )


def availability(tour: Tour, plan: TourPlan) -> Iterator[str]:
    for person, tasks in tasks_by_person(tour, plan):
        for task in filter(person.is_away, tasks):
            yield f"{person.name} is given {task.name} on {clock(task.start)}, but is unavailable then"


def pinned_assignments(tour: Tour, plan: TourPlan) -> Iterator[str]:
    for task, person in tour.assignments.items():
        if plan.assignments.get(task) != person:
            yield f"{person} is pinned to {task}, but is not given it"
