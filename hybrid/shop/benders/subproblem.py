"""The Benders subproblem: the cheapest timetable for a given schedule, and the cut that its duals give."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, Generic

from hybrid.kernel.integer_program import point_within
from hybrid.native import Ints
from hybrid.search.stage import Stage
from hybrid.shop.benders.demand import Demand, ScheduleT
from relaxations.lp import Clock, LpStatus
from relaxations.rounding import dive
from relaxations.timetable import BendersCut, TimetableLp


@dataclass(frozen=True, eq=False)
class SubproblemResult(Generic[ScheduleT]):
    """What the LP says of a schedule. `least` bounds its cost, and is infinite if it cannot be staffed."""

    schedule: ScheduleT
    demand: Ints
    cut: BendersCut
    least: float


class BendersSubproblem(Generic[ScheduleT]):
    """One warm LP, for one thread at a time. Timetables are offered to the stage."""

    def __init__(self, demand: Demand[ScheduleT]) -> None:
        self._demand = demand
        self._timetable = TimetableLp(demand.crew, demand.most)

    def evaluate(self, stage: Stage, schedule: ScheduleT) -> SubproblemResult[ScheduleT]:
        """Solve the LP for a schedule's demand."""
        demand = self._demand.of(schedule)
        stage.archive.count(lp_solves=1)
        cut = self._timetable.evaluate(demand, stage)
        return SubproblemResult(schedule, demand, cut, cut.least_cost(demand))

    def dive(self, stage: Stage, schedule: ScheduleT) -> Any:
        """Offer a good timetable, fast. Return the plan, if one was found."""
        people = self.rounded(stage, schedule)
        return None if people is None else self._offer(stage, schedule, people)

    def rounded(self, clock: Clock, schedule: ScheduleT) -> Ints | None:
        """A good timetable's people, by team, activity and shift."""
        solved = self._timetable.solve(self._demand.of(schedule), clock) is LpStatus.OPTIMAL
        values = dive(self._timetable.lp, clock) if solved else None
        return None if values is None else self._people(values)

    def outline(self, clock: Clock, schedule: ScheduleT) -> Ints | None:
        """Round the LP's timetable down, keeping the assignments that it makes in full. It suits a very large LP."""
        by_slot = self._timetable.sure_part(self._demand.of(schedule), clock)
        return None if by_slot is None else self._timetable.crew.spread(by_slot)

    def settle(self, stage: Stage, result: SubproblemResult[ScheduleT]) -> Generator[None, None, float]:
        """Offer timetables until the schedule has no more to give the stage. Return a bound on their cost."""
        least = result.least
        while least <= (limit := stage.wanted["cost"]) and (
            stage.objective == "cost" or self._demand.steps(result.schedule, stage.objective) <= stage.cutoff
        ):
            if stage.objective == "cost":  # the closer to the bound, the smaller the core
                limit = int(least + min((limit - least) // 4, 2 * (least - result.least)))
            self._timetable.solve(result.demand, stage)
            values = yield from point_within(self._timetable.lp, limit, stage)
            if values is None:
                least = limit + 1
            else:
                self._offer(stage, result.schedule, self._people(values))
            yield
        return least

    def _people(self, values: Ints) -> Ints:
        return self._timetable.crew.spread(values[self._timetable.works])

    def _offer(self, stage: Stage, schedule: ScheduleT, people: Ints) -> Any:
        plan = self._demand.plan(schedule, people)
        stage.offer(plan)
        return plan
