"""A plan made neat to show: no work later than it need be, and nobody at work who is not needed."""

from collections import defaultdict
from collections.abc import Collection

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Shop
from formulations.shop.runs import all_runs, demands
from hybrid.shop.heuristics.ruin_recreate import LIBRARY, state
from hybrid.shop.heuristics.ruin_recreate.editor import PlanEditor

_MOST_OPERATIONS_UNCOMPILED = 500  # as plain Python, each takes a few milliseconds


def tidied(shop: Shop, plan: ShopPlan, objectives: Collection[str]) -> ShopPlan:
    """A valid plan that is no worse in any objective, or for `moves` only if that is among these."""
    keeps_previous = "moves" in objectives
    if LIBRARY.is_built or len(shop.operations) <= _MOST_OPERATIONS_UNCOMPILED:
        plan = _shifted_left(shop, plan, keeps_previous=keeps_previous)
    kept = {*shop.assignments, *(shop.previous.assignments if shop.previous and keeps_previous else ())}
    return _with_assignments(plan, _needed(shop, plan, kept))


def _shifted_left(shop: Shop, plan: ShopPlan, *, keeps_previous: bool) -> ShopPlan:
    indexed = IndexedShop(shop)
    if not indexed.network.has_room:  # a plan from elsewhere may end later than any need
        return plan
    editor = PlanEditor(indexed, indexed.network)
    if not editor.load(plan):
        return plan
    editor.search.weight[state.MOVES] = keeps_previous
    editor.shift_left()
    return _with_assignments(indexed.plan_of(editor.best_schedule()), plan.assignments)


def _with_assignments(plan: ShopPlan, assignments: tuple[Assignment, ...]) -> ShopPlan:
    """Both parts are valid records already, and validating a large plan again takes long."""
    return ShopPlan.model_construct(**(dict(plan) | {"assignments": assignments}))


def _needed(shop: Shop, plan: ShopPlan, kept: Collection[Assignment]) -> tuple[Assignment, ...]:
    """The assignments without the dearest of those that the work does not need."""
    if not plan.assignments:
        return ()
    staff, shifts = {person.name: person for person in shop.employees}, shop.timeline.shifts
    demand, present = demands(shop, all_runs(shop, plan)), defaultdict(list)
    for row in plan.assignments:
        present[row.shift, row.activity].append(row)
    surplus: set[Assignment] = set()
    for cell, rows in present.items():
        needed = demand[cell].people if cell in demand else 0
        if len(rows) > needed:
            rows.sort(
                key=lambda row: (
                    row not in kept,
                    staff[row.employee].cost(row.activity, row.shift, shifts[row.shift].name),
                )
            )
            surplus.update(row for row in rows[needed:] if row not in kept)
    return tuple(row for row in plan.assignments if row not in surplus) if surplus else plan.assignments
