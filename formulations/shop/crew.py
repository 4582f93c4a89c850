"""The people of a shop, and the limits on their work."""

from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field, StrictBool

from formulations.core.records import Name, Positive, Record, Whole
from formulations.shop.amounts import Rate, without_nulls


class Employee(Record):
    """A person, with their skills and what a shift of theirs costs."""

    name: Name = Field(description="A name that no other employee has.")
    costs: Annotated[dict[Name, Rate], BeforeValidator(without_nulls)] = Field(
        description="By skill, the cost of a shift: a number, a list that repeats, or an object by shift name."
    )
    unavailable: tuple[Whole, ...] = Field(default=(), description="The numbers of the shifts that they cannot work.")
    extra: StrictBool = Field(default=False, description="Outside help, which can be left out.")
    max_shifts: Whole | None = Field(
        default=None, description="The most shifts that they work in a period of the calendar."
    )

    def rates(self, activity: str) -> tuple[Decimal, ...]:
        """Every cost that is given for an activity."""
        rate = self.costs[activity]
        if isinstance(rate, dict):
            return tuple(rate.values())
        return rate if isinstance(rate, tuple) else (rate,)

    def works_in(self, activity: str, shift_name: str) -> bool:
        """Whether an activity of theirs has a cost in shifts of this name."""
        rate = self.costs[activity]
        return not isinstance(rate, dict) or shift_name in rate

    def cost(self, activity: str, shift: int, shift_name: str = "") -> Decimal:
        """What an activity costs in a shift in which they can do it."""
        rate = self.costs[activity]
        if isinstance(rate, dict):
            return rate[shift_name]
        return rate[shift % len(rate)] if isinstance(rate, tuple) else rate


class WorkLimit(Record):
    """A limit on everybody's shifts within any run of consecutive ones."""

    window: Positive = Field(description="The number of consecutive shifts.")
    max_shifts: Whole = Field(description="The most of them that one person works.")
