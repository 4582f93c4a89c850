"""A constraint program as plain data, for the propagation kernel to load."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from numpy.typing import ArrayLike

from formulations.modelling.literals import TRUE, ZERO, minus, off, on, term_of, value_of
from relaxations.capacity import Limit, Rolling
from relaxations.lp import Ints


class Task(NamedTuple):
    start: int
    duration: int


class Window(NamedTuple):
    """Work that may be interrupted, between two variables. It lasts `duration` plus the variable `extra`."""

    start: int
    end: int
    duration: int
    extra: int = ZERO


class PreemptiveDisjunctive(NamedTuple):
    """Windows whose work is done one at a time, with limits on the work.

    `orders` may hold two squares of literals: one window ends before another, and one starts after another.
    """

    windows: Sequence[Window]
    orders: Sequence[Ints] = ()
    limits: Sequence[Limit] = ()
    rolling: Sequence[Rolling] = ()


Operator = PreemptiveDisjunctive


class Precedence(NamedTuple):
    """`after >= before + delay`, whenever `guard` holds."""

    before: int
    after: int
    delay: int
    guard: int


class LinearRow(NamedTuple):
    """`sum(weight * term) <= limit`."""

    weights: ArrayLike
    terms: ArrayLike
    limit: int


@dataclass
class ConstraintModel:
    """Whole-number variables under clauses, precedences, linear rows and scheduling constraints."""

    lower: list[int] = field(default_factory=lambda: [0, 0])  # by term
    clauses: list[list[int]] = field(default_factory=list)
    precedences: list[Precedence] = field(default_factory=list)
    rows: list[LinearRow] = field(default_factory=list)
    disjunctives: list[list[Task]] = field(default_factory=list)
    preemptive_disjunctives: list[PreemptiveDisjunctive] = field(default_factory=list)
    orders: dict[tuple[int, int], int] = field(default_factory=dict)  # (start, start) -> the first goes first
    budget: int = ZERO  # a variable that only limits rows, from above; the search leaves it at its upper bound

    @property
    def operators(self) -> list[PreemptiveDisjunctive]:
        return self.preemptive_disjunctives

    def integer(self, low: int, high: int) -> int:
        self.lower += [low, -high]
        return len(self.lower) - 2

    def boolean(self) -> int:
        return self.integer(0, 1)

    def bounds(self, term: int) -> tuple[int, int]:
        return self.lower[term], -self.lower[minus(term)]

    def any_of(self, *literals: int) -> None:
        if not any(self.lower[term_of(literal)] >= value_of(literal) for literal in literals):
            self.clauses.append(list(literals))

    def precede(self, before: int, after: int, delay: int, guard: int = TRUE) -> None:
        self.precedences.append(Precedence(before, after, delay, guard))

    def sum_at_most(self, weighted_terms: Iterable[tuple[int, int]], limit: int) -> None:
        """Each variable may appear once."""
        pairs = list(weighted_terms)
        self.rows.append(LinearRow([weight for weight, _ in pairs], [term for _, term in pairs], limit))

    def sum_at_least(self, weighted_terms: Iterable[tuple[int, int]], limit: int) -> None:
        self.sum_at_most(((-weight, term) for weight, term in weighted_terms), -limit)

    def sum_equals(self, weighted_terms: Sequence[tuple[int, int]], total: int) -> None:
        self.sum_at_most(weighted_terms, total)
        self.sum_at_least(weighted_terms, total)

    def no_overlap(self, tasks: Sequence[Task]) -> None:
        """The disjunctive constraint: one Boolean orders each pair that could meet, and edge finding sees them all."""
        windows = [(task, self.lower[task.start], task.duration - self.lower[minus(task.start)]) for task in tasks]
        for (first, opens, closes), (second, other_opens, other_closes) in combinations(windows, 2):
            if closes <= other_opens or other_closes <= opens:
                continue
            order = self.orders[first.start, second.start] = self.boolean()
            self.precede(first.start, second.start, first.duration, on(order))
            self.precede(second.start, first.start, second.duration, off(order))
        if len(tasks) > 2:
            self.disjunctives.append(list(tasks))
