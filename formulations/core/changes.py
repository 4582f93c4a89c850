"""How a plan differs from an earlier one."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from formulations.core.records import Record


@dataclass(frozen=True)
class Placement:
    """Where and when an operation is worked: its machine, or in a workload its operator, and its start and end."""

    machine: str
    start: int
    end: int


@dataclass(frozen=True)
class ChangedOperation:
    """An operation that is placed differently. `step` is its index in the job, and `before` is None if it is new."""

    job: str
    step: int
    before: Placement | None
    after: Placement


@dataclass(frozen=True)
class ChangedAssignment:
    """A shift of a shop in which a person does another activity. None is a shift off."""

    employee: str
    shift: int
    before: str | None
    after: str | None


@dataclass(frozen=True)
class ChangedOrder:
    """A job that has become late, or on time. `before` and `after` are its ends, and `before` is None if it is new."""

    job: str
    due: int
    before: int | None
    after: int

    @property
    def is_late(self) -> bool:
        """Whether it has become late, and not on time."""
        return self.after > self.due


@dataclass(frozen=True)
class ChangedTask:
    """A task of a tour that other people do. Nobody is an empty tuple."""

    task: str
    before: tuple[str, ...]
    after: tuple[str, ...]


@dataclass(frozen=True)
class ChangedDay:
    """A day of a roster with another shift. `day` is 0 for Monday, "-" is a day off, and None a row that is new."""

    row: int
    day: int
    before: str | None
    after: str


@dataclass(frozen=True, kw_only=True)
class PlanChanges:
    """What differs from the earlier plan, in order of time. It is false if nothing does.

    A shop has `operations`, `people` and `orders`; a workload `operations`; a tour `tasks`; and a roster `days`.
    """

    operations: tuple[ChangedOperation, ...] = ()
    people: tuple[ChangedAssignment, ...] = ()
    orders: tuple[ChangedOrder, ...] = ()
    tasks: tuple[ChangedTask, ...] = ()
    days: tuple[ChangedDay, ...] = ()

    def __bool__(self) -> bool:
        return any(getattr(self, field.name) for field in fields(self))

    @classmethod
    def parse(cls, data: object, *, place: str = "") -> "PlanChanges":
        """Build from plain data, or raise an `InputError` that names every fault."""
        return cls(**dict(_StoredChanges.parse(data, place=place)))

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format, without the lists that are empty."""
        listed = {name: list(items) for name, items in asdict(self).items() if items}
        for task in listed.get("tasks", ()):
            task.update(before=list(task["before"]), after=list(task["after"]))
        return listed


class _StoredChanges(Record):
    operations: tuple[ChangedOperation, ...] = ()
    people: tuple[ChangedAssignment, ...] = ()
    orders: tuple[ChangedOrder, ...] = ()
    tasks: tuple[ChangedTask, ...] = ()
    days: tuple[ChangedDay, ...] = ()
