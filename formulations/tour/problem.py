"""The tour, as solver-free data."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from formulations.core.errors import Fault, plural, pointer, unknown
from formulations.core.records import (
    LARGEST_NUMBER,
    MOST_ITEMS,
    Integer,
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
from formulations.core.wording import TimedCause
from formulations.tour.plan import Assignee, TourPlan, teams_of

OBJECTIVES = ("unassigned", "equity", "employees_used")
MOVES = "moves"  # a further objective of a tour that has `previous` assignments
MOST_WEEKS = 520
OVERRUN_WEEKS = 3  # how long after the last week a task or a duty may end
MOST_PAIRS = 10**8  # of a place in a task and an employee
MOST_PLACES = 10**6


def _interval(span: tuple[int, ...]) -> tuple[int, ...]:
    if span[1] <= span[0]:
        raise ValueError(TimedCause.of("the end, ", span[1], ", must be after the start, ", span[0]))
    return span


Interval = Annotated[tuple[Whole, ...], sized(2, "a start and an end"), AfterValidator(_interval)]


class Task(Record):
    """Work that is fixed in time, for one employee or for a team."""

    name: Name = Field(description="A name that no other task has.")
    start: Whole = Field(description="In minutes from the first Monday at 00:00, within the tour's weeks.")
    end: Whole = Field(description="In minutes from the first Monday at 00:00, after the start.")
    skill: Name | None = Field(default=None, description="A skill that whoever does the task must have.")
    qualified: tuple[str, ...] | None = Field(default=None, description="If given, the only employees who may do it.")
    people: Annotated[Integer, Field(ge=1, le=MOST_ITEMS)] = Field(
        default=1, description="How many different employees it takes. Each place left open counts as unassigned."
    )
    together: Name | None = Field(
        default=None, description="Tasks with the same name here all go to one employee, or all to nobody."
    )

    @property
    def minutes(self) -> int:
        """How long the task lasts."""
        return self.end - self.start

    def faults(self) -> Iterator[Fault]:
        """Find a reversed interval, or a team in a group of tasks for one employee."""
        yield from reversed_interval(self.start, self.end)
        if self.together is not None and self.people > 1:
            yield Fault("/together", f"tasks that go together take one employee, but this takes {self.people} people")


_DAILY_WORK = "The most minutes of work in a working day."
_WEEKLY_WORK = "The most minutes of work in the seven working days of a week."
_DAILY_SPAN = "The most minutes from a working day's first start to its last end."
_DAILY_REST = "The least minutes between two working days."
_WEEKLY_REST = "Each week must overlap a rest of this many minutes, outside every working day."
_DAYS_IN_A_ROW = "The most working days in a row, counting those worked before the tour."


class Rules(Record):
    """The limits on working time that hold for every employee who has none of their own."""

    day_starts: Annotated[Whole, Field(le=DAY)] = Field(
        default=360, description="When a working day begins, in minutes. A task belongs to the day in which it starts."
    )
    max_daily_work: Whole = Field(default=600, description=_DAILY_WORK)
    max_weekly_work: Whole = Field(default=2880, description=_WEEKLY_WORK)
    max_daily_span: Whole = Field(default=660, description=_DAILY_SPAN)
    min_daily_rest: Whole = Field(default=660, description=_DAILY_REST)
    min_weekly_rest: Whole = Field(default=2100, description=_WEEKLY_REST)
    max_days_in_a_row: Whole = Field(default=6, description=_DAYS_IN_A_ROW)

    def day_of(self, start: int) -> int:
        """Return the working day of work that starts then. The first day takes anything earlier."""
        return max(0, (start - self.day_starts) // DAY)


class EmployeeRules(Record):
    """One employee's own limits on working time. Where a field is absent, the tour's rule holds."""

    max_daily_work: Whole | None = Field(default=None, description=_DAILY_WORK)
    max_weekly_work: Whole | None = Field(default=None, description=_WEEKLY_WORK)
    max_daily_span: Whole | None = Field(default=None, description=_DAILY_SPAN)
    min_daily_rest: Whole | None = Field(default=None, description=_DAILY_REST)
    min_weekly_rest: Whole | None = Field(default=None, description=_WEEKLY_REST)
    max_days_in_a_row: Whole | None = Field(default=None, description=_DAYS_IN_A_ROW)


LIMITS = tuple(EmployeeRules.model_fields)  # the rules that can differ between employees

NO_RULES = Rules(
    max_daily_work=LARGEST_NUMBER,
    max_weekly_work=LARGEST_NUMBER,
    max_daily_span=LARGEST_NUMBER,
    min_daily_rest=0,
    min_weekly_rest=0,
    max_days_in_a_row=LARGEST_NUMBER,
)


def _own_rules(rules: Any) -> Any:
    """Take a `Rules` for the fields that were set in it, and say why `day_starts` cannot be among them."""
    if isinstance(rules, Rules):
        rules = rules.model_dump(exclude_unset=True)
    if not isinstance(rules, dict):
        return rules
    if rules.get("day_starts") is not None:
        raise ValueError("day_starts is the same for everybody: set it in the tour's rules")
    return {name: value for name, value in rules.items() if name != "day_starts"}


class Employee(Record):
    """Somebody who can be given tasks. Intervals are a start and an end, in minutes from the first Monday at 00:00."""

    name: Name = Field(description="A name that no other employee has.")
    skills: tuple[Name, ...] = Field(default=(), description="The skills that the employee has.")
    target: Whole = Field(default=0, description="The minutes of tasks that they should get, over all the weeks.")
    days_worked_before: Whole = Field(default=0, description="The days worked in a row up to the first Monday.")
    unavailable: tuple[Interval, ...] = Field(default=(), description="Intervals that none of their tasks may overlap.")
    duties: tuple[Interval, ...] = Field(
        default=(), description="Fixed work, which counts for every rule but not towards the target."
    )
    available: tuple[Interval, ...] | None = Field(
        default=None, description="If given, their tasks must lie inside these intervals. It does not bind duties."
    )
    rules: Annotated[EmployeeRules, BeforeValidator(_own_rules)] | None = Field(
        default=None, description="Their own limits on working time, which override the tour's field by field."
    )

    def is_qualified(self, task: Task) -> bool:
        """Say whether they have the task's skill, and are on its list if it has one."""
        has_skill = task.skill is None or task.skill in self.skills
        return has_skill and (task.qualified is None or self.name in task.qualified)

    def is_away(self, task: Task) -> bool:
        """Say whether the task overlaps an absence, or lies outside the times when they are available."""
        is_absent = any(start < task.end and task.start < end for start, end in self.unavailable)
        return is_absent or not self.is_within_available(task)

    def is_within_available(self, task: Task) -> bool:
        """Say whether the task lies inside the union of `available`, if that is given."""
        if self.available is None:
            return True
        covered = task.start
        for start, end in sorted(span for span in self.available if span[1] > task.start and span[0] < task.end):
            if start <= covered:
                covered = max(covered, end)
        return covered >= task.end


