"""A bound on the makespan of a flexible shop from the machines' loads alone."""

from formulations.shop.data.network import Network
from formulations.shop.models.network.work_content import machine_loads
from hybrid.kernel.integer_program import point_within
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage


def bound_by_loads(network: Network, stage: Stage) -> Search:
    """Raise the bound until some choice of machines keeps every load within it. The network must have room."""
    loads, modes = machine_loads(network)
    if len(modes) == len(network):
        return
    lp, _ = loads.lp()
    while (status := lp.solve_slice()) is None:
        yield None
    stage.prove(lp.bound(status), objective="makespan")
    while stage.remaining:
        target = stage.bound
        if (yield from point_within(lp, target, stage)) is not None:
            return
        stage.prove(target + 1, objective="makespan")
        yield None
