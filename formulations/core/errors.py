"""Faults in what a user gave, and rules that a plan breaks."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import NamedTuple, TypeVar

_MOST_FAULTS_SHOWN = 25
_MOST_NAMES_SHOWN = 8

Problem = TypeVar("Problem")
Plan = TypeVar("Plan")


class Fault(NamedTuple):
    """A place, such as a JSON Pointer or a line, and what is wrong there."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """A problem, result or argument that cannot be used. `faults` lists all that was found."""

    def __init__(self, *faults: Fault | str, source: str = "") -> None:
        self.faults = [fault if isinstance(fault, Fault) else Fault("", fault) for fault in faults]
        self.source = source
        super().__init__(*faults)

    def __str__(self) -> str:
        return "\n".join(self.lines)

    @property
    def lines(self) -> list[str]:
        """A line for each fault, with the file's name. A long list is cut short."""
        lines = [f"{self.source}: {fault}" if self.source else str(fault) for fault in self.faults]
        if len(lines) > _MOST_FAULTS_SHOWN:
            lines[_MOST_FAULTS_SHOWN:] = [f"and {len(lines) - _MOST_FAULTS_SHOWN} more"]
        return lines


class Violation(NamedTuple):
    """A broken rule: its name, and the breach in a planner's words."""

    rule: str
    message: str


def breaches(problem: Problem, plan: Plan, *rules: Callable[[Problem, Plan], Iterable[str]]) -> list[Violation]:
    """A rule is a function that describes its breaches, and it goes by that function's name."""
    return [Violation(rule.__name__, message) for rule in rules for message in rule(problem, plan)]


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, and suggest the nearest known one."""
    by_folded = {option.casefold(): option for option in known}
    if nearest := get_close_matches(name.strip().casefold(), by_folded, n=1):
        if is_opposite(name.strip().casefold(), nearest[0]):
            return f"unknown {what} {name!r}; {by_folded[nearest[0]]!r} means the opposite"
        return f"unknown {what} {name!r}; did you mean {by_folded[nearest[0]]!r}?"
    if 0 < len(by_folded) <= _MOST_NAMES_SHOWN:
        shown = (option if option.isprintable() else repr(option) for option in by_folded.values())
        return f"unknown {what} {name!r}; known: {', '.join(shown)}"
    return f"unknown {what} {name!r}"


def is_opposite(one: str, other: str) -> bool:
    """Whether two names that look alike are opposites, such as available and unavailable, or min rest and max rest."""
    if one == f"un{other}" or other == f"un{one}":
        return True
    return {one[:3], other[:3]} == {"min", "max"} and one[3:] == other[3:]


def pointer(*path: str | int) -> str:
    """The JSON Pointer for these keys and indices."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def plural(count: int, one: str, many: str = "") -> str:
    """A count with its noun, such as "1 job" or "2 jobs"."""
    return f"{count} {one if count == 1 else many or one + 's'}"
