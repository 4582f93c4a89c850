"""An integer program with one more rule that is enforced lazily, and what a solver of it reports."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

from formulations.modelling.integer_program import Row
from relaxations.lp import Clock

Values = Callable[[int], float]  # by column

_SAFETY = 1e-3  # of a whole step


class Cut(NamedTuple):
    """A sum of columns, by their coefficients, is at least `low`."""

    terms: Mapping[int, float]
    low: float


class LazyRule(Protocol):
    """A rule with too many rows to write down, which are made as solutions break them."""

    @property
    def columns(self) -> Sequence[int]:
        """The columns whose values the rule reads."""

    def holds(self, values: Values) -> bool:
        """Whether these values keep the rule."""

    def known_cuts(self) -> list[Cut]:
        """The cuts that earlier searches have found."""

    def cuts(self, values: Values) -> list[Cut]:
        """Cuts that are valid everywhere and broken by these values, which may be fractions."""

    def alternatives(self, values: Values) -> list[Row]:
        """For values that break the rule: rows that they break, of which every solution keeps one."""


class Listener(Clock, Protocol):
    """Takes a solver's solutions and bounds, and tells it when to stop."""

    def found(self, values: list[int]) -> None:
        """Take a solution that keeps the rule."""

    def bounded(self, bound: float) -> None:
        """Take a bound that no solution's objective is below. It is infinite if there is no solution."""


def whole_bound(bound: float) -> int:
    """A solver's bound on a whole number, rounded on the safe side."""
    return math.ceil(bound - _SAFETY)
