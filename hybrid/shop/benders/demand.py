"""What the Benders subproblem needs to know of a schedule: its demand for people, and the plan that it makes."""

from typing import Any, Protocol, TypeVar

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.schedule import Schedule
from formulations.shop.data.shop_data import ShopData, demand_of
from formulations.shop.models.network.staffing import most_people
from formulations.shop.objectives import OBJECTIVES
from hybrid.native import Ints
from relaxations.timetable import Crew

ScheduleT = TypeVar("ScheduleT")


class Demand(Protocol[ScheduleT]):
    """A shop's crew and its schedules, of whatever form. Demand is by activity and shift."""

    crew: Crew
    most: Ints  # no schedule has more demand

    def of(self, schedule: ScheduleT) -> Ints:
        """The people that a schedule needs."""

    def steps(self, schedule: ScheduleT, objective: str) -> int:
        """The value of an objective that depends on the schedule alone."""

    def plan(self, schedule: ScheduleT, people: Ints) -> Any:
        """What to offer a stage. `people` is by team, activity and shift."""

    def schedule_of(self, plan: Any) -> ScheduleT:
        """The schedule of a plan that a stage holds."""


class JobShopDemand:
    """A classical shop, or a segment of one, up to some shift. A schedule is its starts."""

    def __init__(self, shop: ShopData, shift_count: int) -> None:
        self.shop, self.shift_count = shop, shift_count
        self.crew = shop.crew.until(shift_count)
        self.most = shop.levels.demand(np.ones((len(shop.levels), shift_count), np.int64))

    def of(self, schedule: Ints) -> Ints:
        return demand_of(self.shop, schedule, self.shift_count)

    def steps(self, schedule: Ints, objective: str) -> int:
        if objective != "makespan":
            raise ValueError(f"a job shop's schedule has no {objective}")
        return self.shop.job_shop.makespan(schedule)

    def plan(self, schedule: Ints, people: Ints) -> Any:
        return self.shop.plan(schedule, people)

    def schedule_of(self, plan: Any) -> Ints:
        return self.shop.starts_of(plan)


class NetworkDemand:
    """Any shop, with the schedules of its network."""

    def __init__(self, shop: IndexedShop) -> None:
        self.shop, self.crew = shop, shop.crew
        self.most = np.repeat(most_people(shop.network)[:, None], shop.network.shift_count, axis=1)

    def of(self, schedule: Schedule) -> Ints:
        return schedule.demand(self.shop.network)

    def steps(self, schedule: Schedule, objective: str) -> int:
        return OBJECTIVES[objective].bound(self.shop.shop, self.shop.network.job_ends(schedule.end))

    def plan(self, schedule: Schedule, people: Ints) -> Any:
        return self.shop.plan_of(schedule, people)

    def schedule_of(self, plan: Any) -> Schedule:
        return self.shop.schedule_of(plan)
