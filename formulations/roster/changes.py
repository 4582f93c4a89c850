"""How a roster's plan differs from an earlier one."""

from formulations.core.changes import ChangedDay, PlanChanges
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import Roster


def changes(_: Roster, earlier: RosterPlan, plan: RosterPlan) -> PlanChanges:
    """The days that have another shift, row by row."""
    before = {(row, day): shift for row, week in enumerate(earlier.rows) for day, shift in enumerate(week)}
    days = (
        ChangedDay(row, day, before.get((row, day)), shift)
        for row, week in enumerate(plan.rows)
        for day, shift in enumerate(week)
    )
    return PlanChanges(days=tuple(day for day in days if day.before != day.after))
