"""What a search needs of a shop, or of a stretch of its time."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from formulations.shop.data.demand_levels import DemandLevels
from formulations.shop.data.job_shop import JobShop
from relaxations.lp import Ints
from relaxations.timetable import Crew


class Solution(NamedTuple):
    starts: Ints
    people: Ints  # by team, activity and shift; the shifts at the end may be left off


class ShopData(Protocol):
    @property
    def job_shop(self) -> JobShop: ...

    @property
    def levels(self) -> DemandLevels: ...

    @property
    def crew(self) -> Crew: ...

    def plan(self, starts: Ints, people: Ints) -> Any:
        """What to offer a stage."""

    def starts_of(self, plan: Any) -> Ints: ...


@dataclass(frozen=True)
class UnnamedShop:
    """A shop with no names, whose plans are solutions."""

    job_shop: JobShop
    levels: DemandLevels
    crew: Crew

    def plan(self, starts: Ints, people: Ints) -> Solution:
        return Solution(starts, people)

    def starts_of(self, plan: Solution) -> Ints:
        return plan.starts

    def cost(self, plan: Solution) -> int:
        return int((plan.people * self.crew.costs[:, :, : plan.people.shape[2]]).sum())


def shifts_for(shop: ShopData, job_shop: JobShop) -> int:
    """How many shifts a plan within the job shop's windows can reach."""
    return max(shop.levels.shifts_until(job_shop.makespan(job_shop.latest)), shop.crew.pinned_until)


def demand_of(shop: ShopData, starts: Ints, shift_count: int) -> Ints:
    return shop.levels.demand(shop.levels.staffed(starts, starts + shop.job_shop.duration, shift_count))
