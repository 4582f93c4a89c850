"""The tour's rules and objectives, with no solver."""

from collections import Counter
from collections.abc import Iterator

from formulations.core.errors import Violation, breaches, plural, unknown
from formulations.core.objectives import EvenScale, Scale
from formulations.tour.clock import Clock
from formulations.tour.plan import TourPlan, teams_of
from formulations.tour.problem import MOVES, Employee, Task, Tour
from formulations.tour.working_time import Contract


def tasks_by_person(tour: Tour, plan: TourPlan) -> list[tuple[Employee, list[Task]]]:
    """Return each employee with their tasks, in order of time."""
    teams = plan.teams
    mine: dict[str, list[Task]] = {person.name: [] for person in tour.employees}
    for task in sorted(tour.tasks, key=lambda task: task.start):
        for name in teams.get(task.name, ()):
            mine[name].append(task)
    return [(person, mine[person.name]) for person in tour.employees]


def open_places(tour: Tour, plan: TourPlan) -> list[tuple[Task, int]]:
    """Return each task that lacks people with how many it lacks, in order of time."""
    teams = plan.teams
    lacking = ((task, task.people - len(teams.get(task.name, ()))) for task in tour.tasks)
    return sorted(((task, count) for task, count in lacking if count > 0), key=lambda pair: pair[0].start)


def pinned_plan(tour: Tour) -> TourPlan:
    """Return what every plan must hold: the pins, and the tasks that go together with a pinned one."""
    teams = teams_of(tour.assignments)
    for bundle in tour.bundles() if teams else ():
        pinned = next((teams[task.name] for task in bundle if task.name in teams), ())
        for task in bundle:
            teams.setdefault(task.name, pinned)
    return TourPlan(assignments=dict(tour.entries(teams)))


def scales(tour: Tour) -> dict[str, Scale]:
    """Return each objective's scale, with a value that no plan exceeds."""
    targets = [person.target for person in tour.employees]
    most_work = min(tour.latest_end, sum(task.minutes for task in tour.tasks))
    highest = {
        "unassigned": tour.places,
        "equity": max(targets) - min(targets) + most_work,
        "employees_used": len(tour.employees),
        MOVES: max(tour.places, sum(map(len, teams_of(tour.previous).values()))),
    }
    return {name: EvenScale(highest[name]) for name in tour.objectives}


def measure(tour: Tour, plan: TourPlan) -> dict[str, int]:
    """Return a valid plan's value on each objective."""
    teams, previous = plan.teams, teams_of(tour.previous)
    gaps = {person.name: -person.target for person in tour.employees}
    unassigned = moves = 0
    for task in tour.tasks:
        team, minutes = teams.get(task.name, ()), task.minutes
        unassigned += task.people - len(team)
        for name in team:
            gaps[name] += minutes
        if task.name in previous:
            moves += len(set(previous[task.name]).difference(team))
    values = {
        "unassigned": unassigned,
        "equity": max(gaps.values()) - min(gaps.values()),
        "employees_used": len(set().union(*teams.values())),
        MOVES: moves,
    }
    return {name: values[name] for name in tour.objectives}


def violations(tour: Tour, plan: TourPlan) -> list[Violation]:
    """Return every broken rule. Unknown names and impossible teams come alone, since the other rules rest on them."""
    if malformed := breaches(tour, plan, names) or breaches(tour, plan, team_size):
        return malformed
    return breaches(tour, plan, skills, availability, together, pinned_assignments) + [
        Violation(rule, f"{person.name} {message}")
        for person, tasks in tasks_by_person(tour, plan)
        for rule, message in Contract(tour, person).breaches(tasks)
    ]


def names(tour: Tour, plan: TourPlan) -> Iterator[str]:
    """The plan names only the tour's tasks and employees."""
    tasks = dict.fromkeys(task.name for task in tour.tasks)
    people = dict.fromkeys(person.name for person in tour.employees)
    for task, team in plan.teams.items():
        if task not in tasks:
            yield unknown("task", task, tasks)
        else:
            yield from (f"{task}: {unknown('employee', name, people)}" for name in team if name not in people)


def team_size(tour: Tour, plan: TourPlan) -> Iterator[str]:
    """A task has no more people than it takes, and they all differ."""
    teams = plan.teams
    for task in tour.tasks:
        team = teams.get(task.name, ())
        if len(set(team)) < len(team):
            yield from (f"{name} is given {task.name} twice" for name, count in Counter(team).items() if count > 1)
        elif len(team) > task.people:
            yield f"{task.name} takes {plural(task.people, 'person', 'people')}, but is given {len(team)}"


def skills(tour: Tour, plan: TourPlan) -> Iterator[str]:
    """Whoever does a task has its skill, and is on its list of qualified employees."""
    for person, tasks in tasks_by_person(tour, plan):
        for task in (task for task in tasks if not person.is_qualified(task)):
            lacks_skill = task.skill is not None and task.skill not in person.skills
            cause = f"lacks the skill {task.skill}" if lacks_skill else "is not qualified"
            yield f"{person.name} is given {task.name}, but {cause}"


def availability(tour: Tour, plan: TourPlan) -> Iterator[str]:
    """Nobody does a task while `unavailable`, or outside the times when they are `available`."""
    clock = Clock(tour)
    for person, tasks in tasks_by_person(tour, plan):
        for task in filter(person.is_away, tasks):
            cause = "is unavailable then" if person.is_within_available(task) else "is not available for all of it"
            yield f"{person.name} is given {task.name} on {clock.at(task.start)}, but {cause}"


def together(tour: Tour, plan: TourPlan) -> Iterator[str]:
    """Tasks with the same `together` name all go to one employee, or all to nobody."""
    teams = plan.teams
    for first, *others in tour.bundles():
        if split := next((task for task in others if teams.get(task.name) != teams.get(first.name)), None):
            one, other = (teams.get(task.name, ["nobody"])[0] for task in (first, split))
            yield f"the tasks of {first.together} go together, but {one} does {first.name} and {other} {split.name}"


def pinned_assignments(tour: Tour, plan: TourPlan) -> Iterator[str]:
    """Everybody who is pinned to a task does it."""
    teams = plan.teams
    for task, pinned in teams_of(tour.assignments).items():
        for person in pinned:
            if person not in teams.get(task, ()):
                yield f"{person} is pinned to {task}, but is not given it"
