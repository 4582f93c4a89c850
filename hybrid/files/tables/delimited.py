"""Sheets in and out of CSV files."""

import csv
import io
import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from operator import mul
from pathlib import Path
from typing import Any

from formulations.core.errors import Fault, InputError
from hybrid.files.tables.sheets import MOST_COLUMNS, Sheet, require_size, require_storable, require_width
from hybrid.files.text import read_text

SUFFIXES = (".csv", ".tsv")

_DELIMITERS = ",;\t|"
_ACTS_AS_FORMULA = re.compile(r"'*(?:[=+@]|-.)", re.DOTALL)  # a lone minus is a day off, and harmless
_FIRST_LINES = 30
_LONGEST_CELL = 131_072  # that Python's reader takes by default


def read_csv(path: Path, name: str, encoding: str | None) -> Sheet:
    """A CSV file as the sheet of this name, whatever its delimiter."""
    try:
        text = read_text(path, encoding)
    except InputError as error:
        raise InputError(*(Fault(f"{path.name}, {f.place}".strip(", "), f.cause) for f in error.faults)) from None
    require_size(text.count("\n"), max(map(text.count, _DELIMITERS)))
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _likeness(text, each))
    rows = list(_rows(path, text, delimiter))
    for index, row in enumerate(rows):
        require_width(path.name, index, row)
        del row[MOST_COLUMNS:]
    return Sheet(path.name, name, rows, decimal_commas=delimiter == ";")


def _rows(path: Path, text: str, delimiter: str) -> Iterator[list[str]]:
    """Stray quotes within a line are forgiven. A cell of several lines must be quoted properly, or it swallows rows."""
    lines = io.StringIO(text).readlines()
    dialect: dict[str, Any] = {"delimiter": delimiter, "skipinitialspace": delimiter != "\t"}
    first = 0
    try:
        reader = csv.reader(lines, strict=False, **dialect)
        for row in reader:
            if reader.line_num > first + 1 and not _is_well_quoted(lines[first : reader.line_num], dialect):
                raise ValueError("a quote opens here and is not closed")
            yield [_typed(cell) for cell in row]
            first = reader.line_num
    except (csv.Error, TypeError, ValueError) as error:
        raise InputError(Fault(f"{path.name}, line {first + 1}", f"not valid CSV: {error}")) from None


def _is_well_quoted(lines: list[str], dialect: dict[str, Any]) -> bool:
    try:
        list(csv.reader((re.sub(r'" +', '"', line) for line in lines), strict=True, **dialect))
    except csv.Error:
        return False
    return True


def _typed(cell: str) -> str:
    """Without the apostrophe that keeps it from acting as a formula."""
    return cell[1:] if cell[:1] == "'" and _ACTS_AS_FORMULA.match(cell) else cell


def _likeness(text: str, delimiter: str) -> int:
    """The right delimiter cuts an early line into many plain words, and the lines below it into as many cells."""
    try:
        rows = list(islice(csv.reader(io.StringIO(text), delimiter=delimiter), _FIRST_LINES))
    except csv.Error:
        return 0
    words = (sum(bool(re.fullmatch(r"\s*[^\W\d][\w .:*-]*\s*", cell)) for cell in row) for row in rows)
    alike = (sum(len(other) == len(row) > 1 for other in rows[index:]) for index, row in enumerate(rows))
    return max(map(mul, words, alike), default=0)


def file_name(table: str) -> str:
    """The name of a table's CSV file."""
    return table.lower().replace(" ", "-") + ".csv"


def csv_bytes(sheet: Sheet) -> bytes:
    """With a byte-order mark, without which Excel misreads accents. What looks like a formula gets an apostrophe."""
    require_storable(sheet, _LONGEST_CELL - 1)
    text = io.StringIO()
    csv.writer(text).writerows([_shown(value) for value in row] for row in sheet.rows)
    return text.getvalue().encode("utf-8-sig")


def _shown(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    if isinstance(value, time):
        return value.isoformat("minutes")
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(value // timedelta(minutes=1), 60))
    return f"'{value}" if isinstance(value, str) and _ACTS_AS_FORMULA.match(value) else value
