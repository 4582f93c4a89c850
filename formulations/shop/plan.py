"""A shop's plan: where and when each operation is worked, and who does what in each shift."""

from typing import Any

from pydantic import Field

from formulations.core.records import Integer, Record

Pieces = tuple[tuple[Integer, Integer], ...]


class Assignment(Record):
    """One person on one activity for one shift."""

    employee: str = Field(description="The person's name.")
    shift: Integer = Field(description="The shift's number, from 0.")
    activity: str = Field(description="What they do in it.")


class ShopPlan(Record):
    """A schedule and its timetable. The schedule's fields list, by job, one entry for each operation."""

    starts: dict[str, tuple[Integer, ...]] = Field(description="When each operation starts.")
    assignments: tuple[Assignment, ...] = Field(default=(), description="Who does what in each shift.")
    machines: dict[str, tuple[str, ...]] | None = Field(
        default=None, description="The machine chosen for each operation, if any has alternatives."
    )
    pieces: dict[str, tuple[Pieces, ...]] | None = Field(
        default=None, description="The intervals in which each operation is worked, if any is pausable."
    )
    setups: dict[str, tuple[Pieces, ...]] | None = Field(
        default=None, description="The intervals in which each operation's set-up is worked, if the shop has set-ups."
    )

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)
