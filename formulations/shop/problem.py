"""The shop, as solver-free data."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from formulations.core.errors import Fault
from formulations.core.records import Name, Positive, Problem, Whole
from formulations.core.week import WEEK
from formulations.core.wording import Wording
from formulations.shop.amounts import COST_DECIMALS, without_nulls
from formulations.shop.calendar import MOST_SHIFTS, Calendar, Downtime
from formulations.shop.crew import Employee, WorkLimit
from formulations.shop.data.timeline import Shift, Timeline
from formulations.shop.jobs import Job, Operation, Setup
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.validation import shop_faults


class Precedence(NamedTuple):
    """One operation must end, and its wait pass, before another starts. Both are numbered as in `Shop.operations`."""

    before: int
    after: int


class Shop(Problem[ShopPlan]):
    """Jobs on machines, and the crew whose timetable is planned with them."""

    kind: Literal["shop"] = "shop"
    shifts: Annotated[Positive, Field(le=MOST_SHIFTS)] | None = Field(
        default=None, description="The number of shifts, which follow each other from time 0."
    )
    shift_length: Positive | None = Field(default=None, description="How long each of them lasts.")
    calendar: Calendar | None = Field(
        default=None, description="Named shifts that repeat, in place of those two fields."
    )
    jobs: tuple[Job, ...] = Field(description="The orders to plan.")
    employees: tuple[Employee, ...] = Field(default=(), description="The people who can be assigned.")
    work_limits: tuple[WorkLimit, ...] = Field(
        default=(), description="Limits on the shifts that anybody works in a row."
    )
    min_rest: Whole = Field(default=0, description="The least time between two shifts that one person works.")
    downtime: tuple[Downtime, ...] = Field(default=(), description="When machines cannot work.")
    assignments: tuple[Assignment, ...] = Field(default=(), description="Assignments that are pinned.")
    setups: tuple[Setup, ...] = Field(
        default=(), description="The times that machines take to change between families."
    )
    initial_families: Annotated[dict[Name, Name], BeforeValidator(without_nulls)] = Field(
        default={}, description="By machine, the family that it is set up for at first."
    )
    pooled: tuple[Name, ...] = Field(
        default=(), description="Activities whose people move between machines in a shift."
    )
    now: Whole = Field(
        default=0, description="Nothing is worked before this time but what the operations record as worked."
    )
    previous: ShopPlan | None = Field(
        default=None, description="An earlier plan, from which the objective moves counts."
    )

    @cached_property
    def operations(self) -> list[Operation]:
        """All of them, job by job."""
        return [operation for job in self.jobs for operation in job.operations]

    @cached_property
    def machines(self) -> list[str]:
        """Every machine that an operation names, in order of first mention."""
        return list(dict.fromkeys(machine for operation in self.operations for machine in operation.machines))

    @cached_property
    def activities(self) -> list[str]:
        """Every activity that an operation names."""
        modes = (mode for operation in self.operations for mode in operation.modes.values())
        return list(dict.fromkeys(activity for mode in modes for activity in mode.needs))

    @cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.jobs)

    @property
    def shift_count(self) -> int:
        """The number of shifts, with or without a calendar; 0 for a shop that is always open."""
        return self.calendar.shift_count if self.calendar else self.shifts or 0

    @cached_property
    def horizon(self) -> int:
        """The time by which all work ends; with no shifts, a time that a best schedule need not pass."""
        if self.calendar:
            return self.calendar.horizon
        if self.shifts and self.shift_length:
            return self.shifts * self.shift_length
        dates = [self.now, *(job.release for job in self.jobs), *(stop.end for stop in self.downtime)]
        for operation in self.operations:
            dates += [operation.start or 0, operation.release]
        if self.previous:
            dates += [start for starts in self.previous.starts.values() for start in starts]
        setup = max((row.duration for row in self.setups), default=0)
        return max(dates) + sum(_longest(operation) + operation.wait + setup for operation in self.operations)

    @cached_property
    def timeline(self) -> Timeline:
        """The shifts in order of time, and each machine's open time."""
        if self.calendar:
            shifts = self.calendar.unrolled()
        else:
            length = self.shift_length or 0
            shifts = [Shift(number * length, (number + 1) * length) for number in range(self.shift_count)]
        stops = (
            (stop.machine, start, start + stop.end - stop.start)
            for stop in self.downtime
            for start in stop.starts_before(self.horizon)
        )
        return Timeline(shifts, stops, self.calendar.period if self.calendar else None)

    @cached_property
    def precedences(self) -> list[Precedence]:
        """Those within each job, and those from the last operations of a job to the first of one that follows it."""
        offsets, count = {}, 0
        for job in self.jobs:
            offsets[job.name] = count
            count += len(job.operations)
        jobs = {job.name: job for job in self.jobs}
        arcs = []
        for job in self.jobs:
            offset = offsets[job.name]
            for step in range(len(job.operations)):
                arcs += [Precedence(offset + earlier, offset + step) for earlier in job.predecessors(step)]
            for name in dict.fromkeys(job.after):
                ends = [offsets[name] + step for step in jobs[name].last_steps]
                arcs += [Precedence(before, offset + step) for before in ends for step in job.first_steps]
        return arcs

    @cached_property
    def _setup_rows(self) -> dict[tuple[str | None, str | None, str | None], int]:
        return {(row.machine, row.from_, row.to): index for index, row in enumerate(self.setups)}

    def setup_time(self, machine: str, before: str | None, after: str) -> int:
        """How long a machine takes to change families. `before` is None if it is set up for none."""
        if not self.setups:
            return 0
        changes = (
            [(before, after)] if before == after else [(before, after), (before, None), (None, after), (None, None)]
        )
        last = max(self._setup_rows.get((where, *change), -1) for where in (machine, None) for change in changes)
        return self.setups[last].duration if last >= 0 else 0

    @cached_property
    def cost_step(self) -> Fraction:
        """The largest amount of which every cost is a multiple."""
        amounts = {amount for person in self.employees for skill in person.costs for amount in person.rates(skill)}
        return Fraction(math.gcd(*(int(a.scaleb(COST_DECIMALS)) for a in amounts)), 10**COST_DECIMALS) or Fraction(1)

    @cached_property
    def highest_cost(self) -> int:
        """In steps: everybody in every shift, at their dearest."""
        dearest = (
            max((max(person.rates(skill), default=0) for skill in person.costs), default=0) for person in self.employees
        )
        return int(Fraction(sum(dearest)) / self.cost_step) * self.shift_count

    def shift_name(self, number: int) -> str:
        """What a message calls a shift: by its date if there is a start date, and else by its number."""
        return Wording(self).shift(number, self.timeline.shifts if self.start_date else ())

    @property
    def period_name(self) -> str:
        """What a message calls the calendar's period."""
        is_week = self.start_date and self.calendar and self.calendar.period * (self.time_unit or 60) == WEEK
        return "week" if is_week else "period"

    def faults(self) -> Iterator[Fault]:
        return shop_faults(self)


def _longest(operation: Operation) -> int:
    if operation.alternatives or operation.left is not None:
        return max(mode.duration for mode in operation.modes.values())
    return operation.duration
