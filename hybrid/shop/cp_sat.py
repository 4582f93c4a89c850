"""The `cp-sat` method: one integrated model for each stage."""

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.models.cp_sat import CpSatModel
from formulations.shop.prechecks import precheck
from formulations.shop.problem import Shop
from hybrid.backends.cp_sat import minimise_with_cp_sat
from hybrid.search.stage import Stage
from hybrid.shop.heuristics.dispatch import dispatch


class CpSat:
    """With `dispatching` it starts from a greedy plan, as it must when it stands in for `auto`."""

    def __init__(self, shop: Shop, *, dispatching: bool = False) -> None:
        self._shop, self._dispatching = IndexedShop(shop), dispatching

    def minimise(self, stage: Stage) -> None:
        shop = self._shop
        if reason := precheck(shop, stage.caps):
            stage.prove_infeasible(reason)
            return
        if stage.objective == "makespan":
            stage.prove(shop.job_shop.makespan_bound)
        if (
            self._dispatching
            and not stage.best
            and (plan := dispatch(shop, shop.job_shop.earliest, shop.job_shop.latest))
        ):
            stage.offer(plan)
        if not stage.remaining:
            return
        model = CpSatModel(shop, shop.job_shop.within(stage.wanted["makespan"]))
        if stage.best and stage.objective == "cost":
            model.hint(shop.starts_of(stage.best.plan))
        # With few workers, CP-SAT's default search leaves the bound on the cost near 0.
        cost_matters = stage.is_capped("cost") or stage.objective == "cost"
        subsolvers = ["max_lp"] if cost_matters else []
        minimise_with_cp_sat(stage, model.model, model.objectives, lambda v: shop.plan(*model.read(v)), subsolvers)
