"""What a planner needs beside a tour's plan: why tasks are left over, who could come in, and days with no break."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from formulations.core.errors import plural
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Employee, Rules, Task, Tour
from formulations.tour.rules import days_before, spans_of, tasks_by_person
from formulations.tour.working_time import breaches_of, working_days

_MOST_EXPLAINED = 200
_MOST_TRIES = 20_000
_MOST_SEARCHED = 60


def advice(tour: Tour, plan: TourPlan) -> dict[str, Any]:
    given, people = plan.given, tasks_by_person(tour, plan)
    left = sorted((task for task in tour.tasks if task.name not in given), key=lambda task: task.start)
    return {
        "left_over": [{"task": task.name, "reason": _reason(tour, people, task)} for task in left[:_MOST_EXPLAINED]],
        "outside_help": _outside_help(tour.in_force, left[:_MOST_EXPLAINED]),
        "no_break": list(_days_with_no_break(tour, people)),
    }


def _days_with_no_break(tour: Tour, people: Sequence[tuple[Employee, list[Task]]]) -> Iterator[dict[str, Any]]:
    for person, tasks in people if tour.rules else ():
        for day in working_days(tour.in_force, spans_of(person, tasks)):
            if day.end - day.start > tour.breaks.after and day.longest_gap < tour.breaks.length:
                yield {"employee": person.name, "start": day.start, "end": day.end, "longest_gap": day.longest_gap}


def _reason(tour: Tour, people: Sequence[tuple[Employee, list[Task]]], task: Task) -> str:
    if alone := next(breaches_of(tour.in_force, [(task.start, task.end)], 0), None):
        return f"whoever does it {alone.message}"
    hindrances = Counter[str]()
    for person, tasks in (pair for pair in people if pair[0].is_qualified(task)):
        broken = next(breaches_of(tour.in_force, spans_of(person, [*tasks, task]), days_before(tour, person)), None)
        if person.is_away(task) or not broken:
            hindrances["away" if person.is_away(task) else "free, but it would not serve the objectives"] += 1
        else:
            hindrances[
                "busy" if broken.rule == "one_at_a_time" else f"at the limit on {broken.rule.replace('_', ' ')}"
            ] += 1
    if not hindrances:
        return f"nobody has the skill {task.skill}" if task.qualified is None else "nobody is qualified"
    listed = ", ".join(f"{count} {'is' if count == 1 else 'are'} {what}" for what, count in hindrances.most_common())
    return f"of {plural(hindrances.total(), 'qualified person', 'qualified people')}, {listed}"


def _outside_help(rules: Rules, left: Sequence[Task]) -> dict[str, Any]:
    """People who keep the same rules. `proven` says that no fewer could do these tasks."""
    tasks = [task for task in left if not any(breaches_of(rules, [(task.start, task.end)], 0))]
    teams, proven = _fewest_people(rules, tasks)
    helpers = [
        {
            "tasks": [task.name for task in team],
            "skills": sorted({task.skill for task in team if task.skill is not None}),
            "days": [[day.start, day.end] for day in working_days(rules, [(task.start, task.end) for task in team])],
        }
        for team in teams
    ]
    return {"people": len(helpers), "proven": proven, "helpers": helpers}


def _fewest_people(rules: Rules, tasks: Sequence[Task]) -> tuple[list[list[Task]], bool]:
    """Depth first, so the first answer is first fit."""
    best, teams, tries = [[task] for task in tasks], list[list[Task]](), 0
    least = max((sum(other.start <= task.start < other.end for other in tasks) for task in tasks), default=0)
    most_tries = _MOST_TRIES if len(tasks) <= _MOST_SEARCHED else 0

    def place(index: int) -> bool:
        """False once the search is given up."""
        nonlocal best, tries
        if index == len(tasks):
            best = [list(team) for team in teams]
            return len(best) > least and tries < most_tries
        for position in range(len(teams) + 1):
            if max(len(teams), position + 1) >= len(best):
                break
            if position == len(teams):
                teams.append([])
            teams[position].append(tasks[index])
            tries += 1
            fits = not any(breaches_of(rules, [(task.start, task.end) for task in teams[position]], 0))
            if (fits and not place(index + 1)) or tries > _MOST_TRIES:
                return False
            teams[position].pop()
            teams[:] = filter(None, teams)
        return True

    exhausted = place(0)
    return best, exhausted or len(best) == least
