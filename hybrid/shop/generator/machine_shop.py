"""Random machine shops: two shifts and a Saturday, departments of like machines, and an order book. Times are minutes.

A first-come, first-served plan sets the due dates and the horizon. So the shop has a plan, and the dates are tight.
"""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from formulations.core.errors import InputError
from formulations.core.week import DAY, WEEK
from formulations.shop.calendar import MOST_SHIFTS
from formulations.shop.problem import Shop
from formulations.shop.runs import job_end
from formulations.shop.variants import without_extras

PRESETS = {"machine-shop": True, "machine-shop-plain": False}  # whether it has set-ups, assemblies, waits and pools
SIZES = ("jobs", "machines", "employees", "extras")

Json = dict[str, Any]


@dataclass(frozen=True)
class Department:
    """Machines of one sort, and the work that comes to them."""

    machine: str
    activity: str
    need: float
    visits: float  # the share of the orders that come here
    minutes: tuple[int, int]
    pausable: bool = True
    setup: int = 0  # between two families

    @property
    def load(self) -> float:
        """The minutes that an order brings on average, with a set-up for every other one."""
        return self.visits * (sum(self.minutes) + self.setup) / 2


@dataclass(frozen=True)
class Design:
    """The figures from which a shop is drawn."""

    utilisation: float = 0.8  # of the weekday shifts of the people or of the machines, whichever are scarcer
    backlog_days: int = 3  # this much work is already released at time 0
    allowance: tuple[float, float] = (0.5, 1.1)  # an order's time to its due date, over its time in the first plan
    assemblies: float = 0.15  # the share of the orders that wait for earlier ones
    branches: float = 0.15  # the share whose first two operations make separate parts
    outside_work: float = 0.08  # the share of the operations after which a part is away for a day
    drying: int = 6 * 60
    wages: tuple[int, ...] = (170, 190, 210, 230)
    agency_wage: int = 340
    late_workers: float = 0.6
    leave: float = 0.06  # a person's chance of some days off in a week


_DESIGN = Design()
_DEPARTMENTS = (  # in the order of a route
    Department("Saw", "sawing", 1, 0.7, (20, 80)),
    Department("Lathe", "turning", 0.5, 0.7, (120, 540), setup=40),
    Department("Mill", "milling", 1, 0.65, (90, 420), setup=50),
    Department("Grinder", "grinding", 1, 0.4, (50, 180), pausable=False),
    Department("Bench", "finishing", 1, 0.9, (30, 130)),
    Department("Booth", "finishing", 1, 0.35, (30, 90), pausable=False, setup=15),
)
_MATERIALS = ("steel", "stainless", "aluminium", "brass")
_COLOURS = ("black", "blue", "white")
_SHIFTS = (
    {"name": "Early", "starts": [day * DAY + 6 * 60 for day in range(5)], "length": 480},
    {"name": "Late", "starts": [day * DAY + 14 * 60 for day in range(5)], "length": 480},
    {"name": "Saturday", "starts": [5 * DAY + 6 * 60], "length": 360},
)
_SHIFTS_IN_A_WEEK = 11
_PREMIUMS = {"Early": 1.0, "Late": 1.15, "Saturday": 1.4}
_COLLECTION = 14 * 60  # orders are due at this time of a weekday
_MOST_WEEKS = MOST_SHIFTS // _SHIFTS_IN_A_WEEK
_MOST_MACHINES, _MOST_EMPLOYEES = 1000, 2000


