"""The roster, as solver-free data."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from formulations.core.errors import Fault, pointer, unknown
from formulations.core.records import Name, Positive, Problem, Record, Whole, duplicate_names, objective_faults, sized
from formulations.core.week import DAY, WEEK, WEEKDAYS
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
WILDCARD = "*"
NIGHT_STARTS_BEFORE = 180  # minutes after midnight
IDEAL_BLOCK = 5
MOST_EASY_NIGHTS = 3
MOST_ROWS = 20_000
MOST_SHIFT_TYPES = 200
LONGEST_SPAN = 1000
LONGEST_MIN_REST = 4 * WEEK

USUAL_SHIFTS: tuple[dict[str, Any], ...] = tuple(
    {"name": name, "start": start, "length": 480} for name, start in (("D", 360), ("A", 840), ("N", 1320))
)


def _ordered(run: tuple[int, ...]) -> tuple[int, ...]:
    if run[1] < max(1, run[0]):
        raise ValueError(f"the longest run, {run[1]}, must be at least {max(1, run[0])}")
    return run


def _rising(bounds: tuple[int, ...]) -> tuple[int, ...]:
    if bounds[1] < bounds[0]:
        raise ValueError(f"the most, {bounds[1]}, must be at least the least, {bounds[0]}")
    return bounds


def _within_a_week(bounds: tuple[int, ...]) -> tuple[int, ...]:
    if bounds[1] > 7:
        raise ValueError(f"a week has 7 days, not {bounds[1]}")
    return bounds


RunLengths = Annotated[tuple[Whole, ...], sized(2, "the shortest and the longest run"), AfterValidator(_ordered)]
Bounds = Annotated[tuple[Whole, ...], sized(2, "the least and the most"), AfterValidator(_rising)]
ByWeekday = Annotated[tuple[Whole, ...], sized(7, "Monday to Sunday")]


class Shift(Record):
    """A kind of shift: its hours, how many days in a row it is worked, and how many people it needs."""

    name: Name = Field(description="The shift's name, as plans and forbidden sequences give it.")
    start: Annotated[Whole, Field(le=DAY - 1)] = Field(description="When it starts, in minutes after midnight.")
    length: Annotated[Positive, Field(le=DAY)] = Field(description="How long it lasts, in minutes.")
    run: RunLengths = Field(description="The fewest and the most days in a row on this shift.")
    demand: ByWeekday = Field(description="The people on it, Monday to Sunday: exact, or with max_demand the fewest.")
    max_demand: ByWeekday | None = Field(default=None, description="The most people on it, Monday to Sunday.")

    @property
    def end(self) -> int:
        """When it ends, in minutes after the midnight before its start."""
        return self.start + self.length

    @property
    def most(self) -> tuple[int, ...]:
        """The most people on it, Monday to Sunday."""
        return self.max_demand or self.demand

    @property
    def ends_after_midnight(self) -> bool:
        """Whether it runs into the next day. Such a shift on a Friday spoils a weekend."""
        return self.end > DAY

    @property
    def is_night(self) -> bool:
        """Whether it ends after midnight or starts before 03:00."""
        return self.ends_after_midnight or self.start < NIGHT_STARTS_BEFORE

    def faults(self) -> Iterator[Fault]:
        if self.name == OFF:
            yield Fault("/name", f"{OFF!r} stands for a day off")
        for weekday, (fewest, most) in enumerate(zip(self.demand, self.most, strict=True)):
            if most < fewest:
                cause = f"must be at least {WEEKDAYS[weekday]}'s demand of {fewest}, not {most}"
                yield Fault(pointer("max_demand", weekday), cause)


class WeeklyRest(Record):
    """The long rest that each week must have. A rest belongs to the week that holds its midpoint."""

    minutes: Whole = Field(description="The length of a full rest, which must also cover a whole calendar day.")
    reduced_minutes: Whole = Field(description="The shortest that a week's rest may be.")
    exceptions: Whole = Field(description="How many weeks of a span may lack a full rest.")
    span: Annotated[Positive, Field(le=LONGEST_SPAN)] = Field(
        description="The weeks in a row over which rests must average a full one."
    )

    def faults(self) -> Iterator[Fault]:
        if self.reduced_minutes > self.minutes:
            yield Fault("/reduced_minutes", f"must be at most the full rest's {self.minutes}")


def _not_text(sequence: Any) -> Any:
    if isinstance(sequence, str):
        raise ValueError(f'expected a list of shifts, such as ["N", "D"], not {sequence!r}')
    return sequence


class Roster(Problem[RosterPlan]):
    """A rotating shift roster: a cycle of weeks that everybody works through, each starting in a different row."""

    kind: Literal["roster"] = Field(default="roster", description="The kind of problem.")
    employees: Annotated[Positive, Field(le=MOST_ROWS)] = Field(
        description="How many people, or equal crews, work the cycle."
    )
    step: Positive = Field(
        default=1, description="The rows from one employee to the next. The cycle has employees x step rows."
    )
    shifts: tuple[Shift, ...] = Field(max_length=MOST_SHIFT_TYPES, description="The kinds of shift, with their demand.")
    work_run: RunLengths = Field(description="The fewest and the most days in a row at work.")
    off_run: RunLengths = Field(description="The fewest and the most days off in a row.")
    forbidden: tuple[Annotated[tuple[str, ...], BeforeValidator(_not_text)], ...] = Field(
        default=(), description="Sequences of days that must not occur: a shift's name, - for a day off, * for any."
    )
    weekly_rest: WeeklyRest | None = Field(default=None, description="The long rest that each week must have.")
    min_rest: Annotated[Whole, Field(le=LONGEST_MIN_REST)] = Field(
        default=0, description="The least minutes from the end of a shift to the next one's start."
    )
    days_per_week: Annotated[Bounds, AfterValidator(_within_a_week)] | None = Field(
        default=None, description="The fewest and the most working days in each row."
    )
    average_week: Bounds | None = Field(
        default=None, description="The least and the most for the cycle's minutes of work divided by its rows."
    )
    people: tuple[Name, ...] = Field(default=(), description="The employees' names. Person i starts in row i x step.")

    weekly: ClassVar[bool] = True

    @property
    def weeks(self) -> int:
        """The rows of the cycle."""
        return self.employees * self.step

    def faults(self) -> Iterator[Fault]:
        names = [shift.name for shift in self.shifts]
        yield from objective_faults(self.objective, OBJECTIVES, "/objective")
        yield from duplicate_names("shifts", names)
        listed = set()
        for index, name in enumerate(self.people):
            if name in listed:
                yield Fault(pointer("people", index), f"{name!r} is listed twice")
            listed.add(name)
        if not self.shifts:
            yield Fault("/shifts", "a roster needs at least one shift")
        for index, sequence in enumerate(self.forbidden):
            if not sequence:
                yield Fault(pointer("forbidden", index), "a forbidden sequence cannot be empty")
            for position, name in enumerate(sequence):
                if name not in (OFF, WILDCARD) and name not in names:
                    yield Fault(pointer("forbidden", index, position), unknown("shift", name, [*names, OFF]))
        if self.step > 1 and self.weeks > MOST_ROWS:
            yield Fault("/step", f"employees x step must be at most {MOST_ROWS}, not {self.weeks}")
