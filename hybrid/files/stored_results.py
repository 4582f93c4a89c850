"""Results as they are stored. Other programs write them too, so unknown fields are passed over."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict

from formulations.core.changes import PlanChanges
from formulations.core.errors import Fault, InputError
from formulations.core.notices import Notice
from formulations.core.records import Positive, Record, Versioned, describe
from formulations.core.soft_constraints import Change
from hybrid.explanations import Explanation, Repair
from hybrid.results import Answer, Comparison, Front, Result, Status, WeightedSum
from hybrid.search.kind import AnyKind


def _figure(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError(f"expected a number, not {describe(value)}")
    return _plain(value)


_Figure = Annotated[
    float, BeforeValidator(_figure), AfterValidator(lambda value: int(value) if value.is_integer() else value)
]


class _StoredSum(Record):
    weights: dict[str, _Figure]
    value: _Figure
    bound: _Figure


class _StoredNotice(Record):
    model_config = ConfigDict(extra="ignore")

    place: str = ""
    cause: str
    source: str = ""


class _StoredAnswer(Versioned):
    model_config = ConfigDict(extra="ignore")

    notices: tuple[_StoredNotice, ...] = ()

    def fields(self, *without: str) -> dict[str, Any]:
        """The fields that an answer takes as they are stored, but for those named."""
        notices = tuple(Notice(each.place, each.cause, each.source) for each in self.notices)
        return self.model_dump(exclude={"version", *without}) | {"notices": notices}


class _StoredResult(_StoredAnswer):
    status: Status | None = None
    objectives: dict[str, _Figure | None] = {}
    bounds: dict[str, _Figure | None] = {}
    plan: dict[str, Any] | None = None
    seconds: _Figure = 0.0
    method: str | None = None
    stats: dict[str, _Figure | None] = {}
    reason: str | None = None
    interrupted: bool = False
    weighted_sum: _StoredSum | None = None
    advice: dict[str, Any] = {}
    changes: dict[str, Any] | None = None
    time_unit: Positive | None = None


class _StoredFront(_StoredAnswer):
    status: Status = "feasible"
    objective_names: tuple[str, ...] = ()
    points: tuple[dict[str, Any], ...]
    hypervolume: _Figure = 0.0
    box: dict[str, tuple[_Figure, _Figure]] = {}
    seconds: _Figure = 0.0
    method: str | None = None
    stats: dict[str, _Figure] = {}
    reason: str | None = None
    interrupted: bool = False


class _StoredComparison(_StoredAnswer):
    sequential: dict[str, Any]
    integrated: dict[str, Any]


class _StoredRepair(Record):
    model_config = ConfigDict(extra="ignore")

    changes: tuple[dict[str, Any], ...]
    weight: _Figure = 0
    proven: bool = False
    keeps: tuple[str, ...] = ()
    plan: dict[str, Any]


class _StoredExplanation(_StoredAnswer):
    status: Literal["feasible", "infeasible", "unknown"]
    conflicts: tuple[tuple[str, ...], ...] = ()
    conflicts_minimal: tuple[bool, ...] = ()
    repairs: tuple[_StoredRepair, ...]
    repairable: bool | None = None
    complete: bool = False
    head_count: _StoredRepair | None = None
    groups: tuple[str, ...] = ()
    rules: dict[str, str] = {}
    caps: dict[str, _Figure] = {}
    reason: str | None = None
    seconds: _Figure = 0.0
    interrupted: bool = False


def parse_answer(data: dict[str, Any], kind: AnyKind) -> Answer[Any]:
    """A result, front, comparison or explanation, told apart by its fields."""
    if "repairs" in data:
        stored = _StoredExplanation.parse(data)
        return Explanation(
            kind=kind.name,
            repairs=tuple(_repair(repair, kind, f"/repairs/{index}") for index, repair in enumerate(stored.repairs)),
            head_count=_repair(stored.head_count, kind, "/head_count") if stored.head_count else None,
            **stored.fields("repairs", "head_count"),
        )
    if "points" in data:
        front = _StoredFront.parse(data)
        points = tuple(_result(point, kind, f"/points/{index}") for index, point in enumerate(front.points))
        return Front(kind=kind.name, points=points, **front.fields("points"))
    if "integrated" in data:
        both = _StoredComparison.parse(data)
        sequential, integrated = (
            _result(both.sequential, kind, "/sequential"),
            _result(both.integrated, kind, "/integrated"),
        )
        return Comparison(
            kind=kind.name, sequential=sequential, integrated=integrated, notices=both.fields()["notices"]
        )
    return _result(data, kind, "")


def _result(data: dict[str, Any], kind: AnyKind, place: str) -> Result[Any]:
    if "plan" not in data:
        raise InputError(Fault(f"{place}/plan", "this field is required in a result"))
    stored = _StoredResult.parse(data, place=place)
    plan: Record | None = None if stored.plan is None else kind.plan.parse(stored.plan, place=f"{place}/plan")
    return Result(
        kind=kind.name,
        status=stored.status or ("feasible" if plan else "unknown"),
        objectives=_figures(stored.objectives),
        bounds=_figures(stored.bounds),
        plan=plan,
        seconds=stored.seconds,
        method=stored.method,
        stats=_figures(stored.stats),
        reason=stored.reason,
        interrupted=stored.interrupted,
        advice=stored.advice,
        time_unit=stored.time_unit,
        changes=None if stored.changes is None else PlanChanges.parse(stored.changes, place=f"{place}/changes"),
        _stores_changes=stored.changes is not None,
        notices=stored.fields("plan")["notices"],
        weighted_sum=WeightedSum(**stored.weighted_sum.model_dump()) if stored.weighted_sum else None,
    )


def _repair(stored: _StoredRepair, kind: AnyKind, place: str) -> Repair[Any]:
    changes = tuple(
        Change(
            str(change.get("path")), _plain(change.get("from")), _plain(change.get("to")), str(change.get("words", ""))
        )
        for change in stored.changes
    )
    plan = kind.plan.parse(stored.plan, place=f"{place}/plan")
    return Repair(changes=changes, weight=stored.weight, proven=stored.proven, plan=plan, keeps=stored.keeps)


def _plain(value: Any) -> Any:
    return float(value) if isinstance(value, Decimal) else value


def _figures(stored: dict[str, float | None]) -> dict[str, int | float]:
    return {name: value for name, value in stored.items() if value is not None}
