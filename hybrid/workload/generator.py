"""Random workloads, after Appendix B of Terrien and Briand."""

import random
from typing import Any

from formulations.core.errors import Fault, InputError
from formulations.core.records import LARGEST_NUMBER, whole_argument
from formulations.workload.problem import Workload

_MOST_TASKS = 200_000
_SHORTEST_LIMIT, _LONGEST_SHARE = 3, 0.2


def generate(
    base: Workload | None = None,
    *,
    jobs: int = 10,
    operators: int = 5,
    max_duration: int = 99,
    global_density: float = 0.25,
    local_density: float = 0.25,
    horizon: int | None = None,
    seed: int = 0,
) -> Workload:
    """The jobs of `base`, or else random ones, with new limits. The same arguments give the same workload.

    Each limit asks for rest in about `local_density` of its interval. An operator gets limits until their rests
    add up to `global_density` of the horizon, which by default is the makespan of a greedy plan with no limits.
    """
    draw = random.Random(seed)
    for place, density in (("global density", global_density), ("local density", local_density)):
        if not (0.01 <= density <= 1 or (density == 0 and place == "global density")):
            raise InputError(Fault(place, f"must be from 0.01 to 1, not {density}"))
    bare = Workload.parse({"jobs": base.jobs if base else _jobs(draw, jobs, operators, max_duration)})
    horizon = _greedy_makespan(bare) if horizon is None else whole_argument("horizon", horizon, 1, LARGEST_NUMBER)
    limits = []
    for operator in bare.operators:
        wanted = global_density * horizon
        while wanted > 0:
            length = draw.randint(_SHORTEST_LIMIT, max(_SHORTEST_LIMIT, int(_LONGEST_SHARE * horizon)))
            start = draw.randint(0, max(0, horizon - length))
            rest = min(length, max(1, round(length * draw.gauss(local_density, local_density / 4))))
            limits.append({"operator": operator, "start": start, "end": start + length, "max_work": length - rest})
            wanted -= rest
    return bare.replace(limits=limits)


def _jobs(draw: random.Random, jobs: int, operators: int, max_duration: int) -> list[dict[str, Any]]:
    whole_argument("max duration", max_duration, 1, 10**6)
    if whole_argument("jobs", jobs, 1, _MOST_TASKS) * whole_argument("operators", operators, 1, 1000) > _MOST_TASKS:
        raise InputError(f"jobs x operators must be at most {_MOST_TASKS}")
    routes = (draw.sample(range(operators), operators) for _ in range(jobs))
    return [
        {
            "name": f"J{index}",
            "tasks": [{"operator": f"M{m}", "duration": draw.randint(1, max_duration)} for m in route],
        }
        for index, route in enumerate(routes)
    ]


def _greedy_makespan(bare: Workload) -> int:
    from formulations.workload.indexed import IndexedWorkload
    from hybrid.workload.first_plan import greedy

    return max((mine[-1][1] for mine in greedy(IndexedWorkload(bare))), default=0)
