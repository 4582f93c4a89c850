"""The base of all problems, plans and results: immutable, validated, and clear about what is wrong."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from inspect import isclass
from itertools import islice
from numbers import Integral
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from formulations.core.dates import Date, Dates, Zone
from formulations.core.errors import Fault, InputError, pointer, unknown
from formulations.core.notices import Notice, attach_notices, inferred_unit, mark_unit_inferred, notices_of
from formulations.core.wording import TimedCause, Wording, with_dates

VERSION = 1  # of the formats
LARGEST_NUMBER = 10**9
MOST_ITEMS = 50_000  # in one of a problem's lists
LARGEST_TOTAL = 10**11  # of times, and of costs in steps: the kernel's bounds have 39 bits

_MOST_FAULTS = 1000


def describe(value: object) -> str:
    """A value as its JSON shows it, kept short."""
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    if isinstance(value, Mapping | list | tuple):
        return "an object" if isinstance(value, Mapping) else "a list"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 40 else text[:37] + "..."


def _whole(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError(f"expected a whole number, not {describe(value)}")
    # An exponent such as 1e999999 must not be expanded.
    if isinstance(value, Decimal) and value.is_finite() and value.adjusted() > 18:
        raise ValueError(f"{describe(value)} is too large")
    return value


def whole_argument(place: str, value: object, least: int, most: int) -> int:
    """An argument as a whole number, or an `InputError` if it is none or out of range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(Fault(place, f"must be a whole number from {least} to {most}, not {value!r}"))
    return int(value)


def _printable(name: str) -> str:
    if not name.strip():
        raise ValueError("a name cannot be blank")
    return name


Integer = Annotated[int, BeforeValidator(_whole)]
Whole = Annotated[int, Field(ge=0, le=LARGEST_NUMBER), BeforeValidator(_whole)]
Positive = Annotated[int, Field(ge=1, le=LARGEST_NUMBER), BeforeValidator(_whole)]
Name = Annotated[str, AfterValidator(_printable)]


def sized(count: int, meaning: str) -> Any:
    """A list of numbers whose length is fixed."""

    def of_that_length(numbers: tuple[int, ...]) -> tuple[int, ...]:
        if len(numbers) != count:
            raise ValueError(f"expected {count} numbers ({meaning}), not {len(numbers)}")
        return numbers

    return AfterValidator(of_that_length)


class _Inconsistent(ValueError):  # noqa: N818
    """Faults whose places are relative to the record that found them."""


def _with_schema_keywords(schema: Any) -> None:
    """Pydantic leaves a limit that follows a validator under its own name, which JSON Schema does not know."""
    if isinstance(schema, dict):
        for name, keyword, tighter in (("le", "maximum", min), ("ge", "minimum", max)):
            if isinstance(schema.get(name), int):
                limit = schema.pop(name)
                schema[keyword] = tighter(limit, schema.get(keyword, limit))
    if isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            _with_schema_keywords(part)


class Record(BaseModel):
    """A null field is an absent one, and an unknown field is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False, json_schema_extra=_with_schema_keywords
    )
    nullable: ClassVar[tuple[str, ...]] = ()  # the fields for which null means something else

    def faults(self) -> Iterable[Fault]:
        """What is wrong between fields that are each valid."""
        return ()

    @classmethod
    def parse(cls, data: object, *, place: str = "") -> Self:
        """Build from plain data, or raise an `InputError` that names every fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = [fault for detail in error.errors()[:_MOST_FAULTS] for fault in _faults_of(detail)]
            faults += [
                fault for fault in _faults_between(cls, data) if fault.place not in {told.place for told in faults}
            ]
            raise InputError(*(Fault(place + fault.place, fault.cause) for fault in faults)) from None

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format, without the fields that are at their defaults."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.parse({name: getattr(self, name) for name in type(self).model_fields} | changes)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Pydantic's own would skip validation, and keep cached properties that the update outdates."""
        return self.replace(**update) if update else super().model_copy(deep=deep)

    @model_validator(mode="before")
    @classmethod
    def _known_fields(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        fields = cls.model_fields
        if cls.model_config["extra"] == "ignore":
            data = {name: value for name, value in data.items() if name in fields}
        # The hint takes the stray value's place, so that it is reported beside every other fault.
        return {
            name: value if name in fields else unknown("field", str(name), fields)
            for name, value in data.items()
            if value is not None or name not in fields or name in cls.nullable
        }

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if faults := list(self.faults()):
            raise _Inconsistent(*faults)
        return self


def _faults_between(model: type[Record], data: object) -> list[Fault]:
    """Pydantic looks between fields only once each is valid. This looks anyway, as far as the data lets it."""

    def unchecked(annotation: Any, value: Any) -> Any:
        record = next(
            (each for each in (annotation, *get_args(annotation)) if isclass(each) and issubclass(each, Record)), None
        )
        if record and isinstance(value, list):
            return tuple(unchecked(record, item) for item in value)
        if not (record and isinstance(value, dict)):
            return value
        fields = record.model_fields.items()
        return record.model_construct(
            **{n: unchecked(f.annotation, value[n]) for n, f in fields if value.get(n) is not None}
        )

    faults: list[Fault] = []
    with suppress(Exception):
        faults.extend(islice(unchecked(model, data).faults(), _MOST_FAULTS))
    return faults


def reversed_interval(start: int, end: int) -> Iterator[Fault]:
    """The fault of an interval that does not end after it starts."""
    if end <= start:
        yield Fault("/end", TimedCause.of("must be after the start, ", start, ", not ", end))


def duplicate_names(field: str, names: Iterable[str]) -> Iterator[Fault]:
    """A fault for each item of a list whose name an earlier item has."""
    first: dict[str, int] = {}
    for index, name in enumerate(names):
        if first.setdefault(name, index) != index:
            yield Fault(pointer(field, index, "name"), f"{name!r} is already the name of {pointer(field, first[name])}")


_EXPECTED = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "string": "text",
    "bool": "true or false",
    "tuple": "a list",
    "list": "a list",
    "dict": "an object",
    "model": "an object",
}


