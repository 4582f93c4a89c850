"""A shop's plan on a page."""

from functools import partial

from formulations.core.changes import PlanChanges
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from hybrid.reports.pages.shop import lists
from hybrid.reports.pages.shop.charts import MachineChart, crew_section
from hybrid.reports.pages.view import PlanView
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.words import overview_from


def plan_view(shop: Shop, plan: ShopPlan, changes: PlanChanges) -> PlanView:
    """The machines' chart, and the lists for the planner and for the floor."""
    facts = ShopFacts(shop, plan)
    machines = MachineChart(facts, changes)
    sections = {
        "late": lists.late_orders,
        "orders": lists.orders,
        "loads": lists.loads,
        "crew": crew_section,
        "people": lists.people,
        "dispatch": lists.dispatch,
    }
    bound = {name: partial(make, facts) for name, make in sections.items()}
    return PlanView(partial(overview_from, facts), machines.chart, machines.legend, bound)
