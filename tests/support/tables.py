"""Reads tables that are given as text, with no file between."""

import csv

from formulations.core.notices import attach_notices, collecting
from hybrid.files.tables.reading import problem_in
from hybrid.files.tables.sheets import Sheet


def read_tables(**tables):
    """Each table is a list of rows, or a text with | between its cells. Rows may be padded with spaces."""
    sheets = []
    for name, table in tables.items():
        title = name.replace("_", " ").capitalize()
        rows = (
            csv.reader(table.splitlines(), delimiter="|", quoting=csv.QUOTE_NONE) if isinstance(table, str) else table
        )
        sheets.append(Sheet(f"sheet {title}", title, [list(row) for row in rows]))
    with collecting("") as notices:
        problem = problem_in(sheets, None)
    return attach_notices(problem, notices)


def notices_in(problem):
    return "\n".join(map(str, problem.notices))
