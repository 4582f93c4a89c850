"""Sheets in and out of an .xlsx file."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from formulations.core.errors import InputError
from hybrid.files.tables.sheets import MOST_COLUMNS, Sheet, Unreadable, require_room, require_size, require_width
from hybrid.files.text import LARGEST_FILE

_LONGEST_CELL = 32_767
_NARROWEST, _WIDEST = 9, 60


def read_workbook(path: Path) -> list[Sheet]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
                raise InputError(f"the workbook unpacks to more than {LARGEST_FILE // 2**20} MB")
            parts = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
            require_size(sum(part.count(b"<row ") for part in parts), sum(part.count(b"<c ") for part in parts))
        with path.open("rb") as values, path.open("rb") as formulas, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            books = [openpyxl.load_workbook(f, read_only=True, data_only=f is values) for f in (values, formulas)]
            return [Sheet(f"sheet {s.title}", s.title, list(_rows(s, books[1][s.title]))) for s in books[0].worksheets]
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - a damaged file can raise anything in openpyxl
        raise InputError(f"cannot read it as an .xlsx workbook: {str(error)[:80] or type(error).__name__}") from None


def _rows(values: Any, formulas: Any) -> Iterator[list[Any]]:
    cells = 0
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs write wrong ones
    for index, (row, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=False)):
        require_size(0, cells := cells + len(row) + 1)
        require_width(f"sheet {values.title}", index, written)
        yield [_value(cell, source) for cell, source in zip(row[:MOST_COLUMNS], written, strict=False)]


def _value(cell: Any, source: Any) -> Any:
    if cell.data_type == "e":
        return Unreadable(f"the cell shows the error {cell.value}")
    if cell.value is None and source is not None and cell.data_type == "n":
        return Unreadable("the cell's formula has no saved value; open the workbook, and save it again")
    return cell.value


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for sheet in sheets:
        require_room(sheet.name, len(sheet.rows), len(sheet.rows[0]))
        _require_short_cells(sheet)
        page = book.create_sheet(sheet.name)
        for number, row in enumerate(sheet.rows, 1):
            for column, value in enumerate(row, 1):
                cell = page.cell(number, column, value)
                if isinstance(value, str):
                    cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "@"))
                if isinstance(value, str) and len(value) > _WIDEST and sheet.name == "Help":
                    cell.alignment = Alignment(wrap_text=True, vertical="top")
        for column, heading in enumerate(page[1], 1):
            heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="DDE8F0")
            if note := sheet.notes.get(str(heading.value)):
                heading.comment = Comment(note, "hybrid", height=110, width=320)
            longest = max(len(str(row[column - 1])) for row in sheet.rows[:200] if len(row) >= column)
            page.column_dimensions[get_column_letter(column)].width = min(_WIDEST, max(_NARROWEST, longest + 2))
        page.freeze_panes = "A2"
    book.save(content := io.BytesIO())
    return content.getvalue()


def _require_short_cells(sheet: Sheet) -> None:
    if any(isinstance(value, str) and len(value) > _LONGEST_CELL for row in sheet.rows for value in row):
        raise InputError(f"the table {sheet.name} has a text that is more than a cell can hold; write JSON instead")
