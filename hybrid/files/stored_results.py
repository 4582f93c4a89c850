"""Results as they are stored. Other programs write them too, so unknown fields are passed over."""

from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict

from formulations.errors import Fault, InputError
from formulations.records import Record, Versioned, describe
from hybrid.drivers.kind import Kind
from hybrid.results import Result, Status


def _figure(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError(f"expected a number, not {describe(value)}")
    return float(value) if isinstance(value, Decimal) else value


_Figure = Annotated[float, BeforeValidator(_figure)]


class _StoredResult(Versioned):
    model_config = ConfigDict(extra="ignore")

    status: Status | None = None
    objectives: dict[str, _Figure | None] = {}
    bounds: dict[str, _Figure | None] = {}
    plan: dict[str, Any] | None = None
    seconds: _Figure = 0.0
    method: str | None = None
    stats: dict[str, _Figure | None] = {}
    reason: str | None = None
    interrupted: bool = False


def parse_result(data: dict[str, Any], kind: Kind) -> Result[Any]:
    if "plan" not in data:
        raise InputError(Fault("/plan", "this field is required in a result"))
    stored = _StoredResult.parse(data)
    plan: Record | None = None if stored.plan is None else kind.plan.parse(stored.plan, place="/plan")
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
    )


def _figures(stored: dict[str, float | None]) -> dict[str, int | float]:
    return {name: int(value) if value.is_integer() else value for name, value in stored.items() if value is not None}
