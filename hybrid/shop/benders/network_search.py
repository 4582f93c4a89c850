"""The exact search for a shop with any fields, as members of a portfolio."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from formulations.shop.models.network.master import NetworkMaster
from formulations.shop.models.network.redundant import pool_utilisation
from hybrid.kernel import Solver
from hybrid.native import ints
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.shop.benders.cut_pool import SharedCuts
from hybrid.shop.benders.demand import NetworkDemand
from hybrid.shop.benders.search import BendersSearch
from hybrid.shop.lns.network_neighbourhoods import search_neighbourhoods
from relaxations.timetable import BendersCut


@dataclass(frozen=True)
class MasterParams:
    """Tunes the master and its branching."""

    most_slots: int = 5000  # of team, activity and shift, for the timetable's rows to be in the master
    totals_eagerness: int = 10  # how much faster than a Boolean's the activity of a total of head counts grows
    loading_seconds: float = 6e-5  # for each unit of `model_size`, until the first solver can search
    negligible_seconds: float = 0.5
    tight_pool: float = 0.88  # a pool is tight if its work takes more than this share of its capacity


PARAMS = MasterParams()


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


def provers(
    shop: IndexedShop, stage: Stage, count: int, cuts: list[BendersCut], *, neighbourhoods: bool = True
) -> Search:
    """Build the stage's master, and add `count` provers to the portfolio.

    They search near the stage's best plan, offer better ones and prove bounds, until the stage is settled. `cuts` is
    read and added to. Its cuts hold for every stage of the shop. With `neighbourhoods`, a large neighbourhood search
    on the same master joins in if the proof is not quick.
    """
    # The neighbourhoods may move to a schedule as good as the best.
    wanted = stage.caps | {stage.objective: stage.cutoff + bool(stage.best)}
    network = shop.within(wanted)
    if not network.has_room:
        stage.prove_infeasible()
        return
    if model_size(network) * PARAMS.loading_seconds > max(stage.remaining, PARAMS.negligible_seconds):
        return  # loading cannot be interrupted, and would overrun the time limit
    caps = {name: cap for name, cap in wanted.items() if name == "cost" or _involves(stage, name)}
    master = NetworkMaster(shop, network, caps, with_timetable=_needs_timetable(shop, stage))
    shaved = master.totals.tolist() if master.works is None and _involves(stage, "cost") else []
    benders = BendersSearch(SharedCuts(NetworkDemand(shop), stage, cuts), master, partial(_configure, master), shaved)
    yield benders.search(0, search_neighbourhoods(benders, master, count) if neighbourhoods else None)
    for index in range(1, count):
        yield benders.search(index)


def _involves(stage: Stage, objective: str) -> bool:
    return objective == stage.objective or (objective in stage.caps and stage.is_capped(objective))


def _needs_timetable(shop: IndexedShop, stage: Stage) -> bool:
    """Whether the master holds the timetable's rows, and so needs no subproblem.

    Cuts bound the cost far better than those rows do. But where any timetable will do, the rows of a small crew
    spare a hundred rounds of cuts.
    """
    if _involves(stage, "moves"):
        return True
    costs_nothing = not shop.crew.slots.cost.any()
    any_will_do = costs_nothing or not _involves(stage, "cost")
    return any_will_do and len(shop.crew.slots.cost) <= PARAMS.most_slots


def _configure(master: NetworkMaster, solver: Solver, index: int) -> None:
    solver.branch_on(master.staffing.demand.ravel(), eagerness=1 + index % 2, activity=0)
    solver.branch_on(master.totals, eagerness=PARAMS.totals_eagerness, activity=0)
    # The orders on the machines nearly settle a pool with room to spare. A tight one needs decisions on the starts,
    # and packing it from left to right shows at once where it would stand idle.
    is_tight = pool_utilisation(master.model) > PARAMS.tight_pool
    solver.branch_on_times(master.times, master.pooled_starts if is_tight else ints(0))
    solver.kernel.branching.alternates = is_tight
