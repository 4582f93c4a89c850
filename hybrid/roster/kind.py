"""The roster's registration."""

from formulations.roster import rules
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OBJECTIVES, Roster
from hybrid.drivers.kind import Kind, MethodEntry, later

KIND = Kind(
    name="roster",
    problem=Roster,
    plan=RosterPlan,
    objectives=OBJECTIVES,
    default_order=(),
    summable=("length_deviation", "working_weekends", "working_weekends_night", "long_nights"),
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    relax=later("hybrid.roster.relax.root_relaxation"),
    methods={
        "auto": MethodEntry(later("hybrid.roster.branch_and_cut.BranchAndCut")),
        "branch-and-cut": MethodEntry(later("hybrid.roster.branch_and_cut.BranchAndCut"), stats=("nodes", "models")),
        "cp-sat": MethodEntry(later("hybrid.roster.cp_sat.CpSat"), options={"formulation": ("core", "ext1", "ext2")}),
    },
)