def _faults_of(detail: ErrorDetails) -> list[Fault]:
    place = pointer(*(step for step in detail["loc"] if step != "[key]"))
    context, given = detail.get("ctx", {}), describe(detail["input"])
    if isinstance(context.get("error"), _Inconsistent):
        return [Fault(place + fault.place, fault.cause) for fault in context["error"].args]
    causes = {
        "missing": "this field is required",
        "extra_forbidden": str(detail["input"]) if detail["type"] == "extra_forbidden" else "",
        "value_error": str(context.get("error")),
        "greater_than_equal": f"must be at least {context.get('ge')}, not {given}",
        "less_than_equal": f"must be at most {context.get('le')}, not {given}",
        "too_long": f"can hold at most {context.get('max_length')} items",
        "literal_error": f"expected {context.get('expected')}, not {given}",
    }
    expected = _EXPECTED.get(detail["type"].partition("_")[0])
    return [
        Fault(place, causes.get(detail["type"]) or (f"expected {expected}, not {given}" if expected else detail["msg"]))
    ]


def _readable(version: int) -> int:
    if version != VERSION:
        raise ValueError(f"this release reads version {VERSION}, not {version}")
    return version


class Versioned(Record):
    """A record that is stored by itself, and so states the version of its format."""

    version: Annotated[Integer, AfterValidator(_readable)] = VERSION


Plan_co = TypeVar("Plan_co", bound=Record, covariant=True)


class Problem(Versioned, Generic[Plan_co]):
    """What all kinds of problem share. The type of its plans tells a type checker what `solve` returns."""

    kind: str
    objective: tuple[str, ...] = ()
    start_date: Date | None = None
    time_unit: Positive | None = None  # in minutes
    time_zone: Zone | None = None

    weekly: ClassVar[bool] = False  # its times are minutes from a Monday

    @classmethod
    def require_size(cls, data: object) -> None:
        """Refuse lists that are too long, before any work that grows with them."""
        for name, items in data.items() if isinstance(data, dict) else ():
            if isinstance(items, list | tuple | dict) and len(items) > MOST_ITEMS:
                raise InputError(
                    Fault(pointer(name), f"this has {len(items)} items, and may have at most {MOST_ITEMS}")
                )

    @classmethod
    def parse(cls, data: object, *, place: str = "") -> Self:
        """Build from plain data, or raise an `InputError` that names every fault."""
        cls.require_size(data)
        try:
            return super().parse(data, place=place)
        except InputError as error:
            wording = Wording(cls._dating(data))
            raise InputError(*(with_dates(fault, wording) for fault in error.faults)) from None

    @classmethod
    def _dating(cls, data: object) -> Self | None:
        """A stand-in with only the start date and the unit of faulty data, if those two are valid."""
        given = data if isinstance(data, dict) else {}
        fields = {name: given.get(name) for name in ("start_date", "time_unit")}
        try:
            valid = Problem[Record].model_validate({"kind": ""} | fields)
        except ValidationError:
            return None
        return cls.model_construct(start_date=valid.start_date, time_unit=valid.time_unit)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed, and the same notices."""
        changed = attach_notices(super().replace(**changes), notices_of(self))
        return mark_unit_inferred(changed) if inferred_unit(self) and "time_unit" not in changes else changed

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What was guessed or passed over when it was read."""
        return notices_of(self)

    @property
    def dates(self) -> Dates | None:
        """What turns its times into dates, if it has a start date."""
        return Dates(self.start_date, self.time_unit or 60, weekly=self.weekly) if self.start_date else None

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format, with the kind and the version first."""
        return {"kind": self.kind, "version": self.version} | super().to_dict()


def objective_faults(order: Iterable[str], known: Iterable[str], place: str) -> Iterator[Fault]:
    """A fault for each objective that is unknown or listed twice."""
    names, seen = list(known), set()
    for name in order:
        if name not in names:
            yield Fault(place, unknown("objective", name, names))
        elif name in seen:
            yield Fault(place, f"{name} is listed twice")
        seen.add(name)
