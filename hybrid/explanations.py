"""What `explain` answers with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from formulations.core.notices import Notice, stored_notices
from formulations.core.records import VERSION, Record
from formulations.core.soft_constraints import AnyProblem, Change, changed

PlanT_co = TypeVar("PlanT_co", bound=Record, covariant=True)


@dataclass(frozen=True, kw_only=True)
class Repair(Generic[PlanT_co]):
    """Changes that give a problem a plan. If `proven`, no part suffices and, for the first repair, none is lighter."""

    changes: tuple[Change, ...]
    weight: int | float
    proven: bool
    plan: PlanT_co  # valid once the changes are made
    keeps: tuple[str, ...] = ()  # the rules that could have given, and need not

    def apply(self, problem: AnyProblem) -> AnyProblem:
        """The repaired problem. Caps are no part of a problem, so their changes are left to the caller."""
        return changed(problem, self.changes)

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""
        changes = [change.to_dict() for change in self.changes]
        rest = {"weight": self.weight, "proven": self.proven, "keeps": list(self.keeps), "plan": self.plan.to_dict()}
        return {"changes": changes} | rest


@dataclass(frozen=True, kw_only=True)
class Explanation(Generic[PlanT_co]):
    """`status` is that of the problem as it stands. A conflict lists JSON Pointers, which `rules` puts in words."""

    kind: str
    status: Literal["feasible", "infeasible", "unknown"]
    conflicts: tuple[tuple[str, ...], ...] = ()
    conflicts_minimal: tuple[bool, ...] = ()  # for each, whether that is proven
    repairs: tuple[Repair[PlanT_co], ...] = ()
    repairable: bool | None = None  # by the groups that may give; None if that is not known
    complete: bool = False  # no minimal conflict or repair is missing
    head_count: Repair[PlanT_co] | None = None  # for a roster, the nearest that works with no rule changed
    groups: tuple[str, ...] = ()
    rules: Mapping[str, str] = field(default_factory=dict)
    caps: Mapping[str, int | float] = field(default_factory=dict)
    reason: str | None = None
    seconds: float = 0.0
    interrupted: bool = False
    notices: tuple[Notice, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""
        return {
            "kind": self.kind,
            "version": VERSION,
            "status": self.status,
            "conflicts": [list(conflict) for conflict in self.conflicts],
            "conflicts_minimal": list(self.conflicts_minimal),
            "repairs": [repair.to_dict() for repair in self.repairs],
            "repairable": self.repairable,
            "complete": self.complete,
            "head_count": self.head_count.to_dict() if self.head_count else None,
            "groups": list(self.groups),
            "rules": dict(self.rules),
            "caps": dict(self.caps),
            "reason": self.reason,
            "seconds": self.seconds,
            "interrupted": self.interrupted,
        } | stored_notices(self.notices)
