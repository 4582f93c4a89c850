"""The methods of Artigues et al.: `direct` with demandCover, `decomposed` with demandIntervalCover, and `cp`."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from formulations.modelling.literals import at_most
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.models.decomposed import DecomposedModel
from formulations.shop.models.direct import DirectModel
from formulations.shop.prechecks import precheck
from formulations.shop.problem import Shop
from hybrid.kernel import TIME_SLICE, Solver, Stop
from hybrid.kernel.lp_constraint import LpConstraint
from hybrid.native import Ints
from hybrid.search.portfolio import run_portfolio
from hybrid.search.stage import Stage
from hybrid.shop.artigues.paper_search import PaperBranching
from hybrid.shop.benders.machines_first import MachinesFirst
from hybrid.shop.params import require_kernel_size

Model = DirectModel | DecomposedModel


@dataclass(frozen=True)
class Variant:
    formulation: Literal["direct", "decomposed"]
    uses_lp: bool
    reduced_costs: bool = True
    trigger: Literal["demand", "assignment", "interval"] = "assignment"
    search: Literal["learning", "paper"] = "learning"


class Artigues:
    def __init__(self, shop: Shop, **settings: Any) -> None:
        self._variant = Variant(**settings)
        self._paper = self._variant.search == "paper"
        self._shop = IndexedShop(shop, merge=not self._paper)
        require_kernel_size(self._shop.job_shop)

    def minimise(self, stage: Stage) -> None:
        if reason := precheck(self._shop, stage.caps):
            stage.prove_infeasible(reason)
        elif self._paper:
            self._bisect(stage)
        elif stage.objective == "makespan":
            self._bound_destructively(stage)
        else:
            self._probe(stage, stage.cutoff, improving=True)

    def _bisect(self, stage: Stage) -> None:
        """The paper's binary search, once there is a plan to start it from."""
        if stage.objective == "makespan":
            stage.prove(self._shop.job_shop.makespan_bound, objective="makespan")
        while stage.remaining:
            self._probe(stage, (stage.bound + stage.cutoff) // 2 if stage.best else stage.cutoff)

    @cached_property
    def _machines(self) -> MachinesFirst:
        return MachinesFirst(self._shop.job_shop)

    def _bound_destructively(self, stage: Stage) -> None:
        """From the machines' own shortest schedule, upwards in doubling steps until one can be staffed."""
        machines = self._machines
        alone = Stage(stage.archive, "makespan", stage.caps, replace(stage.budget.share(0.4), threads=1))
        run_portfolio(alone, [machines.search(alone, lambda: None)])
        stage.refresh()
        target, step = max(stage.bound, machines.cutoff + 1), 1
        while stage.remaining and not stage.best:
            self._probe(stage, min(target, stage.cutoff), guide=machines.starts)
            target, step = target + step, 2 * step
        self._bisect(stage)

    def _probe(self, stage: Stage, target: int, *, improving: bool = False, guide: Ints | None = None) -> None:
        """Find a plan whose objective is within the target, and if `improving` the best; or prove there is none."""
        caps = stage.caps | {stage.objective: target}
        job_shop = self._shop.job_shop.within(caps["makespan"])
        if not job_shop.has_room:
            stage.prove(target + 1, objective=stage.objective)
            return
        formulation = DirectModel if self._variant.formulation == "direct" else DecomposedModel
        model = formulation(self._shop, job_shop, caps["cost"])
        if not stage.remaining:  # each step of loading a large model takes seconds
            return
        tree = _Tree(model, self._variant, stage)
        if guide is None and stage.best:
            guide = self._shop.starts_of(stage.best.plan)
        try:
            while (found := tree.find(guide)) and improving:
                guide = tree.solver.lower[model.starts]
                tree.solver.require(at_most(model.cost, stage.cutoff))
            if found is False:
                stage.prove(target + 1, objective=stage.objective)
        finally:
            tree.report()


class _Tree:
    """One model in the kernel, with its LP constraint and its branching."""

    def __init__(self, model: Model, variant: Variant, stage: Stage) -> None:
        self._model, self._stage = model, stage
        self.solver = Solver(model.model, seed=stage.budget.seed)
        self._branching = PaperBranching(model, self.solver) if variant.search == "paper" else None
        if self._branching:
            self.solver.kernel.learning, self.solver.kernel.manual = 0, 1
        else:
            self.solver.branch_on(model.works, activity=0.0)
        self._cover = self._demand_cover(variant) if variant.uses_lp and stage.remaining else None

    def _demand_cover(self, variant: Variant) -> LpConstraint:
        model, stage = self._model, self._stage
        wakes = [model.demand]
        if variant.trigger != "demand":
            wakes += [model.works, model.works ^ 1]
        if variant.trigger == "interval" and isinstance(model, DecomposedModel):
            wakes.append(model.chosen)
        cost_is_free = stage.objective == "makespan" and not stage.is_capped("cost")
        by_makespan = cost_is_free and variant.search == "paper"
        return LpConstraint(
            self.solver,
            model.relaxation("makespan" if by_makespan else "cost"),
            model.makespan if by_makespan else model.cost,
            np.concatenate(wakes),
            filtering=variant.reduced_costs,
            unfiltered=model.demand if variant.search == "paper" else (),
        )

    def find(self, guide: Ints | None) -> bool | None:
        """Offer the next plan. False if there is none, and None if the stage ended first."""
        solver, model, stage = self.solver, self._model, self._stage
        if guide is not None:
            solver.set_phase(*model.orders_of(guide))
        solver.kernel.woken = self._cover is not None
        while stage.remaining:
            stop = solver.search(TIME_SLICE)
            if stop is Stop.INFEASIBLE:
                return False
            if stop is Stop.SOLVED or (stop is Stop.PAUSED and self._at_node()):
                stage.offer(model.shop.plan(solver.lower[model.starts], model.people(solver.lower)))
                return True
        return None

    def _at_node(self) -> bool:
        """Run the LP constraint if it is due, or else branch. True at a solution."""
        solver, stage = self.solver, self._stage
        if self._cover and solver.kernel.woken:
            status = self._cover.propagate(stage)
            if status and not solver.kernel.level and stage.objective == "cost":
                bound = min(self._cover.lp.bound(status), solver.root_bounds(self._model.cost)[1] + 1)
                stage.prove(bound, objective="cost")
        elif self._branching:
            if (decision := self._branching.decision()) is None:
                return True
            solver.decide(decision)
        return False

    def report(self) -> None:
        archive, kernel = self._stage.archive, self.solver.kernel
        archive.count(nodes=kernel.nodes, fails=kernel.fails)
        if self._cover:
            archive.count(lp_solves=self._cover.lp.solves, values_filtered=self._cover.values_filtered)
