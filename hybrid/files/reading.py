"""Reads a problem, in any format, or a result."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from formulations.errors import Fault, InputError
from formulations.records import Problem, describe
from hybrid.drivers.kind import Kind
from hybrid.files.dzn import read_dzn
from hybrid.files.job_shops import read_job_shop
from hybrid.files.json_text import parse_json
from hybrid.files.rosters import read_roster
from hybrid.files.smptsp import read_smptsp
from hybrid.files.stored_results import parse_answer
from hybrid.files.text import read_text
from hybrid.kinds import NAMES, kind_named
from hybrid.results import Answer


def read(path: str | PathLike[str], *, kind: str | None = None) -> Problem[Any]:
    """Read a problem. Its format is recognised by content; `kind` is for a file that does not say."""
    if kind is not None:
        kind_named(kind)
    with _naming(path):
        text = read_text(Path(path))
        data = parse_json(text) if text.lstrip()[0] in "{[" else _public_format(text, kind)
        if data.keys() & {"plan", "points", "integrated", "repairs"}:
            raise InputError("this is a result, not a problem")
        return _kind(data, kind).problem.parse(data)


def read_result(path: str | PathLike[str], *, kind: str | None = None) -> Answer[Any]:
    """Read what `solve`, `front`, `compare` or `explain` answered, from JSON."""
    with _naming(path):
        data = parse_json(read_text(Path(path)))
        return parse_answer(data, _kind(data, kind))


@contextmanager
def _naming(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*error.faults, source=str(path)) from None


def _kind(data: dict[str, Any], expected: str | None) -> Kind:
    stated = expected if data.get("kind") is None else data["kind"]
    if stated is None:
        raise InputError(Fault("/kind", f"this field is required; it can be: {', '.join(NAMES)}"))
    if not isinstance(stated, str):
        raise InputError(Fault("/kind", f"expected text, not {describe(stated)}"))
    kind = kind_named(stated, "/kind")
    if expected not in (None, stated):
        raise InputError(Fault("/kind", f"expected a {expected}, not a {stated}"))
    return kind


def _public_format(text: str, kind: str | None) -> dict[str, Any]:
    if data := read_smptsp(text) or read_dzn(text) or read_roster(text) or read_job_shop(text, kind):
        return data
    if "{" in text:
        return parse_json(text)  # it says what stands before the JSON
    raise InputError("not a known format: expected JSON, OR-Library, Taillard, Musliu, .dzn or SMPTSP")
