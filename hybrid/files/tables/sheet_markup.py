"""What a worksheet's XML says about merged and hidden cells. openpyxl passes over both when it streams a sheet."""

import re
from collections.abc import Iterator
from typing import Any

from openpyxl.utils import get_column_letter, range_boundaries

from hybrid.files.tables.sheets import is_blank, require_size

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*?ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})[\"']")
_HIDDEN = rb"<(?:\w+:)?%s(\s[^<>]*?\bhidden=[\"'](?:1|true)[\"'][^<>]*)>"

Rows = list[list[Any]]


def fill_merged(rows: Rows, markup: bytes) -> None:
    """Put a merged cell's value in each cell that it covers.

    A row or a column that holds nothing else stays as it is: there the merging only makes a title or a cell larger.
    """
    ranges = _MERGED.findall(markup)
    if not ranges:
        return
    filled = [{column for column, value in enumerate(row) if not is_blank(value)} for row in rows]
    used_columns = set[int]().union(*filled)
    covered = 0
    for reference in ranges:
        left, top, right, bottom = (int(side or 1) - 1 for side in range_boundaries(reference.decode()))
        if not (0 <= top < len(rows) and left in filled[top]):
            continue
        columns = [column for column in used_columns if left <= column <= right]
        for index in range(top, min(bottom + 1, len(rows))):
            covered += len(columns)
            require_size(0, covered)
            if any(not left <= column <= right for column in filled[index]):
                rows[index] += [None] * (max(columns, default=0) + 1 - len(rows[index]))
                for column in columns:
                    rows[index][column] = rows[top][left]


def hidden_parts(rows: Rows, markup: bytes) -> Iterator[str]:
    """The hidden rows and columns that hold something, such as "row 4" and "column C"."""
    if b"hidden=" not in markup:
        return
    for attributes in re.findall(_HIDDEN % b"row", markup):
        number = _number(attributes, b"r")
        if 0 < number <= len(rows) and not all(map(is_blank, rows[number - 1])):
            yield f"row {number}"
    spans = [(_number(each, b"min"), _number(each, b"max")) for each in re.findall(_HIDDEN % b"col", markup)]
    used = {number for row in rows for number, value in enumerate(row, 1) if not is_blank(value)} if spans else set()
    for number in sorted(used):
        if any(first <= number <= last for first, last in spans):
            yield f"column {get_column_letter(number)}"


def _number(attributes: bytes, name: bytes) -> int:
    found = re.search(rb"\s%s=[\"'](\d{1,7})[\"']" % name, attributes)
    return int(found[1]) if found else 0
