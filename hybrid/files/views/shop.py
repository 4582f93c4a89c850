"""A shop's lists as sheets: orders, waits, dispatch lists, people by date, and loads."""

from collections.abc import Iterator
from typing import Any

from hybrid.files.tables.sheets import Sheet
from hybrid.files.views.cells import TimeCells, sheet
from hybrid.reports.shop.dispatch import length_of
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.words import cause_words, machines_words, next_words, people_words, shift_label, step_of

Rows = Iterator[dict[str, Any]]  # by heading


def shop_sheets(facts: ShopFacts) -> Iterator[Sheet]:
    """The sheets that have any rows, each without the columns that it leaves blank."""
    lists = {
        "Order status": _orders,
        "Waits": _waits,
        "Dispatch": _dispatch,
        "People by date": _people,
        "Machine loads": _machine_loads,
        "Skill loads": _skill_loads,
    }
    for name, make in lists.items():
        if rows := list(make(facts, TimeCells(facts.shop))):
            header = [heading for heading in rows[0] if any(row[heading] not in (None, "") for row in rows)]
            yield sheet(name, header, ([row[heading] for heading in header] for row in rows))


def _orders(facts: ShopFacts, cells: TimeCells) -> Rows:
    for order in facts.orders:
        is_due = order.job.due is not None
        yield {
            "order": order.name,
            "standing": ("late" if order.lateness else "on time") if is_due else None,
            "starts": cells.time(order.start),
            "ends": cells.time(order.end),
            "due": cells.time(order.job.due),
            "slack": cells.length(order.slack),
            "late by": cells.length(order.lateness or None),
            "priority": order.job.weight if is_due else None,
        }


def _waits(facts: ShopFacts, cells: TimeCells) -> Rows:
    for name, waits in facts.waits.items():
        for wait in waits:
            yield {
                "order": name,
                "step": step_of(wait.run),
                "machine": wait.run.machine,
                "waited": cells.length(wait.length),
                "for": cause_words(wait),
            }


def _dispatch(facts: ShopFacts, cells: TimeCells) -> Rows:
    shifts = facts.shop.timeline.shifts
    for machine, by_shift in facts.dispatch.items():
        for shift, entries in by_shift.items():
            for entry in entries:
                yield {
                    "machine": machine,
                    "date": cells.day(shifts[shift].start if shifts else entry.start),
                    "shift": shift_label(facts.shop, shift) if shifts else None,
                    "from": cells.time(entry.start),
                    "to": cells.time(entry.end),
                    "order": entry.run.job.name,
                    "step": step_of(entry.run),
                    "set-up": cells.length(length_of(entry.setup) or None),
                    "work": cells.length(length_of(entry.pieces) or None),
                    "remark": entry.remark,
                    "people": people_words(facts.minders(machine, shift)),
                    "next": next_words(facts, entry),
                    "due": cells.time(entry.run.job.due),
                }


def _people(facts: ShopFacts, cells: TimeCells) -> Rows:
    for duty in facts.duties:
        start, end, _ = facts.shop.timeline.shifts[duty.shift]
        yield {
            "date": cells.day(start),
            "shift": shift_label(facts.shop, duty.shift),
            "from": cells.time(start),
            "to": cells.time(end),
            "person": duty.person.name,
            "extra": "yes" if duty.person.extra else None,
            "activity": duty.activity,
            "machines": machines_words(facts, duty),
            "cost": float(duty.cost),
            "of that, premium": float(duty.premium) or None,
        }


def _machine_loads(facts: ShopFacts, cells: TimeCells) -> Rows:
    for load in facts.machine_loads:
        yield {
            "machine": load.name,
            "operations": load.operations,
            "work": cells.length(load.work),
            "set-ups": cells.length(load.setups or None),
            "open": cells.length(load.open),
            "load, %": round(100 * load.share, 1),
            "late orders waited": cells.length(facts.waited_for(load) or None),
        }


def _skill_loads(facts: ShopFacts, cells: TimeCells) -> Rows:
    for load in facts.skill_loads:
        yield {
            "skill": load.name,
            "work": cells.length(round(load.work, 2)),
            "shifts": load.shifts,
            "by extras": load.by_extras,
            "possible without extras": load.capacity,
            "load, %": round(100 * load.share, 1),
            "cost": load.cost,
            "late orders waited": cells.length(facts.waited_for(load) or None),
        }
