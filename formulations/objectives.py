"""Objectives are searched in whole *steps*, and shown as values."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, SupportsFloat


class Scale(Protocol):
    """A rising map from steps to values. No plan takes fewer than 0 steps, or more than `highest`."""

    @property
    def highest(self) -> int: ...

    def value(self, steps: int) -> int | float: ...

    def steps_within(self, value: Fraction) -> int:
        """The most steps whose value does not exceed this one."""


@dataclass(frozen=True)
class EvenScale:
    highest: int
    step: Fraction = Fraction(1)

    def value(self, steps: int) -> int | float:
        exact = steps * self.step
        return exact.numerator if exact.denominator == 1 else float(exact)

    def steps_within(self, value: Fraction) -> int:
        return math.floor(value / self.step)


def exact(number: SupportsFloat) -> Fraction:
    """A number as it is written: 0.1 is one tenth."""
    return Fraction(str(number))
