"""The facts of a shop's plan in the words that the terminal, the page, the workbook and the calendars share."""

from collections import Counter
from collections.abc import Iterable, Sequence

from formulations.core.errors import plural
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import Run
from hybrid.reports.layout import figure, some_of
from hybrid.reports.overview import Highlight, Overview
from hybrid.reports.shop.dispatch import Entry
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.loads import MachineLoad
from hybrid.reports.shop.orders import Order
from hybrid.reports.shop.staffing import Duty
from hybrid.reports.shop.waits import Cause, Wait

_MOST_NAMED = 3
_CAUSES = {
    Cause.PARTS: "its part {}",
    Cause.WAIT: "the set wait after {}",
    Cause.RELEASE: "a step's release or pinned start",
    Cause.PAST: "time already past",
    Cause.CLOSED: "closed time",
    Cause.DOWN: "{} being down",
    Cause.SETUP: "its set-up on {}",
    Cause.MACHINE: "{} to be free",
    Cause.SKILL: "people for {}",
    Cause.NO_ROOM: "open time long enough to run in one piece",
    Cause.NOTHING: "nothing that the plan shows",
}


def overview(shop: Shop, plan: ShopPlan) -> Overview:
    """Which orders are late, what the crew costs, and what the bottleneck is."""
    return overview_from(ShopFacts(shop, plan))


def overview_from(facts: ShopFacts) -> Overview:
    """As `overview`, from facts that are at hand."""
    end = Highlight("All work ends", facts.wording.time(facts.span[1]), [_extent(facts)])
    highlights = [_lateness(facts), _cost(facts), _bottleneck(facts), end]
    return Overview(_heading(facts), [highlight for highlight in highlights if highlight])


def _extent(facts: ShopFacts) -> str:
    used = sum(bool(runs) for runs in facts.machines.values())
    return f"{plural(len(facts.runs), 'operation')} on {plural(used, 'machine')}"


def _heading(facts: ShopFacts) -> str:
    count, late = len(facts.orders), facts.late
    if not facts.shop.has_due_dates:
        when = "by" if facts.wording.has_dates else "at time"
        return f"{plural(count, 'order')}, done {when} {facts.wording.time(facts.span[1])}"
    if len(late) == 1:
        return f"{late[0].name} is late by {facts.wording.elapsed(late[0].lateness)}"
    return f"{len(late)} of {count} orders are late" if late else "Every order is on time"


def _lateness(facts: ShopFacts) -> Highlight | None:
    if not facts.shop.has_due_dates:
        return None
    elapsed = facts.wording.elapsed
    if not facts.late:
        tightest = facts.orders[0]
        spare = f"{elapsed(tightest.slack)} to spare" if tightest.slack else "no time to spare"
        return Highlight("Late orders", "none", [f"the tightest is {tightest.name}, with {spare}"])
    shown = facts.late if len(facts.late) <= _MOST_NAMED + 1 else facts.late[:_MOST_NAMED]
    details = [f"{order.name} by {elapsed(order.lateness)}" for order in shown]
    if len(shown) < len(facts.late):
        details.append(f"{len(facts.late) - len(shown)} more by up to {elapsed(facts.late[len(shown)].lateness)}")
    return Highlight("Late orders", f"{len(facts.late)} of {len(facts.orders)}", details, is_warning=True)


def _cost(facts: ShopFacts) -> Highlight | None:
    if not facts.duties:
        return None
    costs = facts.costs
    people = plural(len({duty.person.name for duty in facts.duties}), "person", "people")
    details = [f"{plural(len(facts.duties), 'shift')} by {people}"]
    if costs.by_extras:
        details.append(f"{figure(float(costs.of_extras))} of it for {plural(len(costs.by_extras), 'shift')} by extras")
    elif any(person.extra for person in facts.shop.employees):
        details.append("no extras")
    if costs.dearer:
        names = Counter(facts.shop.timeline.shifts[duty.shift].name for duty in costs.dearer)
        which = some_of([f"{count} {name}" for name, count in names.most_common() if name], _MOST_NAMED)
        shifts = f"{which} shift{'s' * (len(costs.dearer) > 1)}" if which else plural(len(costs.dearer), "dearer shift")
        details.append(f"{figure(float(costs.of_premiums))} of it in premiums for {shifts}")
    return Highlight("Crew cost", figure(float(costs.total)), details)


def _bottleneck(facts: ShopFacts) -> Highlight | None:
    if not facts.bottleneck:
        return None
    load, waited = facts.bottleneck
    details = [f"late orders waited {facts.wording.duration(waited)} of open time for it"] if waited else []
    if isinstance(load, MachineLoad):
        return Highlight("Bottleneck", load.name, [*details, f"busy for {load.share:.0%} of its open time"])
    shifts = f"{plural(load.shifts, 'shift')} worked, of {load.capacity} possible without extras"
    return Highlight("Bottleneck", f"People for {load.name}", [*details, shifts])


def standing_words(facts: ShopFacts, order: Order) -> str:
    """An order's end against its due date."""
    wording = facts.wording
    ends = f"{order.name} ends {'' if wording.has_dates else 'at '}{wording.time(order.end)}"
    if order.job.due is None:
        return ends
    margin = f"{wording.elapsed(order.lateness)} late" if order.lateness else "on time"
    return f"{ends}, {margin}: it is due {'' if wording.has_dates else 'at '}{wording.time(order.job.due)}"


def route_words(facts: ShopFacts, order: Order) -> str:
    """When an order was released, and how its time from then divides into work and waiting."""
    wording, release = facts.wording, order.job.release
    waited = sum(wait.length for wait in facts.waits[order.name])
    work = wording.duration(order.end - release - waited)
    route = f"{work} of work and {wording.elapsed(waited)} of waiting"
    return f"From its release at {wording.time(release)}, its route has {route}."


def cause_words(wait: Wait) -> str:
    """What was waited for."""
    return _CAUSES[wait.cause].format(wait.subject)


def wait_words(facts: ShopFacts, waits: Iterable[Wait]) -> list[str]:
    """Waits added up by what they were for, the longest first."""
    totals: Counter[str] = Counter()
    for wait in waits:
        totals[cause_words(wait)] += wait.length
    return [f"{facts.wording.elapsed(length)} for {cause}" for cause, length in totals.most_common()]


def step_of(run: Run) -> int:
    """The number by which the planner knows an operation."""
    return run.job.step_number(run.step)


def shift_label(shop: Shop, shift: int) -> str:
    """A shift's name, or else its number."""
    return shop.timeline.shifts[shift].name or f"shift {shift}"


def shift_words(facts: ShopFacts, number: int) -> str:
    """A shift with its times, such as "Tue 2 Mar 06:00-14:00, Early"; or else "shift 3 (Early), 24-32"."""
    start, end, name = facts.shop.timeline.shifts[number]
    times = facts.wording.interval(start, end)
    if facts.wording.has_dates:
        return f"{times}, {name}" if name else times
    return f"shift {number} ({name}), {times}" if name else f"shift {number}, {times}"


def machines_words(facts: ShopFacts, duty: Duty) -> str:
    """The machines that a person minds."""
    machines = ", ".join(dict.fromkeys(duty.machines))
    return f"{machines} (pool)" if machines and duty.activity in facts.shop.pooled else machines


def next_words(facts: ShopFacts, entry: Entry) -> str:
    """Where work goes from a dispatch list, if it is finished in that shift."""
    return (", ".join(facts.next_machines(entry.run)) or "done") if entry.end == entry.run.end else ""


def people_words(duties: Sequence[Duty]) -> str:
    """The people at a machine."""
    return ", ".join(duty.person.name for duty in duties)
