"""Orders and routings, as an ERP system exports them, and the jobs that they make."""

from collections import Counter
from fractions import Fraction
from typing import Any

from formulations.core.errors import Fault, InputError, plural, unknown
from hybrid.files.spellings import likely_slips
from hybrid.files.tables.common import ORDER, STEP
from hybrid.files.tables.forms import AMOUNT, WHOLE, YES_OR_NO, Context, Form, name, names
from hybrid.files.tables.instants import DEADLINE, DUE, RELEASE
from hybrid.files.tables.layout import (
    REQUIRED,
    SPOILT,
    Cell,
    Column,
    Row,
    Table,
    as_rows,
    filled,
    grouped_by_job,
    if_any,
)
from hybrid.files.tables.sheets import ListIn
from hybrid.files.tables.shop.cells import FAMILY, MACHINE, NEEDS, or_none
from hybrid.files.tables.shop.declared import WORK_CENTRE
from hybrid.files.tables.shop.operations import (
    AFTER_STEPS,
    DUE_DATE,
    RELEASE_DATE,
    WAIT,
    number_steps,
    steps_to_indices,
)
from hybrid.files.tables.units import Minutes, exact_length, in_words, notice_days, whole_minutes
from hybrid.files.text import MOST_ROWS

_PART = ("part number", "part no", "part #", "item", "item number", "item no", "product", "article", "material")


def _time(value: Any, context: Context) -> Fraction:
    """Kept exact, since a few seconds for each piece add up."""
    notice_days(value, context)
    minutes = exact_length(value, context)
    if minutes < 0:
        raise ValueError(f"must be at least 0, not {value}")
    return minutes


_TIME = Form(_time, is_length=True)

ORDERS = Table(
    "Orders",
    "orders",
    (
        Column("order", "name", name("job"), "Its name or number.", required=True, aliases=(*ORDER[1:], "job", "name")),
        Column(
            "part",
            "part",
            FAMILY._replace(offer=ListIn("Routings", "part")),
            "What it makes, as in Routings.",
            required=True,
            aliases=_PART,
        ),
        Column("quantity", "quantity", AMOUNT, "How many pieces.", aliases=("qty", "order qty", "pieces", "pcs")),
        Column(
            "due date",
            "due",
            DUE,
            "When it should be finished. A date means the end of that day.",
            aliases=("due", *DUE_DATE[1:]),
        ),
        Column(
            "priority",
            "weight",
            WHOLE,
            "From 1. Higher matters more: an hour late with priority 3 counts as three with priority 1. 1 if blank.",
            aliases=("weight", "prio"),
        ),
        Column("release", "release", RELEASE, "When it may start; at once if blank.", aliases=RELEASE_DATE),
        Column("deadline", "deadline", DEADLINE, "When it must be finished. Unlike a due date, it is never missed."),
        Column(
            "after orders",
            "after",
            names("job"),
            "The orders that must be finished first.",
            aliases=("after", "after jobs"),
        ),
        Column("next step", "next", WHOLE, "If it has begun, the first step that is not yet done."),
    ),
    "One row for each order.",
    pack=as_rows,
    aliases=("Work orders",),
    holds_work=True,
    is_spare=True,
)

ROUTINGS = Table(
    "Routings",
    "routings",
    (
        Column("part", "part", FAMILY, "The part. A blank is the part above.", required=True, aliases=_PART),
        STEP._replace(
            help="10, 20, 30. With none, the rows' own order counts.", aliases=(*STEP.aliases, "operation", "op")
        ),
        Column(
            "work centre",
            "machine",
            MACHINE,
            "Where it is done: a work centre, or one or more machines.",
            required=True,
            aliases=(*WORK_CENTRE[1:], "machine", "machines"),
        ),
        Column(
            "fixed time",
            "fixed",
            _TIME,
            "Once for each order, whatever its quantity: 30 min, 0.5 h or 0:30.",
            aliases=("fixed", "setup time", "set up time", "setup", "set up"),
        ),
        Column(
            "time per piece",
            "each",
            _TIME,
            "For each piece: 2.5 min or 45 s. With the fixed time, the total is rounded up to a minute.",
            aliases=(
                *("time for each piece", "time each", "time/piece", "per piece", "piece time", "time per unit"),
                *("unit time", "cycle time", "run time per piece", "run time", "run"),
            ),
        ),
        Column(
            "needs",
            "needs",
            or_none(NEEDS, dict),
            "The people needed, or none; the work centre's if blank.",
            aliases=("skill",),
        ),
        Column(
            "in one go", "whole", YES_OR_NO, "yes if it cannot wait through a break, a night or an unstaffed shift."
        ),
        if_any("pausable", YES_OR_NO, "no means the same as yes under 'in one go'."),
        WAIT,
        Column("family", "family", FAMILY, "What its changeovers in the table Setups depend on; the part if blank."),
        AFTER_STEPS,
        Column(
            "alternative",
            "other",
            YES_OR_NO,
            "yes for a further row of a step: another work centre, with its own times.",
        ),
    ),
    "One row for each step of each part.",
    pack=as_rows,
    aliases=("Routing", "Routes"),
    is_spare=True,
)


