"""The tour's tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from formulations.core.errors import Fault
from formulations.tour.plan import TourPlan
from formulations.tour.problem import LIMITS, MOST_WEEKS, Task, Tour
from hybrid.files.tables.common import DATES, PERSON, dated, shown_only
from hybrid.files.tables.forms import WHOLE, YES_OR_NO, Context, Form, name, names, whole_of
from hybrid.files.tables.layout import Cell, Column, Layout, Row, Table, repeated
from hybrid.files.tables.periods import AVAILABLE, DAYS, NEVER, PERIODS, shown_end, shown_time
from hybrid.files.tables.sheets import MOST_CELLS, MOST_COLUMNS, ListIn, Sheet, folded
from hybrid.files.tables.times import LIMIT, MINUTES, TIME_OF_DAY, in_the_week
from hybrid.files.tables.tour_rows import END, START, complete
from hybrid.reports.layout import printable
from hybrid.reports.tour import day_names, hours_table, tasks_by_day

_NOBODY = "(nobody)"
_LONGEST_CELL = 30_000  # characters; Excel takes 32,767
_TASK, _EMPLOYEE, _EMPLOYEES = name("task"), name("employee"), names("employee")
_QUALIFIED = Form(
    lambda value, context: [] if folded(str(value)) == _NOBODY else _EMPLOYEES.read(value, context),
    lambda people, context: _EMPLOYEES.show(people, context) or _NOBODY,
)
_PAIR = (
    Column(
        "task",
        "task",
        _TASK._replace(offer=ListIn("Tasks", "name")),
        "The task's name. A team has a row for each of its people.",
        required=True,
    ),
    Column(
        "employee", "employee", _EMPLOYEE._replace(offer=ListIn("Employees", "name")), "Who does it.", required=True
    ),
)
_OF_THE_TASK = shown_only("start"), shown_only("end"), shown_only("skill", name("skill")), *DATES


def _weeks(value: Any, context: Context) -> int:
    """Note the number of weeks in the context, when it is read and when it is shown: the times depend on it."""
    weeks = whole_of(value, context)
    context.weeks = min(max(weeks, 1), MOST_WEEKS)
    return weeks


def _pack_pairs(rows: list[Row], faults: list[Fault], *, nobody: Any) -> dict[str, Any]:
    """A task with several rows gets a list of the people that they name, or `nobody` if they name none."""
    by_task = defaultdict(list)
    for row in rows:
        if row["task"].value is None:
            faults.append(Fault(row["task"].place, "this cell is required"))
        else:
            by_task[row["task"].value].append(row)
    entries = {}
    for task, mine in by_task.items():
        faults += repeated(mine, "employee", "this task already has a row for this employee")
        first = mine[0]["employee"]
        team = [row["employee"].value for row in mine if row["employee"].value is not None]
        entries[task] = first if len(mine) == 1 else Cell(team or nobody, first.place)
    return entries


def _pair_rows(entries: dict[str, str | list[str]]) -> Iterator[Row]:
    """A short list is padded with rows for nobody, so that it reads back as a list."""
    for task, who in entries.items():
        for person in [who] if isinstance(who, str) else [*who, *[None] * (2 - len(who))]:
            yield {"task": task, "employee": person}


def _pairs(title: str, field: str, meaning: str) -> Table:
    return Table(title, field, _PAIR, meaning, pack=partial(_pack_pairs, nobody=[]), unpack=_pair_rows)


def _plan_rows(tour: Tour, plan: TourPlan) -> list[Iterable[Row]]:
    """A task has a row for each place that the employees could fill, so that an open one can be filled in."""
    teams, rows = plan.teams, []
    for task in tour.tasks:
        team = teams.get(task.name, ())
        places = min(task.people, max(2, len(tour.employees)))
        shown: Row = {"start": shown_time(task.start, tour.weeks), "end": shown_end(task.start, task.end, tour.weeks)}
        shown |= dated(tour, task.start, task.end)
        for person in (*team, *[None] * (places - len(team))):
            rows.append({"task": task.name, "employee": person, "skill": task.skill} | shown)
    return [rows]


def _complete_plan(data: dict[str, Any], faults: list[Fault], context: Context, tour: Tour | None) -> None:
    """Turn the rows into assignments, and name the cells that differ from the problem's tasks.

    That is no error, since an earlier plan may be the start for a problem whose tasks have changed.
    """
    if "assignments" not in data:
        return
    rows, tasks = data["assignments"], {task.name: task for task in tour.tasks} if tour else {}
    data["assignments"] = _pack_pairs(rows, faults, nobody=None)
    differing = [
        row[column.heading].place
        for row in rows
        for column in _OF_THE_TASK
        if row["task"].value in tasks and row[column.heading].value is not None
        if not _agrees(tasks[row["task"].value], column.heading, row[column.heading].value, context)
    ]
    if differing:
        more = f" So do {len(differing) - 1} more cells." if len(differing) > 1 else ""
        cause = f"this differs from the task in the problem, which counts. A plan only says who does it.{more}"
        context.notice(differing[0], cause)


def _agrees(task: Task, heading: str, value: Any, context: Context) -> bool:
    if heading == "skill":
        return folded(value) == folded(task.skill or "")
    if heading in ("from", "until") and not context.dates:
        return True
    try:
        minutes, period = in_the_week(value, context)
    except (ValueError, ArithmeticError):
        return False
    difference = minutes - (task.start if heading in ("start", "from") else task.end)
    return not (difference % period if period else difference)


def _views(tour: Tour, plan: TourPlan) -> list[Sheet]:
    """Make a grid of each person's tasks by day, if a sheet can hold it, and a table of their hours."""
    sheets, days = [Sheet("Hours", "Hours", hours_table(tour, plan))], day_names(tour)
    if len(days) < MOST_COLUMNS and len(days) * len(tour.employees) < MOST_CELLS // 4:
        rows = [
            [
                printable(label),
                *(printable("; ".join(by_day.get(day, ())))[:_LONGEST_CELL] or None for day in range(len(days))),
            ]
            for label, by_day in tasks_by_day(tour, plan)
        ]
        sheets.insert(0, Sheet("Rota", "Rota", [["employee", *days], *rows]))
    return sheets


