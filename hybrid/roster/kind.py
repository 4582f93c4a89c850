"""The roster's registration. Each solver is imported when it is first used, since some take long to load."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from formulations.modelling.relaxation import LinkedLp
from formulations.roster import rules, soft_constraints
from formulations.roster.changes import changes
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import OBJECTIVES, SUMS, Roster
from hybrid.diagnosis.elastic import ElasticProblem
from hybrid.native import Library
from hybrid.search.archive import Archive, Caps
from hybrid.search.budget import Budget
from hybrid.search.kind import Kind, MethodEntry, SoftRules
from hybrid.search.stage import Method


def _auto(roster: Roster) -> Method:
    from hybrid.roster.auto import Auto

    return Auto(roster)


def _branch_and_cut(roster: Roster) -> Method:
    from hybrid.roster.branch_and_cut import BranchAndCut

    return BranchAndCut(roster)


def _cp_sat(roster: Roster, **options: Any) -> Method:
    from hybrid.roster.cp_sat import CpSat

    return CpSat(roster, **options)


def _annealing(roster: Roster, **options: Any) -> Method:
    from hybrid.roster.pareto_annealing import ParetoAnnealing

    return ParetoAnnealing(roster, **options)


def _elastic_search(elastic: ElasticProblem, build: Callable[[Roster], Method]) -> Method:
    from hybrid.roster.elastic import ElasticSearch

    return ElasticSearch(elastic, build)


def _list_repairs(elastic: ElasticProblem, taken: Sequence[Caps], budget: Budget) -> Iterator[RosterPlan | None]:
    from hybrid.roster.listing import list_repairs

    return list_repairs(elastic, taken, budget)


def _longer_cycle(roster: Roster, caps: Mapping[str, Fraction], budget: Budget) -> str | None:
    from hybrid.roster.longer_cycle import longer_cycle

    return longer_cycle(roster, caps, budget)


def _ideal_box(
    roster: Roster, names: Sequence[str], archive: Archive, budget: Budget
) -> dict[str, tuple[float, float]]:
    from hybrid.roster.extremes import ideal_box

    return ideal_box(roster, names, archive, budget)


def _relax(roster: Roster, formulation: str, objective: str, caps: Caps) -> LinkedLp | None:
    from hybrid.roster.relax import root_relaxation

    return root_relaxation(roster, formulation, objective, caps)


def _libraries() -> list[Library]:
    from hybrid.roster import annealing

    return [annealing.LIBRARY]


_BRANCH_AND_CUT = MethodEntry[Roster](_branch_and_cut, stats=("nodes", "models"))

ROSTER = Kind(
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
    soft_rules=SoftRules(
        soft_constraints.soft_constraints,
        soft_constraints.GROUPS,
        soft_constraints.LAWS,
        aside=("employees",),
        hint=_longer_cycle,
        method=_elastic_search,
        summable=soft_constraints.GROUPS,
        lister=_list_repairs,
    ),
    relax=_relax,
    changes=changes,
    ideal_box=_ideal_box,
    methods={
        "auto": MethodEntry(_auto),
        "branch-and-cut": _BRANCH_AND_CUT,
        "epsilon": _BRANCH_AND_CUT,
        "cp-sat": MethodEntry(_cp_sat, options={"formulation": ("core", "ext1", "ext2")}),
        "annealing": MethodEntry(
            _annealing,
            options={
                "search": ("paper",),
                "weight_update": ("random", "weight", "violation"),
                "restart_after": range(10**9 + 1),
                "generators": range(1, 1001),
                "iterations": range(10**12 + 1),
            },
            libraries=_libraries,
            stats=("iterations",),
            may_finish=True,
        ),
    },
)