def families_in(routings: list[Row]) -> set[str]:
    """Every part and family that the routings name, whether or not it is on order."""
    return {row[key].value for row in routings for key in ("part", "family")} - {None}


def jobs_of_orders(
    orders: list[Row], routings: list[Row], faults: list[Fault], context: Context, *, has_setups: bool
) -> list[dict[str, Any]]:
    """A job for each order, with an operation for each step of its part."""
    parts = grouped_by_job(filled(routings, ["machine"], faults), faults, "part")
    steps = {part: _steps(rows, faults) for part, rows in parts.items()}
    for slip, cause in likely_slips(Counter({part: len(rows) for part, rows in parts.items()})):
        context.notice(next(row["part"].place for row in parts[slip] if row["part"].value), cause)
    jobs, size = [], 0
    for order in filled(orders, ["name", "part"], faults):
        part = order["part"]
        if part.value not in steps:
            faults += [Fault(part.place, f"{unknown('part', part.value, steps)} (it needs rows in Routings)"), SPOILT]
            continue
        size += len(parts[part.value])
        if size > MOST_ROWS:
            raise InputError(Fault(part.place, f"the orders may have at most {MOST_ROWS} steps in all"))
        quantity = _quantity(order, parts[part.value], faults)
        operations = [_operation(rows, quantity, part if has_setups else None) for rows in steps[part.value]]
        numbers = [rows[0]["step"] for rows in steps[part.value]]
        number_steps(operations, numbers)
        _mark_done(operations, numbers, order["next"], faults)
        fields = ("name", "release", "deadline", "due", "weight", "after")
        jobs.append({field: order[field] for field in fields} | {"operations": operations})
    _notice_rounding(jobs, context)
    return jobs


def _steps(rows: list[Row], faults: list[Fault]) -> list[list[Row]]:
    """A part's steps, each as its row and then those of its alternatives."""
    steps: list[list[Row]] = []
    is_numbered = any(row["step"].value is not None for row in rows)
    for row in sorted(filled(rows, ["step"], faults), key=_rank) if is_numbered else rows:
        is_same_step = bool(steps) and steps[-1][0]["step"].value == row["step"].value
        if row["fixed"].value is None and row["each"].value is None:
            cell = row["fixed"] if ", column " in row["fixed"].place else row["each"]
            faults.append(Fault(cell.place, "give a fixed time, a time per piece, or both"))
        if is_same_step and row["other"].value:
            steps[-1].append(row)
            continue
        if row["other"].value:
            faults.append(Fault(row["other"].place, "no other row has this step, so this is no alternative"))
        elif is_same_step and is_numbered:
            cause = "the part already has this step; for a choice of work centres, put yes under 'alternative'"
            faults += [Fault(row["step"].place, cause), SPOILT]
        steps.append([row])
    steps_to_indices([rows[0] for rows in steps], faults)
    return steps


def _rank(row: Row) -> tuple[int, bool]:
    return row["step"].value, bool(row["other"].value)


def _quantity(order: Row, routing: list[Row], faults: list[Fault]) -> Fraction:
    cell = order["quantity"]
    if cell.value is None and any(row["each"].value for row in routing):
        faults.append(Fault(cell.place, REQUIRED if ", column " in cell.place else "a column 'quantity' is required"))
    elif cell.value is not None and not (cell.value.is_finite() and cell.value > 0):
        faults.append(
            Fault(cell.place, f"must be more than 0, not {cell.value}; delete an order that has nothing left")
        )
    else:
        return Fraction(cell.value or 1)
    return Fraction(1)


def _operation(rows: list[Row], quantity: Fraction, part: Cell | None) -> Row:
    """`part` is the family of a step that names none."""
    row, *others = rows
    is_whole = row["whole"].value or row["pausable"].value is False
    return _mode(row, quantity) | {
        "alternatives": [_mode(other, quantity) for other in others],
        "pausable": Cell(not is_whole, row["whole"].place),
        "family": part if row["family"].value is None else row["family"],
        "wait": row["wait"],
        "after": row["after"],
    }


def _mode(row: Row, quantity: Fraction) -> Row:
    minutes = (row["fixed"].value or 0) + quantity * (row["each"].value or 0)
    place = row["each" if row["each"].value else "fixed"].place
    duration = Cell(Minutes(whole_minutes(minutes), "up"), place)
    return {"machine": row["machine"], "duration": duration, "needs": row["needs"]}


def _mark_done(operations: list[Row], steps: list[Cell], following: Cell, faults: list[Fault]) -> None:
    if following.value is None:
        return
    numbers = [cell.value for cell in steps]
    if following.value not in numbers:
        faults.append(Fault(following.place, f"the part's routing has no step {following.value}"))
        return
    for operation in operations[: numbers.index(following.value)]:
        operation |= {"done": Cell(True, following.place), "wait": None}


def _notice_rounding(jobs: list[dict[str, Any]], context: Context) -> None:
    durations = [operation["duration"] for job in jobs for operation in job["operations"]]
    if context.unit and (rounded := [cell for cell in durations if cell.value % context.unit]):
        steps = plural(len(rounded), "step")
        context.notice(
            rounded[0].place, f"the time of {steps} is rounded up to the time unit, {in_words(context.unit)}."
        )
