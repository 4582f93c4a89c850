"""What all edits share."""

from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

from formulations.core.errors import InputError, unknown
from formulations.core.records import Problem, Record

ProblemT = TypeVar("ProblemT", bound=Problem[Any])
Item = TypeVar("Item")


class Edit(Record, Generic[ProblemT]):
    """One change to a problem. Making it twice is the same as making it once."""

    name: ClassVar[str]
    kind: ClassVar[str | None] = None  # of the problems that it is for; None for all

    words: str = ""  # what it does, once it is settled

    @property
    def target(self) -> Hashable:
        """What it sets. A later edit with the same target takes its place."""
        return self.name, self.model_dump_json()

    def settled_in(self, problem: ProblemT) -> Self:
        """The edit as it is kept: with its times as dates, and with its words."""
        self._require_kind(problem)
        return self._settled(problem)

    def apply_to(self, problem: ProblemT) -> ProblemT:
        """The changed problem, or an `InputError` if the edit does not fit."""
        self._require_kind(problem)
        return self._applied(problem)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, with the name of its sort."""
        return {"edit": self.name} | self.model_dump(mode="json")

    def _require_kind(self, problem: ProblemT) -> None:
        if self.kind not in (None, problem.kind):
            raise InputError(f"this change is for a {self.kind}, not a {problem.kind}")

    def _settled(self, _: ProblemT, /) -> Self:
        return self

    def _applied(self, problem: ProblemT, /) -> ProblemT:
        raise NotImplementedError


class Named(Protocol):
    """A job, a task or a person."""

    @property
    def name(self) -> str: ...


def index_of(items: Sequence[Named], name: str, what: str) -> int:
    """The position of the item that has a name."""
    names = [item.name for item in items]
    if name not in names:
        raise InputError(unknown(what, name, names))
    return names.index(name)


def with_item(items: Sequence[Item], index: int, item: Item) -> tuple[Item, ...]:
    """The items with one of them replaced."""
    return (*items[:index], item, *items[index + 1 :])
