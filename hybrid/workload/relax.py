"""The unit model's LP relaxation."""

from collections.abc import Mapping

from formulations.core.errors import InputError, unknown
from formulations.modelling.relaxation import LinkedLp
from formulations.workload.indexed import IndexedWorkload
from formulations.workload.problem import Workload
from formulations.workload.time_indexed import time_indexed_lp
from hybrid.workload.first_plan import greedy

_MOST_COLUMNS = 500_000


def root_relaxation(problem: Workload, formulation: str, _: str, caps: Mapping[str, int]) -> LinkedLp | None:
    """The time-indexed LP up to a greedy plan's makespan, or None if the cap is plainly too low."""
    if formulation != "unit":
        raise InputError(unknown("formulation", formulation, ["unit"]))
    workload = IndexedWorkload(problem)
    if workload.precheck or workload.makespan_bound > caps["makespan"]:
        return None
    horizon = min(caps["makespan"], max((mine[-1][1] for mine in greedy(workload)), default=0))
    if len(workload) * horizon > _MOST_COLUMNS:
        raise InputError(f"the LP has a column for each task and unit of time, and may have {_MOST_COLUMNS}")
    return time_indexed_lp(workload, horizon)
