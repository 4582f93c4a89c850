"""The shop's registration. Solvers are imported when they are chosen, since some take long to load."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from formulations.relaxation import LinkedLp
from formulations.shop import rules, variants
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import OBJECTIVES, Shop
from hybrid.drivers.kind import Kind, MethodEntry
from hybrid.drivers.stage import Method
from hybrid.native import Library
from hybrid.shop.replanning import repaired

_SEARCH = {"search": ("learning", "paper")}
_FILTERING = {"reduced_costs": (True, False)}
_KERNEL_STATS = ("nodes", "fails", "lp_solves", "values_filtered")


def _libraries() -> Sequence[Library]:
    from hybrid import kernel
    from hybrid.shop import tabu

    return kernel.LIBRARY, tabu.LIBRARY


def _auto(shop: Shop) -> Method:
    from hybrid.shop.auto import Auto

    return Auto(shop)


def _artigues(shop: Shop, **settings: Any) -> Method:
    from hybrid.shop.artigues import Artigues, Variant

    return Artigues(shop, Variant(**settings))


def _cp_sat(shop: Shop, *, dispatching: bool = False) -> Method:
    from hybrid.shop.cp_sat import CpSat

    return CpSat(shop, dispatching=dispatching)


def _relax(shop: Shop, formulation: str, objective: str, caps: Mapping[str, int]) -> LinkedLp | None:
    from hybrid.shop.relax import root_relaxation

    return root_relaxation(shop, formulation, objective, caps)


KIND = Kind(
    name="shop",
    problem=Shop,
    plan=ShopPlan,
    objectives=OBJECTIVES,
    default_order=OBJECTIVES,
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    relax=_relax,
    repaired=repaired,
    frozen=variants.frozen,
    without_extras=variants.without_extras,
    methods={
        "auto": MethodEntry(_auto, libraries=_libraries, stand_in=partial(_cp_sat, dispatching=True)),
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
