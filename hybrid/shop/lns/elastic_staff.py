"""Shorter plans when the crew or the cap on cost is what holds them back.

As at the end of the paper's Section 6, elastic staff at a high price make any schedule possible. A target for the
makespan is met when the search on the cost has done without them.
"""

from dataclasses import replace
from itertools import chain

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.job_shop import JobShop
from formulations.shop.data.shop_data import Solution, UnnamedShop, demand_of
from hybrid.native import Ints
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop.benders.machines_first import MachinesFirst
from hybrid.shop.lns.neighbourhood import compressed
from hybrid.shop.lns.segment_search import SegmentSearch, solution_stage

_ELASTIC_PREMIUM = 5
_FIRST_VISITS = 2


def shorten_with_elastic_staff(shop: IndexedShop, machines: MachinesFirst, stage: Stage) -> Search:
    """Targets fall in strides that shrink when one is missed. The last stride is tried for ever."""
    padded, stride = _with_elastic_staff(shop), max(1, (stage.cutoff - stage.bound) // 4)
    while True:
        target = max(stage.bound, stage.cutoff - stride + 1) if stage.best else stage.cutoff
        job_shop = shop.job_shop.within(target)
        if (starts := _schedule_within(shop, job_shop, machines, stage)) is None:
            yield from [None] * 10
            stride = max(1, stride // 2)
            continue
        people = np.zeros_like(padded.crew.costs)
        people[:-1], people[-1] = shop.crew.pinned, demand_of(shop, starts, shop.crew.shift_count)
        inner = solution_stage(padded, Solution(starts, people), stage.budget)
        search, judged = SegmentSearch(padded, job_shop, inner, Solution(starts, people)), None
        for turn in chain(search.restaff(), search.search(_FIRST_VISITS if stride > 1 and stage.best else np.inf)):
            if (solution := search.solution) is not judged and not solution.people[-1].any():
                stage.offer(shop.plan(solution.starts, solution.people[:-1]))
            judged = solution
            yield turn
            if not stage.bound <= target <= stage.cutoff:
                break
        else:
            stride = max(1, stride // 2)


def _with_elastic_staff(shop: IndexedShop) -> UnnamedShop:
    crew = shop.crew
    plenty = int(shop.levels.people.sum()) * (crew.reach + 1)
    price = np.full((1, *crew.costs.shape[1:]), _ELASTIC_PREMIUM * max(1, crew.costs.max(initial=0)))
    costs, pinned = np.concatenate([crew.costs, price]), np.concatenate([crew.pinned, np.zeros_like(price)])
    return UnnamedShop(
        shop.job_shop, shop.levels, replace(crew, size=np.append(crew.size, plenty), costs=costs, pinned=pinned)
    )


def _schedule_within(shop: IndexedShop, job_shop: JobShop, machines: MachinesFirst, stage: Stage) -> Ints | None:
    """The best plan with its end pressed in; or else the machines' own, spread over the time allowed."""
    options = [compressed(job_shop, shop.levels, shop.starts_of(stage.best.plan))] if stage.best else []
    if (bare := machines.starts) is not None:
        options += [bare * job_shop.makespan(job_shop.latest) // max(1, job_shop.makespan(bare)), bare]
    return next((starts for starts in options if job_shop.admits(starts)), None)
