"""The tour, as solver-free data."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from formulations.core.errors import Fault, pointer, unknown
from formulations.core.records import (
    Name,
    Positive,
    Problem,
    Record,
    Whole,
    duplicate_names,
    objective_faults,
    reversed_interval,
    sized,
)
from formulations.core.week import DAY, WEEK
from formulations.tour.plan import TourPlan

OBJECTIVES = ("unassigned", "equity", "employees_used")
MOVES = "moves"  # a further objective of a tour that has `previous` assignments
LATEST_END = 4 * WEEK
MOST_PAIRS = 10**8  # of a task and an employee


def _interval(span: tuple[int, ...]) -> tuple[int, ...]:
    if span[1] <= span[0]:
        raise ValueError(f"the end, {span[1]}, must be after the start, {span[0]}")
    return span


def _in_the_week(span: tuple[int, ...]) -> tuple[int, ...]:
    if span[0] >= WEEK or span[1] > LATEST_END:
        raise ValueError(f"a duty must start before minute {WEEK}, and end by minute {LATEST_END}")
    return span


Interval = Annotated[tuple[Whole, ...], sized(2, "a start and an end"), AfterValidator(_interval)]


class Task(Record):
    name: Name
    start: Annotated[Whole, Field(le=WEEK - 1)]
    end: Annotated[Whole, Field(le=LATEST_END)]
    skill: Name | None = None
    qualified: tuple[str, ...] | None = None

    @property
    def minutes(self) -> int:
        return self.end - self.start

    def faults(self) -> Iterator[Fault]:
        return reversed_interval(self.start, self.end)


class Employee(Record):
    name: Name
    skills: tuple[Name, ...] = ()
    target: Whole = 0
    days_worked_before: Whole = 0
    unavailable: tuple[Interval, ...] = ()
    duties: tuple[Annotated[Interval, AfterValidator(_in_the_week)], ...] = ()

    def is_qualified(self, task: Task) -> bool:
        return (task.skill is None or task.skill in self.skills) and (
            task.qualified is None or self.name in task.qualified
        )

    def is_away(self, task: Task) -> bool:
        return any(start < task.end and task.start < end for start, end in self.unavailable)


class Rules(Record):
    day_starts: Annotated[Whole, Field(le=DAY)] = 360
    max_daily_work: Whole = 600
    max_weekly_work: Whole = 2880
    max_daily_span: Whole = 660
    min_daily_rest: Whole = 660
    min_weekly_rest: Whole = 2100
    max_days_in_a_row: Whole = 6

    def day_of(self, start: int) -> int:
        return max(0, (start - self.day_starts) // DAY)


NO_RULES = Rules(
    max_daily_work=LATEST_END,
    max_weekly_work=LATEST_END,
    max_daily_span=LATEST_END,
    min_daily_rest=0,
    min_weekly_rest=0,
    max_days_in_a_row=10**9,
)


class Breaks(Record):
    """A working day longer than `after` should have a gap of `length`. A day that has none only earns a warning."""

    after: Whole = 360
    length: Positive = 30


class Tour(Problem[TourPlan]):
    nullable: ClassVar[tuple[str, ...]] = ("rules",)
    weekly: ClassVar[bool] = True

    kind: Literal["tour"] = "tour"
    tasks: tuple[Task, ...]
    employees: tuple[Employee, ...]
    rules: Rules | None = Rules()
    breaks: Breaks = Breaks()
    assignments: dict[str, str] = {}  # pinned
    previous: dict[str, str] = {}  # the assignments from which `moves` counts

    @property
    def in_force(self) -> Rules:
        return self.rules or NO_RULES

    @property
    def objectives(self) -> tuple[str, ...]:
        return (*OBJECTIVES, MOVES) if self.previous else OBJECTIVES

    def faults(self) -> Iterator[Fault]:
        tasks, people = ({item.name: None for item in items} for items in (self.tasks, self.employees))
        yield from objective_faults(self.objective, self.objectives, "/objective")
        yield from duplicate_names("tasks", (task.name for task in self.tasks))
        yield from duplicate_names("employees", (person.name for person in self.employees))
        if not self.employees:
            yield Fault("/employees", "a tour needs at least one employee")
        if len(self.tasks) * len(self.employees) > MOST_PAIRS:
            yield Fault("/tasks", f"tasks x employees must be at most {MOST_PAIRS}")
        for index, task in enumerate(self.tasks):
            for position, name in enumerate(task.qualified or ()):
                if name not in people:
                    yield Fault(pointer("tasks", index, "qualified", position), unknown("employee", name, people))
        for task_name, name in self.assignments.items():
            if task_name not in tasks:
                yield Fault(pointer("assignments", task_name), unknown("task", task_name, tasks))
            elif name not in people:
                yield Fault(pointer("assignments", task_name), unknown("employee", name, people))
