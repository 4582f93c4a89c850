"""A shop with numbers for names, and the way back from numbers to a plan."""

from collections.abc import Mapping
from functools import cached_property
from typing import TypeVar

import numpy as np

from formulations.shop.crew import Employee
from formulations.shop.data.demand_levels import DemandLevels
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.network import NONE, Network
from formulations.shop.data.network_builder import network_of
from formulations.shop.data.past import Past, past_of
from formulations.shop.data.schedule import Schedule
from formulations.shop.data.shop_data import Solution, demand_of
from formulations.shop.data.teams import Teams
from formulations.shop.data.timeline import Interval, joined
from formulations.shop.features import extensions
from formulations.shop.objectives import objectives_of, places
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import all_runs
from relaxations.demand_intervals import Need
from relaxations.lp import Ints
from relaxations.timetable import Crew

Entry = TypeVar("Entry")


class IndexedShop:
    """A shop as the models and searches see it.

    Every shop has a `network` and a `crew`. A classical one also has a `job_shop` and its demand `levels`, in which a
    schedule is no more than its starts. With `merge`, people who are alike in all that matters form one team.
    """

    def __init__(self, shop: Shop, *, merge: bool = True) -> None:
        self.shop, self._merge = shop, merge
        self.machines = shop.machines
        modes = (mode for operation in shop.operations for mode in operation.open_modes if mode.duration)
        needed = [activity for mode in modes for activity, people in mode.needs.items() if people]
        assigned = (*shop.assignments, *(shop.previous.assignments if shop.previous else ()))
        self.activities = list(dict.fromkeys(needed + [row.activity for row in assigned]))
        self._numbers = {activity: number for number, activity in enumerate(self.activities)}

    @cached_property
    def staff(self) -> Teams:
        return Teams(self.shop, self._numbers, merge=self._merge)

    @property
    def teams(self) -> list[list[Employee]]:
        return self.staff.members

    @property
    def crew(self) -> Crew:
        return self.staff.crew

    @cached_property
    def past(self) -> Past:
        return past_of(self.shop)

    @cached_property
    def network(self) -> Network:
        return network_of(self.shop, self.past, self._numbers)

    def within(self, caps: Mapping[str, int]) -> Network:
        """The network, with the windows that these caps leave."""
        network = self.network
        earliest_ends = network.job_ends(network.windows.earliest_end)
        capped = ((objective, caps[name]) for name, objective in objectives_of(self.shop).items() if name in caps)
        return network.with_deadlines(
            pair for objective, cap in capped for pair in objective.deadlines(self.shop, earliest_ends, cap)
        )

    @cached_property
    def unavoidable_moves(self) -> int:
        """The moves that the network's previous places and the teams' previous assignments leave out."""
        previous = self.shop.previous
        if previous is None:
            return 0
        moves = len(set(previous.assignments)) - int(self.staff.previous.sum())
        for number, place in enumerate(places(self.shop, previous)):
            if place and self.network.previous_mode[number] == NONE:
                run = self.past.runs.get(number)
                moves += not (run and run.pieces and place == (run.machine, run.start))
        return moves

    def schedule_of(self, plan: ShopPlan) -> Schedule:
        """For a valid plan. The recorded past is left out, as it is from the network."""
        network, runs = self.network, all_runs(self.shop, plan)
        numbers = {machine: number for number, machine in enumerate(self.machines)}
        chosen = np.array([numbers[run.machine] for run in runs], np.int64)
        modes = np.flatnonzero(network.modes.machine == chosen[network.modes.operation]).tolist()
        pieces, setups = [run.pieces for run in runs], [run.setup for run in runs]
        return Schedule.of(network, modes, [run.end for run in runs], pieces, setups)

    def people_of(self, plan: ShopPlan) -> Ints:
        """By team, activity and shift. Work that no operation of the shop needs is left out."""
        return self.staff.people_of(plan.assignments)

    def plan_of(self, schedule: Schedule, people: Ints | None = None) -> ShopPlan:
        """`people` is by team, activity and shift. Any that the schedule does not need are sent home."""
        shop, starts = self.shop, schedule.start.tolist()
        pieces, setups = self._intervals(schedule.pieces), self._intervals(schedule.setups)
        for number, run in self.past.runs.items():
            pieces[number] = tuple(joined(run.pieces + pieces[number]))
            setups[number] = tuple(joined(run.setup + setups[number]))
            starts[number] = pieces[number][0][0]
        machines = [self.machines[machine] for machine in self.network.modes.machine[schedule.mode].tolist()]
        needed = None if people is None else self.staff.without_surplus(people, schedule.demand(self.network))
        return ShopPlan(
            starts=self._by_job(starts),
            assignments=() if needed is None else self.staff.assignments(needed),
            machines=self._by_job(machines) if any(operation.alternatives for operation in shop.operations) else None,
            pieces=self._by_job(pieces) if self.network.pausable.any() else None,
            setups=self._by_job(setups) if shop.setups else None,
        )

    def _intervals(self, rows: Ints) -> list[tuple[Interval, ...]]:
        """By operation, with pieces that touch made one."""
        intervals: list[tuple[Interval, ...]] = [()] * len(self.shop.operations)
        for operation, start, end, _ in rows.tolist():
            earlier = intervals[operation]
            if earlier and earlier[-1][1] == start:
                intervals[operation] = (*earlier[:-1], (earlier[-1][0], end))
            else:
                intervals[operation] = (*earlier, (start, end))
        return intervals

    def _by_job(self, entries: list[Entry]) -> dict[str, tuple[Entry, ...]]:
        remaining = iter(entries)
        return {job.name: tuple(next(remaining) for _ in job.operations) for job in self.shop.jobs}

    # The rest is for a classical shop.

    @cached_property
    def is_classical(self) -> bool:
        return not extensions(self.shop)

    @cached_property
    def job_shop(self) -> JobShop:
        if not self.is_classical:
            raise ValueError("only a classical shop is a job shop")
        return _job_shop(self.shop)

    @cached_property
    def needs(self) -> list[Need]:
        return [
            Need(index, self._numbers[activity], int(people))
            for index, operation in enumerate(self.shop.operations)
            for activity, people in operation.needs.items()
            if people and operation.duration
        ]

    @cached_property
    def levels(self) -> DemandLevels:
        shift_length = self.shop.shift_length or self.shop.horizon + 1
        return DemandLevels.of(self.job_shop, self.needs, len(self.activities), shift_length)

    def starts_of(self, plan: ShopPlan) -> Ints:
        return np.array([start for job in self.shop.jobs for start in plan.starts[job.name]], np.int64)

    def solution_of(self, plan: ShopPlan) -> Solution:
        return Solution(self.starts_of(plan), self.people_of(plan))

    def plan(self, starts: Ints, people: Ints | None = None) -> ShopPlan:
        """Like `plan_of`, from the starts alone."""
        if people is None:
            return ShopPlan(starts=self._by_job(starts.tolist()))
        needed = self.staff.without_surplus(people, demand_of(self, starts, people.shape[2]))
        return ShopPlan(starts=self._by_job(starts.tolist()), assignments=self.staff.assignments(needed))


def _job_shop(shop: Shop) -> JobShop:
    numbers = {machine: number for number, machine in enumerate(shop.machines)}
    rows = []
    for index, job in enumerate(shop.jobs):
        deadline = shop.horizon if job.deadline is None else min(job.deadline, shop.horizon)
        for operation in job.operations:
            earliest, latest = max(job.release, operation.release), deadline - operation.duration
            if operation.start is not None:
                earliest, latest = max(earliest, operation.start), min(latest, operation.start)
            rows.append((index, numbers[operation.machine], operation.duration, earliest, latest))
    stops = [(number, *stop) for machine, number in numbers.items() for stop in shop.timeline.downtime(machine)]
    jobs, machines, durations, opens, closes = np.array(rows, np.int64).T.copy()
    return JobShop(jobs, machines, durations, opens, closes, np.array(stops, np.int64).reshape(-1, 3)).tightened()
