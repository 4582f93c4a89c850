"""The LP of the exact model: as a relaxation for users, and as a bound for a stage."""

from collections.abc import Mapping

import numpy as np

from formulations.core.errors import InputError, unknown
from formulations.modelling.relaxation import LinkedLp
from formulations.tour.cliques import CliqueModel
from formulations.tour.indexed import IndexedTour
from formulations.tour.ladders import add_ladders
from formulations.tour.problem import MOVES, Tour
from formulations.tour.shifts import add_shift_rows
from hybrid.search.portfolio import Search
from hybrid.search.stage import Stage
from hybrid.tour.sizes import require_size

_FORMULATIONS = ("cliques", "ladders")
_MOST_CHOICES = 600_000
_MOST_CHOICES_FOR_LADDERS = 1000


def _relaxation(tour: IndexedTour, objective: str, caps: Mapping[str, int], *, ladders: bool) -> LinkedLp | None:
    model = CliqueModel.whole(tour)
    if ladders:
        add_ladders(model)
        add_shift_rows(model)
    for name, column in model.objectives.items():
        model.program.limit(column, caps[name])
    if not model.program.has_room:
        return None
    unlinked = np.zeros(0, np.int64)
    return LinkedLp(model.program.relaxed(model.objectives[objective]), unlinked, unlinked, model.labels)


def root_relaxation(problem: Tour, formulation: str, objective: str, caps: Mapping[str, int]) -> LinkedLp | None:
    """Build a formulation's LP within the caps. None if there is plainly no plan."""
    if formulation not in _FORMULATIONS:
        raise InputError(unknown("formulation", formulation, _FORMULATIONS))
    require_size(tour := IndexedTour(problem), _MOST_CHOICES)
    return None if tour.precheck else _relaxation(tour, objective, caps, ladders=formulation == "ladders")


def caps_moves(stage: Stage) -> bool:
    """Say whether a stage must stay near the previous assignments."""
    return MOVES in stage.caps and stage.is_capped(MOVES)


def suits_lp(stage: Stage) -> bool:
    """Say whether the LP can bound a stage. Fractions of tasks even out any loads, unless few tasks may move."""
    return stage.objective != "equity" or caps_moves(stage)


def bound_by_lp(tour: IndexedTour, stage: Stage) -> Search:
    """Solve the LP a slice at a time, and record its bound."""
    if linked := _relaxation(tour, stage.objective, stage.caps, ladders=tour.choices <= _MOST_CHOICES_FOR_LADDERS):
        while (status := linked.lp.solve_slice()) is None:
            yield None
        stage.prove(linked.lp.bound(status), objective=stage.objective)
