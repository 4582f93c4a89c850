"""A shop's plan: when each operation starts, and who does what in each shift."""

from typing import Any

from formulations.core.records import Integer, Record


class Assignment(Record):
    employee: str
    shift: Integer
    activity: str


class ShopPlan(Record):
    starts: dict[str, tuple[Integer, ...]]
    assignments: tuple[Assignment, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")
