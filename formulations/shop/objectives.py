"""The objective table: for each, how to measure it, bound it, turn a cap into windows, and add it to a model.

A new objective is one class here. Jobs are numbered as in `Shop.jobs`, and operations as in `Shop.operations`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

from formulations.core.objectives import EvenScale
from formulations.shop.plan import ShopPlan

if TYPE_CHECKING:
    from formulations.shop.problem import Shop

Expression = TypeVar("Expression")


class Terms(Protocol[Expression]):
    """What a model offers an objective. A term may exceed its true value, but must be able to reach it."""

    def latest_end(self) -> Expression:
        """When the last job ends."""

    def time_past(self, job: int, time: int) -> Expression:
        """How long after this time a job ends, or 0."""

    def ends_after(self, job: int, time: int) -> Expression:
        """1 if a job ends after this time, and else 0."""

    def crew_cost(self) -> Expression:
        """What the timetable costs, in steps."""

    def moves(self) -> Expression:
        """The operations and assignments that differ from the previous plan."""

    def weighted_sum(self, terms: Sequence[tuple[int, Expression]]) -> Expression:
        """The sum of some terms, each times its weight."""


class DueDate(NamedTuple):
    job: int
    time: int
    weight: int


def due_dates(shop: Shop) -> list[DueDate]:
    """Of the jobs that have one."""
    return [DueDate(index, job.due, job.weight) for index, job in enumerate(shop.jobs) if job.due is not None]


class Objective(ABC):
    """One row of the table. Values are in steps, and `ends` and `earliest_ends` are by job."""

    name: str
    requires = ""  # what a shop needs to have this objective, in words

    def applies_to(self, shop: Shop) -> bool:  # noqa: ARG002
        return True

    @abstractmethod
    def scale(self, shop: Shop) -> EvenScale:
        """Its step, and the most steps that it can take."""

    @abstractmethod
    def measure(self, shop: Shop, plan: ShopPlan, ends: Sequence[int]) -> int:
        """Its value for a valid plan."""

    @abstractmethod
    def add_to(self, shop: Shop, model: Terms[Expression]) -> Expression:
        """Its value in a model."""

    def bound(self, shop: Shop, earliest_ends: Sequence[int]) -> int:  # noqa: ARG002
        """What no plan can beat, if no job ends sooner than this."""
        return 0

    def deadlines(self, shop: Shop, earliest_ends: Sequence[int], cap: int) -> Iterator[tuple[int, int]]:  # noqa: ARG002
        """Pairs of a job and a time by which it ends in every plan within the cap."""
        return iter(())


class RegularObjective(Objective):
    """One that depends on the jobs' ends alone, and never falls when a job ends later."""

    def measure(self, shop: Shop, plan: ShopPlan, ends: Sequence[int]) -> int:  # noqa: ARG002
        return self.bound(shop, ends)


class Makespan(RegularObjective):
    """When the last job ends."""

    name = "makespan"

    def scale(self, shop: Shop) -> EvenScale:
        return EvenScale(shop.horizon)

    def add_to(self, _: Shop, model: Terms[Expression]) -> Expression:
        return model.latest_end()

    def bound(self, _: Shop, earliest_ends: Sequence[int]) -> int:
        return max(earliest_ends)

    def deadlines(self, shop: Shop, _: Sequence[int], cap: int) -> Iterator[tuple[int, int]]:
        return ((job, cap) for job in range(len(shop.jobs)))


class Cost(Objective):
    """What the assignments cost."""

    name = "cost"

    def scale(self, shop: Shop) -> EvenScale:
        return EvenScale(shop.highest_cost, shop.cost_step)

    def measure(self, shop: Shop, plan: ShopPlan, _: Sequence[int]) -> int:
        staff, shifts = {person.name: person for person in shop.employees}, shop.timeline.shifts
        cost = sum(
            staff[row.employee].cost(row.activity, row.shift, shifts[row.shift].name) for row in plan.assignments
        )
        return int(Fraction(cost) / shop.cost_step)

    def add_to(self, _: Shop, model: Terms[Expression]) -> Expression:
        return model.crew_cost()


