"""Finds a table's row of headings, and the column that each heading stands for."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, NamedTuple

from formulations.core.errors import Fault, is_opposite
from formulations.core.week import WEEKDAYS
from hybrid.files.tables.layout import Column, Table
from hybrid.files.tables.sheets import Sheet, is_blank, keyword, trimmed
from hybrid.files.tables.times import UNITS

MOST_TITLE_ROWS = 30

_LIKELY_TYPO = 0.8  # how alike two headings must be
_SHORT_WEEKDAYS = {day[:3].lower() for day in WEEKDAYS}
_WITH_UNIT = re.compile(rf"(.+?) ?(?:[(\[] ?| )(?:in )?({'|'.join(UNITS)})(?: ?(?:/|per ) ?[a-z]+)? ?[)\]]?")
_WITH_REMARK = re.compile(r"(.+?) ?[(\[] ?(?:[$\u20ac\u00a3]|eur|usd|gbp|chf|pcs|pieces|optional)(?:/h)? ?[)\]]")
# The headings of columns, and the names of tables, that cannot be meant to change a plan.
REMARKS = frozenset(
    word + plural
    for word in ("note", "remark", "comment", "description", "customer", "readme", "read me", "help")
    for plural in ("", "s")
)


class Heading(NamedTuple):
    """What a cell in the row of headings says."""

    column: Column
    rank: int = 0  # 0 for the column's own heading, and more for each further alias
    name: str = ""  # that follows the heading, where there is a column for each name
    unit: str = ""  # of the bare numbers below it


@dataclass
class Header:
    """A table's row of headings."""

    row: int
    headings: dict[int, Heading] = field(default_factory=dict)  # by position
    faults: list[Fault] = field(default_factory=list)
    unused: dict[int, str] = field(default_factory=dict)  # by position, what more there is to say of it


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The heading or name for which a word is probably a typo."""
    return next(iter(get_close_matches(word, [keyword(each) for each in known], 1, _LIKELY_TYPO)), None)


def header_of(sheet: Sheet, table: Table, passed_over: Mapping[int, str], strict: Collection[str]) -> Header:
    """The early row that holds the most headings.

    `passed_over` gives, by position, the reasons not to read some columns. A near miss is a fault for the headings in
    `strict`.
    """
    known = _Headings(table.columns)
    filled = [index for index, row in enumerate(sheet.rows) if not all(map(is_blank, row))][:MOST_TITLE_ROWS]
    if not filled:
        return Header(-1)
    found = {index: known.in_row(sheet.rows[index]) for index in filled}
    header = Header(max(filled, key=lambda index: len({h.column.heading for h in found[index].values()})))
    cells = sheet.rows[header.row]
    chosen: dict[tuple[str, str], int] = {}
    for position, heading in sorted(found[header.row].items(), key=lambda item: item[1].rank):
        other = (
            position if position in passed_over else chosen.setdefault((heading.column.heading, heading.name), position)
        )
        if position in passed_over:
            header.unused[position] = passed_over[position]
        elif other == position:
            header.headings[position] = heading
        elif header.headings[other].rank == heading.rank:
            place = sheet.place(header.row, position, str(cells[position]))
            header.faults.append(Fault(place, "this column is there twice"))
        else:
            header.unused[position] = f", as {str(cells[other]).strip()!r} is there"
    header.headings = dict(sorted(header.headings.items()))
    present = {heading.column.heading for heading in header.headings.values()}
    missing = {keyword(c.heading): c for c in table.columns if c.key and c.heading not in present}
    for position, value in enumerate(cells):
        if not is_blank(value) and position not in found[header.row]:
            _unknown_column(sheet, header, position, missing, strict)
    header.faults += [
        Fault(sheet.label, f"the column {column.heading!r} is required")
        for column in missing.values()
        if column.required
    ]
    return header


def _unknown_column(
    sheet: Sheet, header: Header, position: int, missing: dict[str, Column], strict: Collection[str]
) -> None:
    value = sheet.rows[header.row][position]
    near = None if keyword(value) in REMARKS else nearest(keyword(value), missing)
    if near is None:
        header.unused[position] = ""
        return
    hint = f"{near!r} means the opposite" if is_opposite(keyword(value), near) else f"did you mean {near!r}?"
    if missing[near].heading in strict:
        header.faults.append(Fault(sheet.place(header.row, position, str(value)), f"unknown column; {hint}"))
        del missing[near]
    else:
        header.unused[position] = f"; {hint}"


class _Headings:
    """Recognises the headings of some columns."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._by_name = [column for column in columns if column.by_name]
        self._by_word = {
            keyword(word): Heading(column, rank)
            for column in columns
            if not column.by_name
            for rank, word in enumerate((column.heading, *column.aliases))
        }

    def in_row(self, row: Sequence[Any]) -> dict[int, Heading]:
        """The headings that a row holds, by position."""
        found = ((position, self._of(value)) for position, value in enumerate(row) if isinstance(value, str))
        return {position: heading for position, heading in found if heading}

    def _of(self, text: str) -> Heading | None:
        word = keyword(text)
        word = word[:3] if word[:3] in _SHORT_WEEKDAYS and word.endswith("day") else word
        if word in self._by_word:
            return self._by_word[word]
        for column in self._by_name:
            if named := re.fullmatch(rf"(?is){column.heading}s?(?:\s*:\s*|[\s_]+)(.+)", trimmed(text)):
                return Heading(column, name=named[1])
        for pattern in (_WITH_UNIT, _WITH_REMARK):
            parts = pattern.fullmatch(word[:100])
            heading = self._by_word.get(parts[1]) if parts else None
            if parts and heading and (pattern is _WITH_REMARK or heading.column.form.is_length):
                rank = heading.rank + len(heading.column.aliases) + 1
                return heading._replace(rank=rank, unit=parts[2] if pattern is _WITH_UNIT else "")
        return None
