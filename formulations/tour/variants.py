"""Tours derived from a tour, and plans carried over to it."""

from formulations.core.records import LARGEST_NUMBER, whole_argument
from formulations.tour.plan import TourPlan
from formulations.tour.problem import MOVES, OBJECTIVES, Tour
from formulations.tour.rules import days_before, spans_of, violations
from formulations.tour.working_time import breaches_of


def with_break_after(tour: Tour, minutes: int) -> Tour:
    return tour.replace(breaks=tour.breaks.replace(after=whole_argument("break after", minutes, 0, LARGEST_NUMBER)))


def with_break_length(tour: Tour, minutes: int) -> Tour:
    return tour.replace(breaks=tour.breaks.replace(length=whole_argument("break length", minutes, 1, LARGEST_NUMBER)))


def replanned(tour: Tour, plan: TourPlan) -> Tour:
    """Unless the order says otherwise, moving few tasks comes right after the first objective."""
    first, *others = order = tour.objective or OBJECTIVES[:2]
    if not plan.given:
        return tour
    return tour.replace(previous=plan.given, objective=order if MOVES in order else (first, MOVES, *others))


def frozen(tour: Tour, plan: TourPlan, until: int) -> Tour:
    """A task that began before `until` stays with its person, if they can still do it."""
    kept = repaired(tour, plan)
    past = {
        task.name: person
        for task in tour.tasks
        if task.start < until and kept and (person := kept.given.get(task.name))
    }
    return tour.replace(assignments=past | tour.assignments)


def repaired(tour: Tour, plan: TourPlan) -> TourPlan | None:
    """The pins, and as much of the plan as still keeps the rules. None if the pins and duties alone do not."""
    if violations(tour, TourPlan(assignments=dict(tour.assignments))):
        return None
    people, given = {person.name: person for person in tour.employees}, dict(tour.assignments)
    mine = {name: [task for task in tour.tasks if given.get(task.name) == name] for name in set(given.values())}
    for task in tour.tasks:
        person = people.get(plan.assignments.get(task.name) or "")
        if person and task.name not in given and person.is_qualified(task) and not person.is_away(task):
            tasks = [*mine.get(person.name, ()), task]
            if not any(breaches_of(tour.in_force, spans_of(person, tasks), days_before(tour, person))):
                given[task.name], mine[person.name] = person.name, tasks
    return TourPlan(assignments=dict(given))
