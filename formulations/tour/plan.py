"""A tour's plan: who does each task."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from formulations.core.records import Record, describe


def _name_or_names(value: Any) -> Any:
    """Give one plain message, where pydantic would give one for each side of the union."""
    for name in value if isinstance(value, list | tuple) else [value]:
        if not isinstance(name, str):
            raise ValueError(f"expected an employee's name or a list of names, not {describe(name)}")
    return value


Assignee = Annotated[str | tuple[str, ...], BeforeValidator(_name_or_names)]


def teams_of(assignments: Mapping[str, Assignee | None]) -> dict[str, tuple[str, ...]]:
    """Return the people of each task that has any, whether its entry is a name or a list."""
    teams = {task: (who,) if isinstance(who, str) else who for task, who in assignments.items()}
    return {task: team for task, team in teams.items() if team}


class TourPlan(Record):
    """Who does each task of a tour."""

    assignments: dict[str, Assignee | None] = Field(
        description="By task: its employee, or a list of them where the task takes several people. "
        "A task that nobody does is absent or null."
    )

    @property
    def given(self) -> dict[str, Assignee]:
        """The entries of the tasks that somebody does."""
        return {task: who for task, who in self.assignments.items() if who is not None and who != ()}

    @property
    def teams(self) -> dict[str, tuple[str, ...]]:
        """Like `given`, but with a tuple of names for every task."""
        return teams_of(self.assignments)
