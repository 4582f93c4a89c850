"""Writes a problem or an answer in the format that its path names. Libraries load only when they are needed."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from formulations.core.errors import InputError
from formulations.core.records import Problem
from hybrid.api.check import presentable
from hybrid.explanations import Explanation
from hybrid.files.atomic import make_folder, require_writable, write_files
from hybrid.files.json_text import format_json
from hybrid.files.tables.sheets import Sheet
from hybrid.results import Answer, Comparison, Front, Result

FOLDER = ""  # in place of an extension: a folder of CSV files
FOR_PROBLEMS = (".json", ".xlsx", FOLDER)
FOR_ANSWERS = (".json", ".xlsx", ".csv", ".html", ".ics", FOLDER)


class Storable(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


def write(
    item: Storable, path: str | PathLike[str], *, problem: Problem[Any] | None = None, weeks: int | None = None
) -> None:
    """Store a problem or an answer. A path with no extension is a folder of CSV files.

    An answer needs its `problem` for any format but JSON. `weeks` is how far a roster's calendars reach.
    A failure leaves any old file as it was.
    """
    path = Path(path)
    is_answer = isinstance(item, Result | Front | Comparison | Explanation)
    suffix = _format_of(path, FOR_PROBLEMS if isinstance(item, Problem) else FOR_ANSWERS if is_answer else [".json"])
    if suffix == ".json":
        item = presentable(problem, item) if problem and isinstance(item, Result) and not item.objectives else item
        write_files({path: (format_json(item.to_dict()) + "\n").encode(errors="backslashreplace")})
    elif isinstance(item, Problem):
        from hybrid.files.tables.writing import problem_sheets

        _write_sheets(problem_sheets(item, with_help=suffix == ".xlsx"), path, suffix)
    elif problem is None:
        raise InputError("for this format, an answer needs its problem", source=str(path))
    elif isinstance(item, Result | Front | Comparison | Explanation):
        _write_answer(problem, item, path, suffix, weeks)


def _write_answer(problem: Problem[Any], answer: Answer[Any], path: Path, suffix: str, weeks: int | None) -> None:
    answer = presentable(problem, answer)
    if suffix == ".html":
        from hybrid.reports.pages import page

        write_files({path: page(problem, answer).encode(errors="backslashreplace")})
    elif suffix == ".ics":
        from hybrid.files.calendars import calendars

        everybody, by_file = calendars(problem, answer, weeks)
        make_folder(folder := path.with_name(f"{path.stem}-calendars"))
        write_files({path: everybody} | {folder / name: content for name, content in by_file.items()})
    else:
        from hybrid.files.tables.writing import answer_sheets

        _write_sheets(answer_sheets(problem, answer), path, suffix)


def _write_sheets(sheets: Sequence[Sheet], path: Path, suffix: str) -> None:
    from hybrid.files.tables.delimited import csv_bytes, file_name

    if suffix == ".xlsx":
        from hybrid.files.tables.workbooks import workbook_bytes

        write_files({path: workbook_bytes(sheets)})
    elif suffix == FOLDER:
        make_folder(path)
        write_files({path / file_name(sheet.name): csv_bytes(sheet) for sheet in sheets})
    else:
        beside = {path.with_name(f"{path.stem}-{file_name(sheet.name)}"): csv_bytes(sheet) for sheet in sheets[1:]}
        write_files({path: csv_bytes(sheets[0])} | beside)


def _format_of(path: Path, allowed: Sequence[str]) -> str:
    if (
        suffix := FOLDER if path.is_dir() and path.suffix.lower() not in FOR_ANSWERS else path.suffix.lower()
    ) not in allowed:
        extensions = ", ".join(filter(None, allowed)) + (
            ", or none for a folder of CSV files" if FOLDER in allowed else ""
        )
        raise InputError(f"the format follows the extension, which can be: {extensions}", source=str(path))
    return suffix


def require_possible(path: Path, allowed: Sequence[str], problem: Problem[Any] | None = None) -> None:
    """Fail now as `write` would fail later."""
    suffix = _format_of(path, allowed)
    if suffix == FOLDER and path.exists() and not path.is_dir():
        raise InputError("cannot write it: it is a file, and a name with no extension means a folder", source=str(path))
    require_writable(path / "settings.csv" if path.is_dir() and suffix == FOLDER else path)
    if suffix == ".ics" and problem:
        from hybrid.files.calendars import dates_of

        dates_of(problem)
