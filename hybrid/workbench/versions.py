"""One state of the planner's work, and its form as plain data."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

from formulations.core.records import Problem
from hybrid import Explanation, Result
from hybrid.files.stored_results import parse_answer
from hybrid.kinds import kind_named
from hybrid.workbench.edits import parse_edit
from hybrid.workbench.edits.edit import Edit
from hybrid.workbench.edits.times import Time

Origin = Literal["solve", "replan", "front"]  # the sort of search that a plan comes from


class Planned(NamedTuple):
    """A problem with a valid plan."""

    problem: Problem[Any]
    result: Result[Any]


@dataclass(frozen=True, kw_only=True)
class Version:
    """A problem as it was read, the edits made to it, and the answer so far. Each step of the history is one."""

    source: Problem[Any]
    digest: str  # of the source
    edits: tuple[Edit[Any], ...] = ()
    problem: Problem[Any]  # the source with the edits made
    result: Result[Any] | None = None
    explanation: Explanation[Any] | None = None
    earlier: Planned | None = None  # the last plan before this step
    frozen_until: Time | None = None  # re-planning keeps what began before this time
    moves_first: bool = False  # re-planning puts the fewest moves before every other objective
    origin: Origin = "solve"
    is_rough: bool = False  # its plan comes from, or stays close to, one whose search was cut short

    @property
    def planned(self) -> Planned | None:
        """Its own plan, if it has one."""
        return Planned(self.problem, self.result) if self.result and self.result.plan else None

    @property
    def latest(self) -> Planned | None:
        """Its own plan, or else the last one before it."""
        return self.planned or self.earlier

    def to_dict(self) -> dict[str, Any]:
        """Plain data for the store."""
        return {
            "source": self.source.to_dict(),
            "digest": self.digest,
            "edits": [edit.to_dict() for edit in self.edits],
            "problem": self.problem.to_dict(),
            "result": self.result.to_dict() if self.result else None,
            "explanation": self.explanation.to_dict() if self.explanation else None,
            "earlier": [part.to_dict() for part in self.earlier] if self.earlier else None,
            "frozen_until": self.frozen_until,
            "moves_first": self.moves_first,
            "origin": self.origin,
            "is_rough": self.is_rough,
        }

    @classmethod
    def parse(cls, data: dict[str, Any]) -> Self:
        """The reverse of `to_dict`."""
        kind = kind_named(data["problem"]["kind"])

        def answer(stored: dict[str, Any] | None) -> Any:
            return parse_answer(stored, kind) if stored else None

        earlier = data["earlier"]
        return cls(
            source=kind.problem.parse(data["source"]),
            digest=data["digest"],
            edits=tuple(map(parse_edit, data["edits"])),
            problem=kind.problem.parse(data["problem"]),
            result=answer(data["result"]),
            explanation=answer(data["explanation"]),
            earlier=Planned(kind.problem.parse(earlier[0]), answer(earlier[1])) if earlier else None,
            frozen_until=data["frozen_until"],
            moves_first=data["moves_first"],
            origin=data["origin"],
            is_rough=data["is_rough"],
        )


def digest_of(problem: Problem[Any]) -> str:
    """A short text that changes whenever the problem does."""
    return hashlib.sha256(json.dumps(problem.to_dict()).encode()).hexdigest()
