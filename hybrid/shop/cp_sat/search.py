"""One run of CP-SAT on the plans within a network's windows."""

from collections.abc import Callable

from ortools.sat.python import cp_model

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.network import Network
from formulations.shop.models.cp_sat import CpSatModel
from formulations.shop.objectives import objectives_of
from formulations.shop.plan import ShopPlan
from hybrid.backends.cp_sat import new_solver, solve_within
from hybrid.search.archive import Caps
from hybrid.search.stage import Stage
from relaxations.lp import Clock
from relaxations.timetable import Crew


class ModelSearch:
    """The model of a stage within some caps. Each plan that it finds is offered to the stage."""

    def __init__(self, shop: IndexedShop, stage: Stage, network: Network, crew: Crew, caps: Caps) -> None:
        self._shop, self._stage = shop, stage
        self._terms = CpSatModel(shop, network, crew)
        self._model = self._terms.model
        for name, objective in objectives_of(shop.shop).items():
            if name == stage.objective or stage.is_capped(name):
                value = objective.add_to(shop.shop, self._terms)
                self._model.add(value <= caps[name])
                if name == stage.objective:
                    self._model.add(value >= stage.bound)
                    self._model.minimize(value)

    def hint_starts(self, plan: ShopPlan) -> None:
        """Guide the search with the starts of a plan, which need not be within the caps."""
        for variable, start in zip(self._terms.starts, self._shop.schedule_of(plan).start.tolist(), strict=True):
            self._model.add_hint(variable, start)

    def start_from(self, plan: ShopPlan, clock: Clock) -> None:
        """Give the search a plan within the caps as its first solution, for which it needs every variable's value."""
        fixed = self._model.clone()
        for variable, value in self._terms.decisions(self._shop.schedule_of(plan), self._shop.people_of(plan)):
            fixed.add(fixed.get_int_var_from_proto_index(variable.index) == value)
        solver = new_solver()
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
        solver.parameters.linearization_level = 0
        if solve_within(clock, solver, fixed) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            for index, value in enumerate(solver.response_proto.solution):
                self._model.add_hint(self._model.get_int_var_from_proto_index(index), value)

    def run(self, clock: Clock, bounded: Callable[[int], object] = lambda _: None) -> cp_model.CpSolverStatus:
        """Search until the clock runs out. `bounded` takes each bound on the objective within the windows."""
        stage = self._stage
        solver = new_solver(threads=stage.budget.threads, seed=stage.budget.seed)
        if stage.is_capped("cost") or stage.objective == "cost":
            # With few workers, CP-SAT's default search leaves the bound on the cost near 0.
            solver.parameters.subsolvers.append("max_lp")
            if stage.budget.threads == 1:
                solver.parameters.linearization_level = 2
            if not self._shop.is_classical:  # on the amounts of pausable work, cuts take long and gain little
                solver.parameters.cut_level = 0
        return solve_within(
            clock,
            solver,
            self._model,
            lambda values: stage.offer(self._shop.plan_of(*self._terms.read(values))),
            bounded,
        )
