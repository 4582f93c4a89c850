"""The shop, as solver-free data."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Real
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer, PlainValidator, StrictBool, WithJsonSchema, field_validator

from formulations.core.errors import Fault, pointer, unknown
from formulations.core.records import (
    LARGEST_NUMBER,
    LARGEST_TOTAL,
    Name,
    Positive,
    Problem,
    Record,
    Whole,
    describe,
    duplicate_names,
    objective_faults,
    reversed_interval,
)
from formulations.shop.plan import Assignment, ShopPlan

OBJECTIVES = ("makespan", "cost")
COST_DECIMALS = 4
MOST_SHIFTS = 10_000
MOST_PEOPLE = 100_000


def _amount(value: Any) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, int | Decimal | Real):
        raise ValueError(f"expected a cost, not {describe(value)}")
    amount = Decimal(int(value)) if isinstance(value, int | Integral) else Decimal(str(value))
    if not amount.is_finite() or not 0 <= amount <= LARGEST_NUMBER:
        raise ValueError(f"a cost must be between 0 and {LARGEST_NUMBER}, not {describe(value)}")
    if amount != round(amount, COST_DECIMALS):
        raise ValueError(f"a cost has at most {COST_DECIMALS} decimals, not {describe(value)}")
    return amount


def _rate(value: Any) -> Decimal | tuple[Decimal, ...]:
    if not isinstance(value, list | tuple):
        return _amount(value)
    if not value:
        raise ValueError("a list of costs cannot be empty")
    amounts = []
    for shift, item in enumerate(value):
        try:
            amounts.append(_amount(item))
        except ValueError as error:
            raise ValueError(f"in shift {shift}, {error}") from None
    return tuple(amounts)


def _plain(rate: Any) -> Any:
    if isinstance(rate, tuple):
        return [_plain(amount) for amount in rate]
    return int(rate) if rate == int(rate) else float(rate)


_COST = {"type": "number", "minimum": 0, "maximum": LARGEST_NUMBER}
_RATE = {"anyOf": [_COST, {"type": "array", "items": _COST, "minItems": 1}, {"type": "null"}]}

Rate = Annotated[Decimal | tuple[Decimal, ...], PlainValidator(_rate), PlainSerializer(_plain), WithJsonSchema(_RATE)]


class Operation(Record):
    machine: Name
    duration: Whole
    needs: dict[Name, Annotated[Whole, Field(le=MOST_PEOPLE)]] = {}
    start: Whole | None = None
    release: Whole = 0

    @field_validator("needs", mode="before")
    @classmethod
    def _drop_null_needs(cls, needs: Any) -> Any:
        return _without_nulls(needs)


class Job(Record):
    name: Name
    operations: tuple[Operation, ...]
    release: Whole = 0
    deadline: Whole | None = None

    def faults(self) -> Iterator[Fault]:
        if not self.operations:
            yield Fault("/operations", "a job needs at least one operation")


class Employee(Record):
    name: Name
    costs: dict[Name, Rate]
    unavailable: tuple[Whole, ...] = ()
    extra: StrictBool = False

    @field_validator("costs", mode="before")
    @classmethod
    def _drop_null_costs(cls, costs: Any) -> Any:
        return _without_nulls(costs)

    def rates(self, activity: str) -> tuple[Decimal, ...]:
        """The costs of an activity, to be repeated over the shifts."""
        rate = self.costs[activity]
        return rate if isinstance(rate, tuple) else (rate,)

    def cost(self, activity: str, shift: int) -> Decimal:
        rates = self.rates(activity)
        return rates[shift % len(rates)]


def _without_nulls(fields: Any) -> Any:
    return {name: value for name, value in fields.items() if value is not None} if isinstance(fields, dict) else fields


class WorkLimit(Record):
    window: Positive
    max_shifts: Whole


class Downtime(Record):
    machine: Name
    start: Whole
    end: Whole

    def faults(self) -> Iterator[Fault]:
        return reversed_interval(self.start, self.end)


class Shop(Problem[ShopPlan]):
    kind: Literal["shop"] = "shop"
    shifts: Annotated[Positive, Field(le=MOST_SHIFTS)] | None = None
    shift_length: Positive | None = None
    jobs: tuple[Job, ...]
    employees: tuple[Employee, ...] = ()
    work_limits: tuple[WorkLimit, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    assignments: tuple[Assignment, ...] = ()  # pinned

    @property
    def operations(self) -> list[Operation]:
        return [operation for job in self.jobs for operation in job.operations]

    @property
    def machines(self) -> list[str]:
        return list(dict.fromkeys(operation.machine for operation in self.operations))

    @cached_property
    def horizon(self) -> int:
        """The end of the last shift; with no shifts, a time that no shortest schedule passes."""
        if self.shifts and self.shift_length:
            return self.shifts * self.shift_length
        waits = [job.release for job in self.jobs] + [stop.end for stop in self.downtime]
        waits += [max(operation.start or 0, operation.release) for operation in self.operations]
        return max(waits) + sum(operation.duration for operation in self.operations)

    @cached_property
    def cost_step(self) -> Fraction:
        """The largest amount of which every cost is a multiple."""
        amounts = {amount for person in self.employees for skill in person.costs for amount in person.rates(skill)}
        return Fraction(math.gcd(*(int(a.scaleb(COST_DECIMALS)) for a in amounts)), 10**COST_DECIMALS) or Fraction(1)

    @cached_property
    def highest_cost(self) -> int:
        """In steps: everybody in every shift, at their dearest."""
        dearest = (max((max(person.rates(skill)) for skill in person.costs), default=0) for person in self.employees)
        return int(Fraction(sum(dearest)) / self.cost_step) * (self.shifts or 0)

    def faults(self) -> Iterator[Fault]:
        yield from objective_faults(self.objective, OBJECTIVES, "/objective")
        yield from duplicate_names("jobs", (job.name for job in self.jobs))
        yield from duplicate_names("employees", (person.name for person in self.employees))
        if not self.jobs:
            yield Fault("/jobs", "a shop needs at least one job")
            return
        machines = self.machines
        for index, stop in enumerate(self.downtime):
            if stop.machine not in machines:
                yield Fault(pointer("downtime", index, "machine"), unknown("machine", stop.machine, machines))
        yield from self._shift_faults()
        yield from self._assignment_faults()

    def _assignment_faults(self) -> Iterator[Fault]:
        staff, taken = {person.name: person for person in self.employees}, set()
        for index, row in enumerate(self.assignments):
            place, person = pointer("assignments", index), staff.get(row.employee)
            if person is None:
                yield Fault(f"{place}/employee", unknown("employee", row.employee, staff))
            elif row.activity not in person.costs:
                yield Fault(f"{place}/activity", f"{person.name} lacks the skill {row.activity!r}")
            elif not 0 <= row.shift < (self.shifts or 0) or row.shift in person.unavailable:
                yield Fault(f"{place}/shift", f"{person.name} is not available in shift {row.shift}")
            elif (row.employee, row.shift) in taken:
                yield Fault(place, f"{person.name} already has an activity in shift {row.shift}")
            taken.add((row.employee, row.shift))

    def _shift_faults(self) -> Iterator[Fault]:
        has_crew = bool(self.employees) or any(operation.needs for operation in self.operations)
        if has_crew and self.shifts is None:
            yield Fault("/shifts", "required when there are employees or needs")
        if (has_crew or self.shifts) and self.shift_length is None:
            yield Fault("/shift_length", "required when there are shifts, employees or needs")
        if self.horizon > LARGEST_TOTAL:
            yield Fault("", f"the horizon, {self.horizon}, is above {LARGEST_TOTAL}; use a longer unit of time")
        if self.highest_cost > LARGEST_TOTAL:
            step = float(self.cost_step)
            yield Fault("/employees", f"the costs can add up to over {LARGEST_TOTAL} steps of {step:g}; round them")
