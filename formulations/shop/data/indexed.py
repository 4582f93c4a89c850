"""A shop with numbers for names, and the way back from numbers to a plan."""

from collections import defaultdict
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from formulations.shop.data.demand_levels import DemandLevels
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import Solution, demand_of
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Employee, Shop
from relaxations.demand_intervals import Need
from relaxations.lp import Ints
from relaxations.timetable import UNAVAILABLE, Crew


class _Team(NamedTuple):
    members: list[Employee]
    costs: Ints
    pins: list[tuple[int, int]]


class IndexedShop:
    """With `merge`, people who are alike in all that matters form one team; otherwise each is their own."""

    def __init__(self, shop: Shop, *, merge: bool = True) -> None:
        self.shop, self._merge = shop, merge
        self.machines = shop.machines
        self.job_shop = _job_shop(shop)
        wanted = [
            (index, activity, people)
            for index, operation in enumerate(shop.operations)
            for activity, people in operation.needs.items()
            if people and operation.duration
        ]
        activities = [activity for _, activity, _ in wanted] + [row.activity for row in shop.assignments]
        self.activities = list(dict.fromkeys(activities))
        self._numbers = {activity: number for number, activity in enumerate(self.activities)}
        self.needs = [Need(index, self._numbers[activity], people) for index, activity, people in wanted]
        self.levels = DemandLevels.of(
            self.job_shop, self.needs, len(self.activities), shop.shift_length or shop.horizon + 1
        )

    @cached_property
    def _teams(self) -> list[_Team]:
        steps = cache(lambda amount: int(Fraction(amount) / self.shop.cost_step))
        shifts, pins = np.arange(self.shop.shifts or 1), defaultdict(list)
        for row in self.shop.assignments:
            pins[row.employee].append((self._numbers[row.activity], row.shift))
        teams: dict[object, _Team] = {}
        for person in self.shop.employees:
            costs = np.full((len(self.activities), len(shifts)), UNAVAILABLE)
            for activity in person.costs.keys() & self._numbers.keys():
                costs[self._numbers[activity]] = np.take(list(map(steps, person.rates(activity))), shifts, mode="wrap")
            costs[:, [shift for shift in person.unavailable if shift < len(shifts)]] = UNAVAILABLE
            alike = costs.tobytes() if self._merge and person.name not in pins else person.name
            teams.setdefault(alike, _Team([], costs, pins.get(person.name, []))).members.append(person)
        return list(teams.values())

    @cached_property
    def teams(self) -> list[list[Employee]]:
        return [team.members for team in self._teams]

    @cached_property
    def crew(self) -> Crew:
        pinned = np.zeros((len(self.teams), len(self.activities), self.shop.shifts or 1), np.int64)
        for number, team in enumerate(self._teams):
            for activity, shift in team.pins:
                pinned[number, activity, shift] = 1
        return Crew(
            size=np.array([len(members) for members in self.teams], np.int64),
            costs=np.array([team.costs for team in self._teams], np.int64).reshape(pinned.shape),
            pinned=pinned,
            limits=tuple((limit.window, limit.max_shifts) for limit in self.shop.work_limits),
        )

    def starts_of(self, plan: ShopPlan) -> Ints:
        return np.array([start for job in self.shop.jobs for start in plan.starts[job.name]], np.int64)

    def solution_of(self, plan: ShopPlan) -> Solution:
        """For a valid plan. Work that no operation of the shop needs is left out."""
        team_of = {person.name: team for team, members in enumerate(self.teams) for person in members}
        people = np.zeros_like(self.crew.costs)
        for row in plan.assignments:
            if row.activity in self._numbers:
                people[team_of[row.employee], self._numbers[row.activity], row.shift] += 1
        return Solution(self.starts_of(plan), people)

    def plan(self, starts: Ints, people: Ints | None = None) -> ShopPlan:
        """`people` is by team, activity and shift. Any that the schedule does not need are sent home."""
        times = iter(starts.tolist())
        by_job = {job.name: tuple(next(times) for _ in job.operations) for job in self.shop.jobs}
        if people is None:
            return ShopPlan(starts=by_job)
        turns: dict[int, int] = defaultdict(int)
        assignments = []
        needed = self._without_surplus(people, demand_of(self, starts, people.shape[2]))
        for shift, activity, team in np.argwhere(needed.T).tolist():
            for _ in range(needed[team, activity, shift]):
                # Taking turns spreads a team's shifts so evenly that each member keeps the limits.
                person = self.teams[team][turns[team] % len(self.teams[team])]
                turns[team] += 1
                assignments.append(Assignment(employee=person.name, shift=shift, activity=self.activities[activity]))
        return ShopPlan(starts=by_job, assignments=tuple(assignments))

    def _without_surplus(self, people: Ints, demand: Ints) -> Ints:
        needed, surplus = people.copy(), people.sum(axis=0) - demand
        for activity, shift in np.argwhere(surplus > 0):
            present, pinned = needed[:, activity, shift], self.crew.pinned[:, activity, shift]
            for _ in range(min(surplus[activity, shift], (present - pinned).sum())):
                present[np.argmax(np.where(present > pinned, self.crew.costs[:, activity, shift], UNAVAILABLE))] -= 1
        return needed


def _job_shop(shop: Shop) -> JobShop:
    numbers = {machine: number for number, machine in enumerate(shop.machines)}
    rows = []
    for index, job in enumerate(shop.jobs):
        due = shop.horizon if job.deadline is None else min(job.deadline, shop.horizon)
        for operation in job.operations:
            earliest, latest = max(job.release, operation.release), due - operation.duration
            if operation.start is not None:
                earliest, latest = max(earliest, operation.start), min(latest, operation.start)
            rows.append((index, numbers[operation.machine], operation.duration, earliest, latest))
    stops: list[list[int]] = []
    for machine, start, end in sorted((numbers[stop.machine], stop.start, stop.end) for stop in shop.downtime):
        if stops and stops[-1][0] == machine and start <= stops[-1][2]:
            stops[-1][2] = max(stops[-1][2], end)
        else:
            stops.append([machine, start, end])
    jobs, machines, durations, opens, closes = np.array(rows, np.int64).T.copy()
    return JobShop(jobs, machines, durations, opens, closes, np.array(stops, np.int64).reshape(-1, 3)).tightened()
