"""The workload's registration. Each solver is imported when it is first used, since some take long to load."""

from functools import partial
from typing import Any

from formulations.modelling.relaxation import LinkedLp
from formulations.workload import rules, soft_constraints
from formulations.workload.changes import changes
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import OBJECTIVES, Workload
from hybrid.native import Library
from hybrid.search.archive import Caps
from hybrid.search.kind import Kind, MethodEntry, SoftRules
from hybrid.search.stage import Method

_STATS = ("iterations", "limits", "active_limits")


def _auto(workload: Workload) -> Method:
    from hybrid.workload.auto import Auto

    return Auto(workload)


def _terrien(workload: Workload, **options: Any) -> Method:
    from hybrid.workload.terrien import Terrien

    return Terrien(workload, **options)


def _unit(workload: Workload) -> Method:
    from hybrid.workload.terrien import Unit

    return Unit(workload)


def _fallback(workload: Workload) -> Method:
    from hybrid.workload.terrien import Fallback

    return Fallback(workload)


def _repaired(workload: Workload, plan: WorkloadPlan) -> WorkloadPlan | None:
    from hybrid.workload.first_plan import repaired

    return repaired(workload, plan)


def _tidied(workload: Workload, plan: WorkloadPlan, _: Caps) -> WorkloadPlan:
    from formulations.workload.tidying import tidied

    return tidied(workload, plan)


def _relax(workload: Workload, formulation: str, objective: str, caps: Caps) -> LinkedLp | None:
    from hybrid.workload.relax import root_relaxation

    return root_relaxation(workload, formulation, objective, caps)


def _libraries() -> list[Library]:
    from hybrid import kernel
    from hybrid.workload import dispatch

    return [kernel.LIBRARY, dispatch.LIBRARY]


_UNIT = MethodEntry[Workload](_unit, stats=_STATS)

WORKLOAD = Kind(
    name="workload",
    problem=Workload,
    plan=WorkloadPlan,
    objectives=OBJECTIVES,
    default_order=OBJECTIVES,
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    soft_rules=SoftRules(soft_constraints.soft_constraints, soft_constraints.GROUPS),
    relax=_relax,
    changes=changes,
    repaired=_repaired,
    tidied=_tidied,
    methods={
        "auto": MethodEntry(
            _auto,
            libraries=_libraries,
            fallback=_fallback,
        ),
        "all-limits": MethodEntry(partial(_terrien, lazy=False), libraries=_libraries, stats=_STATS),
        "iterative": MethodEntry(partial(_terrien, lazy=True), libraries=_libraries, stats=_STATS),
        "unit": _UNIT,
        "cp-sat": _UNIT,
    },
)
