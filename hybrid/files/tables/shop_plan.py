"""A shop's plan as tables, and the way back from tables that somebody has edited.

A row says when its operation runs up to four times: `start`, `end`, and the dates `from` and `until`. An edit of
`start` moves the operation. Where other cells disagree with it, they are named.
"""

import logging
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from formulations.core.errors import Fault
from formulations.shop.jobs import Operation
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import all_runs
from hybrid.files.tables.common import AS_IT_IS, JOB, STEP, dated
from hybrid.files.tables.forms import WHOLE, Context, Form
from hybrid.files.tables.layout import Cell, Column, Row, Table, grouped_by_job
from hybrid.files.tables.shop_cells import EMPLOYEE, MACHINE, PIECES, SKILL
from hybrid.files.tables.times import INSTANT

_MOST_NOTICES = 5
_FIELDS = {"starts": "start", "machines": "chosen machine", "pieces": "pieces", "setups": "setup"}  # and their columns

_log = logging.getLogger("hybrid")


def if_any(heading: str, form: Form, meaning: str) -> Column:
    """A column that is written only where some row has a value."""
    return Column(heading, "", form, meaning, is_read=True)


ASSIGNMENT = (
    Column("employee", "employee", EMPLOYEE, "Who works.", required=True),
    Column("shift", "shift", WHOLE, "In which shift, from 0.", required=True),
    Column("activity", "activity", SKILL, "At which of their skills.", required=True),
)
_CHOSEN = if_any("chosen machine", MACHINE, "Edit this to choose another of the operation's machines.")
_WORK = (
    if_any("pieces", PIECES, "When it is worked: 360 to 600; 630 to 840. A blank is one piece from its start."),
    if_any("setup", PIECES, "When its set-up is worked, or none."),
)
_DATES = (
    if_any("from", AS_IT_IS, "The start as a date. It follows from the other cells."),
    if_any("until", AS_IT_IS, "The end as a date. It follows from the other cells."),
)

PLAN_TABLES = (
    Table(
        "Schedule",
        "starts",
        (
            JOB,
            STEP,
            if_any("machine", MACHINE, "The operation's only machine."),
            _CHOSEN,
            Column("start", "start", INSTANT, "Edit this to move the operation.", required=True),
            if_any("end", AS_IT_IS, "It follows from the start."),
            *_DATES,
            *_WORK,
        ),
        "",
        required=True,
        pack=grouped_by_job,
    ),
    Table("Crew", "assignments", (*ASSIGNMENT, *_DATES), ""),
)


def plan_rows(shop: Shop, plan: ShopPlan) -> list[Iterable[Row]]:
    """The rows of the schedule and of the crew."""
    schedule = (
        {
            "job": run.job.name,
            "step": run.step,
            "chosen machine" if plan.machines else "machine": run.machine,
            "start": run.start,
            "end": run.end,
            "pieces": run.pieces if plan.pieces else None,
            "setup": run.setup if plan.setups else None,
        }
        | dated(shop, run.start, run.end)
        for run in all_runs(shop, plan)
    )
    return [schedule, (row.to_dict() | dated(shop, *shop.timeline.shifts[row.shift][:2]) for row in plan.assignments)]


def _pack_previous(rows: list[Row], faults: list[Fault]) -> dict[str, Any]:
    """An earlier plan need not fit the shop, so a job may have fewer entries in one field than in another."""
    jobs = grouped_by_job(rows, faults)
    fields: dict[str, dict[str, list[Cell]]] = {}
    for job, mine in jobs.items():
        for field, column in _FIELDS.items():
            cells = [row[column] for row in mine]
            while cells and cells[-1].value is None:
                cells.pop()
            if cells:
                fields.setdefault(field, {})[job] = cells
    return fields


def _unpack_previous(plan: dict[str, Any]) -> Iterable[Row]:
    fields = {column: plan.get(field, {}) for field, column in _FIELDS.items()}
    for job in dict.fromkeys(job for by_job in fields.values() for job in by_job):
        entries = {column: by_job.get(job, []) for column, by_job in fields.items()}
        for step in range(max(map(len, entries.values()))):
            yield {"job": job, "step": step} | {key: mine[step] for key, mine in entries.items() if step < len(mine)}


PREVIOUS_TABLES = (
    Table(
        "Previous schedule",
        "previous",
        (JOB, STEP, _CHOSEN, Column("start", "start", INSTANT, "When it started in the earlier plan."), *_WORK),
        "An earlier plan, from which the objective moves counts.",
        pack=_pack_previous,
        unpack=_unpack_previous,
    ),
    Table(
        "Previous crew",
        "previous",
        ASSIGNMENT,
        "The assignments of that plan.",
        pack=lambda rows, _: {"assignments": rows} if rows else {},
        unpack=lambda plan: plan.get("assignments", []),
    ),
)


def complete_plan(data: dict[str, Any], faults: list[Fault], context: Context, shop: Shop | None) -> None:
    """Turn the schedule's rows into the plan's fields, and name the cells that disagree."""
    jobs: dict[str, list[Row]] = data.get("starts", {})
    crew: list[Row] = data.get("assignments", [])
    pairs = _with_operations(jobs, shop)
    times = _Times(faults, context)
    for row, operation in pairs:
        _complete_row(row, operation)
    if shop and not faults:
        times.compare_schedule(pairs)
        times.compare_crew(crew, shop)
        faults += _wrong_machines(pairs) if faults else []  # otherwise the checker names them
    rows = [row for row, _ in pairs]
    has_choice = any(row["is chosen"] for row in rows) or bool(_wrong_machines(pairs))
    used = {"starts": True, "machines": has_choice and all(row["chosen machine"].value for row in rows)}
    used |= {"pieces": any(row["has pieces"] for row in rows), "setups": any(row["has setup"] for row in rows)}
    for field in (field for field, is_used in used.items() if is_used):
        data[field] = {job: [row[_FIELDS[field]] for row in mine] for job, mine in jobs.items()}
    data["assignments"] = [{column.field: row[column.field] for column in ASSIGNMENT} for row in crew]


