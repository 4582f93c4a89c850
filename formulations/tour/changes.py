"""How a tour's plan differs from an earlier one."""

from formulations.core.changes import ChangedTask, PlanChanges
from formulations.tour.plan import TourPlan
from formulations.tour.problem import Tour


def changes(tour: Tour, earlier: TourPlan, plan: TourPlan) -> PlanChanges:
    """The tour's tasks that other people do now."""
    before, after = earlier.teams, plan.teams
    tasks = sorted(tour.tasks, key=lambda task: task.start)
    pairs = (ChangedTask(task.name, before.get(task.name, ()), after.get(task.name, ())) for task in tasks)
    return PlanChanges(tasks=tuple(pair for pair in pairs if set(pair.before) != set(pair.after)))


def previous_plan(tour: Tour) -> TourPlan | None:
    """The earlier plan that the tour holds itself, if it does."""
    return TourPlan(assignments=dict(tour.previous)) if tour.previous else None
