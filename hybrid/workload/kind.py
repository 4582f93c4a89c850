"""The workload's registration."""

from functools import partial

from formulations.workload import knobs, rules
from formulations.workload.plan import WorkloadPlan
from formulations.workload.problem import OBJECTIVES, Workload
from hybrid.drivers.kind import Giving, Kind, MethodEntry, later, libraries

_STATS = ("iterations", "limits", "active_limits")

_libraries = libraries("hybrid.kernel", "hybrid.workload.dispatch")
_terrien = later("hybrid.workload.terrien.Terrien")
_unit = MethodEntry(later("hybrid.workload.terrien.Unit"), stats=_STATS)

KIND = Kind(
    name="workload",
    problem=Workload,
    plan=WorkloadPlan,
    objectives=OBJECTIVES,
    default_order=OBJECTIVES,
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    giving=Giving(knobs.knobs, knobs.GROUPS),
    relax=later("hybrid.workload.relax.root_relaxation"),
    repaired=later("hybrid.workload.first_plan.repaired"),
    tidied=later("formulations.workload.tidying.tidied"),
    methods={
        "auto": MethodEntry(
            later("hybrid.workload.auto.Auto"),
            libraries=_libraries,
            stand_in=later("hybrid.workload.terrien.StandIn"),
        ),
        "all-limits": MethodEntry(partial(_terrien, lazy=False), libraries=_libraries, stats=_STATS),
        "iterative": MethodEntry(partial(_terrien, lazy=True), libraries=_libraries, stats=_STATS),
        "unit": _unit,
        "cp-sat": _unit,
    },
)
