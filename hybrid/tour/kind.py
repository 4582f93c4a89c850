"""The tour's registration."""

from formulations.tour import knobs, rules, variants
from formulations.tour.advice import advice
from formulations.tour.plan import TourPlan
from formulations.tour.problem import LATEST_END, MOVES, OBJECTIVES, Tour
from hybrid.drivers.kind import Between, Giving, Kind, MethodEntry, later, libraries

_libraries = libraries("hybrid.tour.engine")

KIND = Kind(
    name="tour",
    problem=Tour,
    plan=TourPlan,
    objectives=OBJECTIVES,
    default_order=OBJECTIVES[:2],
    by_ease=("equity", "unassigned", MOVES),
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    giving=Giving(knobs.knobs, knobs.GROUPS, knobs.LAWS),
    relax=later("hybrid.tour.relax.root_relaxation"),
    replanned=variants.replanned,
    repaired=variants.repaired,
    frozen=variants.frozen,
    advice=advice,
    variants={"break_after": variants.with_break_after, "break_length": variants.with_break_length},
    methods={
        "auto": MethodEntry(
            later("hybrid.tour.auto.Auto"), libraries=_libraries, stand_in=later("hybrid.tour.stand_in.StandIn")
        ),
        "search": MethodEntry(
            later("hybrid.tour.lapegue.Lapegue"),
            options={
                "variable_order": ("lw", "mw", "all"),
                "value_order": ("id", "bo", "ln", "bt", "mx", "all"),
                "load_limit": range(-LATEST_END, LATEST_END + 1),
                "min_duration": range(LATEST_END + 1),
                "min_density": Between(-1, 1),
            },
            libraries=_libraries,
            stats=("nodes", "fails"),
        ),
        "cp-sat": MethodEntry(later("hybrid.tour.exact.CpSat")),
    },
)
