"""The shop's tables."""

from collections.abc import Iterable
from typing import Any

from formulations.core.errors import Fault
from formulations.shop.problem import Shop
from hybrid.files.tables.common import JOB, STEP
from hybrid.files.tables.forms import WHOLE, YES_OR_NO, Context, listed, names
from hybrid.files.tables.layout import Cell, Column, Layout, Row, Table, grouped_by_job, repeated, steps_of_jobs
from hybrid.files.tables.shop_cells import (
    ALTERNATIVES,
    EMPLOYEE,
    FAMILY,
    MACHINE,
    NEEDS,
    PIECES,
    RATE,
    SHIFT,
    SKILL,
    STEPS,
)
from hybrid.files.tables.shop_plan import ASSIGNMENT, PLAN_TABLES, PREVIOUS_TABLES, complete_plan, if_any, plan_rows
from hybrid.files.tables.times import INSTANT

_JOBS = steps_of_jobs("operations", ("release", "deadline", "due", "weight", "after"))
_RECORDS = {"worked": "worked", "worked setup": "worked_setup"}  # by heading, the field


def _pack_jobs(rows: list[Row], faults: list[Fault]) -> Any:
    for mine in grouped_by_job(rows, []).values():
        _steps_to_indices(mine, faults)
    return _JOBS["pack"]([{_RECORDS.get(key, key): cell for key, cell in row.items()} for row in rows], faults)


def _steps_to_indices(rows: list[Row], faults: list[Fault]) -> None:
    """In a sheet, `after` lists numbers from the column step, which need not count from 0."""
    steps = [row["step"].value for row in rows]
    indices = {step: index for index, step in enumerate(range(len(rows)) if None in steps else steps)}
    for index, row in enumerate(rows):
        cell = row["after"]
        wrong = [step for step in cell.value or () if indices.get(step, index) >= index]
        if wrong:
            faults.append(Fault(cell.place, f"{wrong[0]} is not an earlier step of this job"))
        elif cell.value:
            row["after"] = cell._replace(value=[indices[step] for step in cell.value])


def _unpack_jobs(jobs: list[dict[str, Any]]) -> Iterable[Row]:
    return (row | {heading: row.get(field) for heading, field in _RECORDS.items()} for row in _JOBS["unpack"](jobs))


def _pack_families(rows: list[Row], faults: list[Fault]) -> dict[str, Cell]:
    faults += repeated(rows, "machine", "this machine already has a family")
    faults += [Fault(cell.place, "this cell is required") for row in rows for cell in row.values() if not cell.value]
    return {row["machine"].value: row["family"] for row in rows if row["machine"].value}


def _complete(data: dict[str, Any], _faults: list[Fault], _context: Context) -> None:
    """Tables that are empty stand for no calendar and no earlier plan."""
    for field in ("calendar", "previous"):
        if not data.get(field):
            data.pop(field, None)
    if "previous" in data:
        data["previous"].setdefault("starts", {})


def _names(shop: Shop) -> dict[str, Iterable[str]]:
    return {
        "job": (job.name for job in shop.jobs),
        "machine": shop.machines,
        "employee": (person.name for person in shop.employees),
        "skill": (skill for person in shop.employees for skill in person.costs),
    }


_SETTINGS = (
    Column("shifts", "shifts", WHOLE, "How many shifts there are to plan, if there is no calendar."),
    Column("shift length", "shift_length", WHOLE, "Likewise. In the units of the durations."),
    Column("horizon", "calendar/horizon", WHOLE, "With a calendar: the time by which all work ends."),
    Column("period", "calendar/period", WHOLE, "With a calendar: the time after which its shifts repeat."),
    Column("min rest", "min_rest", WHOLE, "The least time between two shifts that one person works."),
    Column("pooled", "pooled", names("skill"), "The skills whose people move between machines during a shift."),
    Column("now", "now", WHOLE, "Nothing is worked before this time but what the operations record as worked."),
)

