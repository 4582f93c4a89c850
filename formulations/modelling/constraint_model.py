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
    """Work that lasts `duration` plus the variable `extra`, if the literal `present` holds.

    With no `end` variable it ends `duration` after its start. With one, other constraints must leave time enough
    between the two. `size` is how much of a resource it takes while it works.
    """

    start: int
    duration: int
    end: int | None = None
    present: int = TRUE
    extra: int = ZERO
    size: int = 1

    @property
    def finish(self) -> tuple[int, int]:
        """Its end, as a variable and a constant to add."""
        return (self.start, self.duration) if self.end is None else (self.end, 0)


class Stretch(NamedTuple):
    """Open time, and the variable that counts its staff. Nothing is worked in it while that is 0."""

    start: int
    end: int
    staff: int


class PausableMode(NamedTuple):
    """One way to do pausable work: in these stretches, which are in order of time."""

    present: int
    duration: int
    stretches: tuple[Stretch, ...]


class Pausable(NamedTuple):
    """One of the modes is present, and has its duration plus `extra` of staffed time between `start` and `end`."""

    start: int
    end: int
    modes: Sequence[PausableMode]
    extra: int = ZERO


class Setups(NamedTuple):
    """On one machine, each task that is present has a length of at least `times[task just before, task]`.

    The last row of `times` is for the machine's first task. Other constraints must see to it that, while task j is
    present, the literal `earlier[i, j]` holds just when i is present and runs before it.
    """

    present: Sequence[int]
    lengths: Sequence[int]
    earlier: Ints
    times: Ints


class Cumulative(NamedTuple):
    """At each moment the sizes of the tasks at work add up to at most `unit` times the variable `capacity`.

    A task is at work where it overlaps its span. Other constraints must see to it that a task which is present
    ends after it starts, and is not too large by itself.
    """

    tasks: Sequence[Task]
    spans: Sequence[tuple[int, int]]
    capacity: int
    unit: int = 1


class Energy(NamedTuple):
    """The tasks' work, each its length times its size, fits the stretches, of which there must be some.

    In a unit of time a stretch does `unit` times its staff of work, up to `ceiling`, and a task at most its size.
    """

    tasks: Sequence[Task]
    stretches: Sequence[Stretch]
    unit: int = 1
    ceiling: int = 1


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
    pausables: list[Pausable] = field(default_factory=list)
    setups: list[Setups] = field(default_factory=list)
    cumulatives: list[Cumulative] = field(default_factory=list)
    energies: list[Energy] = field(default_factory=list)
    preemptive_disjunctives: list[PreemptiveDisjunctive] = field(default_factory=list)
    orders: dict[tuple[int, int], int] = field(default_factory=dict)  # (start, start) -> the first goes first
    budget: int = ZERO  # a variable that only limits rows, from above; the search leaves it at its upper bound

    def integer(self, low: int, high: int) -> int:
        """A new variable, as its term."""
        self.lower += [low, -high]
        return len(self.lower) - 2

    def boolean(self) -> int:
        """A new variable that is 0 or 1."""
        return self.integer(0, 1)

    def bounds(self, term: int) -> tuple[int, int]:
        """The least and the most that a term can be."""
        return self.lower[term], -self.lower[minus(term)]

    def any_of(self, *literals: int) -> None:
        """Add a clause, unless the bounds already satisfy it."""
        if not any(self.lower[term_of(literal)] >= value_of(literal) for literal in literals):
            self.clauses.append(list(literals))

    def precede(self, before: int, after: int, delay: int, guard: int = TRUE) -> None:
        """Add a precedence."""
        self.precedences.append(Precedence(before, after, delay, guard))

    def sum_at_most(self, weighted_terms: Iterable[tuple[int, int]], limit: int) -> None:
        """Add a linear row, from pairs of a weight and a term. Each variable may appear once."""
        pairs = list(weighted_terms)
        self.rows.append(LinearRow([weight for weight, _ in pairs], [term for _, term in pairs], limit))

    def sum_at_least(self, weighted_terms: Iterable[tuple[int, int]], limit: int) -> None:
        """Add a linear row that bounds the sum from below."""
        self.sum_at_most(((-weight, term) for weight, term in weighted_terms), -limit)

    def sum_equals(self, weighted_terms: Sequence[tuple[int, int]], total: int) -> None:
        """Add a linear equation."""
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
