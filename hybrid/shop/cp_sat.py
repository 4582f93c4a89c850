"""The `cp-sat` method: one integrated model for each stage."""

from formulations.shop.cp_sat import CpSatModel
from formulations.shop.indexed import IndexedShop
from formulations.shop.obstacles import obstacle
from formulations.shop.problem import Shop
from hybrid.drivers.cp_sat import minimise_with_cp_sat
from hybrid.drivers.stage import Stage
from hybrid.shop.dispatch import dispatch


class CpSat:
    """With `dispatching` it starts from a greedy plan, as it must when it stands in for `auto`."""

    def __init__(self, shop: Shop, *, dispatching: bool = False) -> None:
        self._shop, self._dispatching = IndexedShop(shop), dispatching

    def minimise(self, stage: Stage) -> None:
        shop = self._shop
        if reason := obstacle(shop, stage.caps):
            stage.exhaust(reason)
            return
        if stage.objective == "makespan":
            stage.prove(shop.floor.makespan_bound)
        if self._dispatching and not stage.best and (plan := dispatch(shop, shop.floor.earliest, shop.floor.latest)):
            stage.offer(plan)
        if not stage.remaining:
            return
        model = CpSatModel(shop, shop.floor.within(stage.wanted["makespan"]))
        if stage.best and stage.objective == "cost":
            model.hint(shop.starts_of(stage.best.plan))
        # With few workers, CP-SAT's default search leaves the bound on the cost near 0.
        cost_matters = stage.is_capped("cost") or stage.objective == "cost"
        subsolvers = ["max_lp"] if cost_matters else []
        minimise_with_cp_sat(stage, model.model, model.objectives, lambda v: shop.plan(*model.read(v)), subsolvers)
