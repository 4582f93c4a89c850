"""A shop with numbers for names, and the way back from numbers to a plan."""

from collections import defaultdict
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from formulations.shop.floor import Floor
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.posts import Posts
from formulations.shop.problem import Employee, Shop
from relaxations.demand_intervals import Need
from relaxations.lp import Ints
from relaxations.timetable import UNAVAILABLE, Crew


class IndexedShop:
    """With `merge`, people who are alike in all that matters form one team; otherwise each is their own."""

    def __init__(self, shop: Shop, *, merge: bool = True) -> None:
        self.shop, self._merge = shop, merge
        self.machines = shop.machines
        self.floor = _floor(shop)
        wanted = [
            (index, activity, people)
            for index, operation in enumerate(shop.operations)
            for activity, people in operation.needs.items()
            if people and operation.duration
        ]
        self.activities = list(dict.fromkeys(activity for _, activity, _ in wanted))
        numbers = {activity: number for number, activity in enumerate(self.activities)}
        self.needs = [Need(index, numbers[activity], people) for index, activity, people in wanted]
        self.posts = Posts.of(self.floor, self.needs, len(self.activities), shop.shift_length or shop.horizon + 1)

    @cached_property
    def _teams(self) -> list[tuple[Ints, list[Employee]]]:
        steps = cache(lambda amount: int(Fraction(amount) / self.shop.cost_step))
        shifts = np.arange(self.shop.shifts or 1)
        teams: dict[object, tuple[Ints, list[Employee]]] = {}
        for person in self.shop.employees:
            costs = np.full((len(self.activities), len(shifts)), UNAVAILABLE)
            for number, activity in enumerate(self.activities):
                if activity in person.costs:
                    costs[number] = np.take(list(map(steps, person.rates(activity))), shifts, mode="wrap")
            costs[:, [shift for shift in person.unavailable if shift < len(shifts)]] = UNAVAILABLE
            teams.setdefault(costs.tobytes() if self._merge else person.name, (costs, []))[1].append(person)
        return list(teams.values())

    @cached_property
    def teams(self) -> list[list[Employee]]:
        return [members for _, members in self._teams]

    @cached_property
    def crew(self) -> Crew:
        shape = len(self.teams), len(self.activities), self.shop.shifts or 1
        return Crew(
            size=np.array([len(members) for members in self.teams], np.int64),
            costs=np.array([costs for costs, _ in self._teams], np.int64).reshape(shape),
            limits=tuple((limit.window, limit.max_shifts) for limit in self.shop.work_limits),
        )

    def shifts_for(self, floor: Floor) -> int:
        """How many shifts a schedule within the floor's windows can reach."""
        return self.posts.shifts_until(floor.makespan(floor.latest))

    def demand(self, starts: Ints, shift_count: int) -> Ints:
        return self.posts.demand(self.posts.staffed(starts, starts + self.floor.duration, shift_count))

    def starts_of(self, plan: ShopPlan) -> Ints:
        return np.array([start for job in self.shop.jobs for start in plan.starts[job.name]], np.int64)

    def plan(self, starts: Ints, people: Ints | None = None) -> ShopPlan:
        """`people` is by team, activity and shift. Any that the schedule does not need are sent home."""
        times = iter(starts.tolist())
        by_job = {job.name: tuple(next(times) for _ in job.operations) for job in self.shop.jobs}
        if people is None:
            return ShopPlan(starts=by_job)
        turns: dict[int, int] = defaultdict(int)
        assignments = []
        needed = self._without_surplus(people, self.demand(starts, people.shape[2]))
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
            teams = needed[:, activity, shift]
            for _ in range(surplus[activity, shift]):
                teams[np.argmax(np.where(teams > 0, self.crew.costs[:, activity, shift], UNAVAILABLE))] -= 1
        return needed


def _floor(shop: Shop) -> Floor:
    numbers = {machine: number for number, machine in enumerate(shop.machines)}
    rows = []
    for index, job in enumerate(shop.jobs):
        due = shop.horizon if job.deadline is None else min(job.deadline, shop.horizon)
        for operation in job.operations:
            earliest, latest = job.release, due - operation.duration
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
    return Floor(jobs, machines, durations, opens, closes, np.array(stops, np.int64).reshape(-1, 3)).tightened()
