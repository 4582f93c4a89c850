"""Objectives are searched in whole *steps*, and shown as values."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, SupportsFloat

MOVES = "moves"  # the objective that counts the changes to an earlier plan


class Scale(Protocol):
    """A rising map from steps to values. No plan takes fewer than 0 steps, or more than `highest`."""

    @property
    def highest(self) -> int:
        """The most steps that a plan worth finding can take."""

    def value(self, steps: int) -> int | float:
        """The value that users see for this many steps."""

    def steps_within(self, value: Fraction) -> int:
        """The most steps whose value does not exceed this one."""


@dataclass(frozen=True)
class EvenScale:
    """A scale whose steps are all of one size."""

    highest: int
    step: Fraction = Fraction(1)

    def value(self, steps: int) -> int | float:
        """The value that users see for this many steps."""
        return plain(steps * self.step)

    def steps_within(self, value: Fraction) -> int:
        """The most steps whose value does not exceed this one."""
        return math.floor(value / self.step)


@dataclass(frozen=True)
class RootScale:
    """The value is `sqrt(steps / count)`."""

    highest: int
    count: int

    def value(self, steps: int) -> float:
        """The value that users see for this many steps."""
        return math.sqrt(steps / self.count)

    def steps_within(self, value: Fraction) -> int:
        """The most steps whose value does not exceed this one."""
        steps = min(self.highest, math.floor(value**2 * self.count)) if value >= 0 else -1
        # A value copied from a result is rounded, and must still admit its own plan.
        return steps + (0 <= steps < self.highest and self.value(steps + 1) <= float(value))


def plain(number: Fraction) -> int | float:
    """A fraction as JSON holds it: an `int` if it is whole, and else a `float`."""
    return number.numerator if number.denominator == 1 else float(number)


def exact(number: SupportsFloat) -> Fraction:
    """A number as it is written: 0.1 is one tenth."""
    return Fraction(str(number))