class Breaks(Record):
    """The break that a long working day should have. A day that has none only earns a warning."""

    after: Whole = Field(default=360, description="A working day of more minutes than this should have a break.")
    length: Positive = Field(default=30, description="The least minutes between two tasks that count as a break.")


class Tour(Problem[TourPlan]):
    """Fixed tasks over one or more weeks, to be shared fairly among employees within the rules on working time."""

    nullable: ClassVar[tuple[str, ...]] = ("rules",)
    weekly: ClassVar[bool] = True

    kind: Literal["tour"] = Field(default="tour", description="The kind of problem.")
    weeks: Annotated[Integer, Field(ge=1, le=MOST_WEEKS)] = Field(
        default=1, description="Tasks and duties start within this many weeks."
    )
    tasks: tuple[Task, ...] = Field(description="The work to share out.")
    employees: tuple[Employee, ...] = Field(description="The people who can do it; at least one.")
    rules: Rules | None = Field(
        default=Rules(), description="The limits on working time. Null turns them off, the employees' own included."
    )
    breaks: Breaks = Field(default=Breaks(), description="When a working day earns a warning for having no break.")
    assignments: dict[str, Assignee] = Field(
        default={}, description="Pins: by task, the employee who must do it, or a list of some of its team."
    )
    previous: dict[str, Assignee] = Field(
        default={}, description="Earlier assignments. The objective moves counts the people who lose one of them."
    )

    @property
    def in_force(self) -> Rules:
        """The tour's rules, or ones that never bind if they are off."""
        return self.rules or NO_RULES

    @property
    def objectives(self) -> tuple[str, ...]:
        """The names of the objectives that this tour has."""
        return (*OBJECTIVES, MOVES) if self.previous else OBJECTIVES

    @property
    def latest_end(self) -> int:
        """The minute by which all work ends, and so a bound on anybody's minutes of work."""
        return (self.weeks + OVERRUN_WEEKS) * WEEK

    @property
    def places(self) -> int:
        """How many people the tasks take in all."""
        return sum(task.people for task in self.tasks)

    def rules_of(self, person: Employee) -> Rules:
        """Return the rules in force for one employee."""
        if self.rules and person.rules:
            return self.rules.replace(**person.rules.to_dict())
        return self.in_force

    def bundles(self) -> list[list[Task]]:
        """Split the tasks into those that are given out as one: each `together` group, and each other task alone."""
        bundles = defaultdict[str | int, list[Task]](list)
        for index, task in enumerate(self.tasks):
            bundles[index if task.together is None else task.together].append(task)
        return list(bundles.values())

    def entries(self, teams: Mapping[str, Sequence[str]]) -> dict[str, Assignee]:
        """Write teams as a plan has them: in the order of the tasks, and as a list only for several `people`."""
        entries: dict[str, Assignee] = {}
        for task in self.tasks:
            if team := teams.get(task.name):
                entries[task.name] = team[0] if task.people == len(team) == 1 else tuple(team)
        return entries

    def faults(self) -> Iterator[Fault]:
        """Find names that are unknown or repeated, times outside the weeks, and sizes beyond the limits."""
        yield from objective_faults(self.objective, self.objectives, "/objective")
        yield from duplicate_names("tasks", (task.name for task in self.tasks))
        yield from duplicate_names("employees", (person.name for person in self.employees))
        if not self.employees:
            yield Fault("/employees", "a tour needs at least one employee")
        yield from self._name_faults()
        yield from self._time_faults()
        if self.places > MOST_PLACES:
            yield Fault("/tasks", f"the tasks may take at most {MOST_PLACES} people in all")
        elif self.places * len(self.employees) > MOST_PAIRS:
            teams = ", where a task counts once for each of its people" if self.places > len(self.tasks) else ""
            yield Fault("/tasks", f"tasks x employees must be at most {MOST_PAIRS}{teams}")

    def _time_faults(self) -> Iterator[Fault]:
        horizon, latest_end = self.weeks * WEEK, self.latest_end
        minute = "" if self.start_date else "minute "

        def too_late(start: int) -> str:
            return f"; that is in week {start // WEEK + 1}, and the tour has {plural(self.weeks, 'week')}: raise weeks"

        for index, task in enumerate(self.tasks):
            if task.start >= horizon:
                cause = TimedCause.of("must be at most ", horizon - 1, ", not ", task.start, too_late(task.start))
                yield Fault(pointer("tasks", index, "start"), cause)
            elif task.end > latest_end:
                yield Fault(
                    pointer("tasks", index, "end"), TimedCause.of("must be at most ", latest_end, ", not ", task.end)
                )
        for index, person in enumerate(self.employees):
            for position, (start, end) in enumerate(person.duties):
                place = pointer("employees", index, "duties", position)
                if start >= horizon:
                    yield Fault(
                        place,
                        TimedCause.of(
                            f"a duty must start before {minute}", horizon, ", not at ", start, too_late(start)
                        ),
                    )
                elif end > latest_end:
                    yield Fault(place, TimedCause.of(f"a duty must end by {minute}", latest_end, ", not at ", end))

    def _name_faults(self) -> Iterator[Fault]:
        tasks = {task.name: task for task in self.tasks}
        people = dict.fromkeys(person.name for person in self.employees)
        for index, task in enumerate(self.tasks):
            for position, name in enumerate(task.qualified or ()):
                if name not in people:
                    yield Fault(pointer("tasks", index, "qualified", position), unknown("employee", name, people))
        pins = teams_of(self.assignments)
        for task_name in self.assignments:
            place, team = pointer("assignments", task_name), pins.get(task_name, ())
            if task_name not in tasks:
                yield Fault(place, unknown("task", task_name, tasks))
                continue
            yield from (Fault(place, unknown("employee", name, people)) for name in team if name not in people)
            if len(team) > tasks[task_name].people:
                yield Fault(place, f"{len(team)} people are pinned, but the task takes {tasks[task_name].people}")
        for field, teams in (("assignments", pins), ("previous", teams_of(self.previous))):
            for task_name, team in teams.items():
                for name in (name for name, count in Counter(team).items() if count > 1):
                    yield Fault(pointer(field, task_name), f"{name} is listed twice")
