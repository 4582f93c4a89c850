"""For a roster with no plan: a larger `step` with which it has one."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

from formulations.roster.problem import MOST_ROWS, Roster
from formulations.roster.rules import measure, scales
from hybrid.roster.auto import Auto
from hybrid.roster.branch_and_cut import WORKING
from hybrid.roster.params import PARAMS
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage, run_stage


def longer_cycle(roster: Roster, caps: Mapping[str, Fraction], budget: Budget) -> str | None:
    """A clause that names a larger `step` with which a roster was found, under the same rules and caps.

    Only the next few steps are tried, so None does not mean that there is none.
    """
    budget = budget.at_most(PARAMS.larger_step_seconds)
    last = min(roster.step + PARAMS.further_steps, MOST_ROWS // roster.employees)
    for step in range(roster.step + 1, last + 1):
        if not budget.remaining:
            break
        longer = roster.replace(step=step)
        stage = _decide(_with_one_person_a_row(longer), caps, budget.share(0.5))
        if stage.best or not stage.settled:
            stage = _decide(longer, caps, budget.share(0.5))
        if stage.best:
            return f"but with step {step} (now {roster.step}), a cycle of {longer.weeks} weeks, a roster exists"
    return None


def _with_one_person_a_row(roster: Roster) -> Roster:
    """A relaxation with a far smaller graph: all the rows together meet `step` weeks' demand."""
    shifts = [
        shift.replace(
            demand=[min(roster.step * people, MOST_ROWS + 1) for people in shift.demand],
            max_demand=[min(roster.step * people, MOST_ROWS + 1) for people in shift.most],
        )
        for shift in roster.shifts
    ]
    return roster.replace(employees=roster.weeks, step=1, shifts=shifts)


def _decide(roster: Roster, caps: Mapping[str, Fraction], budget: Budget) -> Stage:
    archive = Archive(scales(roster), partial(measure, roster))
    steps = {name: max(-1, archive.scales[name].steps_within(cap)) for name, cap in caps.items()}
    stage = Stage(archive, WORKING, steps, budget, share=0, quiet=True)
    run_stage(Auto(roster), stage)
    return stage
