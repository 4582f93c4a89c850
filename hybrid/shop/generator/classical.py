"""Random shops, after Section 6 of Artigues et al."""

import logging
import random
from dataclasses import dataclass, fields, replace
from typing import Any

from formulations.core.errors import InputError
from formulations.shop.calendar import MOST_SHIFTS
from formulations.shop.problem import Shop

_MOST_DRAWS = 200
_MOST_OPERATIONS = 200_000
_MOST_COSTS = 5_000_000
_REGULAR_COSTS = (1, 5)
_EXTRA_COST = 9
_ABSENCE = 0.03


@dataclass(frozen=True)
class Series:
    """With no `activities`, each machine has its own, and each operation needs one person for it."""

    jobs: int
    machines: int
    employees: int  # the extras included
    extras: int
    shifts: int | None  # None: as many as a greedy plan needs
    shift_length: int
    skills: int
    max_duration: int = 10
    activities: int | None = None
    max_activities: int = 1
    max_people: int = 1


# Table 3. It gives no durations: these put the makespans near those of Table 4.
PRESETS = {
    "ejs": Series(6, 4, 25, 10, 8, 8, 2),
    "ejs8x8": Series(8, 8, 40, 20, 8, 8, 4, max_duration=6),
    "ejs10x10": Series(10, 10, 50, 20, 10, 10, 4, max_duration=9),
    "ejs6x4x2x2": Series(6, 4, 50, 20, 9, 10, 4, activities=5, max_activities=2, max_people=2),
}
SIZES = tuple(field.name for field in fields(Series))


def generate(preset: str | None, seed: int, sizes: dict[str, int]) -> Shop:
    """Draw shops of a series until a greedy rule finds a plan for one."""
    series = _series(preset, sizes)
    draw = random.Random(seed)
    for _ in range(max(1, min(_MOST_DRAWS, 20_000 // (series.jobs * series.machines)))):
        jobs = [_job(series, draw, f"J{index}") for index in range(series.jobs)]
        shifts = series.shifts or _greedy_shifts(series, jobs)
        if series.employees * shifts * series.skills > _MOST_COSTS:
            raise InputError(f"employees x shifts x skills must be at most {_MOST_COSTS}")
        shop = Shop.parse(
            {
                "shifts": shifts,
                "shift_length": series.shift_length,
                "jobs": jobs,
                "employees": _employees(series, draw, shifts),
                "work_limits": [{"window": 3, "max_shifts": 1}],
            }
        )
        if _greedy_makespan(shop) is not None:
            return shop
    logging.getLogger("hybrid").warning("These sizes are tight: the shop may have no plan.")
    return shop


def _series(preset: str | None, sizes: dict[str, int]) -> Series:
    series = replace(PRESETS[preset] if preset else _fitted(sizes), **sizes)
    if series.extras > series.employees:
        raise InputError(f"the {series.employees} employees include the extras, so there cannot be {series.extras}")
    if series.jobs * series.machines > _MOST_OPERATIONS:
        raise InputError(f"jobs x machines must be at most {_MOST_OPERATIONS}")
    return series


def _fitted(sizes: dict[str, int]) -> Series:
    """Each person works one shift in three, so a place that is always busy takes three."""
    machines = sizes.get("machines", 4)
    places = machines * sizes.get("max_people", 1) * (sizes.get("max_activities", 1) if "activities" in sizes else 1)
    extras = sizes.get("extras", 2 * sizes.get("employees", 5 * places) // 5)
    return Series(6, machines, 3 * places + extras, extras, None, 8, 4)


def _activities(series: Series) -> list[str]:
    return [f"A{index}" for index in range(series.activities or series.machines)]


def _job(series: Series, draw: random.Random, name: str) -> dict[str, Any]:
    activities, operations = _activities(series), []
    for machine in draw.sample(range(series.machines), series.machines):
        needed = [f"A{machine}"]
        if series.activities:
            needed = draw.sample(activities, draw.randint(1, min(series.max_activities, series.activities)))
        needs = {activity: draw.randint(1, series.max_people) for activity in needed}
        operations.append({"machine": f"M{machine}", "duration": draw.randint(1, series.max_duration), "needs": needs})
    return {"name": name, "operations": operations}


def _employees(series: Series, draw: random.Random, shifts: int) -> list[dict[str, Any]]:
    activities = _activities(series)
    regulars = [
        {
            "name": f"E{index}",
            "costs": {
                skill: [draw.randint(*_REGULAR_COSTS) for _ in range(shifts)]
                for skill in sorted(draw.sample(activities, min(series.skills, len(activities))))
            },
            "unavailable": [shift for shift in range(shifts) if draw.random() < _ABSENCE],
        }
        for index in range(series.employees - series.extras)
    ]
    costs = dict.fromkeys(activities, _EXTRA_COST)
    return regulars + [{"name": f"X{index}", "extra": True, "costs": costs} for index in range(series.extras)]


def _greedy_shifts(series: Series, jobs: list[dict[str, Any]]) -> int:
    bare = [job | {"operations": [operation | {"needs": {}} for operation in job["operations"]]} for job in jobs]
    return min(MOST_SHIFTS, (_greedy_makespan(Shop.parse({"jobs": bare})) or 0) // series.shift_length + 2)


def _greedy_makespan(shop: Shop) -> int | None:
    from formulations.shop.data.indexed import IndexedShop
    from hybrid.shop.heuristics.dispatch import dispatch

    indexed = IndexedShop(shop)
    plan = dispatch(indexed, indexed.job_shop.earliest, indexed.job_shop.latest)
    return indexed.job_shop.makespan(indexed.starts_of(plan)) if plan else None