def generate(seed: int, sizes: Mapping[str, int], *, full: bool) -> Shop:
    """A machine shop of these sizes. Those that are not given are fitted to the others."""
    jobs = sizes.get("jobs", 20)
    machines = sizes.get("machines", 9 + jobs // 20)
    employees = sizes.get("employees", math.ceil(1.25 * machines) + sizes.get("extras", 0))
    extras = sizes.get("extras", (employees + 4) // 10)
    if extras >= employees:
        raise InputError(f"the {employees} employees include the extras and one regular, so there cannot be {extras}")
    if machines > _MOST_MACHINES or employees > _MOST_EMPLOYEES:
        raise InputError(f"a machine shop has at most {_MOST_MACHINES} machines and {_MOST_EMPLOYEES} employees")
    drawing = _Drawing(random.Random(seed), machines, employees - extras, full=full)
    data = drawing.shop(jobs, extras)
    ends = _first_ends(data)
    for job, end in zip(data["jobs"], ends, strict=True):
        allowed = drawing.draw.uniform(*_DESIGN.allowance) * (end - job["release"])
        job["due"] = _next_on_a_weekday(job["release"] + round(allowed), _COLLECTION)
    return _with_weeks(data, min(_MOST_WEEKS, math.ceil((1.1 * max(ends) + 2 * DAY) / WEEK)))


def _with_weeks(data: Json, weeks: int) -> Shop:
    shift_count = weeks * _SHIFTS_IN_A_WEEK
    employees = [
        person | {"unavailable": [shift for shift in person.get("unavailable", ()) if shift < shift_count]}
        for person in data["employees"]
    ]
    calendar = {"horizon": weeks * WEEK, "period": WEEK, "shifts": _SHIFTS}
    return Shop.parse(data | {"calendar": calendar, "employees": employees})


def _first_ends(data: Json) -> list[int]:
    """The jobs' ends in the first plan, under a horizon that grows until there is one. It has no extras."""
    from formulations.shop.data.indexed import IndexedShop
    from hybrid.shop.first_come import first_come_plan

    weeks = 2 * data["jobs"][-1]["release"] // WEEK + 4
    while True:
        shop = without_extras(_with_weeks(data, min(weeks, _MOST_WEEKS)))
        if plan := first_come_plan(IndexedShop(shop)):
            return [job_end(job, plan) for job in shop.jobs]
        if weeks >= _MOST_WEEKS:
            raise InputError(f"these jobs would take over {_MOST_WEEKS} weeks; add machines or employees")
        weeks *= 4


def _next_on_a_weekday(time: int, time_of_day: int) -> int:
    day = max(0, -((time_of_day - time) // DAY))
    return (day if day % 7 < 5 else day + 7 - day % 7) * DAY + time_of_day


def _apportioned(count: int, loads: Sequence[float]) -> list[int]:
    """Indices of the loads, `count` in all: each once, the heaviest first, and then always the most loaded."""
    shares, chosen = [0] * len(loads), []
    for _ in range(count):
        index = max(range(len(loads)), key=lambda i: (not shares[i], loads[i] / (shares[i] + 0.5)))
        shares[index] += 1
        chosen.append(index)
    return chosen


class _Drawing:
    """Draws the parts of one shop."""

    def __init__(self, draw: random.Random, machines: int, regulars: int, *, full: bool) -> None:
        self.draw, self._regulars, self._full = draw, regulars, full
        chosen = _apportioned(machines, [department.load for department in _DEPARTMENTS])
        self._machines = {
            department: [f"{department.machine} {number + 1}" for number in range(chosen.count(index))]
            for index, department in enumerate(_DEPARTMENTS)
            if index in chosen
        }
        self._labour = dict.fromkeys((department.activity for department in self._machines), 0.0)
        for department in self._machines:
            self._labour[department.activity] += department.load * department.need

    def shop(self, job_count: int, extras: int) -> Json:
        """All but the calendar and the due dates."""
        jobs = [self._job(index) for index in range(job_count)]
        operations = [operation for job in jobs for operation in job["operations"]]
        used = {mode["machine"] for operation in operations for mode in (operation, *operation["alternatives"])}
        shop = {
            "start_date": "2027-03-01T00:00",
            "time_unit": 1,
            "min_rest": 11 * 60,
            "jobs": jobs,
            "employees": self._employees(jobs[-1]["release"] // WEEK + 1, extras),
            "downtime": self._downtime(sorted(used)),
        }
        if self._full:
            shop |= self._setups(used, {operation["family"] for operation in operations})
            shop["pooled"] = ["finishing"] if "finishing" in self._labour else []
        return shop

    @property
    def _orders_in_a_day(self) -> float:
        by_machines = min(2 * 480 * len(names) / department.load for department, names in self._machines.items())
        by_people = 480 * self._regulars / sum(self._labour.values())
        return _DESIGN.utilisation * min(by_machines, by_people)

    def _job(self, index: int) -> Json:
        draw, departments = self.draw, list(self._machines)
        route = [department for department in departments if draw.random() < department.visits] or departments[-1:]
        material = draw.choice(_MATERIALS)
        working_day = max(0, int(index / self._orders_in_a_day) - _DESIGN.backlog_days + 1)
        job: Json = {
            "name": f"Order {index + 1}",
            "release": (working_day + 2 * (working_day // 5)) * DAY,
            "weight": draw.choice([1, 1, 1, 2, 2, 5]),
            "operations": [self._operation(department, material) for department in route],
        }
        if self._full and index >= 2 and draw.random() < _DESIGN.assemblies:
            parts = draw.sample(range(max(0, index - 8), index), 2)
            job["after"] = [f"Order {part + 1}" for part in sorted(parts)]
        if self._full and len(route) >= 3 and draw.random() < _DESIGN.branches:
            job["operations"][1]["after"] = []
            job["operations"][2]["after"] = [0, 1]
        return job

    def _operation(self, department: Department, material: str) -> Json:
        draw, names = self.draw, self._machines[department]
        own, *others = draw.sample(names, min(len(names), draw.choice([1, 2, 2, 3, 3])))
        duration = draw.randint(*department.minutes)
        operation = {
            "machine": own,
            "duration": duration,
            "needs": {department.activity: department.need},
            "pausable": department.pausable,
            "alternatives": [{"machine": name, "duration": round(duration * draw.uniform(1, 1.25))} for name in others],
        }
        if not self._full:
            return operation
        if department.machine == "Booth":
            return operation | {"family": draw.choice(_COLOURS), "wait": _DESIGN.drying}
        return operation | {"family": material, "wait": DAY if draw.random() < _DESIGN.outside_work else 0}

    def _setups(self, machines: set[str], families: set[str]) -> Json:
        """Chips of stainless steel must be cleaned out, and white shows every trace of the colour before."""
        rows: list[Json] = []
        initial = {}
        for department, names in self._machines.items():
            is_booth = department.machine == "Booth"
            known = sorted(families.intersection(_COLOURS if is_booth else _MATERIALS))
            side, awkward, factor = ("to", "white", 4) if is_booth else ("from", "stainless", 2)
            for name in sorted(machines.intersection(names)) if department.setup else ():
                rows.append({"machine": name, "duration": department.setup})
                if awkward in known:
                    rows.append({"machine": name, side: awkward, "duration": factor * department.setup})
                initial[name] = self.draw.choice(known)
        return {"setups": rows, "initial_families": initial}

    def _downtime(self, machines: Sequence[str]) -> list[Json]:
        """A break in each shift, and a weekly service for some machines."""
        stops: list[Json] = [{"start": hour * 60, "end": hour * 60 + 15, "every": DAY} for hour in (10, 18)]
        for machine in self.draw.sample(machines, min(10, math.ceil(len(machines) / 8))):
            start = self.draw.randrange(5) * DAY + 6 * 60
            stops.append({"machine": machine, "start": start, "end": start + 120, "every": WEEK})
        return stops

    def _employees(self, weeks: int, extras: int) -> list[Json]:
        draw, activities = self.draw, list(self._labour)
        trades = _apportioned(max(self._regulars, len(activities)), list(self._labour.values()))
        people = []
        for index in range(self._regulars):
            skills = [activities[trade] for trade in trades[index :: self._regulars]]
            skills += draw.sample(activities, draw.choice([0, 1, 1]))
            wage = draw.choice(_DESIGN.wages)
            shifts = ["Early", "Late", "Saturday"] if draw.random() < _DESIGN.late_workers else ["Early", "Saturday"]
            rates = {name: round(wage * _PREMIUMS[name]) for name in shifts}
            person = {"name": f"Worker {index + 1}", "costs": dict.fromkeys(skills, rates), "max_shifts": 5}
            people.append(person | {"unavailable": self._leave(weeks)})
        rates = {name: round(_DESIGN.agency_wage * _PREMIUMS[name]) for name in ("Early", "Late")}
        agency = {"extra": True, "costs": dict.fromkeys(activities, rates), "max_shifts": 5}
        return people + [{"name": f"Agency {index + 1}"} | agency for index in range(extras)]

    def _leave(self, weeks: int) -> list[int]:
        shifts: list[int] = []
        for week in range(min(weeks, _MOST_WEEKS)):
            if self.draw.random() < _DESIGN.leave:
                first = week * _SHIFTS_IN_A_WEEK + 2 * self.draw.randrange(3)
                shifts += range(first, first + 2 * self.draw.randint(1, 3))
        return shifts
