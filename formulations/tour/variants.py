"""Tours derived from a tour, and plans carried over to it."""

from collections import defaultdict
from collections.abc import Sequence

from formulations.core.records import LARGEST_NUMBER, whole_argument
from formulations.tour.plan import TourPlan, teams_of
from formulations.tour.problem import MOVES, OBJECTIVES, Task, Tour
from formulations.tour.rules import pinned_plan, tasks_by_person, violations
from formulations.tour.working_time import Contract


def with_break_after(tour: Tour, minutes: int) -> Tour:
    """Set how long a working day may be without a break."""
    return tour.replace(breaks=tour.breaks.replace(after=whole_argument("break after", minutes, 0, LARGEST_NUMBER)))


def with_break_length(tour: Tour, minutes: int) -> Tour:
    """Set how long a gap must be to count as a break."""
    return tour.replace(breaks=tour.breaks.replace(length=whole_argument("break length", minutes, 1, LARGEST_NUMBER)))


def replanned(tour: Tour, plan: TourPlan) -> Tour:
    """Make a plan the tour's `previous`. Unless the order has `moves`, that comes right after the first objective."""
    if not plan.given:
        return tour
    order = tour.objective or OBJECTIVES[:2]
    previous = {task: who if isinstance(who, str) else tuple(dict.fromkeys(who)) for task, who in plan.given.items()}
    return tour.replace(previous=previous, objective=order if MOVES in order else (order[0], MOVES, *order[1:]))


def frozen(tour: Tour, plan: TourPlan, until: int) -> Tour:
    """Pin each task that began before `until` to its people, if they can still do it.

    The plan's later tasks play no part, so they cannot crowd out the past. Those that go together with a past task
    must follow it, and so such groups are tried last.
    """
    begun = [bundle for bundle in tour.bundles() if any(task.start < until for task in bundle)]
    begun.sort(key=lambda bundle: (any(task.start >= until for task in bundle), _first_start(bundle)))
    kept = _kept(tour, plan, begun)
    if kept is None:
        return tour
    past = {task.name: kept.get(task.name, []) for task in tour.tasks if task.start < until}
    pins = teams_of(tour.assignments)
    grown = {task: team for task, team in past.items() if len(team) > len(pins.get(task, ()))}
    return tour.replace(assignments=tour.assignments | tour.entries(grown))


def repaired(tour: Tour, plan: TourPlan) -> TourPlan | None:
    """Return the pins and as much of the plan as keeps the rules, earliest first. None if the pins alone do not."""
    kept = _kept(tour, plan, sorted(tour.bundles(), key=_first_start))
    return None if kept is None else TourPlan(assignments=dict(tour.entries(kept)))


def _first_start(bundle: Sequence[Task]) -> int:
    return min(task.start for task in bundle)


def _kept(tour: Tour, plan: TourPlan, bundles: Sequence[list[Task]]) -> dict[str, list[str]] | None:
    """Start from the pins, and give each bundle in turn to its people in the plan, where that keeps the rules."""
    pinned = pinned_plan(tour)
    if violations(tour, pinned):
        return None
    teams = defaultdict(list, {task: list(team) for task, team in pinned.teams.items()})
    people = {person.name: (person, tasks) for person, tasks in tasks_by_person(tour, pinned)}
    planned = plan.teams
    claims, claimed = [], defaultdict[str, list[Task]](list)
    for bundle in bundles:
        for name in dict.fromkeys(name for task in bundle for name in planned.get(task.name, ())):
            if name in people and name not in teams[bundle[0].name]:
                person = people[name][0]
                if all(person.is_qualified(task) and not person.is_away(task) for task in bundle):
                    claims.append((bundle, name))
                    claimed[name] += bundle
    contracts = {name: Contract(tour, people[name][0]) for name in claimed}
    # Most people can keep all that they had, which one check shows.
    untroubled = {name for name, tasks in claimed.items() if contracts[name].allows(people[name][1] + tasks)}
    for bundle, name in claims:
        mine = people[name][1]
        has_room = len(teams[bundle[0].name]) < bundle[0].people
        if has_room and (name in untroubled or contracts[name].allows(mine + bundle)):
            mine += bundle
            for task in bundle:
                teams[task.name].append(name)
    return teams
