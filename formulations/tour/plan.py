"""A tour's plan: who does each task."""

from formulations.core.records import Record


class TourPlan(Record):
    assignments: dict[str, str | None]  # a task that nobody does is absent or null

    @property
    def given(self) -> dict[str, str]:
        return {task: person for task, person in self.assignments.items() if person is not None}
