"""A shop's plan on a page: the machines, and the crew on the same axis."""

from collections import defaultdict

from markupsafe import Markup

from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.rules import measure, runs_by_machine
from hybrid.reports.layout import figure, in_natural_order
from hybrid.reports.pages.markup import colour, joined, legend, section, tag
from hybrid.reports.pages.timeline import Bar, time_axis, timeline


def plan_markup(shop: Shop, plan: ShopPlan) -> Markup:
    length, runs = shop.shift_length or 0, runs_by_machine(shop, plan)
    end = max([measure(shop, plan)["makespan"], *((row.shift + 1) * length for row in plan.assignments)])
    axis, jobs = time_axis(shop, end, length), {job.name: colour(index) for index, job in enumerate(shop.jobs)}
    machines = {
        machine: [
            Bar(r.start, r.end, r.job.name, jobs[r.job.name], f"{r}: {r.start} to {r.end}") for r in runs[machine]
        ]
        for machine in in_natural_order(shop.machines)
    }
    for stop in (stop for stop in shop.downtime if stop.start < end):
        machines[stop.machine or ""].append(
            Bar(stop.start, min(end, stop.end), "down", "away", f"down from {stop.start} to {stop.end}")
        )
    note = tag("p.note", f"Every other shift of {length} is shaded.") if length else None
    return joined([section("Machines", note, timeline(list(machines.items()), axis)), _crew(shop, plan, end)])


def _crew(shop: Shop, plan: ShopPlan, end: int) -> Markup | None:
    if not plan.assignments:
        return None
    length, staff, bars = shop.shift_length or 0, {p.name: p for p in shop.employees}, defaultdict[str, list[Bar]](list)
    activities = {
        name: colour(i) for i, name in enumerate(in_natural_order(sorted({r.activity for r in plan.assignments})))
    }
    for row in plan.assignments:
        cost = figure(float(staff[row.employee].cost(row.activity, row.shift)))
        note = f"{row.employee}: {row.activity} in shift {row.shift}, at a cost of {cost}"
        bars[row.employee].append(
            Bar(row.shift * length, (row.shift + 1) * length, row.activity, activities[row.activity], note)
        )
    rows = []
    for person in (person for person in shop.employees if person.name in bars):
        away = [
            Bar(s * length, (s + 1) * length, "away", "away", "unavailable")
            for s in person.unavailable
            if (s + 1) * length <= end
        ]
        rows.append((person.name + (" (extra)" if person.extra else ""), [*away, *bars[person.name]]))
    key = legend((style, name) for name, style in activities.items())
    return section("Crew", key, timeline(rows, time_axis(shop, end, length), height=20))
