"""PyJobShop on the makespan of a job shop or a flexible one: `python -m experiments.pyjobshop_peer FILE SECONDS`.

It prints a result's status and figures, with no plan.
"""

import json
import sys

from pyjobshop import Model, SolveStatus

import hybrid
from hybrid.api.settings import cores
from hybrid.shop import Shop

_STATUSES = {SolveStatus.OPTIMAL: "optimal", SolveStatus.FEASIBLE: "feasible", SolveStatus.INFEASIBLE: "infeasible"}


def model_of(shop: Shop) -> Model:
    """The machines, modes and precedences, as PyJobShop's own examples state them."""
    model = Model()
    machines = {name: model.add_machine() for name in shop.machines}
    tasks = [model.add_task() for _ in shop.operations]
    for task, operation in zip(tasks, shop.operations, strict=True):
        for mode in operation.open_modes:
            model.add_mode(task, machines[mode.machine], mode.duration)
    for before, after in shop.precedences:
        model.add_end_before_start(tasks[before], tasks[after], shop.operations[before].wait)
    return model


def main(path: str, seconds: float) -> None:
    shop = hybrid.read(path)
    if not isinstance(shop, Shop) or shop.shift_count or shop.setups or shop.downtime:
        raise SystemExit(f"{path}: this peer takes machines and precedences alone")
    result = model_of(shop).solve(time_limit=seconds, display=False, num_workers=cores())
    status = _STATUSES.get(result.status, "unknown")
    objectives = {"makespan": round(result.objective)} if status in ("optimal", "feasible") else {}
    bounds = {"makespan": round(result.lower_bound)} if objectives else {}
    print(json.dumps({"status": status, "objectives": objectives, "bounds": bounds, "seconds": result.runtime}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
