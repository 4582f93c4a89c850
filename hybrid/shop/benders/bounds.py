"""Lower bounds on the cost that need no search."""

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import shifts_for
from formulations.shop.models.benders_master import StaffedLp
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from relaxations.lp import UNBOUNDED
from relaxations.timetable import UNAVAILABLE


def cheapest_shifts_bound(shop: IndexedShop, job_shop: JobShop) -> int:
    """Instant and weak: each demand level works the shifts that its load needs, at its activity's lowest costs."""
    levels, costs = shop.levels, shop.crew.costs[:, :, : shifts_for(shop, job_shop)]
    cheapest = np.sort(np.min(costs, axis=0, initial=UNBOUNDED, where=costs != UNAVAILABLE), axis=1).tolist()
    return sum(
        people * sum(cheapest[activity][: levels.shifts_until(int(job_shop.duration[mine].sum()))])
        for activity, people, mine in zip(
            levels.activity.tolist(), levels.people.tolist(), levels.operations, strict=True
        )
    )


def bound_by_lp(shop: IndexedShop, job_shop: JobShop, stage: Stage) -> Search:
    """The cheapest timetable when the machines need only enough shifts to hold their work."""
    lp = StaffedLp(shop, job_shop, shifts_for(shop, job_shop)).lp
    while (status := lp.solve_slice()) is None:
        yield None
    bound = lp.bound(status)
    if stage.objective == "cost":
        stage.prove(bound, objective="cost")
    elif bound > stage.caps["cost"]:
        stage.prove_infeasible()  # the job shop holds every plan that is worth finding
