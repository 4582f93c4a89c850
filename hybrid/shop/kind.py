"""The shop's registration."""

from functools import partial

from formulations.shop import knobs, rules, variants
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import OBJECTIVES, Shop
from hybrid.drivers.kind import Giving, Kind, MethodEntry, later, libraries

_SEARCH = {"search": ("learning", "paper")}
_FILTERING = {"reduced_costs": (True, False)}
_KERNEL_STATS = ("nodes", "fails", "lp_solves", "values_filtered")


_libraries = libraries("hybrid.kernel", "hybrid.shop.tabu")
_artigues = later("hybrid.shop.artigues.Artigues")
_cp_sat = later("hybrid.shop.cp_sat.CpSat")

KIND = Kind(
    name="shop",
    problem=Shop,
    plan=ShopPlan,
    objectives=OBJECTIVES,
    default_order=OBJECTIVES,
    by_ease=("cost",),
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    giving=Giving(knobs.knobs, knobs.GROUPS, knobs.LAWS),
    relax=later("hybrid.shop.relax.root_relaxation"),
    repaired=later("hybrid.shop.replanning.repaired"),
    frozen=variants.frozen,
    variants={"no_extras": lambda shop, _: variants.without_extras(shop)},
    methods={
        "auto": MethodEntry(
            later("hybrid.shop.auto.Auto"), libraries=_libraries, stand_in=partial(_cp_sat, dispatching=True)
        ),
        "direct": MethodEntry(
            partial(_artigues, formulation="direct", uses_lp=True),
            options=_SEARCH | _FILTERING | {"trigger": ("demand", "assignment")},
            libraries=_libraries,
            stats=_KERNEL_STATS,
        ),
        "decomposed": MethodEntry(
            partial(_artigues, formulation="decomposed", uses_lp=True),
            options=_SEARCH | _FILTERING | {"trigger": ("demand", "assignment", "interval")},
            libraries=_libraries,
            stats=_KERNEL_STATS,
        ),
        "cp": MethodEntry(
            partial(_artigues, formulation="direct", uses_lp=False),
            options=_SEARCH | {"formulation": ("direct", "decomposed")},
            libraries=_libraries,
            stats=_KERNEL_STATS,
        ),
        "cp-sat": MethodEntry(_cp_sat),
    },
)
