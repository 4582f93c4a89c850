"""Improves a plan that is too large to search whole, one span of time after another. It proves nothing."""

import math
from dataclasses import dataclass, replace

import numpy as np
from ortools.sat.python import cp_model

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from formulations.shop.data.schedule import Schedule
from formulations.shop.plan import ShopPlan
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage
from hybrid.shop.cp_sat.params import PARAMS
from hybrid.shop.cp_sat.search import ModelSearch
from relaxations.lp import Ints
from relaxations.timetable import UNAVAILABLE, Crew


@dataclass(frozen=True)
class _Both:
    """A clock that runs out with the first of two."""

    stage: Stage
    budget: Budget

    @property
    def remaining(self) -> float:
        return min(self.stage.remaining, self.budget.remaining)


def improve(shop: IndexedShop, stage: Stage) -> None:
    """Sweep over the stage's best plan, from its end to its start and again, until one neighbourhood holds all."""
    count = float(min(PARAMS.neighbourhood_operations, len(shop.network) / 2))
    last = len(shop.network)
    while stage.best and stage.remaining and count < len(shop.network):
        first = max(0, last - math.ceil(count))
        is_exhausted = _search(shop, stage, stage.best.plan, range(first, last))
        last = (first + last) // 2 if first else len(shop.network)
        count = count * PARAMS.neighbourhood_growth if is_exhausted else max(4, count / PARAMS.neighbourhood_growth)


def _search(shop: IndexedShop, stage: Stage, plan: ShopPlan, ranks: range) -> bool:
    """Free the operations that have these ranks by their starts. Return whether the search came to its end."""
    schedule = shop.schedule_of(plan)
    free = np.argsort(schedule.start, kind="stable")[ranks.start : ranks.stop]
    span = int(schedule.start[free].min()), int(schedule.end[free].max())
    caps = stage.caps | {stage.objective: stage.cutoff + 1}
    network = _around(shop.network, schedule, free, span)
    if not network.has_room:
        return True
    search = ModelSearch(shop, stage, network, _crew_within(shop, shop.people_of(plan), span), caps)
    search.start_from(plan, stage)
    return search.run(_Both(stage, stage.budget.at_most(PARAMS.neighbourhood_seconds))) != cp_model.FEASIBLE


def _around(network: Network, schedule: Schedule, free: Ints, span: tuple[int, int]) -> Network:
    """The free operations may go anywhere within the span, and the others keep their machines and times."""
    windows = network.windows
    earliest_start, latest_start, latest_end = schedule.start.copy(), schedule.start.copy(), schedule.end.copy()
    earliest_start[free] = np.maximum(windows.earliest_start[free], span[0])
    latest_start[free] = windows.latest_start[free]
    latest_end[free] = np.minimum(windows.latest_end[free], span[1])
    usable = windows.usable & np.isin(network.modes.operation, free)
    usable[schedule.mode] = True
    narrowed = replace(
        windows, earliest_start=earliest_start, latest_start=latest_start, latest_end=latest_end, usable=usable
    )
    return replace(network, windows=narrowed).tightened()


def _crew_within(shop: IndexedShop, people: Ints, span: tuple[int, int]) -> Crew:
    """Outside the span, nobody takes up a shift that they do not have."""
    outside = [end <= span[0] or start >= span[1] for start, end, _ in shop.shop.timeline.shifts] or [False]
    return replace(shop.crew, costs=np.where(np.array(outside) & (people == 0), UNAVAILABLE, shop.crew.costs))