_OPERATIONS = Table(
    "Operations",
    "jobs",
    (
        JOB,
        STEP,
        Column("machine", "machine", MACHINE, "It runs one operation at a time.", required=True),
        Column("duration", "duration", WHOLE, "In whole units of time.", required=True),
        Column("needs", "needs", NEEDS, "The people needed: sawing, lifting: 2, turning: 0.5."),
        Column("release", "job_release", INSTANT, "When the job may start. Give it in any one of its rows."),
        Column("deadline", "job_deadline", INSTANT, "When the job must have ended. Give it in any one row."),
        Column("pinned start", "start", INSTANT, "This operation starts exactly then."),
        Column("not before", "release", INSTANT, "This operation starts then or later."),
        Column(
            "due", "job_due", INSTANT, "When the job should have ended. Give it in any one row.", aliases=("due date",)
        ),
        Column("weight", "job_weight", WHOLE, "What each unit of the job's lateness counts for; 1 if blank."),
        Column(
            "alternatives",
            "alternatives",
            ALTERNATIVES,
            "Other machines, each with its own duration and needs if they differ: Lathe 2; Lathe 3: 90 (turning: 1).",
        ),
        Column("pausable", "pausable", YES_OR_NO, "yes if it may wait through breaks, nights and unstaffed shifts."),
        Column("family", "family", FAMILY, "What its set-ups depend on; the job's name if blank."),
        Column("wait", "wait", WHOLE, "The time after its end before anything that follows it may start."),
        Column("after steps", "after", STEPS, "The steps that must end first, or none; the one before if blank."),
        Column("after jobs", "job_after", names("job"), "The jobs that must end before this job starts."),
        Column("pinned machine", "pinned_machine", MACHINE, "This operation runs on this one of its machines."),
        Column("done", "done", YES_OR_NO, "yes if it is finished."),
        Column("left", "left", WHOLE, "It has begun, and takes only this much more time."),
        if_any("worked", PIECES, "When it was worked before the setting now: 360 to 600; 630 to 700."),
        if_any("worked setup", PIECES, "Likewise for its set-up."),
    ),
    "One row for each operation.",
    required=True,
    pack=_pack_jobs,
    unpack=_unpack_jobs,
)

_EMPLOYEES = Table(
    "Employees",
    "employees",
    (
        Column("name", "name", EMPLOYEE, "The person's name.", required=True),
        Column("extra", "extra", YES_OR_NO, "yes for outside help."),
        Column("unavailable", "unavailable", listed(WHOLE, ",;\n "), "The shifts that they cannot work: 0, 3."),
        Column(
            "cost",
            "costs",
            RATE,
            "One column for each skill: the cost of a shift; or 10; 12; 15 to repeat over the shifts; or by a "
            "calendar's names, Early: 10; Late: 12. A blank means that the person lacks the skill.",
            by_name=SKILL,
        ),
        Column("max shifts", "max_shifts", WHOLE, "The most shifts that they work in a period of the calendar."),
    ),
    "One row for each person.",
)

_CALENDAR = Table(
    "Calendar",
    "calendar",
    (
        Column("name", "name", SHIFT, "The shift's name, such as Early.", required=True),
        Column(
            "starts",
            "starts",
            listed(WHOLE, ",;\n "),
            "When it starts, from the beginning of a period: 360, 1800.",
            required=True,
        ),
        Column("length", "length", WHOLE, "How long it lasts.", required=True),
    ),
    "Shifts that repeat, with the settings horizon and period.",
    pack=lambda rows, _: {"shifts": [_with_starts(row) for row in rows]} if rows else {},
    unpack=lambda calendar: calendar.get("shifts", []),
)


def _with_starts(row: Row) -> Row:
    return row | {"starts": row["starts"]._replace(value=row["starts"].value or [])}


_WORK_LIMITS = Table(
    "Work limits",
    "work_limits",
    (
        Column("window", "window", WHOLE, "A number of shifts in a row.", required=True),
        Column("max shifts", "max_shifts", WHOLE, "The most that anybody works of them.", required=True),
    ),
    "Limits that hold for everybody.",
)

_DOWNTIME = Table(
    "Downtime",
    "downtime",
    (
        Column("machine", "machine", MACHINE, "The machine that stops. A blank stops them all.", required=True),
        Column("start", "start", INSTANT, "When it stops.", required=True),
        Column("end", "end", INSTANT, "When it can run again.", required=True),
        Column("every", "every", WHOLE, "It comes again at this interval."),
    ),
    "Times at which a machine cannot run.",
)

_SETUPS = Table(
    "Setups",
    "setups",
    (
        Column("machine", "machine", MACHINE, "The machine; any if blank."),
        Column("from", "from", FAMILY, "The family before; any if blank."),
        Column("to", "to", FAMILY, "The family after; any if blank."),
        Column("duration", "duration", WHOLE, "How long the set-up takes.", required=True),
    ),
    "The times that machines take to change between families. Of the rows that match, the last one counts.",
)

_INITIAL_FAMILIES = Table(
    "Initial families",
    "initial_families",
    (
        Column("machine", "machine", MACHINE, "A machine.", required=True),
        Column("family", "family", FAMILY, "The family that it is set up for at first.", required=True),
    ),
    "How the machines stand at time 0.",
    pack=_pack_families,
    unpack=lambda families: ({"machine": machine, "family": family} for machine, family in families.items()),
)

LAYOUT = Layout(
    settings=_SETTINGS,
    tables=(
        _OPERATIONS,
        _EMPLOYEES,
        _CALENDAR,
        _WORK_LIMITS,
        _DOWNTIME,
        _SETUPS,
        _INITIAL_FAMILIES,
        Table("Pinned", "assignments", ASSIGNMENT, "Assignments that every plan must have."),
        *PREVIOUS_TABLES,
    ),
    plan=PLAN_TABLES,
    plan_rows=plan_rows,
    names=_names,
    complete=_complete,
    complete_plan=complete_plan,
)
