"""Each formulation's LP relaxation at the root, after propagation."""

from collections.abc import Mapping

import numpy as np

from formulations.core.errors import InputError, unknown
from formulations.modelling.relaxation import LinkedLp
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.shop_data import shifts_for
from formulations.shop.models.benders_master import BendersMaster, StaffedLp
from formulations.shop.models.decomposed import DecomposedModel
from formulations.shop.models.direct import DirectModel
from formulations.shop.problem import Shop
from hybrid.kernel import Solver
from hybrid.shop.params import require_kernel_size

FORMULATIONS = ("direct", "decomposed", "staffed")


def root_relaxation(problem: Shop, formulation: str, objective: str, caps: Mapping[str, int]) -> LinkedLp | None:
    """None if propagation alone shows that there is no plan within the caps."""
    if formulation not in FORMULATIONS:
        raise InputError(unknown("formulation", formulation, FORMULATIONS))
    if formulation == "staffed" and objective != "cost":
        raise InputError("the staffed formulation's LP bounds the cost only")
    shop = IndexedShop(problem, merge=formulation == "staffed")
    job_shop = shop.job_shop.within(caps["makespan"])
    require_kernel_size(job_shop)
    if not job_shop.has_room or caps["cost"] < 0:
        return None
    model: BendersMaster | DirectModel | DecomposedModel
    if formulation == "staffed":
        model = BendersMaster(
            job_shop, shop.levels, np.zeros((len(shop.levels), shifts_for(shop, job_shop)), int), caps["cost"]
        )
    else:
        model = (DirectModel if formulation == "direct" else DecomposedModel)(shop, job_shop, caps["cost"])
    solver = Solver(model.model)
    if not solver.propagate():
        return None
    if isinstance(model, BendersMaster):
        linked = StaffedLp(shop, model.narrowed(solver.lower), model.already.shape[1]).linked_to(model)
    else:
        linked = model.relaxation(objective)
    linked.lp.set_bounds(linked.columns, solver.lower[linked.terms], -solver.lower[linked.terms ^ 1])
    return linked
