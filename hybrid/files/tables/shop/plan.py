"""A shop's plan as tables, and the way back from tables that somebody has edited.

With a start date, `start` and `end` are dates. A classical shop keeps them as numbers, which programs read, and has
the dates `from` and `until` beside them. An edit of `start`, or of `from` alone, moves the operation. Where other
cells disagree, they are named.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from formulations.core.errors import Fault
from formulations.core.wording import Wording
from formulations.shop.data.timeline import Shift, joined
from formulations.shop.features import extensions
from formulations.shop.jobs import Operation
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import all_runs
from hybrid.files.tables.common import AS_IT_IS, JOB, STEP, dated
from hybrid.files.tables.forms import WHOLE, Context, Form
from hybrid.files.tables.instants import PLAN_START
from hybrid.files.tables.layout import Cell, Column, Row, Table, grouped_by_job, if_any
from hybrid.files.tables.shop.assignments import ASSIGNMENT, number_shifts
from hybrid.files.tables.shop.cells import MACHINE, PIECES
from hybrid.files.tables.times import HOUR, MINUTE
from hybrid.files.tables.units import DURATION, units_of

_MOST_NOTICES = 5
_FIELDS = {"starts": "start", "machines": "chosen machine", "pieces": "pieces", "setups": "setup"}  # and their columns

_CHOSEN = if_any("chosen machine", MACHINE, "Edit this to choose another of the operation's machines.")
_WORK = (
    if_any("pieces", PIECES, "When it is worked, with ; between the pieces. A blank is one piece from its start."),
    if_any("setup", PIECES, "When its set-up is worked, or none."),
)
_DATES = (
    if_any("from", AS_IT_IS, "The start as a date. It follows from the other cells."),
    if_any("until", AS_IT_IS, "The end as a date. It follows from the other cells."),
)
_SHIFT_NUMBER = if_any(
    "shift number", WHOLE, "For a program that reads this without the shop. It follows from the shift."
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
            Column("start", "start", PLAN_START, "Edit this to move the operation.", required=True),
            if_any("end", AS_IT_IS._replace(show=PLAN_START.show), "It follows from the start."),
            *_DATES,
            if_any("duration", AS_IT_IS, "The time worked, without pauses. A plan cannot change it."),
            *_WORK,
        ),
        "",
        required=True,
        pack=grouped_by_job,
    ),
    Table("Crew", "assignments", (*ASSIGNMENT, *_DATES, _SHIFT_NUMBER), ""),
)


def _has_dated_cells(shop: Shop) -> bool:
    return bool(shop.dates and extensions(shop))


def prepare_plan(shop: Shop, context: Context) -> None:
    """Have times and shifts shown as dates, unless the shop is classical."""
    if _has_dated_cells(shop):
        context.dates = shop.dates
        context.shifts = shop.timeline.shifts


def plan_rows(shop: Shop, plan: ShopPlan) -> list[Iterable[Row]]:
    """The rows of the schedule and of the crew."""
    is_dated, dates = _has_dated_cells(shop), shop.dates
    schedule = (
        {
            "job": run.job.name,
            "step": run.job.step_number(run.step),
            "chosen machine" if plan.machines else "machine": run.machine,
            "start": run.start,
            "end": run.end,
            "duration": dates.at(run.mode.duration) - dates.origin if dates else None,
            "pieces": run.pieces if plan.pieces else None,
            "setup": run.setup if plan.setups else None,
        }
        | ({} if is_dated else dated(shop, run.start, run.end))
        for run in all_runs(shop, plan)
    )
    crew = (
        row.to_dict()
        | dated(shop, *shop.timeline.shifts[row.shift][:2])
        | {"shift number": row.shift if is_dated else None}
        for row in plan.assignments
    )
    return [schedule, crew]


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
        (JOB, STEP, _CHOSEN, Column("start", "start", PLAN_START, "When it started in the earlier plan."), *_WORK),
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
    times = _Times(faults, context, shop)
    _number_shifts(crew, shop, faults, context)
    for row, operation in pairs:
        _complete_row(row, operation)
        if shop and operation and row["start"].value is not None:
            times.take_edited_date(row, operation)
            _complete_pieces(row, operation, shop, times.time_in(row["end"]))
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


def _number_shifts(crew: list[Row], shop: Shop | None, faults: list[Fault], context: Context) -> None:
    """Only the shop knows the number of a shift that is given by its day."""
    if shop:
        unit = context.dates.unit // MINUTE if context.dates else HOUR
        number_shifts(crew, [Shift(s.start * unit, s.end * unit, s.name) for s in shop.timeline.shifts], faults)
        return
    for row in (row for row in crew if isinstance(row["shift"].value, tuple)):
        row["shift"] = row["shift number"]


def _with_operations(jobs: Mapping[str, list[Row]], shop: Shop | None) -> list[tuple[Row, Operation | None]]:
    known = {job.name: job.operations for job in shop.jobs} if shop else {}
    return [
        (row, known[job][step] if step < len(known.get(job, ())) else None)
        for job, mine in jobs.items()
        for step, row in enumerate(mine)
    ]


def _complete_row(row: Row, operation: Operation | None) -> None:
    """Fill in what blank cells stand for, and note which were given."""
    chosen, pieces, setup = row["chosen machine"], row["pieces"], row["setup"]
    machine = chosen if chosen.value else row["machine"]
    if operation and not machine.value:
        machine = chosen._replace(value=operation.machine)
    row["is chosen"] = bool(chosen.value or (operation and machine.value in operation.machines[1:]))
    row["has pieces"], row["has setup"] = pieces.value is not None, setup.value is not None
    row["chosen machine"], row["setup"] = machine, setup._replace(value=setup.value or [])


def _duration(row: Row, operation: Operation) -> int:
    return operation.modes.get(row["chosen machine"].value, operation.modes[operation.machine]).duration


def _complete_pieces(row: Row, operation: Operation, shop: Shop, end: int | None) -> None:
    """Pieces that still end at the row's `end` were not edited, so they follow its start and its machine."""
    cell, start, duration = row["pieces"], row["start"].value, _duration(row, operation)
    pieces = [[start, start + duration]] if duration else []
    if cell.value is not None:
        if not cell.value or cell.value[-1][1] != end:
            return
        is_moved = cell.value[0][0] != start
        worked = sum(last - first for first, last in cell.value)
        if not is_moved and (worked == duration or (len(cell.value) > 1 and not operation.alternatives)):
            return
        if is_moved:
            row["end"] = row["end"]._replace(value=None)
        open_time = shop.timeline.open_time(row["chosen machine"].value)
        begins, ends = open_time.earliest(start, duration, pausable=True)
        if operation.pausable and duration and begins == start:
            pieces = [list(piece) for piece in joined(part[:2] for part in open_time.parts(begins, ends))]
    row["pieces"] = cell._replace(value=pieces)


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

    def __init__(self, faults: list[Fault], context: Context, shop: Shop | None) -> None:
        self._faults, self._context = faults, context
        self._wording = Wording(shop if shop and _has_dated_cells(shop) else None)
        self._notices = 0

    def time_in(self, cell: Cell) -> int | None:
        """A cell's time, or None if it is blank or cannot be read."""
        try:
            return None if cell.value is None else self._units(PLAN_START, cell)
        except (ValueError, ArithmeticError):
            return None

    def take_edited_date(self, row: Row, operation: Operation) -> None:
        """If the date `from` alone disagrees with the rest of its row, it is the new start."""
        start, edited = row["start"].value, self.time_in(row["from"])
        end = start + _duration(row, operation)
        if edited not in (None, start) and self.time_in(row["end"]) == self.time_in(row["until"]) == end:
            row["start"] = Cell(edited, row["from"].place)
            row |= {stale: row[stale]._replace(value=None) for stale in ("end", "until") if not row["has pieces"]}

    def compare_schedule(self, pairs: list[tuple[Row, Operation | None]]) -> None:
        rows = [(row, self._offsets(row)) for row, operation in pairs if operation and row["start"].value is not None]
        date_offsets = {offsets.start_date for _, offsets in rows}
        is_redated = len(rows) > 1 and len(date_offsets) == 1 and any(date_offsets)
        if is_redated:
            self._notice(rows[0][0]["from"], "all the dates count from another start date, and are passed over")
        for row, offsets in rows:
            self._judge(row, _Offsets(offsets.end, None, None) if is_redated else offsets)
        for row, operation in pairs:
            if operation and row["duration"].value is not None and not self._is_duration_of(row["duration"], operation):
                self._notice(row["duration"], "this is not the operation's duration in the shop, which counts")

    def _is_duration_of(self, cell: Cell, operation: Operation) -> bool:
        try:
            return self._units(DURATION, cell) in {mode.duration for mode in operation.modes.values()}
        except (ValueError, ArithmeticError):
            return False

    def _units(self, form: Form, cell: Cell) -> int:
        try:
            return units_of(form.read(cell.value, self._context), self._context.unit or HOUR)
        finally:
            self._context.notices.clear()

    def _offsets(self, row: Row) -> _Offsets:
        start, pieces = row["start"].value, row["pieces"].value
        end = pieces[-1][1] if pieces else start
        return _Offsets(self._offset(row["end"], end), self._date(row["from"], start), self._date(row["until"], end))

    def _judge(self, row: Row, offsets: _Offsets) -> None:
        """If the start alone has moved, or the length alone, that may be an edit of the plan or of the shop."""
        end, start_date, end_date = offsets
        given = {offset for offset in offsets if offset is not None}
        start = self._wording.time(row["start"].value)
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
                times = zip(("from", "until"), shop.timeline.shifts[number], strict=False)
                stale = [row[column] for column, time in times if self._date(row[column], time)]
                stale += [row["shift number"]] * (row["shift number"].value not in (None, number))
                if stale:
                    shift = self._wording.shift(number, shop.timeline.shifts)
                    self._notice(stale[0], f"this does not go with {shift}, and is passed over")

    def _date(self, cell: Cell, time: int) -> int | None:
        return self._offset(cell, time) if self._context.dates else None

    def _offset(self, cell: Cell, time: int) -> int | None:
        try:
            return None if cell.value is None else self._units(PLAN_START, cell) - time
        except (ValueError, ArithmeticError) as error:
            self._notice(cell, f"{error}; this cell is passed over")
            return None

    def _notice(self, cell: Cell, cause: str) -> None:
        self._notices += 1
        if self._notices <= _MOST_NOTICES:
            self._context.notice(cell.place, f"{cause}.")
        elif self._notices == _MOST_NOTICES + 1:
            self._context.notice(cell.place, "from here on, more cells disagree with their rows, and are passed over.")
