"""The table with a row for each operation, and what it shares with routings."""

from collections.abc import Iterable, Iterator
from typing import Any

from formulations.core.errors import Fault
from hybrid.files.tables.common import JOB, STEP
from hybrid.files.tables.forms import WHOLE, YES_OR_NO, Context, names
from hybrid.files.tables.instants import DEADLINE, DUE, INSTANT, RELEASE
from hybrid.files.tables.layout import Cell, Column, Row, Table, as_rows, grouped_by_job, if_any, steps_of_jobs
from hybrid.files.tables.shop.cells import ALTERNATIVES, FAMILY, MACHINE, NEEDS, PIECES, STEPS
from hybrid.files.tables.shop.declared import WORK_CENTRE, Machines
from hybrid.files.tables.units import DURATION, WORK

DUE_DATE = ("due date", "due by", "due on", "delivery date")
RELEASE_DATE = ("release date", "earliest start", "ready date")

AFTER_STEPS = Column("after steps", "after", STEPS, "The steps that must end first, or none; the one before if blank.")
WAIT = Column("wait", "wait", DURATION, "The time after its end before anything may follow: drying, outside work.")

_JOBS = steps_of_jobs("operations", ("release", "deadline", "due", "weight", "after"))
_ALWAYS_THERE = ("machine", "duration", "needs", "alternatives")
_RECORDS = {"worked": "worked", "worked setup": "worked_setup"}  # by heading, the field


def jobs_of(rows: list[Row], faults: list[Fault], context: Context) -> list[dict[str, Any]]:
    """The jobs of the table Operations. The first layout only sorted by the steps; now they keep their numbers."""
    by_job = grouped_by_job(rows, [])
    for mine in by_job.values():
        steps_to_indices(mine, faults)
    jobs = _JOBS["pack"]([{_RECORDS.get(key, key): cell for key, cell in row.items()} for row in rows], faults)
    for job, mine in zip(jobs, by_job.values(), strict=True):
        if not context.is_first_layout:
            number_steps(job["operations"], [row["step"] for row in mine])
        for operation in job["operations"]:
            cell = operation["alternatives"]
            operation["alternatives"] = [
                {field: Cell(value, cell.place) for field, value in other.items()} for other in cell.value or ()
            ]
    return jobs


def number_steps(operations: list[Row], steps: list[Cell]) -> None:
    """Give the operations their steps' numbers, unless these are just 0, 1, 2."""
    numbers = [cell.value for cell in steps]
    if None not in numbers and numbers != list(range(len(numbers))):
        for operation, cell in zip(operations, steps, strict=True):
            operation["step"] = cell


def steps_to_indices(rows: list[Row], faults: list[Fault]) -> None:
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


def modes_in(jobs: Iterable[dict[str, Any]]) -> Iterator[Row]:
    """Every operation and alternative that names a machine."""
    for job in jobs:
        for operation in job["operations"]:
            yield from (mode for mode in (operation, *operation["alternatives"]) if mode["machine"].value is not None)


def choose_machines(operation: Row, machines: Machines) -> None:
    """Turn an operation's work centres and lists into its machine and its alternatives.

    Where the operation gives no needs, each machine has those of its work centre.
    """
    cell: Cell = operation["machine"]
    needs: Cell = operation["needs"]
    if cell.value is None:
        return

    def needs_on(machine: str) -> Cell:
        return needs if needs.value is not None else machines.needs.get(machine, needs)

    own, *others = machines.of(cell)
    blank = Cell(None, cell.place)
    choices = [(machine, {"machine": cell, "duration": blank, "needs": blank}) for machine in others]
    choices += [(machine, other) for other in operation["alternatives"] for machine in machines.of(other["machine"])]
    operation |= {"machine": Cell(own, cell.place), "needs": needs_on(own), "alternatives": []}
    for machine, other in choices:
        alternative = other | {"machine": Cell(machine, other["machine"].place)}
        if other["needs"].value is None and needs_on(machine).value != needs_on(own).value:
            alternative["needs"] = needs_on(machine)._replace(value=needs_on(machine).value or {})
        operation["alternatives"].append(alternative)


def drop_blanks(operation: Row) -> None:
    """Most of an operation's optional cells are blank, and a large shop is read much faster without them."""
    for field in [field for field in operation if field not in _ALWAYS_THERE]:
        if operation[field] is None or operation[field].value is None:
            del operation[field]


def _unpack(jobs: list[dict[str, Any]]) -> Iterable[Row]:
    for job in jobs:
        rows = list(_JOBS["unpack"]([job]))
        for row in rows:
            after = row.get("after") and [rows[index]["step"] for index in row["after"]]
            yield row | {"after": after} | {heading: row.get(field) for heading, field in _RECORDS.items()}


OPERATIONS = Table(
    "Operations",
    "jobs",
    (
        JOB,
        STEP,
        Column(
            "machine",
            "machine",
            MACHINE,
            "It runs one operation at a time. A work centre, or a list of machines named elsewhere, is a choice.",
            required=True,
            aliases=WORK_CENTRE,
        ),
        Column("duration", "duration", WORK, "Such as 1.5 h, 90 min or 0:45.", required=True, aliases=("time",)),
        Column("needs", "needs", NEEDS, "The people needed: sawing, lifting: 2, turning: 0.5."),
        Column(
            "release", "job_release", RELEASE, "When the job may start. Give it in any one row.", aliases=RELEASE_DATE
        ),
        Column("deadline", "job_deadline", DEADLINE, "When the job must have ended. Give it in any one row."),
        Column("pinned start", "start", INSTANT, "This operation starts exactly then."),
        Column("not before", "release", RELEASE, "This operation starts then or later."),
        Column("due", "job_due", DUE, "When the job should have ended. Give it in any one row.", aliases=DUE_DATE),
        Column(
            "weight",
            "job_weight",
            WHOLE,
            "The job's priority, from 1. Higher matters more: its lateness counts this many times. 1 if blank.",
            aliases=("priority",),
        ),
        Column(
            "alternatives",
            "alternatives",
            ALTERNATIVES,
            "Other machines, each with its own duration and needs if they differ: Lathe 2; Lathe 3: 2 h (turning: 1).",
        ),
        Column("pausable", "pausable", YES_OR_NO, "yes if it may wait through breaks, nights and unstaffed shifts."),
        Column("family", "family", FAMILY, "What its set-ups depend on; the job's name if blank."),
        WAIT,
        AFTER_STEPS,
        Column("after jobs", "job_after", names("job"), "The jobs that must end before this job starts."),
        Column("pinned machine", "pinned_machine", MACHINE, "This operation runs on this one of its machines."),
        Column("done", "done", YES_OR_NO, "yes if it is finished."),
        Column("left", "left", WORK, "It has begun, and takes only this much more time."),
        if_any("worked", PIECES, "When it was worked before the setting now: 2027-03-01 06:00 to 10:00; and so on."),
        if_any("worked setup", PIECES, "Likewise for its set-up."),
    ),
    "One row for each operation, in place of Orders and Routings or beside them.",
    pack=as_rows,
    unpack=_unpack,
    holds_work=True,
)
