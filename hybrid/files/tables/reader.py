"""Reads the settings and the tables of some sheets, and keeps every fault and notice with its cell."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from formulations.core.errors import Fault, unknown
from hybrid.files.tables.forms import Context
from hybrid.files.tables.headings import MOST_TITLE_ROWS, REMARKS, Header, header_of, nearest
from hybrid.files.tables.layout import SPOILT, Cell, Column, Row, Table
from hybrid.files.tables.settings import SETTINGS
from hybrid.files.tables.sheets import Sheet, Unreadable, is_blank, keyword, letters
from hybrid.files.tables.times import with_unit

_TOTAL = re.compile(r"(?:grand |sub ?)?(?:totals?|totaal)|sum|(?:zwischen|gesamt)?summe|gesamt")

_log = logging.getLogger("hybrid")


class ColumnAt(NamedTuple):
    """A column of a sheet."""

    label: str
    position: int

    def holds(self, place: str) -> bool:
        """Whether a place is one of its cells."""
        return bool(re.match(rf"{re.escape(self.label)}, row \d+, column {letters(self.position)} \(", place))


class Reader:
    """One pass over some sheets. `passed_over` gives the columns not to read, each with the reason."""

    def __init__(self, sheets: Sequence[Sheet], passed_over: Mapping[ColumnAt, str] | None = None) -> None:
        self.faults: list[Fault] = []
        self.context = Context()
        self.remarks: list[Fault] = []  # on what cannot change the plan
        self.first_layout: Mapping[str, Sequence[str]] | None = None  # if the sheets may have been made for it
        self.newer_columns: list[ColumnAt] = []  # those read that the first layout lacks
        self._sheets = sheets
        self._passed_over = passed_over or {}

    def sheet(self, name: str, aliases: Sequence[str] = ()) -> Sheet | None:
        """The sheet of this name, or else of the first alias that there is."""
        for word in map(keyword, (name, *aliases)):
            if found := [sheet for sheet in self._sheets if keyword(sheet.name) == word]:
                self.faults += [Fault(sheet.label, f"there is already a table {name}") for sheet in found[1:]]
                return found[0]
        return None

    def pairs(self, sheet_name: str) -> Iterator[tuple[Cell, Cell]]:
        """The names and values of a table of settings, below its heading if it has one."""
        sheet = self.sheet(sheet_name)
        if sheet is None:
            return
        rows = [(index, row) for index, row in enumerate(sheet.rows) if not all(map(is_blank, row))]
        left = min((next(i for i, value in enumerate(row) if not is_blank(value)) for _, row in rows), default=0)
        right, heading_row = left + 1, -1
        for index, row in rows[:MOST_TITLE_ROWS]:
            words = [keyword(value) for value in row]
            if "setting" in words and "value" in words:
                heading_row, left, right = index, words.index("setting"), words.index("value")
                break
        self.context.decimal_commas = sheet.decimal_commas
        for index, row in rows:
            key, value = (row[column] if column < len(row) else None for column in (left, right))
            if index > heading_row and not is_blank(key):
                yield (
                    Cell(key, sheet.place(index, left, "setting")),
                    Cell(value, sheet.place(index, right, str(key).strip())),
                )

    def setting(self, sheet_name: str, column: Column) -> Cell:
        """One value of a table of settings, whatever else it holds."""
        words = {keyword(word) for word in (column.heading, *column.aliases)}
        cells = (value for key, value in self.pairs(sheet_name) if keyword(key.value) in words)
        return self.read(column, next(cells, Cell(None, "")))

    def settings(self, columns: Sequence[Column]) -> Row:
        """Every setting, by its field."""
        known = {keyword(word): column for column in columns for word in (column.heading, *column.aliases)}
        given: dict[str, Cell] = {}
        for key, value in self.pairs(SETTINGS):
            column = known.get(keyword(key.value))
            if column and column.field in given:
                self.faults.append(Fault(key.place, f"{key.value} is already set"))
            elif column:
                given[column.field] = self.read(column, value)
            elif not is_blank(value.value):
                self.faults.append(Fault(key.place, unknown("setting", str(key.value), (c.heading for c in columns))))
        sheet = self.sheet(SETTINGS)
        label = sheet.label if sheet else SETTINGS
        return {c.field: given.get(c.field, Cell(None, f"{label}, setting '{c.heading}'")) for c in columns}

    def read(self, column: Column, cell: Cell, unit: str = "") -> Cell:
        """A cell's value by its column's form; or a blank, and a fault. `unit` is that of a bare number."""
        if is_blank(cell.value):
            return Cell(None, cell.place)
        try:
            if isinstance(cell.value, Unreadable):
                raise ValueError(cell.value.cause)
            value = with_unit(cell.value, unit, self.context) if unit else cell.value
            read = Cell(column.form.read(value, self.context), cell.place)
        except (ValueError, ArithmeticError) as error:
            cause = str(error) if isinstance(error, ValueError) else "the number is too large"
            self.faults.append(Fault(cell.place, cause))
            self.context.notices.clear()
            return Cell(None, cell.place)
        while self.context.notices:
            self.context.notice(cell.place, self.context.notices.pop(0))
        return read

    def pack(self, data: dict[str, Any], tables: Sequence[Table], others: Sequence[str]) -> None:
        """Add each table's field to the data, as cells. `others` names the further sheets that may be there."""
        older = self.first_layout or ()
        found = [(table, self.sheet(table.name, () if table.name in older else table.aliases)) for table in tables]
        for table, sheet in found:
            rows = self._rows(sheet, table) if sheet else None
            if rows is not None:
                packed, earlier = table.pack(rows, self.faults), data.get(table.field)
                data[table.field] = earlier | packed if isinstance(earlier, dict) else packed
        known = {keyword(name) for name in (*others, *(sheet.name for _, sheet in found if sheet))}
        self._check_tables([table for table, sheet in found if not sheet], known)

    def _is_newer(self, table: Table) -> bool:
        return self.first_layout is not None and table.name not in self.first_layout

    def _rows(self, sheet: Sheet, table: Table) -> list[Row] | None:
        """None if the sheet is passed over."""
        self.context.decimal_commas = sheet.decimal_commas
        if table.is_one_list and _is_csv(sheet):
            sheet = _rejoined(sheet, table)
        header = self._header(sheet, table)
        if self._is_newer(table) and header.row >= 0 and (header.faults or not header.headings):
            cause = header.faults[0].cause if header.faults else "it has no known column"
            self.context.notice(sheet.label, f"this table is not used: {cause}.")
            return None
        self._notice_unused(sheet, header)
        if header.faults:
            self.faults += [*header.faults, SPOILT]
            return []
        texts = sheet.rows[header.row] if sheet.rows else []
        names = {
            position: self.read(
                column._replace(form=column.by_name), Cell(name, sheet.place(header.row, position, name))
            )
            for position, (column, _, name, _) in header.headings.items()
            if column.by_name
        }
        body = [
            (index, values)
            for index, values in enumerate(sheet.rows[header.row + 1 :], header.row + 1)
            if not all(map(is_blank, values)) and values != texts
        ]
        keys = [column.key for column in table.columns if column.key]
        rows = []
        for index, values in body:
            if not all(map(is_blank, values[len(texts) :])):
                self._beyond_the_headings(sheet, index)
            if self._is_total(sheet, header, index, is_last=len(body) > 1 and index == body[-1][0]):
                continue
            row: Row = dict.fromkeys(keys, Cell(None, sheet.place(index)))
            row |= {column.key: {} for column in table.columns if column.by_name}
            for position, (column, _, _, unit) in header.headings.items():
                if not column.key:
                    continue
                value = values[position] if position < len(values) else None
                cell = self.read(column, Cell(value, sheet.place(index, position, texts[position].strip())), unit)
                if not column.by_name:
                    row[column.key] = cell
                elif cell.value is not None:
                    row[column.key][names[position].value] = cell
            rows.append(row)
        return rows

    def _header(self, sheet: Sheet, table: Table) -> Header:
        passed_over = {at.position: why for at, why in self._passed_over.items() if at.label == sheet.label}
        older = (self.first_layout or {}).get(table.name)
        header = header_of(sheet, table, passed_over, older or [column.heading for column in table.columns])

        for position, (column, rank, _, _) in header.headings.items():
            if older and not column.required and (rank or column.heading not in older):
                self.newer_columns.append(ColumnAt(sheet.label, position))
        return header

    def _notice_unused(self, sheet: Sheet, header: Header) -> None:
        """A column with no heading is not used either."""
        if header.row < 0:
            return
        texts = sheet.rows[header.row]
        filled = {at for row in sheet.rows[header.row + 1 :] for at, value in enumerate(row) if not is_blank(value)}
        for position, more in sorted(header.unused.items()):
            cause = f"this column is not used{more}" + "." * (not more.endswith("?"))
            notice = Fault(sheet.place(header.row, position, str(texts[position])), cause)
            is_harmless = position not in filled or keyword(texts[position]) in REMARKS
            (self.remarks if is_harmless else self.context.noticed).append(notice)
        for position in sorted(filled):
            if is_blank(texts[position]) if position < len(texts) else not _is_csv(sheet):
                self.context.notice(sheet.place(header.row, position, "no heading"), "this column is not used.")

    def _beyond_the_headings(self, sheet: Sheet, index: int) -> None:
        if _is_csv(sheet):
            self.faults.append(Fault(sheet.place(index), "this row has more cells than there are headings"))

    def _is_total(self, sheet: Sheet, header: Header, index: int, *, is_last: bool) -> bool:
        """Refuse a row that opens with a word such as Total, if it lacks a required cell or ends a list of names."""
        values = sheet.rows[index]
        position, first = next((at, value) for at, value in enumerate(values) if not is_blank(value))
        if not (isinstance(first, str) and len(first) < 20 and _TOTAL.fullmatch(keyword(first))):
            return False
        required = [at for at, heading in header.headings.items() if heading.column.required]
        is_name = position in header.headings and header.headings[position].column.key == "name"
        if not (is_last and is_name) and not any(at >= len(values) or is_blank(values[at]) for at in required):
            return False
        texts = sheet.rows[header.row]
        place = sheet.place(index, position, str(texts[position] if position < len(texts) else ""))
        self.faults.append(Fault(place, "this looks like a row of totals: delete it, or else move it up"))
        return True

    def _check_tables(self, absent: list[Table], known: set[str]) -> None:
        by_word = {keyword(table.name): table for table in absent}
        for sheet in (sheet for sheet in self._sheets if keyword(sheet.name) not in known):
            near = nearest(keyword(sheet.name), by_word)
            if near and not self._is_newer(by_word[near]):
                self.faults += [Fault(sheet.label, f"unknown table; did you mean {near!r}?"), SPOILT]
                del by_word[near]
            elif not all(is_blank(value) for row in sheet.rows for value in row):
                notice = Fault(sheet.label, "this table is not used" + (f"; did you mean {near!r}?" if near else "."))
                (self.remarks if keyword(sheet.name) in REMARKS else self.context.noticed).append(notice)
        for table in (table for table in by_word.values() if table.required):
            self.faults += [Fault("", f"the table {table.name} is required"), SPOILT]

    def log_remarks(self) -> None:
        """Tell what is worth knowing, but is no notice."""
        for remark in self.remarks:
            _log.info("%s", remark)


def _rejoined(sheet: Sheet, table: Table) -> Sheet:
    """With one column, nothing shows a file's delimiter, so a list's commas may have been taken for it."""
    if [keyword(table.columns[0].heading)] not in ([keyword(cell) for cell in row] for row in sheet.rows):
        return sheet
    return replace(sheet, rows=[[", ".join(cell for cell in row if cell)] for row in sheet.rows])


def _is_csv(sheet: Sheet) -> bool:
    return not sheet.label.startswith("sheet ") and sheet.label.lower().endswith("sv")
