"""Writes a problem or an answer in the format that its path names. Libraries load only when they are needed."""

from collections.abc import Iterator, Sequence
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
    """Anything that can be written as JSON."""

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the JSON format."""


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


def write_shop_template(path: Path) -> None:
    """Write the workbook, or the folder of CSV files, from which a planner starts a shop."""
    from hybrid.files.tables.writing import template_sheets

    suffix = _format_of(path, (".xlsx", FOLDER))
    _write_sheets(template_sheets(with_help=suffix == ".xlsx"), path, suffix)


def _write_answer(problem: Problem[Any], answer: Answer[Any], path: Path, suffix: str, weeks: int | None) -> None:
    answer = presentable(problem, answer)
    if suffix == ".html":
        from hybrid.reports.pages import page

        write_files({path: page(problem, answer).encode(errors="backslashreplace")})
    elif suffix == ".ics":
        _write_calendars(problem, answer, path, weeks)
    else:
        from hybrid.files.tables.writing import answer_sheets
        from hybrid.files.views import with_views

        sheets = with_views(problem, answer, answer_sheets(problem, answer), is_workbook=suffix == ".xlsx")
        _write_sheets(sheets, path, suffix)


def _calendar_folder(path: Path) -> Path:
    return path.with_name(f"{path.stem}-calendars")


def _write_calendars(problem: Problem[Any], answer: Answer[Any], path: Path, weeks: int | None) -> None:
    """The calendar of someone who has left the plan is removed."""
    from hybrid.files.calendars import calendars, written_calendars

    everybody, by_file = calendars(problem, answer, weeks)
    folder = _calendar_folder(path)
    make_folder(folder)
    personal = {folder / name: content for name, content in by_file.items()}
    # Where case does not count, an old name and a new one may be the same file.
    kept = [new for new in personal if new.exists()]
    outdated = [old for old in written_calendars(folder) if old not in personal and not any(map(old.samefile, kept))]
    write_files({path: everybody} | personal, outdated)


def _write_sheets(sheets: Sequence[Sheet], path: Path, suffix: str) -> None:
    from hybrid.files.tables.delimited import csv_bytes, file_name

    if suffix == ".xlsx":
        from hybrid.files.tables.workbooks import workbook_bytes

        write_files({path: workbook_bytes([sheet for sheet in sheets if not sheet.is_spare])})
    elif suffix == FOLDER:
        files = {path / file_name(sheet.name): sheet for sheet in sheets}
        contents = {file: csv_bytes(sheet) for file, sheet in files.items() if not sheet.is_spare or file.exists()}
        make_folder(path)
        write_files(contents)
    else:
        beside = {path.with_name(f"{path.stem}-{file_name(sheet.name)}"): csv_bytes(sheet) for sheet in sheets[1:]}
        write_files({path: csv_bytes(sheets[0])} | beside)


def _format_of(path: Path, allowed: Sequence[str]) -> str:
    suffix = path.suffix.lower()
    if path.is_dir() and suffix not in FOR_ANSWERS:
        suffix = FOLDER
    if suffix not in allowed:
        choices = ", ".join(filter(None, allowed))
        if FOLDER in allowed:
            choices += ", or none for a folder of CSV files"
        raise InputError(f"the format follows the extension, which can be: {choices}", source=str(path))
    return suffix


def require_possible(path: Path, allowed: Sequence[str], problem: Problem[Any] | None = None) -> None:
    """Fail now as `write` would fail later. With the `problem`, this covers every file of an answer to it."""
    suffix = _format_of(path, allowed)
    if suffix == FOLDER and path.exists() and not path.is_dir():
        raise InputError("cannot write it: it is a file, and a name with no extension means a folder", source=str(path))
    require_writable(path / "settings.csv" if path.is_dir() and suffix == FOLDER else path)
    if problem:
        for other in _files_with(path, suffix, problem):
            if other.exists():
                require_writable(other)


def _files_with(path: Path, suffix: str, problem: Problem[Any]) -> Iterator[Path]:
    """The other files that writing to this path may replace."""
    if suffix == ".ics":
        from hybrid.files.calendars import dates_of, written_calendars

        dates_of(problem)
        yield from written_calendars(_calendar_folder(path))
    elif suffix in (FOLDER, ".csv"):
        from hybrid.files.tables.delimited import file_name
        from hybrid.files.tables.layout import layout_of
        from hybrid.files.tables.settings import ANSWER_SHEETS

        layout = layout_of(problem.kind)
        for name in map(file_name, (*(table.name for table in (*layout.plan, *layout.tables)), *ANSWER_SHEETS)):
            yield path / name if suffix == FOLDER else path.with_name(f"{path.stem}-{name}")
