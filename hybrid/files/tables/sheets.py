"""A sheet of cells, wherever it is stored."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from formulations.core.errors import Fault, InputError
from formulations.core.notices import notify
from hybrid.files.text import MOST_ROWS

MOST_CELLS, MOST_COLUMNS = 3_000_000, 2000

_MOST_NAMED = 5  # hidden rows and columns, in a notice
_LONGEST_KEYWORD = 200  # characters
_BARRED = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad\u200e\u200f"))


class Unreadable(NamedTuple):
    """In place of a cell's value."""

    cause: str


class Percentage(float):
    """A number that its cell shows as a percentage: 0.25 for 25%."""


class ListIn(NamedTuple):
    """A column of another sheet, whose cells a drop-down list offers."""

    sheet: str
    heading: str


Offer = ListIn | tuple[str, ...]


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, from a workbook's sheet or a CSV file."""

    label: str  # for messages
    name: str
    rows: list[list[Any]]
    notes: Mapping[str, str] = field(default_factory=dict)  # by heading
    decimal_commas: bool = False  # it comes from a place that writes 1,5
    offers: Mapping[str, Offer] = field(default_factory=dict)  # by heading, its drop-down list
    filtered: bool = True  # its headings get Excel's filters
    is_spare: bool = False  # it has no rows, and is written only to replace an earlier file

    def place(self, row: int, column: int | None = None, heading: str = "") -> str:
        """A row or a cell as the user's program numbers it."""
        where = f"{self.label}, row {row + 1}"
        return where if column is None else f"{where}, column {letters(column)} ({heading})"


def letters(column: int) -> str:
    """A column's name, such as AB, from its index."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def notice_hidden(sheet: Sheet, parts: Sequence[str], *, is_hidden: bool) -> None:
    """Say that a sheet's hidden rows and columns are read, or the whole sheet if that is hidden."""
    if is_hidden and sum(not all(map(is_blank, row)) for row in sheet.rows) > 1:
        notify(sheet.label, "this sheet is hidden, and counts like any other. To leave it out, delete it.")
    elif parts:
        more = f" and {len(parts) - _MOST_NAMED} more" if len(parts) > _MOST_NAMED else ""
        named = ", ".join(parts[:_MOST_NAMED]) + more
        notify(f"{sheet.label}, {parts[0]}", f"what is hidden is read too: {named}. To leave something out, delete it.")


def require_size(rows: int, cells: int) -> None:
    """Refuse tables that are too large to read."""
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise InputError(f"the tables may have at most {MOST_ROWS} rows and {MOST_CELLS} cells")


def require_width(label: str, index: int, row: Sequence[Any]) -> None:
    """Blank cells may run on: a formatted row has them up to a sheet's last column."""
    if not all(map(is_blank, row[MOST_COLUMNS:])):
        raise InputError(Fault(f"{label}, row {index + 1}", f"a table may have at most {MOST_COLUMNS} columns"))


def require_room(name: str, rows: int, columns: int) -> None:
    """What is written must be readable."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(f"the table {name}, of {rows} rows and {columns} columns, is too large; write JSON instead")


def require_storable(sheet: Sheet, longest: int) -> None:
    """Refuse to write a text that could not be read again: too long for a cell, or with a character that XML bars."""
    for text in (value for row in sheet.rows for value in row if isinstance(value, str)):
        if len(text) > longest:
            raise InputError(f"the table {sheet.name} has a text that is more than a cell can hold; write JSON instead")
        if barred := _BARRED.search(text):
            character = f"U+{ord(barred[0]):04X}"
            raise InputError(
                f"the table {sheet.name} has the character {character}, which a cell cannot hold; write JSON instead"
            )


def trimmed(text: str) -> str:
    """A text without invisible characters, or spaces at its ends."""
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def folded(text: str) -> str:
    """Texts that a person would call the same fold to one."""
    return " ".join(unicodedata.normalize("NFKC", trimmed(text)).casefold().split())


def keyword(value: Any) -> str:
    """A heading or a setting, however it is typed."""
    return _keyword(str(value)[:_LONGEST_KEYWORD])


@lru_cache(maxsize=4096)  # the same headings are compared many times
def _keyword(text: str) -> str:
    return re.sub(r"[\s_\-.:*]+", " ", folded(text)).strip()


def is_blank(value: Any) -> bool:
    """Whether a cell looks empty."""
    return value is None or (isinstance(value, str) and not trimmed(value))
