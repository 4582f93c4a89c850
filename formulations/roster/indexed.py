"""A roster's rules by number, as the models read them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OFF, Roster, Shift

Grid = Sequence[Sequence[int]]  # by symbol and weekday


@dataclass(frozen=True)
class IndexedRoster:
    """A *symbol* is a shift's index, or `off`. Demand is a range, which only a search for a repair leaves open."""

    roster: Roster
    fewest: Grid
    most: Grid

    @classmethod
    def of(cls, roster: Roster, fewest: Grid | None = None, most: Grid | None = None) -> "IndexedRoster":
        demand, weeks = [shift.demand for shift in roster.shifts], roster.employees
        fewest, most = fewest or demand, [[min(cell, weeks) for cell in row] for row in most or demand]
        fewest_off = [max(0, weeks - sum(column)) for column in zip(*most, strict=True)]
        most_off = [max(0, weeks - sum(column)) for column in zip(*fewest, strict=True)]
        return cls(roster, [*fewest, fewest_off], [*most, most_off])

    @property
    def weeks(self) -> int:
        return self.roster.employees

    @property
    def shifts(self) -> Sequence[Shift]:
        return self.roster.shifts

    @property
    def has_exact_demand(self) -> bool:
        return all(
            list(s.demand) == list(low) and all(map(int.__ge__, low, high))
            for s, low, high in zip(self.shifts, self.fewest, self.most, strict=False)
        )

    @property
    def off(self) -> int:
        return len(self.roster.shifts)

    @cached_property
    def names(self) -> list[str]:
        return [*(shift.name for shift in self.shifts), OFF]

    @cached_property
    def nights(self) -> frozenset[int]:
        return frozenset(symbol for symbol, shift in enumerate(self.shifts) if shift.is_night)

    @cached_property
    def most_at_work(self) -> list[int]:
        return [self.weeks - off for off in self.fewest[self.off]]

    @cached_property
    def block_lengths(self) -> range:
        return _lengths(self.roster.work_run, self.most_at_work, 7 * self.weeks - 1)

    @cached_property
    def run_lengths(self) -> list[range]:
        """By symbol, without those that the demand leaves no room for."""
        longest = self.block_lengths.stop - 1
        runs = [_lengths(shift.run, most, longest) for shift, most in zip(self.shifts, self.most, strict=False)]
        return [*runs, _lengths(self.roster.off_run, self.most[self.off], 7 * self.weeks - 1)]

    def is_unlimited(self, symbol: int) -> bool:
        """The other rules keep its runs within their limit."""
        run = self.roster.off_run if symbol == self.off else self.shifts[symbol].run
        room = min(_room(self.most[symbol]), 7 * self.weeks - 1)
        return run[1] >= (room if symbol == self.off else min(room, self.block_lengths.stop - 1))

    @property
    def has_unlimited_blocks(self) -> bool:
        return self.roster.work_run[1] >= min(_room(self.most_at_work), 7 * self.weeks - 1)

    @cached_property
    def forbidden(self) -> list[tuple[int, ...]]:
        return [tuple(map(self.names.index, sequence)) for sequence in self.roster.forbidden]

    def plan(self, symbols: Sequence[int], first_weekday: int = 0) -> RosterPlan:
        monday = -first_weekday % 7
        return RosterPlan.of([self.names[symbol] for symbol in (*symbols[monday:], *symbols[:monday])])


def _room(most: Sequence[int]) -> int:
    """The longest run that a demand can hold: one of 7k + 7 days passes each weekday k + 1 times."""
    return min(sum(most), 7 * min(most) + 6)


def _lengths(run: Sequence[int], most: Sequence[int], longest: int) -> range:
    return range(max(1, run[0]), min(run[1], _room(most), longest) + 1)
