"""From an earlier plan to a valid one for the shop as it is now."""

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from hybrid.shop.heuristics.dispatch import dispatch
from hybrid.shop.heuristics.ruin_recreate import LIBRARY
from hybrid.shop.heuristics.ruin_recreate.editor import PlanEditor
from hybrid.shop.heuristics.ruin_recreate.search import KEEP_PLACES, first_keys, set_weights
from hybrid.shop.params import FOR_TIME

_MOST_OPERATIONS_UNCOMPILED = 3000  # as plain Python, each takes about a millisecond


def repaired(shop: Shop, plan: ShopPlan) -> ShopPlan | None:
    """Old work keeps its times where it can, and new work fills the gaps."""
    indexed = IndexedShop(shop)
    if indexed.is_classical:
        return _dispatched(indexed, plan)
    return constructed(IndexedShop(shop.replace(previous=plan))) or constructed(indexed)


def constructed(shop: IndexedShop) -> ShopPlan | None:
    """A greedy plan for any shop, as near to its previous plan as it can be. None if an operation does not fit."""
    is_quick = LIBRARY.is_built or len(shop.shop.operations) <= _MOST_OPERATIONS_UNCOMPILED
    if not (is_quick and shop.network.has_room) or shop.past.contradiction:
        return None
    editor = PlanEditor(shop, shop.network)
    set_weights(editor, {"tardiness": 1.0, "moves": KEEP_PLACES * bool(shop.shop.previous)}, FOR_TIME)
    for _ in editor.construct(first_keys(editor)):
        pass
    return editor.best_plan() if editor.has_plan else None


def _dispatched(indexed: IndexedShop, plan: ShopPlan) -> ShopPlan | None:
    shop, job_shop = indexed.shop, indexed.job_shop
    if not job_shop.has_room:
        return None
    earlier = [
        times[step] if step < len(times := plan.starts.get(job.name, ())) else -1
        for job in shop.jobs
        for step in range(len(job.operations))
    ]
    wished = np.array([min(start, shop.horizon) if start >= 0 else -1 for start in earlier], np.int64)
    order = np.where(wished < 0, shop.horizon + job_shop.earliest, wished)
    for i in job_shop.chained.tolist():
        order[i + 1] = max(order[i + 1], order[i])
    # If the old times leave no room, keep only their order; and failing that, go by urgency.
    return (
        dispatch(indexed, wished, order)
        or dispatch(indexed, job_shop.earliest, order)
        or dispatch(indexed, job_shop.earliest, job_shop.latest)
    )
