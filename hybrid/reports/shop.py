"""A shop's plan in the terminal, and in each person's calendar."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from formulations.core.errors import plural
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.rules import runs_by_machine
from hybrid.reports.layout import SUMMARY, Appointment, in_natural_order, listing

_MOST_LISTED = 150
_MOST_MACHINES = 25


def plan_lines(shop: Shop, plan: ShopPlan, width: int) -> Iterator[str]:
    """Every operation and assignment of a small plan; totals for a large one."""
    runs = runs_by_machine(shop, plan)
    machines = [(name, runs[name]) for name in in_natural_order(shop.machines)]
    whole = max(len(shop.operations), len(plan.assignments)) <= _MOST_LISTED
    yield "Machines"
    if whole:
        yield from listing(
            ((name, [f"{r.job.name} {r.start}-{r.end}" for r in runs]) for name, runs in machines), width
        )
    else:
        spans = [
            (name, [f"{plural(len(runs), 'operation')} from {runs[0].start} to {runs[-1].end}"])
            for name, runs in machines[:_MOST_MACHINES]
            if runs
        ]
        yield from listing(spans, width)
    if plan.assignments:
        yield ""
        yield from _crew_lines(shop, plan, width, whole=whole)
    if not whole:
        yield from SUMMARY


def _crew_lines(shop: Shop, plan: ShopPlan, width: int, *, whole: bool) -> Iterator[str]:
    extras = {person.name for person in shop.employees if person.extra}
    people = plural(len({row.employee for row in plan.assignments}), "person", "people")
    by_extras = sum(row.employee in extras for row in plan.assignments)
    yield f"Crew: {plural(len(plan.assignments), 'shift')} by {people}" + (
        f", {by_extras} by extras" if by_extras else ""
    )
    if whole:
        shifts, length = defaultdict(list), shop.shift_length or 0
        for row in plan.assignments:
            shifts[row.shift].append(f"{row.employee} ({row.activity})")
        yield from listing(((f"shift {s}, {s * length}-{(s + 1) * length}", shifts[s]) for s in sorted(shifts)), width)


def appointments(shop: Shop, plan: ShopPlan, _: int | None) -> Iterable[tuple[str, list[Appointment]]]:
    length, mine = shop.shift_length or 0, {person.name: list[Appointment]() for person in shop.employees}
    for row in plan.assignments:
        mine[row.employee].append(Appointment(row.shift * length, (row.shift + 1) * length, row.activity))
    return mine.items()
