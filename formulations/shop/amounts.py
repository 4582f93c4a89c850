"""The shop's numbers that need not be whole: costs, and needs for people."""

from decimal import Decimal
from numbers import Integral, Real
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from formulations.core.records import LARGEST_NUMBER, describe

COST_DECIMALS = 4
MOST_PEOPLE = 100_000
PERSON = 100  # needs are counted in hundredths of a person

Rates = Decimal | tuple[Decimal, ...] | dict[str, Decimal]


def _decimal(value: Any, what: str) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, int | Decimal | Real):
        raise ValueError(f"expected {what}, not {describe(value)}")
    return Decimal(int(value)) if isinstance(value, int | Integral) else Decimal(str(value))


def _cost(value: Any) -> Decimal:
    amount = _decimal(value, "a cost")
    if not amount.is_finite() or not 0 <= amount <= LARGEST_NUMBER:
        raise ValueError(f"a cost must be between 0 and {LARGEST_NUMBER}, not {describe(value)}")
    if amount != round(amount, COST_DECIMALS):
        raise ValueError(f"a cost has at most {COST_DECIMALS} decimals, not {describe(value)}")
    return amount


def _cost_in(shift: int | str, value: Any) -> Decimal:
    try:
        return _cost(value)
    except ValueError as error:
        raise ValueError(f"in shift {shift}, {error}") from None


def _rates(value: Any) -> Rates:
    if isinstance(value, dict):
        return {str(name): _cost_in(name, item) for name, item in value.items() if item is not None}
    if not isinstance(value, list | tuple):
        return _cost(value)
    if not value:
        raise ValueError("a list of costs cannot be empty")
    return tuple(_cost_in(shift, item) for shift, item in enumerate(value))


def _plain(rates: Any) -> Any:
    if isinstance(rates, dict):
        return {name: _plain(amount) for name, amount in rates.items()}
    if isinstance(rates, tuple):
        return [_plain(amount) for amount in rates]
    return int(rates) if rates == int(rates) else float(rates)


def _people(value: Any) -> int | float:
    if type(value) is int and 0 <= value <= MOST_PEOPLE:
        return value
    amount = _decimal(value, "a number of people")
    if not amount.is_finite():
        raise ValueError(f"expected a number of people, not {describe(value)}")
    if amount < 0:
        raise ValueError(f"must be at least 0, not {describe(value)}")
    if amount > MOST_PEOPLE:
        raise ValueError(f"must be at most {MOST_PEOPLE}, not {describe(value)}")
    if amount != round(amount, 2):
        raise ValueError(f"a need has at most 2 decimals, not {describe(value)}")
    return _plain(amount)


def hundredths(people: float) -> int:
    """A need as a whole number."""
    return round(people * PERSON)


def heads(need: int) -> int:
    """The people that a need in hundredths takes."""
    return -(-need // PERSON)


def without_nulls(fields: Any) -> Any:
    """A null entry of an object is an absent one."""
    return {name: value for name, value in fields.items() if value is not None} if isinstance(fields, dict) else fields


_COST = {"type": "number", "minimum": 0, "maximum": LARGEST_NUMBER}
_BY_NUMBER = {"type": "array", "items": _COST, "minItems": 1}
_BY_NAME = {"type": "object", "additionalProperties": {"anyOf": [_COST, {"type": "null"}]}}

Rate = Annotated[
    Rates,
    PlainValidator(_rates),
    PlainSerializer(_plain),
    WithJsonSchema({"anyOf": [_COST, _BY_NUMBER, _BY_NAME, {"type": "null"}]}),
]
People = Annotated[
    int | float,
    PlainValidator(_people),
    PlainSerializer(_plain),
    WithJsonSchema({"type": ["number", "null"], "minimum": 0, "maximum": MOST_PEOPLE}),
]
