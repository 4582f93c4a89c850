"""Shorter plans when the crew or the cap on cost is what holds them back.

As at the end of the paper's Section 6, outsiders at a high price make any schedule possible. A target for the
makespan is met when the search on the cost has priced them out.
"""

from dataclasses import replace
from itertools import chain

import numpy as np

from formulations.shop.floor import Floor
from formulations.shop.indexed import IndexedShop
from formulations.shop.workshop import Draft, DraftShop, demand_of
from hybrid.drivers.race import Search
from hybrid.drivers.stage import Stage
from hybrid.native import Ints
from hybrid.shop.machines_first import MachinesFirst
from hybrid.shop.neighbourhood import compressed
from hybrid.shop.segment_search import SegmentSearch, draft_stage

_OUTSIDERS_PREMIUM = 5
_FIRST_VISITS = 2


def shorten_with_outsiders(shop: IndexedShop, machines: MachinesFirst, stage: Stage) -> Search:
    """Targets fall in strides that shrink when one is missed. The last stride is tried for ever."""
    padded, stride = _with_outsiders(shop), max(1, (stage.limit - stage.bound) // 4)
    while True:
        target = max(stage.bound, stage.limit - stride + 1) if stage.best else stage.limit
        floor = shop.floor.within(target)
        if (starts := _schedule_within(shop, floor, machines, stage)) is None:
            yield from [None] * 10
            stride = max(1, stride // 2)
            continue
        people = np.zeros_like(padded.crew.costs)
        people[:-1], people[-1] = shop.crew.pinned, demand_of(shop, starts, shop.crew.shift_count)
        inner = draft_stage(padded, Draft(starts, people), stage.budget)
        search, judged = SegmentSearch(padded, floor, inner, Draft(starts, people)), None
        for turn in chain(search.restaff(), search.search(_FIRST_VISITS if stride > 1 and stage.best else np.inf)):
            if (draft := search.draft) is not judged and not draft.people[-1].any():
                stage.offer(shop.plan(draft.starts, draft.people[:-1]))
            judged = draft
            yield turn
            if not stage.bound <= target <= stage.limit:
                break
        else:
            stride = max(1, stride // 2)


def _with_outsiders(shop: IndexedShop) -> DraftShop:
    crew = shop.crew
    plenty = int(shop.posts.people.sum()) * (crew.reach + 1)
    price = np.full((1, *crew.costs.shape[1:]), _OUTSIDERS_PREMIUM * max(1, crew.costs.max(initial=0)))
    costs, pinned = np.concatenate([crew.costs, price]), np.concatenate([crew.pinned, np.zeros_like(price)])
    return DraftShop(
        shop.floor, shop.posts, replace(crew, size=np.append(crew.size, plenty), costs=costs, pinned=pinned)
    )


def _schedule_within(shop: IndexedShop, floor: Floor, machines: MachinesFirst, stage: Stage) -> Ints | None:
    """The best plan with its end pressed in; or else the machines' own, spread over the time allowed."""
    options = [compressed(floor, shop.posts, shop.starts_of(stage.best.plan))] if stage.best else []
    if (bare := machines.starts) is not None:
        options += [bare * floor.makespan(floor.latest) // max(1, floor.makespan(bare)), bare]
    return next((starts for starts in options if floor.admits(starts)), None)