class DueDateObjective(RegularObjective):
    """One that counts what ends after its due date."""

    requires = "a job with a due date"

    def applies_to(self, shop: Shop) -> bool:
        return shop.has_due_dates


class Tardiness(DueDateObjective):
    """The sum over the jobs of weight times time past due."""

    name = "tardiness"

    def scale(self, shop: Shop) -> EvenScale:
        return EvenScale(self.bound(shop, [shop.horizon] * len(shop.jobs)))

    def add_to(self, shop: Shop, model: Terms[Expression]) -> Expression:
        return model.weighted_sum([(weight, model.time_past(job, due)) for job, due, weight in due_dates(shop)])

    def bound(self, shop: Shop, earliest_ends: Sequence[int]) -> int:
        return sum(weight * max(0, earliest_ends[job] - due) for job, due, weight in due_dates(shop))

    def deadlines(self, shop: Shop, earliest_ends: Sequence[int], cap: int) -> Iterator[tuple[int, int]]:
        spare = cap - self.bound(shop, earliest_ends)
        return ((job, max(due, earliest_ends[job]) + spare // weight) for job, due, weight in due_dates(shop))


class LateJobs(DueDateObjective):
    """The number of jobs that end after their due date."""

    name = "late_jobs"

    def scale(self, shop: Shop) -> EvenScale:
        return EvenScale(len(due_dates(shop)))

    def add_to(self, shop: Shop, model: Terms[Expression]) -> Expression:
        return model.weighted_sum([(1, model.ends_after(job, due)) for job, due, _ in due_dates(shop)])

    def bound(self, shop: Shop, earliest_ends: Sequence[int]) -> int:
        return sum(earliest_ends[job] > due for job, due, _ in due_dates(shop))

    def deadlines(self, shop: Shop, earliest_ends: Sequence[int], cap: int) -> Iterator[tuple[int, int]]:
        if cap <= self.bound(shop, earliest_ends):
            yield from ((job, due) for job, due, _ in due_dates(shop) if earliest_ends[job] <= due)


class Moves(Objective):
    """The operations whose machine or start differs from the previous plan, and its assignments that are dropped."""

    name = "moves"
    requires = "an earlier plan to start from"

    def applies_to(self, shop: Shop) -> bool:
        return shop.previous is not None

    def scale(self, shop: Shop) -> EvenScale:
        return EvenScale(len(shop.operations) + len(shop.previous.assignments if shop.previous else ()))

    def measure(self, shop: Shop, plan: ShopPlan, _: Sequence[int]) -> int:
        previous = shop.previous or plan
        pairs = zip(places(shop, previous), places(shop, plan), strict=True)
        moved = sum(before is not None and before != after for before, after in pairs)
        return moved + len(set(previous.assignments) - set(plan.assignments))

    def add_to(self, _: Shop, model: Terms[Expression]) -> Expression:
        return model.moves()


def places(shop: Shop, plan: ShopPlan) -> Iterator[tuple[str, int] | None]:
    """By operation, its machine and start in a plan. None for one that the plan lacks or that is done."""
    for job in shop.jobs:
        starts, machines = plan.starts.get(job.name, ()), (plan.machines or {}).get(job.name, ())
        for step, operation in enumerate(job.operations):
            machine = machines[step] if step < len(machines) else operation.machine
            yield (machine, starts[step]) if step < len(starts) and not operation.done else None


OBJECTIVES: dict[str, Objective] = {each.name: each for each in (Makespan(), Cost(), Tardiness(), LateJobs(), Moves())}


def objectives_of(shop: Shop) -> dict[str, Objective]:
    """The objectives that a shop has."""
    return {name: objective for name, objective in OBJECTIVES.items() if objective.applies_to(shop)}


def least_steady_slack(shop: Shop, objective: str) -> int:
    """What a steady plan may give up in any case. The best tardiness is often near 0, where a share is too little."""
    if objective != "tardiness":
        return 0
    return sum(operation.duration for operation in shop.operations) // len(shop.operations)


def default_order(shop: Shop) -> tuple[str, ...]:
    """What is minimised when neither the problem nor the caller says."""
    if shop.has_due_dates:
        return "tardiness", "cost" if shop.employees else "makespan"
    return "makespan", "cost"
