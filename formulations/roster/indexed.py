"""A roster's rules by number, as the models read them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from formulations.core.week import DAY
from formulations.roster.matcher import ANY
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster, Shift

Grid = Sequence[Sequence[int]]  # by symbol and weekday


@dataclass(frozen=True)
class IndexedRoster:
    """A roster whose shifts are numbered. A *symbol* is a shift's index, or `off`.

    The *period* is `step` weeks. On each of its days, between `fewest` and `most` of the employees have each symbol.
    """

    roster: Roster
    fewest: Grid
    most: Grid

    @classmethod
    def of(cls, roster: Roster, fewest: Grid | None = None, most: Grid | None = None) -> "IndexedRoster":
        """Index a roster. A search for a repair passes a wider demand than the roster's own."""
        people = roster.employees
        fewest = fewest or [shift.demand for shift in roster.shifts]
        most = [[min(cell, people) for cell in row] for row in most or [shift.most for shift in roster.shifts]]
        fewest_off = [max(0, people - sum(column)) for column in zip(*most, strict=True)]
        most_off = [max(0, people - sum(column)) for column in zip(*fewest, strict=True)]
        return cls(roster, [*fewest, fewest_off], [*most, most_off])

    @property
    def weeks(self) -> int:
        """The rows of the cycle."""
        return self.roster.weeks

    @property
    def period(self) -> int:
        """The days by which each employee is ahead of the one before."""
        return 7 * self.roster.step

    @property
    def shifts(self) -> Sequence[Shift]:
        return self.roster.shifts

    @property
    def off(self) -> int:
        """The symbol of a day off."""
        return len(self.roster.shifts)

    @cached_property
    def names(self) -> list[str]:
        """The name of each symbol."""
        return [*(shift.name for shift in self.shifts), OFF]

    @cached_property
    def nights(self) -> frozenset[int]:
        """The symbols of the night shifts."""
        return frozenset(symbol for symbol, shift in enumerate(self.shifts) if shift.is_night)

    @cached_property
    def overnight(self) -> frozenset[int]:
        """The symbols of the shifts that end after midnight, and so on a Friday spoil a weekend."""
        return frozenset(symbol for symbol, shift in enumerate(self.shifts) if shift.ends_after_midnight)

    @cached_property
    def fewest_at_work(self) -> list[int]:
        """By weekday. It exceeds the employees where the demand does."""
        return [sum(column) for column in zip(*self.fewest[: self.off], strict=True)]

    @cached_property
    def most_at_work(self) -> list[int]:
        """By weekday."""
        return [self.roster.employees - off for off in self.fewest[self.off]]

    @cached_property
    def days_worked(self) -> tuple[int, int]:
        """The fewest and the most working days of the cycle that the demand allows."""
        return self.roster.step * sum(self.fewest_at_work), self.roster.step * sum(self.most_at_work)

    @cached_property
    def block_lengths(self) -> range:
        """The lengths of work blocks, without those that the demand leaves no room for."""
        return self._lengths(self.roster.work_run, self.most_at_work, 7 * self.weeks - 1)

    @cached_property
    def run_lengths(self) -> list[range]:
        """The lengths of each symbol's runs, without those that the demand leaves no room for."""
        longest = self.block_lengths.stop - 1
        runs = [self._lengths(shift.run, most, longest) for shift, most in zip(self.shifts, self.most, strict=False)]
        return [*runs, self._lengths(self.roster.off_run, self.most[self.off], 7 * self.weeks - 1)]

    def is_unlimited(self, symbol: int) -> bool:
        """Whether the other rules already keep this symbol's runs within their longest."""
        run = self.roster.off_run if symbol == self.off else self.shifts[symbol].run
        room = min(self._room(self.most[symbol]), 7 * self.weeks - 1)
        return run[1] >= (room if symbol == self.off else min(room, self.block_lengths.stop - 1))

    @property
    def has_unlimited_blocks(self) -> bool:
        """Whether the demand already keeps the work blocks within their longest."""
        return self.roster.work_run[1] >= min(self._room(self.most_at_work), 7 * self.weeks - 1)

    @cached_property
    def stated_sequences(self) -> list[tuple[int, ...]]:
        """The roster's `forbidden`, in order, with `ANY` for a wildcard."""
        symbols = {name: symbol for symbol, name in enumerate(self.names)}
        return [_trimmed([symbols.get(name, ANY) for name in sequence]) for sequence in self.roster.forbidden]

    @cached_property
    def short_rests(self) -> list[tuple[int, ...]]:
        """The sequences of a shift, any days off and a shift in which the two overlap or break `min_rest`."""
        sequences = []
        for (first, earlier), (second, later) in product(enumerate(self.shifts), repeat=2):
            lacking = self.roster.min_rest - (DAY + later.start - earlier.end)
            sequences += [(first, *[self.off] * days_off, second) for days_off in range(-(-lacking // DAY))]
        return sequences

    @cached_property
    def forbidden(self) -> list[tuple[int, ...]]:
        """Every sequence that must not occur."""
        return list(dict.fromkeys([*self.stated_sequences, *self.short_rests]))

    def plan(self, symbols: Sequence[int], first_day: int = 0) -> RosterPlan:
        """The plan of a cycle of symbols that starts on this day. Any of its Mondays may come first."""
        monday = -first_day % 7
        return RosterPlan.of([self.names[symbol] for symbol in (*symbols[monday:], *symbols[:monday])])

    def _room(self, most: Sequence[int]) -> int:
        """The longest run that a demand can hold: one of 7k + 7 days passes each weekday k + 1 times."""
        return min(self.roster.step * sum(most), self.period * min(most) + 6)

    def _lengths(self, run: Sequence[int], most: Sequence[int], longest: int) -> range:
        return range(max(1, run[0]), min(run[1], self._room(most), longest) + 1)


def _trimmed(sequence: list[int]) -> tuple[int, ...]:
    """Drop the wildcards at both ends, which always match on a cycle. One stays if there is nothing else."""
    named = [position for position, symbol in enumerate(sequence) if symbol != ANY]
    return tuple(sequence[named[0] : named[-1] + 1]) if named else (ANY,)
