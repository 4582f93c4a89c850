"""Seeded tiny tours, and all their plans by a brute force that shares no code with the product."""

import random
from functools import cache
from itertools import combinations, pairwise, product

from hybrid.tour import Tour, TourPlan

DAY, WEEK = 1440, 10080
DEFAULT_RULES = {"day_starts": 360, "max_daily_work": 600, "max_weekly_work": 2880, "max_daily_span": 660}
DEFAULT_RULES |= {"min_daily_rest": 660, "min_weekly_rest": 2100, "max_days_in_a_row": 6}


def _span(draw, days, last=10_000):
    start = min(last, draw.choice(days) * DAY + draw.choice([100, 420, 480, 600, 900, 1200, 1380]))
    return [start, start + draw.choice([30, 60, 60, 95, 240, 420])]


def tiny_tour(seed):
    """One week with night work, duties and tight rules."""
    draw = random.Random(seed)
    count, people = draw.choice([(7, 1), (6, 2), (6, 2), (5, 3)])
    names, days = [f"E{index}" for index in range(people)], draw.sample(range(7), draw.choice([2, 3, 7]))
    tasks = [
        {"name": f"T{index}", "skill": draw.choice([None, "a", "a", "b"])}
        | dict(zip(("start", "end"), _span(draw, days), strict=True))
        | ({"qualified": draw.sample(names, draw.randint(0, people))} if draw.random() < 0.15 else {})
        for index in range(count)
    ]
    employees = [
        {
            "name": name,
            "skills": [skill for skill in "ab" if draw.random() < 0.85],
            "target": draw.choice([0, 200, 333]),
            "days_worked_before": draw.choice([0, 1, 6]),
            "unavailable": [_span(draw, days) for _ in range(draw.choice([0, 1, 2]))],
            "duties": [_span(draw, days) for _ in range(draw.choice([0, 0, 1]))],
        }
        for name in names
    ]
    tight = {"max_daily_work": 440, "max_weekly_work": 700, "max_daily_span": 900, "min_daily_rest": 1500}
    tight |= {"min_weekly_rest": draw.choice([300, 3500]), "max_days_in_a_row": 2, "day_starts": 0}
    rules = None if seed % 7 == 0 else {name: value for name, value in tight.items() if draw.random() < 0.35}
    previous = {task["name"]: draw.choice([*names, "gone"]) for task in tasks[:4]} if seed % 4 == 0 else {}
    pins = {"T0": names[0]} if seed % 6 == 0 else {}
    return Tour.parse(
        {"tasks": tasks, "employees": employees, "rules": rules, "assignments": pins, "previous": previous}
    )


def _tight_rules(draw, share):
    tight = {
        "max_daily_work": draw.choice([440, 900]),
        "max_weekly_work": draw.choice([500, 1000]),
        "max_daily_span": draw.choice([480, 2000]),
        "min_daily_rest": draw.choice([0, 1000, 1500]),
        "min_weekly_rest": draw.choice([0, 5000, 7000, 9000, 11_000]),
        "max_days_in_a_row": draw.choice([1, 2]),
    }
    return {name: value for name, value in tight.items() if draw.random() < share}


def tiny_ward(seed):
    """Up to three weeks, with teams, groups, availability and own rules. Odd seeds have shifts, one a day at most."""
    draw = random.Random(seed)
    weeks, (count, people) = draw.choice([1, 2, 2, 3]), draw.choice([(8, 1), (6, 2), (6, 2), (5, 3)])
    names = [f"E{index}" for index in range(people)]
    days = draw.choice([range(7 * weeks), range(7 * weeks), range(7 * weeks)[-10:][:5], range(3)])

    def span():
        if seed % 2 == 0:
            return _span(draw, days, weeks * WEEK - 1)
        start, length = draw.choice([(420, 480), (840, 480), (1290, 600)])
        return [(day := draw.choice(days)) * DAY + start, day * DAY + start + length]

    tasks = [{"name": f"T{index}"} | dict(zip(("start", "end"), span(), strict=True)) for index in range(count)]
    for task in tasks:
        task.update(draw.choice([{}, {}, {}, {"people": 2}, {"people": 3}, {"together": "g"}, {"together": "h"}]))
        task.update({"skill": "a"} if draw.random() < 0.2 else {})
    employees = []
    for name in names:
        person = {"name": name, "skills": ["a"] * draw.randint(0, 1), "target": draw.choice([0, 480, 1080])}
        person |= {"days_worked_before": draw.choice([0, 1, 6]), "unavailable": [span()] * draw.randint(0, 1)}
        person |= {"duties": [span()]} if draw.random() < 0.2 else {}
        person |= {"rules": _tight_rules(draw, 0.3)} if draw.random() < 0.5 else {}
        if draw.random() < 0.3:  # pieces that touch, overlap or leave a gap
            chosen = [(task["start"], task["end"]) for task in draw.sample(tasks, draw.choice([0, 3, 4]))]
            person["available"] = [s for a, b in chosen for s in ([a + draw.choice([5, 10, 10, 11]), b], [a, a + 10])]
        employees.append(person)
    rules = None if seed % 11 == 0 else _tight_rules(draw, 0.3) | draw.choice([{}, {"day_starts": 0}])
    tour = {"weeks": weeks, "tasks": tasks, "employees": employees, "rules": rules}
    if seed % 3 == 0:
        tour["previous"] = {task["name"]: draw.sample([*names, "gone"], draw.randint(1, 2)) for task in tasks[:5]}
    if seed % 5 == 0:
        tour["assignments"] = {"T0": [names[-1]] if "people" in tasks[0] else names[-1]}
    return Tour.parse(tour)


