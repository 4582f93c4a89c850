"""Seeded tiny weeks with night work, duties and tight rules, and all their plans by enumeration."""

import random
from functools import cache
from itertools import product

from formulations.tour.rules import measure, violations
from hybrid.tour import Tour, TourPlan


def _span(draw, days):
    start = min(10_000, draw.choice(days) * 1440 + draw.choice([100, 420, 480, 600, 900, 1200, 1380]))
    return [start, start + draw.choice([30, 60, 60, 95, 240, 420])]


def tiny_tour(seed):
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


def every_plan(tour):
    names = [task.name for task in tour.tasks]
    choices = product([None, *(person.name for person in tour.employees)], repeat=len(names))
    plans = (TourPlan(assignments=dict(zip(names, owners, strict=True))) for owners in choices)
    return [plan for plan in plans if not violations(tour, plan)]


@cache
def tiny_values(seed):
    tour = tiny_tour(seed)
    return [measure(tour, plan) for plan in every_plan(tour)]
