"""The `cp-sat` method: Kletzander's direct model, built for each stage with the objectives that it involves."""

from collections.abc import Callable

from formulations.roster.cp_sat import DirectModel, Formulation
from formulations.roster.cp_sat_extensions import Objectives, add_weekly_rest
from formulations.roster.indexed import IndexedRoster
from formulations.roster.prechecks import precheck
from formulations.roster.problem import OBJECTIVES, Roster
from hybrid.backends.cp_sat import minimise_with_cp_sat
from hybrid.search.stage import Stage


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
    direct = DirectModel(roster, formulation, weekdays_matter=weekdays_matter)
    if rule:
        add_weekly_rest(direct, rule)
    if extend:
        extend(direct)
    if stage.best:
        direct.hint(stage.best.plan)
    minimise_with_cp_sat(stage, direct.model, Objectives(direct).named(names), direct.read)
