"""A shop's plan in each person's calendar."""

from collections.abc import Iterable

from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from hybrid.reports.layout import Appointment
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.staffing import Duty
from hybrid.reports.shop.words import machines_words, step_of


def appointments(shop: Shop, plan: ShopPlan, _: int | None) -> Iterable[tuple[str, list[Appointment]]]:
    """Each person's shifts, with the machines that they mind and the work on those."""
    facts = ShopFacts(shop, plan)
    mine = {person.name: list[Appointment]() for person in shop.employees}
    for duty in facts.duties:
        shift = shop.timeline.shifts[duty.shift]
        where = machines_words(facts, duty)
        mine[duty.person.name].append(Appointment(shift.start, shift.end, duty.activity, _work(facts, duty), where))
    return mine.items()


def _work(facts: ShopFacts, duty: Duty) -> tuple[str, ...]:
    entries = [entry for machine in dict.fromkeys(duty.machines) for entry in facts.dispatch[machine][duty.shift]]
    return tuple(
        f"{facts.wording.interval(entry.start, entry.end)}, {entry.run.machine}: "
        f"{entry.run.job.name}, step {step_of(entry.run)}" + (f" ({entry.remark})" if entry.remark else "")
        for entry in sorted(entries, key=lambda entry: entry.start)
        if entry.run.mode.needs.get(duty.activity)
    )
