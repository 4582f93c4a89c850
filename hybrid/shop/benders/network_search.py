"""The exact search for a shop with any fields, as members of a portfolio."""

from functools import partial

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from formulations.shop.models.network.master import NetworkMaster
from hybrid.kernel import Solver
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop.benders.cut_pool import SharedCuts
from hybrid.shop.benders.demand import NetworkDemand
from hybrid.shop.benders.search import BendersSearch
from relaxations.timetable import BendersCut


def model_size(network: Network) -> int:
    """About how many Booleans and clauses the master of a network has, without building it.

    It counts the pairs of operations that can meet on a machine, and the stretches that each operation can reach.
    """
    windows, size = network.windows, 0
    for modes, open_time in zip(network.on_machine, network.open_time, strict=True):
        mine = network.modes.operation[modes]
        opens, closes = windows.earliest_start[mine], windows.latest_end[mine]
        apart = 0 if network.setups else np.searchsorted(np.sort(closes), opens, side="right").sum()
        starts = [stretch.start for stretch in open_time.stretches]
        reached = (np.searchsorted(starts, closes) - np.searchsorted(starts, opens)).sum()
        size += len(mine) * (len(mine) - 1) // 2 - int(apart) + int(reached)
    return size


def provers(shop: IndexedShop, stage: Stage, count: int, cuts: list[BendersCut]) -> Search:
    """Build the stage's master, and add `count` provers to the portfolio.

    They search near the stage's best plan, offer better ones and prove bounds, until the stage is settled. `cuts` is
    read and added to. Its cuts hold for every stage of the shop.
    """
    wanted = stage.wanted
    network = shop.within(wanted)
    if not network.has_room:
        stage.prove_infeasible()
        return
    caps = {name: cap for name, cap in wanted.items() if name in (stage.objective, "cost") or stage.is_capped(name)}
    with_timetable = "moves" in caps or not shop.activities
    master = NetworkMaster(shop, network, caps, with_timetable=with_timetable)
    benders = BendersSearch(SharedCuts(NetworkDemand(shop), stage, cuts), master, partial(_configure, master))
    for index in range(count):
        yield benders.search(index)


def _configure(master: NetworkMaster, solver: Solver, index: int) -> None:
    solver.branch_on(master.counted, eagerness=1 + index % 2, activity=0)
