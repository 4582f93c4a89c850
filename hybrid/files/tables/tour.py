"""The tour's tables."""

from collections.abc import Iterable
from typing import Any

from formulations.core.errors import Fault
from formulations.core.week import DAY
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Tour
from hybrid.files.tables.common import DATES, dated, shown_only
from hybrid.files.tables.forms import WHOLE, YES_OR_NO, Form, name, names
from hybrid.files.tables.layout import Cell, Column, Layout, Row, Table, repeated
from hybrid.files.tables.sheets import folded
from hybrid.files.tables.times import (
    IN_THE_WEEK,
    MINUTES,
    PERIODS,
    TIME_OF_DAY,
    WEEKDAY,
    next_after,
    shown_end,
    shown_in_the_week,
)

_NOBODY = "(nobody)"
_TASK, _EMPLOYEE, _EMPLOYEES = name("task"), name("employee"), names("employee")
_QUALIFIED = Form(
    lambda value, context: [] if folded(str(value)) == _NOBODY else _EMPLOYEES.read(value, context),
    lambda people, context: _EMPLOYEES.show(people, context) or _NOBODY,
)
_PAIR = (
    Column("task", "task", _TASK, "The task's name.", required=True),
    Column("employee", "employee", _EMPLOYEE, "Who does it.", required=True),
)


def _pack_tasks(rows: list[Row], faults: list[Fault]) -> list[Row]:
    for row in rows:
        (start, period), day = row["start"].value or (None, 0), row.pop("day").value
        if period == DAY and day is None:
            faults.append(Fault(row["start"].place, "give the weekday too, as in Mon 06:00 or in a column 'day'"))
        elif start is not None and day is not None:
            if period != DAY and start // DAY != day:
                faults.append(Fault(row["start"].place, "this is not on the weekday that the row gives"))
            start += day * DAY * (period == DAY)
        row["start"] = Cell(start, row["start"].place)
        row["end"] = Cell(row["end"].value and next_after(start or 0, row["end"].value), row["end"].place)
    return rows


def _times(start: int, end: int) -> Row:
    return {"start": shown_in_the_week(start), "end": shown_end(start, end)}


def _pack_pairs(rows: list[Row], faults: list[Fault]) -> dict[str, Any]:
    faults += repeated(rows, "task", "this task already has a row")
    faults += [Fault(row["task"].place, "this cell is required") for row in rows if row["task"].value is None]
    return {row["task"].value: row["employee"] for row in rows if row["task"].value is not None}


def _pairs(title: str, field: str, meaning: str) -> Table:
    def unpack(given: dict[str, str]) -> Iterable[Row]:
        return ({"task": task, "employee": person} for task, person in given.items())

    return Table(title, field, _PAIR, meaning, pack=_pack_pairs, unpack=unpack)


def _plan_rows(tour: Tour, plan: TourPlan) -> list[Iterable[Row]]:
    return [
        (
            {"task": t.name, "employee": plan.assignments.get(t.name), "skill": t.skill}
            | _times(t.start, t.end)
            | dated(tour, t.start, t.end)
            for t in tour.tasks
        )
    ]


def _rule(field: str, meaning: str, form: Form = MINUTES) -> Column:
    return Column(field.replace("_", " "), f"rules/{field}", form, meaning)


LAYOUT = Layout(
    settings=(
        Column("rules off", "rules_off", YES_OR_NO, "yes turns off the seven rules that follow."),
        _rule(
            "day_starts",
            "When a working day begins; 06:00 if blank.",
            TIME_OF_DAY._replace(show=lambda m, _: f"{m // 60:02}:{m % 60:02}"),
        ),
        _rule("max_daily_work", "Minutes, or hours as in 10 h; that if blank."),
        _rule("max_weekly_work", "48 h if blank."),
        _rule("max_daily_span", "From a day's first start to its last end; 11 h if blank."),
        _rule("min_daily_rest", "11 h if blank."),
        _rule("min_weekly_rest", "35 h if blank."),
        _rule("max_days_in_a_row", "6 if blank.", WHOLE),
        Column("break after", "breaks/after", MINUTES, "A longer day with no break earns a warning; 6 h if blank."),
        Column("break length", "breaks/length", MINUTES, "30 min if blank."),
    ),
    tables=(
        Table(
            "Employees",
            "employees",
            (
                Column("name", "name", _EMPLOYEE, "The person's name.", required=True),
                Column("skills", "skills", names("skill"), "With commas between them."),
                Column("target", "target", MINUTES, "The minutes of tasks that they should get, or 10:30 for hours."),
                Column("days worked before", "days_worked_before", WHOLE, "In a row, up to this Monday."),
                Column("unavailable", "unavailable", PERIODS, "Wed; Thu 06:00-14:00; Fri 22:00-Sun 06:00."),
                Column("duties", "duties", PERIODS, "Fixed work, such as meetings, written in the same way."),
            ),
            "One row for each person.",
            required=True,
        ),
        Table(
            "Tasks",
            "tasks",
            (
                Column("name", "name", _TASK, "The task's name.", required=True),
                Column("day", "day", WEEKDAY, "Only for a start that has no weekday of its own."),
                Column(
                    "start", "start", IN_THE_WEEK, "Mon 22:00, a date, or minutes from Monday 00:00.", required=True
                ),
                Column("end", "end", IN_THE_WEEK, "06:00 is the next such time after the start.", required=True),
                Column("skill", "skill", name("skill"), "The skill that it needs, if any."),
                Column("qualified", "qualified", _QUALIFIED, f"If only some may do it: their names, or {_NOBODY}."),
            ),
            "One row for each task.",
            required=True,
            pack=_pack_tasks,
            unpack=lambda tasks: (task | _times(task["start"], task["end"]) for task in tasks),
        ),
        _pairs("Pinned", "assignments", "Assignments that every plan must have."),
        _pairs("Previous", "previous", "Earlier assignments, from which the objective moves counts."),
    ),
    plan=(
        Table(
            "Assignments",
            "assignments",
            (*_PAIR, shown_only("start"), shown_only("end"), shown_only("skill", name("skill")), *DATES),
            "",
            required=True,
            pack=_pack_pairs,
        ),
    ),
    plan_rows=_plan_rows,
    names=lambda tour: {"task": (t.name for t in tour.tasks), "employee": (e.name for e in tour.employees)},
)
