"""Seeded tiny workloads, and their shortest makespans by trying every unit of time."""

import random
from functools import cache
from itertools import product

from hybrid.workload import Workload


def tiny_workload(seed):
    draw = random.Random(seed)
    operators = "ABC"[: draw.choice([1, 2, 2, 3, 3])]
    jobs = [
        {
            "name": f"J{index}",
            "tasks": [
                {"operator": draw.choice(operators), "duration": draw.choice([0, 1, 1, 2, 2, 3, 4])}
                for _ in range(size)
            ],
        }
        for index, size in enumerate(draw.choice([(3, 3), (4, 2), (3, 2, 1), (3, 3, 1), (4, 3)]))
    ]
    used = sorted({task["operator"] for job in jobs for task in job["tasks"]})
    limits = [
        {
            "operator": draw.choice(used),
            "start": (start := draw.randint(0, 9)),
            "end": start + (length := draw.randint(1, 7)),
        }
        | {"max_work": draw.randint(length // 3, max(0, length - 1))}
        for _ in range(draw.choice([0, 2, 4, 6]))
    ]
    rolling = [
        {
            "operator": draw.choice(used),
            "window": (window := draw.randint(2, 5)),
            "max_work": draw.randint(window // 2, window),
        }
        for _ in range(draw.choice([0, 0, 1, 2]))
    ]
    return Workload.parse({"jobs": jobs, "limits": limits, "rolling_limits": rolling})


def shortest_makespan(workload):
    """A state is each job's progress, each limit's use and each operator's recent work."""
    units = [[task.operator for task in job.tasks for _ in range(task.duration)] for job in workload.jobs]
    states = {((0,) * len(units), (0,) * len(workload.limits), ((),) * len(workload.rolling_limits))}
    for time in range(workload.horizon + 1):
        if any(list(done) == list(map(len, units)) for done, _, _ in states):
            return time
        following = set()
        for (done, used, recent), moves in product(states, product([0, 1], repeat=len(units))):
            busy = [
                job[at] if at < len(job) else None for job, at, move in zip(units, done, moves, strict=True) if move
            ]
            if None in busy or len(set(busy)) < len(busy):
                continue
            now_used = [
                (amount + (limit.operator in busy)) * (limit.start <= time < limit.end)
                for limit, amount in zip(workload.limits, used, strict=True)
            ]
            now_recent = [
                (*past, rule.operator in busy)[-rule.window :]
                for rule, past in zip(workload.rolling_limits, recent, strict=True)
            ]
            amounts = zip((*workload.limits, *workload.rolling_limits), (*now_used, *map(sum, now_recent)), strict=True)
            if all(amount <= rule.max_work for rule, amount in amounts):
                following.add((tuple(map(sum, zip(done, moves, strict=True))), tuple(now_used), tuple(now_recent)))
        states = following
    raise AssertionError("no schedule fits the horizon")


@cache
def tiny_makespan(seed):
    return shortest_makespan(tiny_workload(seed))
