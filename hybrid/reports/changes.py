"""What a re-plan has changed, as tables in a planner's words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from formulations.core.changes import ChangedOperation, ChangedOrder, Placement, PlanChanges
from formulations.core.errors import plural
from formulations.core.records import Problem
from formulations.core.week import WEEKDAYS
from formulations.core.wording import Wording
from formulations.shop.problem import Shop
from hybrid.reports.layout import table

_MOST_ROWS = 12  # of each table, in the terminal


class ChangeTable(NamedTuple):
    """One sort of change, as plain text that is not yet escaped."""

    title: str
    headings: tuple[str, ...]
    rows: list[list[str]]


def change_summary(changes: PlanChanges) -> str:
    """The changes counted in one sentence."""
    moved = sum(change.before is not None for change in changes.operations)
    late = sum(order.is_late for order in changes.orders)
    counts = [
        (moved, "operation", "moved"),
        (len(changes.operations) - moved, "operation", "added"),
        (len(changes.people), "assignment", "changed"),
        (late, "order", "now late"),
        (len(changes.orders) - late, "order", "now on time"),
        (len(changes.tasks), "task", "reassigned"),
        (len(changes.days), "day", "changed"),
    ]
    parts = [f"{plural(count, noun)} {what}" for count, noun, what in counts if count]
    return f"Changes from the earlier plan: {', '.join(parts) or 'none'}"


def change_tables(problem: Problem[Any], changes: PlanChanges) -> list[ChangeTable]:
    """A table for each sort of change that there is, with the orders first."""
    wording = Wording(problem)
    orders = [_order_row(wording, order) for order in changes.orders]
    operations = [_operation_row(wording, _name_of(problem, change), change) for change in changes.operations]
    shifts = problem.timeline.shifts if isinstance(problem, Shop) else ()
    people = [
        [row.employee, wording.shift(row.shift, shifts).removeprefix("the "), row.before or "off", row.after or "off"]
        for row in changes.people
    ]
    tasks = [[row.task, ", ".join(row.before) or "nobody", ", ".join(row.after) or "nobody"] for row in changes.tasks]
    days = [[str(row.row + 1), WEEKDAYS[row.day], row.before or "new", row.after] for row in changes.days]
    tables = [
        ChangeTable("Orders", ("order", "due", "ended", "now ends", "so it is"), orders),
        ChangeTable("Operations", ("operation", "was", "now", "starts"), operations),
        ChangeTable("People", ("person", "shift", "was", "now"), people),
        ChangeTable("Tasks", ("task", "was", "now"), tasks),
        ChangeTable("Days", ("week", "day", "was", "now"), days),
    ]
    return [each for each in tables if each.rows]


def change_lines(problem: Problem[Any], changes: PlanChanges) -> Iterator[str]:
    """The summary and the tables, cut short for a terminal."""
    yield change_summary(changes)
    for each in change_tables(problem, changes):
        yield from table([each.headings, *each.rows[:_MOST_ROWS]])
        if len(each.rows) > _MOST_ROWS:
            yield f"  and {len(each.rows) - _MOST_ROWS} more: a page or a workbook from --out lists them all"


def _order_row(wording: Wording, order: ChangedOrder) -> list[str]:
    before = "new" if order.before is None else wording.time(order.before)
    standing = f"late by {wording.elapsed(order.after - order.due)}" if order.is_late else "on time"
    return [order.job, wording.time(order.due), before, wording.time(order.after), standing]


def _name_of(problem: Problem[Any], change: ChangedOperation) -> str:
    """A stored change may be of an operation that the shop no longer has."""
    jobs = problem.jobs if isinstance(problem, Shop) else ()
    job = next((job for job in jobs if job.name == change.job and 0 <= change.step < len(job.operations)), None)
    return f"{change.job} step {job.step_number(change.step) if job else change.step}"


def _operation_row(wording: Wording, name: str, change: ChangedOperation) -> list[str]:
    def placed(placement: Placement) -> str:
        return f"{placement.machine}, {wording.interval(placement.start, placement.end)}"

    if change.before is None:
        return [name, "new", placed(change.after), ""]
    delay = change.after.start - change.before.start
    starts = f"{wording.elapsed(abs(delay))} {'later' if delay > 0 else 'sooner'}" if delay else "as before"
    return [name, placed(change.before), placed(change.after), starts]
