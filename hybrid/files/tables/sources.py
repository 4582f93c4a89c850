"""Finds the sheets that a path stands for."""

import re
from pathlib import Path

from formulations.core.errors import InputError
from hybrid.files.tables.delimited import SUFFIXES, file_name, read_csv
from hybrid.files.tables.sheets import Sheet

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HEAD = 2000  # bytes that show a format
_MOST_FILES = 100


def sheets_at(path: Path, encoding: str | None, plan_of: str | None = None) -> list[Sheet] | None:
    """None if it holds no tables. A plan, of the kind `plan_of`, may also be one CSV file and those beside it."""
    try:
        if path.is_dir():
            return _folder(path, encoding)
        if not path.is_file():
            return None
        with path.open("rb") as file:
            head = file.read(_HEAD)
    except OSError as error:
        raise InputError(f"cannot read it: {(error.strerror or str(error)).lower()}") from None
    if head.startswith(_OLD_OFFICE):
        raise InputError("this is an .xls workbook, or one with a password; save it as plain .xlsx")
    if re.match(rb"(?:\xef\xbb\xbf)?\s*<", head) and (markup := _markup_format(head, path)):
        raise InputError(
            f"this is {markup}; open it in a spreadsheet program, and save it as an Excel workbook (.xlsx)"
        )
    if head.startswith(_ZIP):
        from hybrid.files.tables.workbooks import read_workbook

        return read_workbook(path)
    return _plan_files(path, plan_of) if plan_of is not None and path.suffix.lower() in SUFFIXES else None


def _markup_format(head: bytes, path: Path) -> str | None:
    """What a spreadsheet that is stored as plain XML or HTML is called."""
    if b"urn:schemas-microsoft-com:office:spreadsheet" in head:
        return "an XML Spreadsheet 2003"
    if b"urn:oasis:names:tc:opendocument" in head:
        return "a flat OpenDocument file (.fods)"
    return "a web page under a workbook's name" if path.suffix.lower() in (".xls", ".xlsx") else None


def _folder(path: Path, encoding: str | None) -> list[Sheet]:
    files = sorted(file for file in path.iterdir() if file.suffix.lower() in SUFFIXES and file.name[0] not in ".~")
    if not 0 < len(files) <= _MOST_FILES:
        raise InputError(f"a folder must hold from 1 to {_MOST_FILES} CSV files, and this has {len(files)}")
    return [read_csv(file, file.stem, encoding) for file in files]


def _plan_files(path: Path, kind: str) -> list[Sheet]:
    from hybrid.files.tables.layout import layout_of

    if not kind:
        raise InputError("a plan in one CSV file can only be read with its problem")
    first, *others = (table.name for table in layout_of(kind).plan)
    beside = {name: path.with_name(f"{path.stem}-{file_name(name)}") for name in others}
    return [read_csv(file, name, None) for name, file in {first: path, **beside}.items() if file.exists()]
