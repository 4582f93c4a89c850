"""When a shop is open: its repeating shifts, and the downtime within them."""

from collections.abc import Iterator
from itertools import pairwise

from pydantic import Field

from formulations.core.errors import Fault, pointer
from formulations.core.records import Name, Positive, Record, Whole, reversed_interval
from formulations.core.wording import TimedCause
from formulations.shop.data.timeline import Shift

MOST_SHIFTS = 10_000


class CalendarShift(Record):
    """A named shift, which starts at the same times in every period."""

    name: Name = Field(description="What costs call it, such as Early.")
    starts: tuple[Whole, ...] = Field(description="When it starts, from the beginning of a period.")
    length: Positive = Field(description="How long it lasts.")


class Calendar(Record):
    """A pattern of shifts that repeats. Nothing is worked outside them."""

    horizon: Positive = Field(description="The time by which all work ends.")
    period: Positive = Field(description="The length of the pattern, such as a week.")
    shifts: tuple[CalendarShift, ...] = Field(description="The shifts of one period.")

    @property
    def shift_count(self) -> int:
        """How many shifts start before the horizon."""
        return sum(len(range(start, self.horizon, self.period)) for shift in self.shifts for start in shift.starts)

    def unrolled(self) -> list[Shift]:
        """Every shift up to the horizon, in order of time."""
        return sorted(
            Shift(start, min(start + shift.length, self.horizon), shift.name)
            for shift in self.shifts
            for first in shift.starts
            for start in range(first, self.horizon, self.period)
        )

    def faults(self) -> Iterator[Fault]:
        outside = [
            Fault(pointer("shifts", index, "starts", position), f"must be below the period, {self.period}, not {start}")
            for index, shift in enumerate(self.shifts)
            for position, start in enumerate(shift.starts)
            if start >= self.period
        ]
        yield from outside
        if self.shift_count > MOST_SHIFTS:
            yield Fault("/horizon", f"this makes {self.shift_count} shifts, and there may be at most {MOST_SHIFTS}")
        elif not self.shift_count:
            yield Fault("/shifts", "no shift starts before the horizon")
        elif not outside:
            yield from self._overlaps()

    def _overlaps(self) -> Iterator[Fault]:
        """Two periods show every overlap, those across the end of a period included."""
        starts = sorted(
            (start, index, position)
            for index, shift in enumerate(self.shifts)
            for position, first in enumerate(shift.starts)
            for start in (first, first + self.period)
            if start < self.horizon
        )
        reported = set()
        for (start, index, _), (next_start, next_index, position) in pairwise(starts):
            shift, following = self.shifts[index], self.shifts[next_index]
            if next_start < start + shift.length and (next_index, position) not in reported:
                reported.add((next_index, position))
                running = (f", during {shift.name}, which runs from ", start, " to ", start + shift.length)
                cause = TimedCause.of(f"shifts may not overlap: {following.name} starts at ", next_start, *running)
                yield Fault(pointer("shifts", next_index, "starts", position), cause)


class Downtime(Record):
    """A time in which a machine, or the whole shop, cannot work."""

    machine: Name | None = Field(default=None, description="The machine; by default all of them.")
    start: Whole = Field(description="When it begins.")
    end: Whole = Field(description="When it is over.")
    every: Positive | None = Field(default=None, description="It comes again at this interval.")

    def starts_before(self, horizon: int) -> range:
        """When it begins, each time."""
        return range(self.start, horizon, self.every) if self.every else range(self.start, self.start + 1)

    def faults(self) -> Iterator[Fault]:
        return reversed_interval(self.start, self.end)
