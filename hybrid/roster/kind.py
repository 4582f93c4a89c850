"""The roster's registration."""

from formulations.roster import knobs, rules
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OBJECTIVES, SUMS, Roster
from hybrid.drivers.kind import Giving, Kind, MethodEntry, later, libraries

_BRANCH_AND_CUT = MethodEntry(later("hybrid.roster.branch_and_cut.BranchAndCut"), stats=("nodes", "models"))

KIND = Kind(
    name="roster",
    problem=Roster,
    plan=RosterPlan,
    objectives=OBJECTIVES,
    default_order=(),
    summable=SUMS,
    by_ease=(*SUMS, "weekend_spread"),
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    giving=Giving(
        knobs.knobs,
        knobs.GROUPS,
        knobs.LAWS,
        aside=("employees",),
        method=later("hybrid.roster.easing.ElasticSearch"),
        summable=knobs.GROUPS,
        lister=later("hybrid.roster.listing.list_repairs"),
    ),
    relax=later("hybrid.roster.relax.root_relaxation"),
    ideal_box=later("hybrid.roster.extremes.ideal_box"),
    methods={
        "auto": MethodEntry(later("hybrid.roster.auto.Auto")),
        "branch-and-cut": _BRANCH_AND_CUT,
        "epsilon": _BRANCH_AND_CUT,
        "cp-sat": MethodEntry(later("hybrid.roster.cp_sat.CpSat"), options={"formulation": ("core", "ext1", "ext2")}),
        "annealing": MethodEntry(
            later("hybrid.roster.pareto_annealing.ParetoAnnealing"),
            options={
                "search": ("paper",),
                "weight_update": ("random", "weight", "violation"),
                "restart_after": range(10**9 + 1),
                "generators": range(1, 1001),
                "iterations": range(10**12 + 1),
            },
            libraries=libraries("hybrid.roster.annealing"),
            stats=("iterations",),
        ),
    },
)
