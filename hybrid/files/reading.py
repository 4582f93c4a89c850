"""Reads a problem, in any format, or a result. Each format's reader loads only when it is needed."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from formulations.core.errors import Fault, InputError
from formulations.core.notices import attach_notices, collecting, inferred_unit, notify
from formulations.core.records import Problem, describe
from hybrid.api.units import require_same_unit, stated_unit
from hybrid.files.json_text import parse_json
from hybrid.files.spellings import alike_names, with_one_spelling
from hybrid.files.tables.delimited import SUFFIXES
from hybrid.files.tables.sources import sheets_at
from hybrid.files.text import MOST_ROWS, read_text
from hybrid.kinds import NAMES, kind_named
from hybrid.results import Answer, Result
from hybrid.search.kind import AnyKind

_LONGEST_PUBLIC_TEXT = 20 * 10**6


def read(
    path: str | PathLike[str],
    *,
    kind: str | None = None,
    encoding: str | None = None,
    instance: str | int | None = None,
    strict: bool = False,
) -> Problem[Any]:
    """Read a problem from a file or a folder of CSV files. Its format is recognised by content.

    `kind` is for a file that does not say, and `encoding` for text in a code page other than Windows-1252.
    `instance` picks one job shop out of a text file with many, by its name or by its number from 1.
    What was guessed or passed over is in the problem's `notices`; or if `strict`, it is an error.
    """
    if kind is not None:
        kind_named(kind)
    with collecting(str(path), strict=strict) as notices, _naming(path):
        problem = _problem_at(Path(path), kind, encoding, instance)
    return attach_notices(problem, notices)


def _problem_at(path: Path, kind: str | None, encoding: str | None, instance: str | int | None) -> Problem[Any]:
    if (sheets := sheets_at(path, encoding)) is not None:
        from hybrid.files.tables.reading import problem_in

        _refuse_instance(instance)
        return problem_in(sheets, kind)
    text = read_text(path, encoding)
    is_json = text.lstrip()[0] in "{["
    if is_json:
        _refuse_instance(instance)
        data = parse_json(text)
    else:
        data = _public_format(text, kind, instance, path.suffix.lower())
    if data.keys() & {"plan", "points", "integrated", "repairs"}:
        raise InputError("this is a result, not a problem")
    Problem.require_size(data)
    data = with_one_spelling(data)
    problem = _kind(data, kind).problem.parse(data)
    for notice in alike_names(data) if is_json else ():
        notify(*notice)
    return problem


def read_result(
    path: str | PathLike[str], *, kind: str | None = None, problem: Problem[Any] | None = None, strict: bool = False
) -> Answer[Any]:
    """Read an answer from JSON, or a plan from its tables. With the `problem`, tables may spell names loosely.

    If `strict`, whatever would be guessed or passed over is an error.
    """
    kind = problem.kind if problem else kind
    with collecting(str(path), strict=strict) as notices, _naming(path):
        sheets = sheets_at(Path(path), None, plan_of=kind or "")
        if sheets is None:
            from hybrid.files.stored_results import parse_answer

            data = parse_json(read_text(Path(path)))
            answer = parse_answer(data, _kind(data, kind))
            if problem:
                _compare_units(problem, answer)
        else:
            from hybrid.files.tables.reading import plan_in

            kind, plan = plan_in(sheets, kind, problem)
            answer = Result(kind=kind, status="feasible", objectives={}, bounds={}, plan=plan, seconds=0.0)
    if notices and isinstance(answer, Result) and answer.plan:
        attach_notices(answer.plan, notices)
        return replace(answer, notices=(*answer.notices, *notices))
    return answer


def _compare_units(problem: Problem[Any], answer: Answer[Any]) -> None:
    """An answer in JSON holds bare numbers, and says what they count only if its problem's unit was inferred."""
    require_same_unit(problem, answer)
    unit = inferred_unit(problem)
    if unit and isinstance(answer, Result) and not stated_unit(answer):
        cause = f"its times are read in units of {unit} min. If it was made while the problem's unit was an hour"
        notify("", f"{cause}, use the plan as a workbook instead.")


@contextmanager
def _naming(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*error.faults, source=str(path)) from None


def _kind(data: dict[str, Any], expected: str | None) -> AnyKind:
    stated = expected if data.get("kind") is None else data["kind"]
    if stated is None:
        raise InputError(Fault("/kind", f"this field is required; it can be: {', '.join(NAMES)}"))
    if not isinstance(stated, str):
        raise InputError(Fault("/kind", f"expected text, not {describe(stated)}"))
    kind = kind_named(stated, "/kind")
    if expected not in (None, stated):
        raise InputError(Fault("/kind", f"expected a {expected}, not a {stated}"))
    return kind


def _refuse_instance(instance: str | int | None) -> None:
    if instance is not None:
        raise InputError(Fault("instance", "only job-shop text can hold several instances"))


def _dzn(text: str) -> dict[str, Any] | None:
    """This reader loads the roster's records, so it is spared a text that assigns nothing."""
    if "=" not in text:
        return None
    from hybrid.files.dzn import read_dzn

    return read_dzn(text)


def _public_format(text: str, kind: str | None, instance: str | int | None, suffix: str) -> dict[str, Any]:
    from hybrid.files.job_shops import read_job_shop
    from hybrid.files.rosters import read_roster
    from hybrid.files.smptsp import read_smptsp

    is_flexible = suffix == ".fjs"
    if len(text) > _LONGEST_PUBLIC_TEXT or text.count("\n") > MOST_ROWS:
        raise InputError(
            f"outside JSON, a file may have at most {MOST_ROWS} lines and {_LONGEST_PUBLIC_TEXT // 10**6} MB"
        )
    if re.search(r'\{\s*"', text):
        return parse_json(text)  # it says what stands before the JSON
    if not is_flexible and (data := read_smptsp(text) or _dzn(text) or read_roster(text)):
        _refuse_instance(instance)
        return data
    if data := read_job_shop(text, kind, instance, is_flexible=is_flexible):
        return data
    if suffix in SUFFIXES:
        raise InputError("one CSV file is one table; give the folder that holds the problem's tables")
    known = "JSON, a workbook, a folder of CSV files, OR-Library, Taillard, .fjs, Musliu, .dzn or SMPTSP"
    raise InputError(f"not a known format: expected {known}")
