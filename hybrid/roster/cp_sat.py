"""The `cp-sat` method: Kletzander's direct model, built for each stage with the objectives that it involves."""

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from formulations.roster.cp_sat import DirectModel, Formulation
from formulations.roster.cp_sat_extensions import Objectives, add_weekly_rest
from formulations.roster.indexed import IndexedRoster
from formulations.roster.prechecks import precheck
from formulations.roster.problem import OBJECTIVES, Roster
from hybrid.backends.cp_sat import minimise_with_cp_sat
from hybrid.search.stage import Stage
from relaxations.lp import Clock

_ADDITIONS_PER_CHECK = 2000


class _UnfinishedError(Exception):
    """The time ran out while the model was built."""


class _TimedModel(cp_model.CpModel):
    """A model whose building ends with the time, since that of a long cycle takes many seconds.

    Every long loop over the days adds Booleans, clauses or linear constraints, so only those are counted.
    """

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self._clock = clock
        self._additions = 0

    def _count(self) -> None:
        self._additions += 1
        if self._additions % _ADDITIONS_PER_CHECK == 0 and not self._clock.remaining:
            raise _UnfinishedError

    def new_bool_var(self, name: str) -> cp_model.IntVar:
        self._count()
        return super().new_bool_var(name)

    def add_bool_or(self, *literals: Any) -> cp_model.Constraint:
        self._count()
        return super().add_bool_or(*literals)

    def add(self, ct: Any) -> cp_model.Constraint:
        self._count()
        return super().add(ct)


class CpSat:
    """Solves the direct model in CP-SAT."""

    def __init__(self, roster: Roster, formulation: Formulation = "ext1") -> None:
        self._roster, self._formulation = roster, formulation

    def minimise(self, stage: Stage) -> None:
        minimise_directly(IndexedRoster.of(self._roster), stage, self._formulation)


def minimise_directly(
    roster: IndexedRoster,
    stage: Stage,
    formulation: Formulation = "ext1",
    extend: Callable[[DirectModel], None] | None = None,
) -> None:
    """Build the direct model for a stage, and solve it. `extend` adds further rules to the model."""
    if formulation != "core" and (reason := precheck(roster)):
        stage.prove_infeasible(reason)
        return
    names = [name for name in OBJECTIVES if stage.involves(name)]
    rule = roster.roster.weekly_rest
    weekdays_matter = bool(rule) or any("weekend" in name for name in names)
    try:
        direct = DirectModel(_TimedModel(stage), roster, formulation, weekdays_matter=weekdays_matter)
        if rule:
            add_weekly_rest(direct, rule)
        if extend:
            extend(direct)
        objectives = Objectives(direct).named(names)
    except _UnfinishedError:
        return
    if stage.best:
        direct.hint(stage.best.plan)
    minimise_with_cp_sat(stage, direct.model, objectives, direct.read)
