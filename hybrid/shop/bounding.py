"""A lower bound on the cost: the staffed LP, tightened by what the kernel can refute."""

import numpy as np

from formulations.literals import off
from formulations.shop.floor import Floor
from formulations.shop.indexed import IndexedShop
from formulations.shop.staffed import StaffedLp, StaffedModel
from hybrid.drivers.race import Search
from hybrid.drivers.stage import Stage
from hybrid.kernel import Solver, Stop


def prove_by_lp(shop: IndexedShop, floor: Floor, stage: Stage) -> None:
    lp = StaffedLp(shop, floor, shop.shifts_for(floor)).lp
    stage.prove(lp.bound(lp.solve(stage)))


def probe(model: StaffedModel, solver: Solver, work: int) -> Search:
    """Try to leave each shift unstaffed. The solver learns those that cannot be."""
    terms = model.staffed[model.open]
    optional = np.zeros(len(terms), bool)
    for index, term in enumerate(terms.tolist()):
        if optional[index] or solver.root_bounds(term)[0]:
            continue
        solver.assume([off(term)])
        if solver.search(work) is Stop.SOLVED:
            optional |= solver.lower[terms] == 0
            solver.aim_at(*model.orders_of(solver.lower[model.starts]))
        solver.assume([])
        yield None
