"""Seeded tiny shops that use every field, and a brute force that shares no code with the product."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product


def tiny_shop(seed):
    draw = random.Random(seed)
    shifts, length = draw.choice([(3, 3), (4, 2), (4, 3), (5, 2), (2, 5), (6, 1)])
    machines, activities = ["M0", "M1", "M2"][: draw.randint(1, 3)], ["A", "B"][: draw.randint(1, 2)]
    jobs = []
    for index, size in enumerate(draw.choice([(2, 2), (2, 2, 1), (3, 2), (1, 1, 1, 1), (2, 1, 1), (1,)])):
        job = {"name": f"J{index}", "operations": [_operation(draw, machines, activities) for _ in range(size)]}
        if draw.random() < 0.2:
            job["release"] = draw.randint(1, 3)
        if draw.random() < 0.15:
            job["deadline"] = draw.randint(4, shifts * length + 1)
        jobs.append(job)
    used = sorted({operation["machine"] for job in jobs for operation in job["operations"]})
    downtime = [
        {"machine": draw.choice(used), "start": (start := draw.randint(0, 9)), "end": start + draw.randint(1, 2)}
        for _ in range(draw.choice([0, 0, 0, 1, 2]))
    ]
    limits = [
        {"window": draw.randint(2, 7), "max_shifts": draw.randint(1, 3)} for _ in range(draw.choice([0, 1, 1, 2]))
    ]
    return {
        "kind": "shop",
        "version": 1,
        "shifts": shifts,
        "shift_length": length,
        "jobs": jobs,
        "employees": _employees(draw, activities, shifts),
        "work_limits": limits,
        "downtime": downtime,
    }


def _operation(draw, machines, activities):
    needs = {activity: draw.choice([0, 1, 1, 1, 1, 2]) for activity in activities if draw.random() < 0.7}
    operation = {"machine": draw.choice(machines), "duration": draw.choice([0, 1, 1, 1, 2, 2, 2, 3]), "needs": needs}
    return operation | ({"start": draw.randint(0, 5)} if draw.random() < 0.07 else {})


def _employees(draw, activities, shifts):
    prices = draw.choice([[1, 2, 3, 4, 5], [0, 1, 9], [0.1, 0.2, 1.15, 2.5, 10.01]])
    people = []
    for index in range(draw.randint(2, 5)):
        costs = {
            activity: draw.choice(prices) if draw.random() < 0.3 else draw.choices(prices, k=draw.randint(2, shifts))
            for activity in activities
            if draw.random() < 0.8
        }
        person = {"costs": costs, "unavailable": [shift for shift in range(shifts) if draw.random() < 0.12]}
        if people and draw.random() < 0.25:
            person = people[-1]
        people.append(person | {"name": f"E{index}", "extra": draw.random() < 0.2})
    return people


def schedules(shop):
    """Every valid list of starts, in the order of the jobs' operations."""
    horizon = shop["shifts"] * shop["shift_length"]
    steps = [(job, step, op) for job in shop["jobs"] for step, op in enumerate(job["operations"])]

    def extend(starts, busy):
        if len(starts) == len(steps):
            yield starts
            return
        job, step, op = steps[len(starts)]
        ready = starts[-1] + steps[len(starts) - 1][2]["duration"] if step else job.get("release", 0)
        for start in range(ready, min(horizon, job.get("deadline", horizon)) - op["duration"] + 1):
            mine = {(op["machine"], time) for time in range(start, start + op["duration"])}
            if op.get("start", start) == start and not mine & busy:
                yield from extend([*starts, start], busy | mine)

    return extend([], {(d["machine"], t) for d in shop.get("downtime", []) for t in range(d["start"], d["end"])})


def demand_of(shop, starts):
    """By shift, the sorted activities of the people needed."""
    most = Counter()
    for op, start in zip((op for job in shop["jobs"] for op in job["operations"]), starts, strict=True):
        for time, (activity, people) in product(range(start, start + op["duration"]), op.get("needs", {}).items()):
            key = time // shop["shift_length"], activity, op["machine"]
            most[key] = max(most[key], people)
    return tuple(tuple(sorted(a for s, a, _ in most.elements() if s == shift)) for shift in range(shop["shifts"]))


def cheapest_timetable(shop, demand):
    """None if there is no timetable."""
    people, limits = shop["employees"], shop.get("work_limits", [])
    places = [(shift, activity) for shift, activities in enumerate(demand) for activity in activities]

    def may_work(mine, shift):
        within = (sum(shift - s < limit["window"] for s in mine) < limit["max_shifts"] for limit in limits)
        return shift not in mine and all(within)

    @cache
    def fill(index, worked):
        if index == len(places):
            return Fraction(0)
        (shift, activity), costs = places[index], []
        for who, (person, mine) in enumerate(zip(people, worked, strict=True)):
            if activity in person["costs"] and shift not in person.get("unavailable", []) and may_work(mine, shift):
                rest = fill(index + 1, (*worked[:who], (*mine, shift) if limits else (shift,), *worked[who + 1 :]))
                price = person["costs"][activity]
                price = price[shift % len(price)] if isinstance(price, list) else price
                costs += [] if rest is None else [Fraction(str(price)) + rest]
        return min(costs, default=None)

    return fill(0, ((),) * len(people))


def makespan_of(shop, starts):
    operations = (op for job in shop["jobs"] for op in job["operations"])
    return max(start + op["duration"] for op, start in zip(operations, starts, strict=True))


def pareto_front(shop):
    """(makespan, cost) by rising makespan; empty if the shop has no plan."""
    shortest = {}
    for starts in schedules(shop):
        demand, makespan = demand_of(shop, starts), makespan_of(shop, starts)
        shortest[demand] = min(makespan, shortest.get(demand, makespan))
    points = [(makespan, cheapest_timetable(shop, demand)) for demand, makespan in shortest.items()]
    front = []
    for makespan, cost in sorted(point for point in points if point[1] is not None):
        if not front or cost < front[-1][1]:
            front.append((makespan, cost))
    return [(makespan, float(cost)) for makespan, cost in front]


@cache
def tiny_front(seed):
    return pareto_front(tiny_shop(seed))
