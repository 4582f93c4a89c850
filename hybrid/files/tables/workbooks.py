"""Sheets in and out of an .xlsx file."""

import io
import logging
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from formulations.core.errors import InputError
from hybrid.files.tables.sheet_markup import fill_merged, hidden_parts
from hybrid.files.tables.sheets import (
    MOST_COLUMNS,
    Sheet,
    Unreadable,
    require_room,
    require_size,
    require_storable,
    require_width,
)
from hybrid.files.text import LARGEST_FILE

_LONGEST_CELL = 32_767
_NARROWEST, _WIDEST = 9, 60
_MOST_NAMED = 5  # hidden rows and columns, in a notice
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # how Excel stores a control character, and the _ of such a text
_UNCALCULATED = Unreadable("the cell's formula has no saved value; open the workbook, and save it again")


def read_workbook(path: Path) -> list[Sheet]:
    """Each sheet's values as Excel shows them, with a notice of any that it hides."""
    try:
        with (
            zipfile.ZipFile(path) as archive,
            path.open("rb") as values,
            path.open("rb") as formulas,
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            _require_plain_workbook(archive)
            index = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
            if b"purl.oclc.org/ooxml" in index:
                raise InputError("this is a Strict Open XML spreadsheet; save it as an ordinary Excel workbook (.xlsx)")
            # A program that cannot calculate stores 0 for each formula, and asks Excel to do so on opening.
            calculated = not re.search(rb"fullCalcOnLoad=.(1|true)", index)
            book = openpyxl.load_workbook(values, read_only=True, data_only=True)
            sources = openpyxl.load_workbook(formulas, read_only=True)
            return [_sheet(path, archive, each, sources[each.title], calculated=calculated) for each in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - a damaged file can raise anything in openpyxl
        raise InputError(f"cannot read it as an .xlsx workbook: {str(error)[:80] or type(error).__name__}") from None


def _require_plain_workbook(archive: zipfile.ZipFile) -> None:
    """Refuse one that is too large, and name the other spreadsheet formats that are zip archives."""
    names = archive.namelist()
    formats = {
        "content.xml": "an OpenDocument file (.ods)",
        "xl/workbook.bin": "a binary workbook (.xlsb)",
        "Index/Document.iwa": "a Numbers file",
    }
    for member, what in formats.items():
        if member in names:
            raise InputError(f"this is {what}; save it as an Excel workbook (.xlsx)")
    if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
        raise InputError(f"the workbook unpacks to more than {LARGEST_FILE // 2**20} MB")
    parts = [archive.read(name) for name in names if "worksheets/" in name]
    require_size(sum(part.count(b"<row ") for part in parts), sum(part.count(b"<c ") for part in parts))


def _sheet(path: Path, archive: zipfile.ZipFile, values: Any, formulas: Any, *, calculated: bool) -> Sheet:
    rows = list(_rows(values, formulas, calculated=calculated))
    markup = archive.read(values._worksheet_path)
    fill_merged(rows, markup)
    if hidden := list(hidden_parts(rows, markup)):
        more = f" and {len(hidden) - _MOST_NAMED} more" if len(hidden) > _MOST_NAMED else ""
        notice = "%s: sheet %s: what is hidden is read too: %s%s. To leave something out, delete it."
        logging.getLogger("hybrid").warning(notice, path, values.title, ", ".join(hidden[:_MOST_NAMED]), more)
    return Sheet(f"sheet {values.title}", values.title, rows)


def _rows(values: Any, formulas: Any, *, calculated: bool) -> Iterator[list[Any]]:
    cells = 0
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs write wrong ones
    for index, (row, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=False)):
        cells += len(row) + 1
        require_size(0, cells)
        require_width(f"sheet {values.title}", index, written)
        pairs = zip(row[:MOST_COLUMNS], written, strict=False)
        yield [_value(cell, source, values.parent.epoch, calculated=calculated) for cell, source in pairs]


def _value(cell: Any, source: Any, epoch: datetime, *, calculated: bool) -> Any:
    """`source` is what was typed into the cell, which differs from its value only for a formula."""
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"the cell shows the error {value}")
    if value is None and source is not None and cell.data_type == "n":
        return _UNCALCULATED
    if not calculated and source != value and value in (0, time()):
        return _UNCALCULATED
    if isinstance(value, str) and "_x00" in value:
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value).replace("\r\n", "\n")
    if isinstance(value, datetime) and value.year == epoch.year == 1904:  # 24:00 or more, in a workbook from a Mac
        return value - epoch
    return value


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    """A workbook of these sheets, in which text stays text."""
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for sheet in sheets:
        require_room(sheet.name, len(sheet.rows), len(sheet.rows[0]))
        require_storable(sheet, _LONGEST_CELL)
        page = book.create_sheet(sheet.name)
        for number, row in enumerate(sheet.rows, 1):
            for column, value in enumerate(row, 1):
                stored = _ESCAPED.sub(r"_x005F\g<0>", value) if isinstance(value, str) else value
                cell = page.cell(number, column, stored)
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
