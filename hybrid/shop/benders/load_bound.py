"""A bound on the makespan of a flexible shop from the machines' loads alone."""

from collections.abc import Generator

from formulations.shop.data.network import Network
from formulations.shop.models.network.redundant import machine_loads
from hybrid.kernel.integer_program import point_within
from hybrid.native import Ints
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage

_MOST_MODES = 5000  # beyond this, the LP alone
_TURNS_PER_PASS = 20


def bound_by_loads(network: Network, stage: Stage) -> Search:
    """Raise the bound until some choice of machines keeps every load within it. The network must have room."""
    lp, _ = machine_loads(network)[0].lp()
    while (status := lp.solve_slice()) is None:
        yield None
    stage.prove(lp.bound(status), objective="makespan")
    while stage.remaining and len(lp.costs) <= _MOST_MODES:
        target = stage.bound
        if (yield from _backing_off(point_within(lp, target, stage))) is not None:
            return
        stage.prove(target + 1, objective="makespan")
        yield None


def _backing_off(search: Generator[None, None, Ints | None]) -> Generator[None, None, Ints | None]:
    """Pass up more and more turns while a search goes on."""
    turns = 0
    while True:
        try:
            next(search)
        except StopIteration as ended:
            return ended.value
        turns += 1
        yield from [None] * (1 + turns // _TURNS_PER_PASS)
