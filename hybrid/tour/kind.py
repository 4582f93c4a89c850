"""The tour's registration. Each solver is imported when it is first used, since some take long to load."""

from collections.abc import Iterator
from typing import Any

from formulations.core.week import WEEK
from formulations.modelling.relaxation import LinkedLp
from formulations.tour import rules, soft_constraints, variants
from formulations.tour.advice import advice
from formulations.tour.changes import changes, previous_plan
from formulations.tour.plan import TourPlan
from formulations.tour.problem import MOST_WEEKS, MOVES, OBJECTIVES, OVERRUN_WEEKS, Tour
from hybrid.native import Library
from hybrid.search.archive import Caps
from hybrid.search.kind import Between, Kind, MethodEntry, SoftRules
from hybrid.search.stage import Method

_LONGEST = (MOST_WEEKS + OVERRUN_WEEKS) * WEEK  # no task or load has more minutes


def _auto(tour: Tour) -> Method:
    from hybrid.tour.auto import Auto

    return Auto(tour)


def _fallback(tour: Tour) -> Method:
    from hybrid.tour.fallback import Fallback

    return Fallback(tour)


def _lapegue(tour: Tour, **options: Any) -> Method:
    from hybrid.tour.lapegue import Lapegue

    return Lapegue(tour, **options)


def _teams_and_groups(tour: Tour) -> Iterator[str]:
    if any(task.people > 1 for task in tour.tasks):
        yield "people"
    if any(task.together is not None for task in tour.tasks):
        yield "together"


def _cp_sat(tour: Tour) -> Method:
    from hybrid.tour.exact import CpSat

    return CpSat(tour)


def _relax(tour: Tour, formulation: str, objective: str, caps: Caps) -> LinkedLp | None:
    from hybrid.tour.relax import root_relaxation

    return root_relaxation(tour, formulation, objective, caps)


def _libraries() -> list[Library]:
    from hybrid.tour import engine

    return [engine.LIBRARY]


TOUR = Kind(
    name="tour",
    problem=Tour,
    plan=TourPlan,
    objectives=OBJECTIVES,
    default_order=OBJECTIVES[:2],
    by_ease=("equity", "unassigned", MOVES),
    scales=rules.scales,
    measure=rules.measure,
    violations=rules.violations,
    soft_rules=SoftRules(soft_constraints.soft_constraints, soft_constraints.GROUPS, soft_constraints.LAWS),
    relax=_relax,
    changes=changes,
    previous=previous_plan,
    replanned=variants.replanned,
    repaired=variants.repaired,
    frozen=variants.frozen,
    advice=advice,
    variants={"break_after": variants.with_break_after, "break_length": variants.with_break_length},
    methods={
        "auto": MethodEntry(_auto, libraries=_libraries, fallback=_fallback),
        "search": MethodEntry(
            _lapegue,
            options={
                "variable_order": ("lw", "mw", "all"),
                "value_order": ("id", "bo", "ln", "bt", "mx", "all"),
                "load_limit": range(-_LONGEST, _LONGEST + 1),
                "min_duration": range(_LONGEST + 1),
                "min_density": Between(-1, 1),
            },
            libraries=_libraries,
            stats=("nodes", "fails"),
            unsupported=_teams_and_groups,
            may_finish=True,
        ),
        "cp-sat": MethodEntry(_cp_sat),
    },
)
