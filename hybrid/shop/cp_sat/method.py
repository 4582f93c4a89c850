"""What the `cp-sat` method does with a stage."""

import logging
from functools import partial

from ortools.sat.python import cp_model

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.models.cp_sat import size_of
from formulations.shop.objectives import OBJECTIVES
from formulations.shop.plan import ShopPlan
from formulations.shop.prechecks import precheck
from formulations.shop.problem import Shop
from hybrid.search.stage import Stage
from hybrid.shop.cp_sat import neighbourhoods
from hybrid.shop.cp_sat.params import PARAMS
from hybrid.shop.cp_sat.search import ModelSearch
from hybrid.shop.first_come import first_come_plan
from hybrid.shop.heuristics.dispatch import dispatch
from hybrid.shop.heuristics.replanning import constructed

_POLL_SECONDS = 0.05

_log = logging.getLogger("hybrid")


class CpSat:
    """One integrated model for each stage.

    It starts from a greedy plan. For a classical shop it does so only with `dispatching`, as it must when it
    stands in for `auto`, since there the method is also the plain baseline of the benchmarks.
    """

    def __init__(self, shop: Shop, *, dispatching: bool = False) -> None:
        self._shop = IndexedShop(shop)
        self._wants_first_plan = dispatching or not self._shop.is_classical
        self._has_warned = False

    def minimise(self, stage: Stage) -> None:
        if reason := precheck(self._shop, stage.caps):
            stage.prove_infeasible(reason)
            return
        self._prove_simple_bound(stage)
        if self._wants_first_plan and not stage.best:
            self._wants_first_plan = False
            if plan := self._first_plan():
                stage.offer(plan)
        if stage.remaining and (self._shop.is_classical or self._narrow_down(stage)):
            self._search_whole(stage)

    def _first_plan(self) -> ShopPlan | None:
        shop = self._shop
        if shop.is_classical:
            return dispatch(shop, shop.job_shop.earliest, shop.job_shop.latest)
        if shop.shop.previous:
            return constructed(shop) or first_come_plan(shop)
        return first_come_plan(shop) or constructed(shop)  # the second is slower, but works round pins

    def _prove_simple_bound(self, stage: Stage) -> None:
        shop, network = self._shop, self._shop.network
        bound = OBJECTIVES[stage.objective].bound(shop.shop, network.job_ends(network.windows.earliest_end))
        stage.prove(bound, objective=stage.objective)
        if stage.objective == "makespan" and shop.is_classical:
            stage.prove(shop.job_shop.makespan_bound, objective="makespan")

    def _narrow_down(self, stage: Stage) -> bool:
        """Improve a large shop's plan by neighbourhoods. Return whether the whole model is to be searched next."""
        size = PARAMS.whole_size
        while stage.remaining and size_of(self._shop.within(stage.wanted)) > size:
            if not stage.best and size == PARAMS.largest_size:
                self._wait_for_a_plan(stage)
            neighbourhoods.improve(self._shop, stage)
            size = PARAMS.largest_size
        return bool(stage.remaining)

    def _wait_for_a_plan(self, stage: Stage) -> None:
        """The whole model would exhaust the memory. Another search may yet find a plan to improve."""
        if not self._has_warned:
            _log.warning("This shop is too large for cp-sat to find a first plan. The method auto takes any size.")
            self._has_warned = True
        while stage.remaining and not stage.best:
            stage.budget.wait(_POLL_SECONDS)

    def _search_whole(self, stage: Stage) -> None:
        shop, best = self._shop, stage.best
        # CP-SAT's own neighbourhoods need a solution, so the best plan stays within the caps. A classical shop's
        # search finds one by itself, and gains more from the tighter windows.
        keeps_best = best is not None and not shop.is_classical
        caps = stage.caps | {stage.objective: best.steps[stage.objective]} if best and keeps_best else stage.wanted
        network = shop.within(caps)
        if not network.has_room:
            stage.prove_infeasible()
            return
        search = ModelSearch(shop, stage, network, shop.crew, caps)
        if best and keeps_best:
            search.start_from(best.plan, stage)
        elif best and stage.objective == "cost":
            search.hint_starts(best.plan)
        if search.run(stage, partial(stage.prove, objective=stage.objective)) == cp_model.INFEASIBLE:
            stage.prove_infeasible()
