"""Lower bounds on the cost that need no search."""

import numpy as np

from formulations.shop.floor import Floor
from formulations.shop.indexed import IndexedShop
from formulations.shop.staffed import StaffedLp
from formulations.shop.workshop import shifts_for
from hybrid.drivers.race import Search
from hybrid.drivers.stage import Stage
from relaxations.lp import UNBOUNDED
from relaxations.timetable import UNAVAILABLE


def cheapest_shifts_bound(shop: IndexedShop, floor: Floor) -> int:
    """Instant and weak: each post works the shifts that its load needs, at its activity's lowest costs."""
    posts, costs = shop.posts, shop.crew.costs[:, :, : shifts_for(shop, floor)]
    cheapest = np.sort(np.min(costs, axis=0, initial=UNBOUNDED, where=costs != UNAVAILABLE), axis=1).tolist()
    return sum(
        people * sum(cheapest[activity][: posts.shifts_until(int(floor.duration[mine].sum()))])
        for activity, people, mine in zip(posts.activity.tolist(), posts.people.tolist(), posts.operations, strict=True)
    )


def bound_by_lp(shop: IndexedShop, floor: Floor, stage: Stage) -> Search:
    """The cheapest timetable when the machines need only enough shifts to hold their work."""
    lp = StaffedLp(shop, floor, shifts_for(shop, floor)).lp
    while (status := lp.solve_slice()) is None:
        yield None
    bound = lp.bound(status)
    if stage.objective == "cost":
        stage.prove(bound)
    elif bound > stage.caps["cost"]:
        stage.prove(floor.makespan(floor.latest) + 1)
