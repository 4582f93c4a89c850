"""The roster, as solver-free data."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from formulations.core.errors import Fault, pointer, unknown
from formulations.core.records import Name, Positive, Problem, Record, Whole, duplicate_names, objective_faults, sized
from formulations.core.week import DAY
from formulations.roster.plan import RosterPlan

OBJECTIVES = (
    "length_deviation",
    "working_weekends",
    "working_weekends_night",
    "weekend_gap",
    "weekend_spread",
    "long_nights",
)
SUMS = ("length_deviation", "long_nights", "working_weekends_night", "working_weekends")  # over blocks or weeks
OFF = "-"
IDEAL_BLOCK = 5
MOST_EASY_NIGHTS = 3
MOST_EMPLOYEES = 20_000
MOST_SHIFT_TYPES = 200
LONGEST_SPAN = 1000

USUAL_SHIFTS: tuple[dict[str, Any], ...] = tuple(
    {"name": name, "start": start, "length": 480} for name, start in (("D", 360), ("A", 840), ("N", 1320))
)


def _ordered(run: tuple[int, ...]) -> tuple[int, ...]:
    if run[1] < max(1, run[0]):
        raise ValueError(f"the longest run, {run[1]}, must be at least {max(1, run[0])}")
    return run


Run = Annotated[tuple[Whole, ...], sized(2, "the shortest and the longest run"), AfterValidator(_ordered)]


class Shift(Record):
    name: Name
    start: Annotated[Whole, Field(le=DAY - 1)]
    length: Annotated[Positive, Field(le=DAY)]
    run: Run
    demand: Annotated[tuple[Whole, ...], sized(7, "Monday to Sunday")]

    @property
    def end(self) -> int:
        return self.start + self.length

    @property
    def is_night(self) -> bool:
        return self.end > DAY

    def faults(self) -> Iterator[Fault]:
        if self.name == OFF:
            yield Fault("/name", f"{OFF!r} stands for a day off")


class WeeklyRest(Record):
    minutes: Whole
    reduced_minutes: Whole
    exceptions: Whole
    span: Annotated[Positive, Field(le=LONGEST_SPAN)]

    def faults(self) -> Iterator[Fault]:
        if self.reduced_minutes > self.minutes:
            yield Fault("/reduced_minutes", f"must be at most the full rest's {self.minutes}")


def _not_text(sequence: Any) -> Any:
    if isinstance(sequence, str):
        raise ValueError(f'expected a list of shifts, such as ["N", "D"], not {sequence!r}')
    return sequence


class Roster(Problem[RosterPlan]):
    kind: Literal["roster"] = "roster"
    employees: Annotated[Positive, Field(le=MOST_EMPLOYEES)]
    shifts: Annotated[tuple[Shift, ...], Field(max_length=MOST_SHIFT_TYPES)]
    work_run: Run
    off_run: Run
    forbidden: tuple[Annotated[tuple[str, ...], BeforeValidator(_not_text)], ...] = ()
    weekly_rest: WeeklyRest | None = None
    people: tuple[Name, ...] = ()  # who starts in each row

    weekly: ClassVar[bool] = True

    def faults(self) -> Iterator[Fault]:
        names = [shift.name for shift in self.shifts]
        yield from objective_faults(self.objective, OBJECTIVES, "/objective")
        yield from duplicate_names("shifts", names)
        for index, name in enumerate(self.people):
            if name in self.people[:index]:
                yield Fault(pointer("people", index), f"{name!r} is listed twice")
        if not self.shifts:
            yield Fault("/shifts", "a roster needs at least one shift")
        for index, sequence in enumerate(self.forbidden):
            if not sequence:
                yield Fault(pointer("forbidden", index), "a forbidden sequence cannot be empty")
            for position, name in enumerate(sequence):
                if name != OFF and name not in names:
                    yield Fault(pointer("forbidden", index, position), unknown("shift", name, [*names, OFF]))
