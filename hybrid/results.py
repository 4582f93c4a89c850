"""What the package answers with."""

import statistics
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from itertools import combinations
from typing import Any, Generic, Literal, TypeVar

from formulations.core.changes import PlanChanges
from formulations.core.errors import Violation
from formulations.core.notices import Notice, stored_notices
from formulations.core.objectives import exact, plain
from formulations.core.records import VERSION, Record
from hybrid.explanations import Explanation

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Number = int | float
PlanT_co = TypeVar("PlanT_co", bound=Record, covariant=True)


@dataclass(frozen=True)
class WeightedSum:
    """The weighted sum that was minimised: its weights, the plan's value, and a proven lower bound."""

    weights: Mapping[str, Number]
    value: Number
    bound: Number  # proven


@dataclass(frozen=True, kw_only=True)
class Result(Generic[PlanT_co]):
    """A plan and how good it is. `optimal` and `infeasible` are proofs, and `bounds` are proven lower bounds."""

    kind: str
    status: Status
    objectives: Mapping[str, Number]
    bounds: Mapping[str, Number]
    plan: PlanT_co | None
    seconds: float
    method: str | None = None
    stats: Mapping[str, Number] = field(default_factory=dict)
    reason: str | None = None  # why there is no plan, when that is quick to say
    interrupted: bool = False
    weighted_sum: WeightedSum | None = None
    advice: Mapping[str, Any] = field(default_factory=dict)  # for a tour: left_over, outside_help and no_break
    notices: tuple[Notice, ...] = ()  # on how the problem and the earlier plan were read
    changes: PlanChanges | None = field(default=None, compare=False)  # from the earlier plan, if there is one
    time_unit: int | None = None  # in minutes, if the problem's was inferred from a workbook's times
    _stores_changes: bool = field(default=False, repr=False, compare=False)  # whether `to_dict` holds them

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""
        required = {
            "kind": self.kind,
            "version": VERSION,
            "status": self.status,
            "objectives": dict(self.objectives),
            "bounds": dict(self.bounds),
            "plan": self.plan.to_dict() if self.plan else None,
            "seconds": self.seconds,
            "method": self.method,
            "stats": dict(self.stats),
        }
        weighted = {"weighted_sum": asdict(self.weighted_sum)} if self.weighted_sum else {}
        advice = {"advice": dict(self.advice)} if self.advice else {}
        changes = {"changes": self.changes.to_dict()} if self._stores_changes and self.changes is not None else {}
        unit = {"time_unit": self.time_unit} if self.time_unit else {}
        return required | _notes(self) | weighted | advice | changes | unit


@dataclass(frozen=True, kw_only=True)
class Front(Generic[PlanT_co]):
    """`optimal` means that it is complete and proven. A point is `optimal` if no plan dominates it."""

    kind: str
    status: Status
    objective_names: tuple[str, ...]
    points: tuple[Result[PlanT_co], ...]
    hypervolume: float  # the share of the box that the points dominate
    box: Mapping[str, tuple[Number, Number]]
    seconds: float
    method: str | None = None
    stats: Mapping[str, Number] = field(default_factory=dict)
    reason: str | None = None
    interrupted: bool = False
    notices: tuple[Notice, ...] = ()

    @property
    def correlations(self) -> dict[tuple[str, str], float]:
        """Pearson's, over the points, for each pair of objectives that both vary."""
        values = {name: [point.objectives.get(name, 0) for point in self.points] for name in self.objective_names}
        varying = [name for name in self.objective_names if len(set(values[name])) > 1]
        return {(a, b): statistics.correlation(values[a], values[b]) for a, b in combinations(varying, 2)}

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""
        return {
            "kind": self.kind,
            "version": VERSION,
            "status": self.status,
            "objective_names": list(self.objective_names),
            "points": [point.to_dict() for point in self.points],
            "hypervolume": self.hypervolume,
            "box": {name: list(side) for name, side in self.box.items()},
            "correlations": [{"objectives": list(pair), "pearson": r} for pair, r in self.correlations.items()],
            "seconds": self.seconds,
            "method": self.method,
            "stats": dict(self.stats),
        } | _notes(self)


@dataclass(frozen=True, kw_only=True)
class Comparison(Generic[PlanT_co]):
    """The machines planned first and the crew after, beside both planned together."""

    kind: str
    sequential: Result[PlanT_co]
    integrated: Result[PlanT_co]
    notices: tuple[Notice, ...] = ()

    @property
    def saving(self) -> Number | None:
        """The sequential plan's cost less the integrated one's, if both have a plan."""
        if not all(part.plan and "cost" in part.objectives for part in (self.sequential, self.integrated)):
            return None
        return plain(exact(self.sequential.objectives["cost"]) - exact(self.integrated.objectives["cost"]))

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""
        results = {"sequential": self.sequential.to_dict(), "integrated": self.integrated.to_dict()}
        return {"kind": self.kind, "version": VERSION, **results, "saving": self.saving} | stored_notices(self.notices)


Answer = Result[PlanT_co] | Front[PlanT_co] | Comparison[PlanT_co] | Explanation[PlanT_co]


def _notes(answer: Result[Any] | Front[Any]) -> dict[str, Any]:
    notes = {name: value for name in ("reason", "interrupted") if (value := getattr(answer, name))}
    return notes | stored_notices(answer.notices)


@dataclass(frozen=True)
class Progress:
    """A better plan or a better bound, for the objective being minimised."""

    objective: str
    value: Number | None
    bound: Number
    seconds: float

    @property
    def gap(self) -> float | None:
        """The share of the value that the bound leaves open, once there is a plan."""
        return None if self.value is None else gap(self.value, self.bound)


def gap(value: Number, bound: Number) -> float:
    """The share of a value that its bound leaves open."""
    return max(0.0, (value - bound) / value) if value else 0.0


@dataclass(frozen=True)
class Verdict:
    """The rules that a plan breaks; and if it breaks none, its objectives. True when the plan is valid."""

    violations: tuple[Violation, ...]
    objectives: Mapping[str, Number]
    notices: tuple[Notice, ...] = ()
    changes: PlanChanges | None = None  # of a valid plan, from the one in `start_from`

    @property
    def valid(self) -> bool:
        """Whether the plan keeps every rule."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""
        violations = [violation._asdict() for violation in self.violations]
        required = {"valid": self.valid, "violations": violations, "objectives": dict(self.objectives)}
        changes = {} if self.changes is None else {"changes": self.changes.to_dict()}
        return required | stored_notices(self.notices) | changes


@dataclass(frozen=True)
class Relaxation:
    """An LP's optimum, which is infinite if it has no solution. Columns go by labels such as `("works", ...)`."""

    bound: float
    solution: Mapping[tuple[str | int, ...], float]
    reduced_costs: Mapping[tuple[str | int, ...], float]
