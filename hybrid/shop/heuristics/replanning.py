"""From an earlier plan to a valid one for the shop as it is now."""

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from hybrid.shop.heuristics.dispatch import dispatch


def repaired(shop: Shop, plan: ShopPlan) -> ShopPlan | None:
    """Old work keeps its times where it can, and new work fills the gaps."""
    indexed = IndexedShop(shop)
    job_shop = indexed.job_shop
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
