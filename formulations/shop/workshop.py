"""What a search needs of a shop, or of a stretch of its time."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from formulations.shop.floor import Floor
from formulations.shop.posts import Posts
from relaxations.lp import Ints
from relaxations.timetable import Crew


class Draft(NamedTuple):
    starts: Ints
    people: Ints  # by team, activity and shift; the shifts at the end may be left off


class Workshop(Protocol):
    @property
    def floor(self) -> Floor: ...

    @property
    def posts(self) -> Posts: ...

    @property
    def crew(self) -> Crew: ...

    def plan(self, starts: Ints, people: Ints) -> Any:
        """What to offer a stage."""

    def starts_of(self, plan: Any) -> Ints: ...


@dataclass(frozen=True)
class DraftShop:
    """A workshop with no names, whose plans are drafts."""

    floor: Floor
    posts: Posts
    crew: Crew

    def plan(self, starts: Ints, people: Ints) -> Draft:
        return Draft(starts, people)

    def starts_of(self, plan: Draft) -> Ints:
        return plan.starts

    def cost(self, plan: Draft) -> int:
        return int((plan.people * self.crew.costs[:, :, : plan.people.shape[2]]).sum())


def shifts_for(shop: Workshop, floor: Floor) -> int:
    """How many shifts a plan within the floor's windows can reach."""
    return max(shop.posts.shifts_until(floor.makespan(floor.latest)), shop.crew.pinned_until)


def demand_of(shop: Workshop, starts: Ints, shift_count: int) -> Ints:
    return shop.posts.demand(shop.posts.staffed(starts, starts + shop.floor.duration, shift_count))
