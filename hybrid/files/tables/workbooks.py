"""Sheets in and out of an .xlsx file."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from formulations.core.errors import InputError
from hybrid.files.tables.sheet_markup import fill_merged, hidden_parts
from hybrid.files.tables.sheets import (
    MOST_COLUMNS,
    ListIn,
    Percentage,
    Sheet,
    Unreadable,
    letters,
    notice_hidden,
    require_room,
    require_size,
    require_storable,
    require_width,
)
from hybrid.files.text import LARGEST_FILE

_LONGEST_CELL = 32_767
_NARROWEST, _WIDEST = 9, 60
_SPARE_ROWS = 2000  # that drop-down lists cover, for rows to come
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm", timedelta: "[h]:mm"}
_FORMULA = re.compile(rb"<\x00?(?:\w+:)?f\x00?[\s/>]")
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
            markups = [archive.read(each._worksheet_path) for each in book.worksheets]  # type: ignore[attr-defined]
            # openpyxl gives a formula or its value, so a workbook with formulas is read twice.
            sources = openpyxl.load_workbook(formulas, read_only=True) if any(map(_FORMULA.search, markups)) else None
            return [
                _sheet(each, sources[each.title] if sources else None, markup, calculated=calculated)
                for each, markup in zip(book.worksheets, markups, strict=True)
            ]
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


def _sheet(values: Any, formulas: Any, markup: bytes, *, calculated: bool) -> Sheet:
    rows = list(_rows(values, formulas, calculated=calculated))
    fill_merged(rows, markup)
    sheet = Sheet(f"sheet {values.title}", values.title, rows)
    notice_hidden(sheet, list(hidden_parts(rows, markup)), is_hidden=values.sheet_state != "visible")
    return sheet


def _rows(values: Any, formulas: Any, *, calculated: bool) -> Iterator[list[Any]]:
    """`formulas` is the same sheet with its formulas in place of their values, or None if it has none."""
    for sheet in filter(None, (values, formulas)):
        sheet.reset_dimensions()  # some programs write wrong ones
    typed = formulas.iter_rows(values_only=True) if formulas else iter(())
    cells = 0
    for index, row in enumerate(values.iter_rows()):
        written = next(typed, None) or [cell.value for cell in row]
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
    if isinstance(value, datetime) and value.year > 1904 and value.time() == time() and not _shows_time(cell):
        return value.date()
    if type(value) in (int, float) and "%" in cell.number_format:
        return Percentage(value)
    return value


def _shows_time(cell: Any) -> bool:
    """Whether a date's format has hours, outside its quoted text and its locale."""
    return "h" in re.sub(r'"[^"]*"|\[\$[^]]*]', "", cell.number_format.lower())


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    """A workbook of these sheets, with frozen headings, filters and drop-down lists. Text stays text."""
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    headings = {sheet.name: sheet.rows[0] for sheet in sheets}
    for sheet in sheets:
        require_room(sheet.name, len(sheet.rows), len(sheet.rows[0]))
        require_storable(sheet, _LONGEST_CELL)
        page = book.create_sheet(sheet.name)
        _write_cells(page, sheet)
        _style_headings(page, sheet)
        _add_drop_downs(page, sheet, headings)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _write_cells(page: Any, sheet: Sheet) -> None:
    for number, row in enumerate(sheet.rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str):
                cell = page.cell(number, column, _ESCAPED.sub(r"_x005F\g<0>", value))
                cell.data_type = "s"
                if value.startswith(("=", "+", "@")):
                    cell.quotePrefix = True
                if len(value) > _WIDEST and sheet.name in ("Help", "Settings"):
                    cell.alignment = Alignment(wrap_text=True, vertical="top")
            elif type(value) in _FORMATS:
                page.cell(number, column, value).number_format = _FORMATS[type(value)]
            elif value is not None or number == 1:
                page.cell(number, column, value)


def _style_headings(page: Any, sheet: Sheet) -> None:
    """Also set the columns' widths, and how the sheet prints."""
    for column, heading in enumerate(page[1][: len(sheet.rows[0])]):
        heading.font = Font(bold=True)
        heading.fill = PatternFill("solid", fgColor="DDE8F0")
        if note := sheet.notes.get(str(heading.value)):
            heading.comment = Comment(note, "hybrid", height=110, width=320)
        longest = max(len(str(row[column])) for row in sheet.rows[:200] if len(row) > column)
        width = max(_NARROWEST, longest + 2, len(str(heading.value)) + 5)  # a filter's button covers three letters
        page.column_dimensions[letters(column)].width = min(_WIDEST, width)
    page.freeze_panes = "A2"
    page.print_title_rows = "1:1"
    page.page_setup.orientation = "landscape"
    if sheet.filtered and sheet.rows[0]:
        page.auto_filter.ref = f"A1:{letters(len(sheet.rows[0]) - 1)}{len(sheet.rows)}"


def _add_drop_downs(page: Any, sheet: Sheet, headings: Mapping[str, list[Any]]) -> None:
    """A list only offers: a cell may also hold several names, and the reader checks them."""
    for heading, offer in sheet.offers.items():
        if not isinstance(offer, ListIn):
            source = '"' + ",".join(offer) + '"'
        elif offer.heading in headings.get(offer.sheet, ()):
            column = letters(headings[offer.sheet].index(offer.heading))
            source = f"'{offer.sheet}'!${column}$2:${column}${_SPARE_ROWS}"
        else:
            continue
        column = letters(sheet.rows[0].index(heading))
        validation = DataValidation(type="list", formula1=source, allow_blank=True, showErrorMessage=False)
        validation.add(f"{column}2:{column}{len(sheet.rows) + _SPARE_ROWS}")
        page.add_data_validation(validation)
