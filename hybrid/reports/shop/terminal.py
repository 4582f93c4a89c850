"""A shop's plan in the terminal."""

from collections import defaultdict
from collections.abc import Iterator

from formulations.core.errors import plural
from formulations.shop.plan import Pieces, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Run
from hybrid.reports.layout import SUMMARY, listing, printable, table
from hybrid.reports.shop.dispatch import length_of
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.words import machines_words, shift_words, standing_words, wait_words

_MOST_LISTED = 150  # operations, or assignments
_MOST_DATED = 40  # operations, which with dates take a line each
_MOST_MACHINES = 25
_MOST_LATE_ORDERS = 8
_MOST_CAUSES = 4


def plan_lines(shop: Shop, plan: ShopPlan, width: int) -> Iterator[str]:
    """What the late orders waited for; then every operation and assignment of a small plan, or a large one's loads."""
    facts = ShopFacts(shop, plan)
    most_operations = _MOST_DATED if facts.wording.has_dates else _MOST_LISTED
    is_small = len(facts.runs) <= most_operations and len(plan.assignments) <= _MOST_LISTED
    if facts.late:
        yield from _late_lines(facts, width)
        yield ""
    yield "Machines"
    if not is_small:
        yield from _load_lines(facts)
    elif facts.wording.has_dates:
        yield from _dated_lines(facts)
    else:
        yield from listing(((name, list(map(_run_words, runs))) for name, runs in facts.machines.items()), width)
    if plan.assignments:
        yield ""
        yield from _crew_lines(facts, width, is_small=is_small)
    if not is_small:
        yield from SUMMARY


def _late_lines(facts: ShopFacts, width: int) -> Iterator[str]:
    yield "What the late orders waited for"
    for order in facts.late[:_MOST_LATE_ORDERS]:
        yield f"  {printable(standing_words(facts, order))}"
        waits = wait_words(facts, facts.waits[order.name]) or ["it never waited"]
        yield from listing([("", waits[:_MOST_CAUSES] + ["and more"] * (len(waits) > _MOST_CAUSES))], width)
    if len(facts.late) > _MOST_LATE_ORDERS:
        yield f"  and {len(facts.late) - _MOST_LATE_ORDERS} more"


def _pieces_words(pieces: Pieces) -> str:
    return " + ".join(f"{start}-{end}" for start, end in pieces)


def _run_words(run: Run) -> str:
    setup = f" (set-up {_pieces_words(run.setup)})" if run.setup else ""
    return f"{run.job.name} {_pieces_words(run.pieces)}{setup}"


def _dated_lines(facts: ShopFacts) -> Iterator[str]:
    wording = facts.wording
    rows = []
    for machine, runs in facts.machines.items():
        for run in runs:
            setup = f"set-up {wording.duration(length_of(run.setup))}" if run.setup else ""
            when = wording.interval(run.start, run.end)
            rows.append([machine if run is runs[0] else "", run.job.name, when, setup])
    return table(rows)


def _load_lines(facts: ShopFacts) -> Iterator[str]:
    """The busiest machines, in their usual order."""
    loads = [load for load in facts.machine_loads if load.operations]
    busiest = set(sorted(loads, key=lambda load: -load.share)[:_MOST_MACHINES])
    rows = []
    for load in (load for load in loads if load in busiest):
        runs = facts.machines[load.name]
        when = facts.wording.interval(runs[0].start, runs[-1].end, "from {} to {}")
        rows.append([load.name, f"{plural(load.operations, 'operation')}", when, f"{load.share:4.0%} busy"])
    yield from table(rows)
    if len(loads) > len(busiest):
        yield f"  and {len(loads) - len(busiest)} that are less busy"


def _crew_lines(facts: ShopFacts, width: int, *, is_small: bool) -> Iterator[str]:
    people = plural(len({duty.person.name for duty in facts.duties}), "person", "people")
    by_extras = f", {len(facts.costs.by_extras)} by extras" if facts.costs.by_extras else ""
    yield f"Crew: {plural(len(facts.duties), 'shift')} by {people}{by_extras}"
    if not is_small:
        rows = [
            [load.name, plural(load.shifts, "shift"), f"{load.share:4.0%} of capacity"] for load in facts.skill_loads
        ]
        yield from table(rows[:_MOST_MACHINES])
        return
    shifts = defaultdict(list)
    for duty in facts.duties:
        machines = machines_words(facts, duty)
        shifts[duty.shift].append(f"{duty.person.name} ({duty.activity})" + (f" at {machines}" if machines else ""))
    yield from listing(((shift_words(facts, shift), people) for shift, people in shifts.items()), width)