def _rule(field: str, meaning: str) -> Column:
    return Column(field.replace("_", " "), f"rules/{field}", WHOLE if field == "max_days_in_a_row" else LIMIT, meaning)


_SETTINGS = (
    Column(
        "weeks", "weeks", Form(_weeks, _weeks), "How many weeks to plan. If blank: 1, or as many as the dates need."
    ),
    Column("rules off", "rules_off", YES_OR_NO, "yes turns off the seven rules that follow, and the employees' own."),
    Column(
        "day starts",
        "rules/day_starts",
        TIME_OF_DAY._replace(show=lambda minutes, _: f"{minutes // 60:02}:{minutes % 60:02}"),
        "When a working day begins; 06:00 if blank.",
    ),
    _rule("max_daily_work", "Minutes, or hours as in 10 h; that if blank."),
    _rule("max_weekly_work", "48 h if blank."),
    _rule("max_daily_span", "From a day's first start to its last end; 11 h if blank."),
    _rule("min_daily_rest", "11 h if blank."),
    _rule("min_weekly_rest", "35 h if blank."),
    _rule("max_days_in_a_row", "6 if blank."),
    Column("break after", "breaks/after", LIMIT, "A longer day with no break earns a warning; 6 h if blank."),
    Column("break length", "breaks/length", MINUTES, "30 min if blank."),
)
_EMPLOYEE_COLUMNS = (
    Column("name", "name", _EMPLOYEE, "The person's name.", required=True, aliases=PERSON),
    Column("skills", "skills", names("skill"), "With commas between them."),
    Column("target", "target", LIMIT, "The minutes of tasks that they should get in all, or 10:30 for hours."),
    Column("days worked before", "days_worked_before", WHOLE, "In a row, up to the first Monday."),
    Column(
        "unavailable",
        "unavailable",
        PERIODS,
        "Every week: Wed; Mon-Fri 06:00-14:00; Fri 22:00-Sun 06:00. Once: 2027-03-02 - 2027-03-04; week 2 Wed.",
        aliases=("leave", "absent"),
    ),
    Column("duties", "duties", PERIODS, "Fixed work, such as meetings, written in the same way."),
    Column("available", "available", AVAILABLE, f"If they work only at set times: daily 07:00-22:00, or {NEVER}."),
    *(_rule(field, "Their own rule. If blank, the setting of this name holds.") for field in LIMITS),
)
_TASK_COLUMNS = (
    Column(
        "name", "name", _TASK, "The task's name. One that repeats gets the day added.", required=True, aliases=("task",)
    ),
    Column(
        "day",
        "day",
        DAYS,
        "Every week: Mon; Mon-Fri; Sat, Sun; daily. Once: a date, or week 2 Mon.",
        aliases=("days", "date", "weekday"),
    ),
    Column(
        "start",
        "start",
        START,
        "22:00, with a day. Else Mon 22:00, a date, or minutes from Monday.",
        required=True,
        aliases=("start time", "from"),
    ),
    Column(
        "end",
        "end",
        END,
        "06:00 is the next such time after the start.",
        required=True,
        aliases=("end time", "until", "to"),
    ),
    Column("skill", "skill", name("skill"), "The skill that it needs, if any."),
    Column("qualified", "qualified", _QUALIFIED, f"If only some may do it: their names, or {_NOBODY}."),
    Column("people", "people", WHOLE, "How many different people it takes; 1 if blank."),
    Column("together", "together", name("group"), "Tasks with one name here go to one person: each week's, if weekly."),
)

LAYOUT = Layout(
    settings=_SETTINGS,
    tables=(
        Table("Employees", "employees", _EMPLOYEE_COLUMNS, "One row for each person.", required=True),
        Table(
            "Tasks",
            "tasks",
            _TASK_COLUMNS,
            "One row for each task, or for all the days on which it repeats.",
            required=True,
            unpack=lambda tasks: (task | {"end": (task["start"], task["end"])} for task in tasks),
        ),
        _pairs("Pinned", "assignments", "Assignments that every plan must have."),
        _pairs("Previous", "previous", "Earlier assignments, from which the objective moves counts."),
    ),
    plan=(
        Table(
            "Assignments",
            "assignments",
            (*_PAIR, *(column._replace(is_read=True) for column in _OF_THE_TASK)),
            "",
            required=True,
            pack=lambda rows, _: rows,
        ),
    ),
    plan_rows=_plan_rows,
    names=lambda tour: {"task": (t.name for t in tour.tasks), "employee": (e.name for e in tour.employees)},
    complete=complete,
    complete_plan=_complete_plan,
    views=_views,
)