def _names(entry):
    return {entry} if isinstance(entry, str) else set(entry or ())


def _keeps_working_time(tour, person, work):
    rules, weeks = DEFAULT_RULES | tour.get("rules", {}) | person.get("rules", {}), tour.get("weeks", 1)
    by_day = {}
    for start, end in work:
        by_day.setdefault(max(0, (start - rules["day_starts"]) // DAY), []).append((start, end))
    minutes = {day: sum(end - start for start, end in spans) for day, spans in by_day.items()}
    shifts = [(spans[0][0], spans[-1][1]) for spans in by_day.values()]
    rests = list(zip([0, *(end for _, end in shifts)], [*(start for start, _ in shifts), weeks * WEEK], strict=True))
    worked = {*by_day, *range(-person.get("days_worked_before", 0), 0)}
    return (
        all(amount <= rules["max_daily_work"] for amount in minutes.values())
        and all(end - start <= rules["max_daily_span"] for start, end in shifts)
        and all(later[0] - earlier[1] >= rules["min_daily_rest"] for earlier, later in pairwise(shifts))
        and not any(worked >= {*range(day - rules["max_days_in_a_row"], day + 1)} for day in by_day)
        and all(
            sum(minutes.get(day, 0) for day in range(7 * week, 7 * week + 7)) <= rules["max_weekly_work"]
            and max([0, *(b - a for a, b in rests if a < (week + 1) * WEEK and b > week * WEEK)])
            >= rules["min_weekly_rest"]
            for week in range(weeks)
        )
    )


def _may_do(person, task):
    minutes = set(range(task["start"], task["end"]))
    for start, end in person.get("available", [[task["start"], task["end"]]]):
        minutes -= set(range(start, end))
    return (
        not minutes
        and task.get("skill") in (None, *person.get("skills", ()))
        and person["name"] in task.get("qualified", [person["name"]])
        and all(end <= task["start"] or task["end"] <= start for start, end in person.get("unavailable", ()))
    )


def _loads(tour, person):
    """Every set of tasks that a person could have."""
    possible = [task for task in tour["tasks"] if _may_do(person, task)]
    pinned = {task for task, who in tour.get("assignments", {}).items() if person["name"] in _names(who)}
    for size in range(len(possible) + 1):
        for tasks in combinations(possible, size):
            names, groups = {task["name"] for task in tasks}, {task.get("together") for task in tasks} - {None}
            work = sorted([*map(tuple, person.get("duties", ())), *((task["start"], task["end"]) for task in tasks)])
            if (
                pinned <= names
                and all(task["name"] in names for task in tour["tasks"] if task.get("together") in groups)
                and all(earlier[1] <= later[0] for earlier, later in pairwise(work))
                and (tour.get("rules", {}) is None or _keeps_working_time(tour, person, work))
            ):
                yield names


def every_assignment(problem):
    """For each valid plan, the people of every task."""
    tour = problem.to_dict()
    people = [person["name"] for person in tour["employees"]]
    for loads in product(*(_loads(tour, person) for person in tour["employees"])):
        teams = {
            t["name"]: [p for p, load in zip(people, loads, strict=True) if t["name"] in load] for t in tour["tasks"]
        }
        if all(len(teams[task["name"]]) <= task.get("people", 1) for task in tour["tasks"]):
            yield teams


def as_plan(tour, teams):
    return TourPlan(
        assignments={t.name: teams[t.name] if t.people > 1 else [*teams[t.name], None][0] for t in tour.tasks}
    )


def every_plan(tour):
    return [as_plan(tour, teams) for teams in every_assignment(tour)]


def values_of(tour, teams):
    gaps = [sum(t.end - t.start for t in tour.tasks if p.name in teams[t.name]) - p.target for p in tour.employees]
    moves = sum(len(_names(who) - set(teams[task])) for task, who in tour.previous.items() if task in teams)
    return {
        "unassigned": sum(task.people - len(teams[task.name]) for task in tour.tasks),
        "equity": max(gaps) - min(gaps),
        "employees_used": len({name for team in teams.values() for name in team}),
    } | ({"moves": moves} if tour.previous else {})


@cache
def tiny_values(seed, make=tiny_tour):
    """The objectives of every valid plan."""
    tour = make(seed)
    return [values_of(tour, teams) for teams in every_assignment(tour)]
