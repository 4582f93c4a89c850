"""Each formulation's LP relaxation at the root, after propagation."""

from collections.abc import Mapping

import numpy as np

from formulations.errors import InputError, unknown
from formulations.relaxation import LinkedLp
from formulations.shop.decomposed import DecomposedModel
from formulations.shop.direct import DirectModel
from formulations.shop.indexed import IndexedShop
from formulations.shop.problem import Shop
from formulations.shop.staffed import StaffedLp, StaffedModel
from formulations.shop.workshop import shifts_for
from hybrid.kernel import Solver
from hybrid.shop.sizes import require_kernel_size

FORMULATIONS = ("direct", "decomposed", "staffed")


def root_relaxation(problem: Shop, formulation: str, objective: str, caps: Mapping[str, int]) -> LinkedLp | None:
    """None if propagation alone shows that there is no plan within the caps."""
    if formulation not in FORMULATIONS:
        raise InputError(unknown("formulation", formulation, FORMULATIONS))
    if formulation == "staffed" and objective != "cost":
        raise InputError("the staffed formulation's LP bounds the cost only")
    shop = IndexedShop(problem, merge=formulation == "staffed")
    floor = shop.floor.within(caps["makespan"])
    require_kernel_size(floor)
    if not floor.has_room or caps["cost"] < 0:
        return None
    model: StaffedModel | DirectModel | DecomposedModel
    if formulation == "staffed":
        model = StaffedModel(floor, shop.posts, np.zeros((len(shop.posts), shifts_for(shop, floor)), int), caps["cost"])
    else:
        model = (DirectModel if formulation == "direct" else DecomposedModel)(shop, floor, caps["cost"])
    solver = Solver(model.model)
    if not solver.propagate():
        return None
    if isinstance(model, StaffedModel):
        linked = StaffedLp(shop, model.narrowed(solver.lower), model.already.shape[1]).linked_to(model)
    else:
        linked = model.relaxation(objective)
    linked.lp.set_bounds(linked.columns, solver.lower[linked.terms], -solver.lower[linked.terms ^ 1])
    return linked
