"""What a planner needs beside a tour's plan: why tasks are left over, who could come in, and days with no break."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from formulations.core.errors import plural
from formulations.core.week import DAY
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Employee, Task, Tour
from formulations.tour.rules import open_places, tasks_by_person
from formulations.tour.working_time import Contract

MOST_EXPLAINED = 200  # tasks that get a reason, and places for which outside help is sought
_MOST_TRIES = 20_000  # of a helper for a bundle
_MOST_SEARCHED = 60  # bundles; more are only dealt out by first fit

Bundle = Sequence[Task]  # the tasks that one person must take as a whole


class _Worker(NamedTuple):
    """An employee with their contract, and their tasks in the plan."""

    person: Employee
    contract: Contract
    tasks: list[Task]


def advice(tour: Tour, plan: TourPlan) -> dict[str, Any]:
    """Return `left_over`, `outside_help` and `no_break`, as plain data."""
    workers = [_Worker(person, Contract(tour, person), tasks) for person, tasks in tasks_by_person(tour, plan)]
    lacking, outsider = open_places(tour, plan)[:MOST_EXPLAINED], Contract(tour)
    bundle_of = {task.name: bundle for bundle in tour.bundles() for task in bundle} if lacking else {}
    left_over = [
        {"task": task.name, "reason": _reason(outsider, workers, bundle_of[task.name])}
        | ({"places": count} if task.people > 1 else {})
        for task, count in lacking
    ]
    counts = {bundle_of[task.name][0].name: count for task, count in lacking}
    wanted = (bundle_of[name] for name, count in counts.items() for _ in range(count))
    return {
        "left_over": left_over,
        "outside_help": _outside_help(outsider, list(islice(wanted, MOST_EXPLAINED))),
        "no_break": list(_days_with_no_break(tour, workers)) if tour.rules else [],
    }


def _days_with_no_break(tour: Tour, workers: Sequence[_Worker]) -> Iterator[dict[str, Any]]:
    for person, contract, tasks in workers:
        for day in contract.days(tasks):
            if day.end - day.start > tour.breaks.after and day.longest_gap < tour.breaks.length:
                yield {"employee": person.name, "start": day.start, "end": day.end, "longest_gap": day.longest_gap}


def _reason(outsider: Contract, workers: Sequence[_Worker], bundle: Bundle) -> str:
    """Say what keeps each qualified person from a bundle."""
    first = bundle[0]
    preface = f"it goes together with {plural(len(bundle) - 1, 'other task')}, and " if len(bundle) > 1 else ""
    alone = next(outsider.breaches(bundle), None)
    if alone and not any(worker.person.rules and worker.contract.allows(bundle) for worker in workers):
        return f"{preface}whoever does {'them' if preface else 'it'} {alone.message}"
    qualified = (worker for worker in workers if all(map(worker.person.is_qualified, bundle)))
    hindrances = Counter(_hindrance(worker, bundle) for worker in qualified)
    if not hindrances and preface:
        return f"{preface}nobody is qualified for them all"
    if not hindrances:
        return f"nobody has the skill {first.skill}" if first.qualified is None else "nobody is qualified"
    listed = ", ".join(f"{count} {'is' if count == 1 else 'are'} {what}" for what, count in hindrances.most_common())
    return f"{preface}of {plural(hindrances.total(), 'qualified person', 'qualified people')}, {listed}"


def _hindrance(worker: _Worker, bundle: Bundle) -> str:
    start, end = bundle[0].start, bundle[0].end
    near = [task for task in worker.tasks if start - DAY < task.end and task.start < end + DAY]
    if any(task is bundle[0] for task in near):
        return "on it already"
    if any(map(worker.person.is_away, bundle)):
        return "away"
    for tasks in (near, worker.tasks):  # most hindrances are near, and the whole tour takes long to check
        if broken := next(worker.contract.breaches([*tasks, *bundle]), None):
            return "busy" if broken.rule == "one_at_a_time" else f"at the limit on {broken.rule.replace('_', ' ')}"
    return "free, but it would not serve the objectives"


def _outside_help(outsider: Contract, wanted: Sequence[Bundle]) -> dict[str, Any]:
    """Find people who could fill the places under the tour's rules. `proven` says that no fewer could."""
    loads, proven = _fewest_people(outsider, [bundle for bundle in wanted if outsider.allows(bundle)])
    helpers = [
        {
            "tasks": [task.name for task in tasks],
            "skills": sorted({task.skill for task in tasks if task.skill is not None}),
            "days": [[day.start, day.end] for day in outsider.days(tasks)],
        }
        for tasks in loads
    ]
    return {"people": len(helpers), "proven": proven, "helpers": helpers}


def _fewest_people(outsider: Contract, bundles: Sequence[Bundle]) -> tuple[list[list[Task]], bool]:
    """Deal out the bundles by branch and bound. It goes depth first, so its first answer is first fit."""
    best = [list(bundle) for bundle in bundles]
    loads: list[list[Task]] = []
    spans = [(task.start, task.end) for bundle in bundles for task in bundle]
    least = max((sum(start <= time < end for start, end in spans) for time, _ in spans), default=0)
    tries, most_tries = 0, _MOST_TRIES if len(bundles) <= _MOST_SEARCHED else 0

    def place(index: int) -> bool:
        """Return False once the search is given up."""
        nonlocal best, tries
        if index == len(bundles):
            best = [list(load) for load in loads]
            return len(best) > least and tries < most_tries
        for position in range(len(loads) + 1):
            if max(len(loads), position + 1) >= len(best):
                break
            if position == len(loads):
                loads.append([])
            loads[position] += bundles[index]
            tries += 1
            if (outsider.allows(loads[position]) and not place(index + 1)) or tries > _MOST_TRIES:
                return False
            del loads[position][-len(bundles[index]) :]
            loads[:] = filter(None, loads)
        return True

    exhausted = place(0)
    return best, exhausted or len(best) == least
