"""The tabu search as a member of a portfolio, for a flexible shop."""

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.schedule import Schedule
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop.heuristics.tabu.params import TABU
from hybrid.shop.heuristics.tabu.problem import of_network
from hybrid.shop.heuristics.tabu.search import RelinkingSearch


def is_flexible(shop: IndexedShop, stage: Stage) -> bool:
    """Whether only the makespan counts, and only the machines and the precedences limit a schedule."""
    if stage.objective != "makespan" or any(stage.is_capped(name) for name in stage.caps if name != "makespan"):
        return False
    network = shop.network
    is_always_open = all(open_time.blocks == [(0, network.horizon)] for open_time in network.open_time)
    return is_always_open and not (len(network.modes.needs) or network.setups or shop.shop.now)


def tabu_searches(shop: IndexedShop, stage: Stage, count: int, *, back_off: bool = False) -> Search:
    """Add searches to the portfolio. With back-off, each passes up more and more slices while it gains nothing."""
    for index in range(min(count, TABU.most_searches)):
        yield _shorten(shop, stage, index, back_off=back_off)


def _shorten(shop: IndexedShop, stage: Stage, index: int, *, back_off: bool) -> Search:
    network = shop.within(stage.caps)
    if not network.has_room:
        return
    usable = np.flatnonzero(network.windows.usable)
    search, aim = RelinkingSearch(of_network(network), stage.budget.seed + index), None
    if stage.best and index % 2:
        schedule = shop.schedule_of(stage.best.plan)
        search.begin_at(schedule.start, np.searchsorted(usable, schedule.mode))
    offered = None
    while True:
        if aim != stage.cutoff:
            aim = stage.cutoff
            search.aim_for(aim)
        best = search.improve(max(100, min(10 * len(network), TABU.work_per_slice // len(network))))
        if best and best.lateness <= 0 and best is not offered:
            offered, modes = best, usable[best.modes]
            pieces = np.column_stack([best.starts, best.starts + network.modes.duration[modes]])[:, None].tolist()
            stage.offer(
                shop.plan_of(Schedule.of(network, modes.tolist(), best.starts.tolist(), pieces), shop.crew.pinned)
            )
        passes = search.iterations_without_gain // (TABU.iterations_per_pass * len(network)) if back_off else 0
        yield from [None] * (1 + min(passes, TABU.most_passes))
