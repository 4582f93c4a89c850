"""The shop's registration. Each solver is imported when it is first used, since some take long to load."""

from collections.abc import Callable
from functools import partial
from typing import Any

from formulations.modelling.relaxation import LinkedLp
from formulations.shop import rules, soft_constraints, variants
from formulations.shop.changes import changes
from formulations.shop.features import extensions
from formulations.shop.objectives import OBJECTIVES, default_order, least_steady_slack
from formulations.shop.plan import ShopPlan
from formulations.shop.problem import Shop
from hybrid.diagnosis.elastic import ElasticProblem
from hybrid.native import Library
from hybrid.search.archive import Caps
from hybrid.search.kind import Kind, MethodEntry, SoftRules
from hybrid.search.stage import Method

_SEARCH = {"search": ("learning", "paper")}
_FILTERING = {"reduced_costs": (True, False)}
_KERNEL_STATS = ("nodes", "fails", "lp_solves", "values_filtered")


def _auto(shop: Shop) -> Method:
    from hybrid.shop.auto import Auto

    return Auto(shop)


def _artigues(shop: Shop, **options: Any) -> Method:
    from hybrid.shop.artigues.method import Artigues

    return Artigues(shop, **options)


def _cp_sat(shop: Shop, **options: Any) -> Method:
    from hybrid.shop.cp_sat import CpSat

    return CpSat(shop, **options)


def _repaired(shop: Shop, plan: ShopPlan) -> ShopPlan | None:
    from hybrid.shop.heuristics.replanning import repaired

    return repaired(shop, plan)


def _tidied(shop: Shop, plan: ShopPlan, caps: Caps) -> ShopPlan:
    from hybrid.shop.heuristics.tidying import tidied

    return tidied(shop, plan, caps)


def _elastic(elastic: ElasticProblem, build: Callable[[Shop], Method]) -> Method:
    from hybrid.shop.elastic import ElasticShop

    return ElasticShop(elastic, build)


def _relax(shop: Shop, formulation: str, objective: str, caps: Caps) -> LinkedLp | None:
    from hybrid.shop.relax import root_relaxation

    return root_relaxation(shop, formulation, objective, caps)


def _papers_libraries() -> list[Library]:
    from hybrid import kernel
    from hybrid.shop.heuristics import tabu

    return [kernel.LIBRARY, tabu.LIBRARY]


def _libraries() -> list[Library]:
    from hybrid.shop.heuristics import ruin_recreate

    return [*_papers_libraries(), ruin_recreate.LIBRARY]


SHOP = Kind(
    name="shop",
    problem=Shop,
    plan=ShopPlan,
    objectives=tuple(OBJECTIVES),
    default_order=default_order,
    by_ease=("cost",),
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    soft_rules=SoftRules(
        soft_constraints.soft_constraints, soft_constraints.GROUPS, soft_constraints.LAWS, method=_elastic
    ),
    relax=_relax,
    repaired=_repaired,
    tidied=_tidied,
    frozen=variants.frozen,
    changes=changes,
    replanned=variants.replanned,
    previous=lambda shop: shop.previous,
    moves_on_request=True,
    stores_changes=lambda shop: bool(extensions(shop)),
    least_steady_slack=least_steady_slack,
    variants={"no_extras": lambda shop, _: variants.without_extras(shop)},
    methods={
        "auto": MethodEntry(_auto, libraries=_libraries, fallback=partial(_cp_sat, dispatching=True)),
        "direct": MethodEntry(
            partial(_artigues, formulation="direct", uses_lp=True),
            options=_SEARCH | _FILTERING | {"trigger": ("demand", "assignment")},
            libraries=_papers_libraries,
            stats=_KERNEL_STATS,
            unsupported=extensions,
        ),
        "decomposed": MethodEntry(
            partial(_artigues, formulation="decomposed", uses_lp=True),
            options=_SEARCH | _FILTERING | {"trigger": ("demand", "assignment", "interval")},
            libraries=_papers_libraries,
            stats=_KERNEL_STATS,
            unsupported=extensions,
        ),
        "cp": MethodEntry(
            partial(_artigues, formulation="direct", uses_lp=False),
            options=_SEARCH | {"formulation": ("direct", "decomposed")},
            libraries=_papers_libraries,
            stats=_KERNEL_STATS,
            unsupported=extensions,
        ),
        "cp-sat": MethodEntry(_cp_sat),
    },
)
