"""A repair as an edit. `explain` points at rows by position, which changes when rows are added to the file."""

from typing import Any, ClassVar, Self

from formulations.core.errors import InputError, pointer
from formulations.core.records import Problem, Record
from formulations.core.soft_constraints import changed
from hybrid import Change, Repair
from hybrid.workbench.edits.edit import Edit


class Anchor(Record):
    """Finds an item of a list by its value, or by some of its fields. `nth` counts among the items that match."""

    like: Any
    nth: int = 0

    def matches(self, items: list[Any]) -> list[int]:
        """The positions of all the items that match."""
        if not isinstance(self.like, dict):
            return [index for index, item in enumerate(items) if item == self.like]
        return [index for index, item in enumerate(items) if self.like.items() <= item.items()]


class AnchoredChange(Record):
    """One change of a repair. Its path has an anchor for each list whose order means nothing."""

    path: tuple[str | int | Anchor, ...]
    after: Any = None


class MakeRepair(Edit[Problem[Any]]):
    """Makes the changes of a repair."""

    name: ClassVar[str] = "repair"

    problem_kind: str
    changes: tuple[AnchoredChange, ...]

    @classmethod
    def of(cls, problem: Problem[Any], repair: Repair[Any]) -> Self:
        """The edit for a repair of this problem."""
        data = problem.to_dict()
        changes = [AnchoredChange(path=_anchored(data, change), after=change.after) for change in repair.changes]
        words = "Repair: " + ", ".join(change.words or change.path for change in repair.changes)
        return cls(problem_kind=problem.kind, changes=tuple(changes), words=words)

    def _settled(self, _: Problem[Any]) -> Self:
        raise InputError("a repair is chosen by its number, among those that have been found")

    def _applied(self, problem: Problem[Any]) -> Problem[Any]:
        if problem.kind != self.problem_kind:
            raise InputError(f"this change is for a {self.problem_kind}, not a {problem.kind}")
        data = problem.to_dict()
        changes = []
        for change in self.changes:
            path, before = _located(data, change.path)
            if change.after is None and before is None:
                continue  # it is gone already
            if path is None:
                raise InputError("what it changed is no longer there")
            changes.append(Change(path, before, change.after))
        return changed(problem, changes)


def _child(holder: Any, key: str | int) -> Any:
    if isinstance(holder, list):
        return holder[key] if isinstance(key, int) and 0 <= key < len(holder) else None
    return holder.get(key) if isinstance(holder, dict) else None


def _anchored(data: Any, change: Change) -> tuple[str | int | Anchor, ...]:
    keys = [key.replace("~1", "/").replace("~0", "~") for key in change.path.split("/")[1:]]
    steps: list[str | int | Anchor] = []
    for depth, key in enumerate(keys):
        if not isinstance(data, list):
            steps.append(key)
            data = _child(data, key)
            continue
        index = int(key)
        item = data[index]
        is_last = depth == len(keys) - 1
        if isinstance(item, dict) and "name" in item:
            like = {"name": item["name"]}
        elif is_last and change.after is None:
            like = item
        elif isinstance(item, dict) and depth == 1 and not is_last:  # a row of a table, such as a limit
            like = {field: value for field, value in item.items() if field != keys[depth + 1]}
        else:
            like = None
        steps.append(index if like is None else Anchor(like=like, nth=Anchor(like=like).matches(data).index(index)))
        data = item
    return tuple(steps)


def _located(data: Any, steps: tuple[str | int | Anchor, ...]) -> tuple[str | None, Any]:
    """The JSON Pointer for a path and what stands there, or twice None if an anchor finds nothing."""
    keys: list[str | int] = []
    for step in steps:
        if isinstance(step, Anchor):
            found = step.matches(data or [])
            if step.nth >= len(found):
                return None, None
            keys.append(found[step.nth])
        else:
            keys.append(step)
        data = _child(data, keys[-1])
    return pointer(*keys), data
