"""Each formulation's LP relaxation at the root, after propagation."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from formulations.core.errors import InputError, unknown
from formulations.modelling.relaxation import LinkedLp
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.shop_data import shifts_for
from formulations.shop.features import extensions
from formulations.shop.models.benders_master import BendersMaster, StaffedLp
from formulations.shop.models.decomposed import DecomposedModel
from formulations.shop.models.direct import DirectModel
from formulations.shop.models.work_content import WorkContent
from formulations.shop.prechecks import precheck
from formulations.shop.problem import Shop
from hybrid.kernel import Solver
from hybrid.native import ints
from hybrid.search.budget import Budget
from hybrid.shop.params import require_kernel_size
from relaxations.lp import LpStatus

FORMULATIONS = ("direct", "decomposed", "staffed")


def root_relaxation(problem: Shop, formulation: str, objective: str, caps: Mapping[str, int]) -> LinkedLp | None:
    """None if propagation alone shows that there is no plan within the caps."""
    if formulation not in FORMULATIONS:
        raise InputError(unknown("formulation", formulation, FORMULATIONS))
    if formulation == "staffed" and objective != "cost":
        raise InputError("the staffed formulation's LP bounds the cost only")
    shop = IndexedShop(problem, merge=formulation == "staffed")
    if not shop.is_classical:
        if formulation != "staffed":
            fields = ", ".join(extensions(problem))
            raise InputError(f"the {formulation} formulation cannot model {fields}; the staffed one can")
        return _work_content(shop, caps)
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


def _work_content(shop: IndexedShop, caps: Mapping[str, int]) -> LinkedLp | None:
    """The staffed formulation of any shop, with every row that its solution would break."""
    network = shop.within(caps)
    if precheck(shop, caps) or not network.has_room or min(caps.values()) < 0:
        return None
    content = WorkContent(shop, network)
    relaxation, unlimited = content.lp(), Budget(math.inf)
    while relaxation.lp.solve(unlimited) is LpStatus.OPTIMAL and relaxation.add_violated():
        pass
    return LinkedLp(relaxation.lp, ints(0), ints(0), partial(content.labels, relaxation))
