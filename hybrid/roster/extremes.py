"""The thesis's box for the hypervolume: each objective from its best to its worst over all rosters."""

import math
from collections.abc import Sequence

from formulations.core.objectives import EvenScale
from formulations.roster.indexed import IndexedRoster
from formulations.roster.memory import Memory
from formulations.roster.network import TooLargeError
from formulations.roster.problem import Roster
from formulations.roster.rules import measure
from hybrid.roster.auto import Auto
from hybrid.roster.branch_and_cut import GAP, SPREAD, WORKING
from hybrid.roster.models import Models
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage, run_stage


def ideal_box(roster: Roster, names: Sequence[str], archive: Archive, budget: Budget) -> dict[str, tuple[float, float]]:
    """Find the box. A side that is not proven in time is a proven bound.

    The sides for the gap and the spread follow from those for the working weekends.
    """
    sums = list(dict.fromkeys(WORKING if name in (GAP, SPREAD) else name for name in names))
    scratch, weeks = Archive(archive.scales, lambda plan: measure(roster, plan)), roster.weeks
    method, models, sides = Auto(roster), Models(IndexedRoster.of(roster)), dict[str, tuple[float, float]]()
    for position, name in enumerate(sums):
        share = budget.share(1 / (len(sums) - position))
        run_stage(method, least := Stage(scratch, name, {}, share.share(0.5)))
        sides[name] = least.bound, _most(models, name, archive.scales[name].highest, share)
    if WORKING in sides:
        fewest, most = sides[WORKING]
        sides[GAP] = -(-fewest // (weeks - fewest)) if fewest < weeks else weeks + 1, most + (most == weeks)
        sides[SPREAD] = math.sqrt(weeks * fewest), math.sqrt(weeks * most + most**2 / weeks * (most < weeks))
    return {name: (low, high if high > low else low + 1) for name in names for low, high in [sides[name]]}


def _most(models: Models, name: str, highest: int, budget: Budget) -> int:
    """An upper bound on an objective, found by minimising how far the objective stays below its highest."""
    roster = models.roster.roster
    archive = Archive({name: EvenScale(highest)}, lambda plan: {name: highest - measure(roster, plan)[name]})
    stage = Stage(archive, name, {}, budget)
    try:
        model = models.build(Memory(weeks=roster.weekly_rest.span if roster.weekly_rest else 0), stage)
    except TooLargeError:
        return highest
    if model:
        program, total = model.program, model.totals[name]
        top = min(highest, program.upper[total])
        program.row({total: 1, (shortfall := program.column(top)): 1}, top, top)
        models.solve(model, stage, shortfall, offset=highest - top)
    return highest - stage.bound