def _with_operations(jobs: Mapping[str, list[Row]], shop: Shop | None) -> list[tuple[Row, Operation | None]]:
    known = {job.name: job.operations for job in shop.jobs} if shop else {}
    return [
        (row, known[job][step] if step < len(known.get(job, ())) else None)
        for job, mine in jobs.items()
        for step, row in enumerate(mine)
    ]


def _complete_row(row: Row, operation: Operation | None) -> None:
    """Fill in what blank cells stand for, and note which were given."""
    chosen, pieces, setup, start = row["chosen machine"], row["pieces"], row["setup"], row["start"].value
    machine = chosen if chosen.value else row["machine"]
    if operation and not machine.value:
        machine = chosen._replace(value=operation.machine)
    row["is chosen"] = bool(chosen.value or (operation and machine.value in operation.machines[1:]))
    row["has pieces"], row["has setup"] = pieces.value is not None, setup.value is not None
    row["chosen machine"], row["setup"] = machine, setup._replace(value=setup.value or [])
    if not (operation and start is not None):
        return
    duration = operation.modes.get(machine.value, operation.modes[operation.machine]).duration
    is_moved_whole = len(pieces.value or ()) == 1 and str(pieces.value[0][1]) == str(row["end"].value)
    if pieces.value is None or is_moved_whole:
        row["pieces"] = pieces._replace(value=[[start, start + duration]] if duration else [])


def _wrong_machines(pairs: list[tuple[Row, Operation | None]]) -> list[Fault]:
    return [
        Fault(cell.place, f"this operation cannot run on {cell.value}, only on {', '.join(operation.machines)}")
        for row, operation in pairs
        if operation and (cell := row["chosen machine"]).value not in operation.machines
    ]


class _Offsets(NamedTuple):
    """By how much each cell is later than it should be. None for a blank."""

    end: int | None
    start_date: int | None
    end_date: int | None


class _Times:
    """Compares the times that a row gives."""

    def __init__(self, faults: list[Fault], context: Context) -> None:
        self._faults, self._context = faults, context
        self._notices = 0

    def compare_schedule(self, pairs: list[tuple[Row, Operation | None]]) -> None:
        rows = [(row, self._offsets(row)) for row, operation in pairs if operation and row["start"].value is not None]
        date_offsets = {offsets.start_date for _, offsets in rows}
        is_redated = len(rows) > 1 and len(date_offsets) == 1 and any(date_offsets)
        if is_redated:
            self._notice(rows[0][0]["from"], "all the dates count from another start date, and are passed over")
        for row, offsets in rows:
            self._judge(row, _Offsets(offsets.end, None, None) if is_redated else offsets)

    def _offsets(self, row: Row) -> _Offsets:
        start, pieces = row["start"].value, row["pieces"].value
        end = pieces[-1][1] if pieces else start
        return _Offsets(self._offset(row["end"], end), self._date(row["from"], start), self._date(row["until"], end))

    def _judge(self, row: Row, offsets: _Offsets) -> None:
        """If the start alone has moved, or the length alone, that may be an edit of the plan or of the shop."""
        end, start_date, end_date = offsets
        given = {offset for offset in offsets if offset is not None}
        start = row["start"].value
        if given <= {0} or (len(given) == 1 and start_date and (end or end_date)):
            return
        if not start_date and len({end, end_date} - {None}) == 1:
            cell = row["end"] if end else row["until"]
            self._notice(cell, f"this is not the end of an operation that starts at {start}, and is passed over")
            return
        cause = f"this disagrees with the start, {start}; to move an operation, edit its start and leave or clear this"
        cells = zip((row["end"], row["from"], row["until"]), offsets, strict=True)
        self._faults += [Fault(cell.place, cause) for cell, offset in cells if offset]

    def compare_crew(self, rows: list[Row], shop: Shop) -> None:
        for row in rows:
            number = row["shift"].value
            if number is not None and 0 <= number < shop.shift_count:
                for column, time in zip(("from", "until"), shop.timeline.shifts[number], strict=False):
                    if self._date(row[column], time):
                        self._notice(row[column], f"this is not the time of shift {number}, and is passed over")

    def _date(self, cell: Cell, time: int) -> int | None:
        return self._offset(cell, time) if self._context.dates else None

    def _offset(self, cell: Cell, time: int) -> int | None:
        try:
            return None if cell.value is None else int(INSTANT.read(cell.value, self._context)) - time
        except (ValueError, ArithmeticError) as error:
            self._notice(cell, f"{error}; this cell is passed over")
            return None

    def _notice(self, cell: Cell, cause: str) -> None:
        self._notices += 1
        if self._notices <= _MOST_NOTICES:
            _log.warning("%s: %s.", cell.place, cause)
        elif self._notices == _MOST_NOTICES + 1:
            _log.warning("More cells disagree with their rows, and are passed over too.")
