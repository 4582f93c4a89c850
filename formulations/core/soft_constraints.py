"""Rules that can give way, a step at a time, and the changes to a problem that those steps are."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from formulations.core.errors import Fault, InputError
from formulations.core.records import Problem

AnyProblem = TypeVar("AnyProblem", bound=Problem[Any])

CAPS = "caps"


class Change(NamedTuple):
    """`path` is a JSON Pointer into the problem, or `/caps/NAME`. An `after` of None removes the item."""

    path: str
    before: Any
    after: Any
    words: str = ""

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""
        return {"path": self.path, "from": self.before, "to": self.after, "words": self.words}


@dataclass(frozen=True)
class SoftConstraint:
    """One way in which a rule can give. At level 0 the rule stands, and at level `steps` it is as good as gone.

    If that is not proven, so that a higher level might help, `exhaustive` is false. If it is proven only while certain
    objectives have no cap, `unless_capped` names them. `explain` then claims nothing that rests on the range.
    """

    path: str
    group: str
    rule: str  # in a planner's words
    before: Any
    steps: int
    after: Callable[[int], Any]  # from the level
    words: Callable[[Any], str]  # from the new value, to follow "with"
    needed: Callable[[Any], int]  # the level that a plan needs; 0 or less if it keeps the rule
    weight: Fraction = Fraction(1)  # of a step
    way: str = ""  # tells apart the soft constraints of one path
    exhaustive: bool = True
    unless_capped: tuple[str, ...] = ()

    def is_exhaustive_under(self, capped: Iterable[str]) -> bool:
        """Whether no level beyond `steps` can help, with caps on these objectives."""
        return self.exhaustive and not any(name in self.unless_capped for name in capped)

    @property
    def name(self) -> str:
        """Unique among a problem's soft constraints."""
        return self.path + self.way

    def change(self, level: int) -> Change:
        """The change to the problem at a level above 0."""
        return Change(self.path, self.before, self.after(level), self.words(self.after(level)))


def moving(
    path: str,
    group: str,
    rule: str,
    span: tuple[int, int],
    words: Callable[[int], str],
    reached: Callable[[Any], int],
) -> SoftConstraint:
    """For a number that can move from the first end of `span` to the other. `reached` is a plan's own figure."""
    (before, furthest), sign = span, 1 if span[1] >= span[0] else -1
    return SoftConstraint(
        path,
        group,
        rule,
        before,
        steps=abs(furthest - before),
        after=lambda level: before + sign * level,
        words=words,
        needed=lambda plan: sign * (reached(plan) - before),
        way="+" if sign > 0 else "-",
    )


def switch(
    path: str, group: str, rule: str, values: tuple[Any, Any], words: str, is_broken: Callable[[Any], bool]
) -> SoftConstraint:
    """For an item that is removed or added: `values` are what stands before and after."""
    return SoftConstraint(path, group, rule, values[0], 1, lambda _: values[1], lambda _: words, is_broken)


def changed(problem: AnyProblem, changes: Iterable[Change]) -> AnyProblem:
    """Every path refers to the problem as it was. Caps are no part of it, so their changes are passed over."""
    data, removed, lists = problem.to_dict(), object(), list[list[Any]]()
    for change in changes:
        *parents, last = [step.replace("~1", "/").replace("~0", "~") for step in change.path.split("/")[1:]] or [""]
        if parents[:1] == [CAPS]:
            continue
        try:
            holder: Any = data
            for step in parents:
                holder = holder[int(step)] if isinstance(holder, list) else holder.setdefault(step, {})
            if isinstance(holder, list):
                holder[int(last)] = removed if change.after is None else change.after
                lists.append(holder)
            elif change.after is None:
                del holder[last]
            else:
                holder[last] = change.after
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(Fault(change.path, "the problem has no such place to change")) from None
    for items in lists:
        items[:] = [item for item in items if item is not removed]
    return problem.parse(data)
