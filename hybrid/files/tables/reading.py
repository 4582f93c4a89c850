"""From sheets, as people really type them, to a problem or a plan. Every fault is named with its cell."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, TypeGuard, TypeVar

from formulations.core.errors import Fault, InputError, unknown
from formulations.core.records import Problem, Record
from hybrid.files.tables.forms import Context, choice
from hybrid.files.tables.layout import Cell, Column, Row, Table, layout_of, nested, unwrapped
from hybrid.files.tables.settings import ANSWER_SHEETS, KIND, SETTINGS, SUMMARY, settings_of
from hybrid.files.tables.sheets import Sheet, Unreadable, is_blank, keyword, trimmed
from hybrid.kinds import NAMES, kind_named

AnyRecord = TypeVar("AnyRecord", bound=Record)

_LIKELY_TYPO = 0.8  # how alike two headings must be
_MOST_TITLE_ROWS = 30
_TOTALS = {keyword(word) for word in ("total", "totals", "grand total", "sum", "summe", "gesamt", "totaal")}

_log = logging.getLogger("hybrid")


def problem_in(sheets: Sequence[Sheet], kind: str | None) -> Problem[Any]:
    reader = _Reader(sheets)
    if reader.sheet(SUMMARY):
        raise InputError("this is a result, not a problem")
    kind = reader.kind(SETTINGS, kind, lambda name: layout_of(name).tables)
    data = nested(reader.settings(settings_of(kind))) | {"kind": kind}
    with suppress(ValueError, TypeError):  # a bad date is reported with the rest
        given = unwrapped({name: data.get(name) for name in ("start_date", "time_unit")}, {})
        reader.context.dates = kind_named(kind).problem.model_construct(**given).dates
    if (off := data.pop("rules_off", None)) and off.value:
        data["rules"] = None
    layout = layout_of(kind)
    reader.pack(data, layout.tables, (SETTINGS, "Help"))
    layout.complete(data, reader.faults, reader.context)
    return reader.record(kind_named(kind).problem, data, layout.tables)


def plan_in(sheets: Sequence[Sheet], kind: str | None, problem: Problem[Any] | None) -> tuple[str, Record]:
    reader = _Reader(sheets)
    layout = layout_of(kind := reader.kind(SUMMARY, kind, lambda name: layout_of(name).plan))
    for sort, names in layout.names(problem).items() if problem else ():
        reader.context.know(sort, names)
    reader.context.dates = problem.dates if problem else None
    data: dict[str, Any] = {}
    reader.pack(data, layout.plan, ANSWER_SHEETS)
    layout.complete_plan(data, reader.faults, reader.context, problem)
    return kind, reader.record(kind_named(kind).plan, data, layout.plan)


class _Reader:
    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._sheets, self.faults, self.context = sheets, list[Fault](), Context()

    def sheet(self, name: str) -> Sheet | None:
        found = [sheet for sheet in self._sheets if keyword(sheet.name) == keyword(name)]
        self.faults += [Fault(sheet.label, f"there is already a table {name}") for sheet in found[1:]]
        return found[0] if found else None

    def kind(self, sheet_name: str, expected: str | None, tables_of: Any) -> str:
        """As stated, or else as the tables show."""
        stated = [cell for key, cell in self._pairs(self.sheet(sheet_name)) if keyword(key.value) == KIND.heading]
        if stated and (kind := self._read(KIND._replace(form=choice("kind", NAMES)), stated[0]).value):
            if expected not in (None, kind):
                raise InputError(Fault(stated[0].place, f"expected a {expected}, not a {kind}"))
            return kind
        fitting = [name for name in NAMES if all(self.sheet(table.name) for table in tables_of(name) if table.required)]
        if self.faults:
            raise InputError(*self.faults)
        if not expected and len(fitting) != 1:
            raise InputError(f"a row 'kind' in the table {sheet_name} must name one of: {', '.join(NAMES)}")
        return expected or fitting[0]

    def _pairs(self, sheet: Sheet | None) -> Iterator[tuple[Cell, Cell]]:
        """The names and values of a table of settings, below its heading if it has one."""
        rows = [(index, row) for index, row in enumerate(sheet.rows if sheet else ()) if not all(map(is_blank, row))]
        at, left, right = (
            -1,
            min((next(i for i, v in enumerate(row) if not is_blank(v)) for _, row in rows), default=0),
            None,
        )
        for index, row in rows[:_MOST_TITLE_ROWS]:
            if {"setting", "value"} <= set(words := [keyword(value) for value in row]):
                at, left, right = index, words.index("setting"), words.index("value")
                break
        right = left + 1 if right is None else right
        for index, row in rows:
            key, value = ([*row, *[None] * (max(left, right) + 1)][column] for column in (left, right))
            if sheet and index > at and not is_blank(key):
                self.context.decimal_commas = sheet.decimal_commas
                yield (
                    Cell(key, sheet.place(index, left, "setting")),
                    Cell(value, sheet.place(index, right, str(key).strip())),
                )

    def settings(self, columns: Sequence[Column]) -> Row:
        known, given = {keyword(column.heading): column for column in columns}, dict[str, Cell]()
        for key, value in self._pairs(sheet := self.sheet(SETTINGS)):
            if (word := keyword(key.value)) in given:
                self.faults.append(Fault(key.place, f"{key.value} is already set"))
            elif word in known:
                given[word] = self._read(known[word], value)
            elif not is_blank(value.value):
                self.faults.append(Fault(key.place, unknown("setting", str(key.value), (c.heading for c in columns))))
        label = sheet.label if sheet else SETTINGS
        return {c.field: given.get(word, Cell(None, f"{label}, setting '{c.heading}'")) for word, c in known.items()}

    def _read(self, column: Column, cell: Cell) -> Cell:
        try:
            if isinstance(cell.value, Unreadable):
                raise ValueError(cell.value.cause)
            return cell._replace(value=None if is_blank(cell.value) else column.form.read(cell.value, self.context))
        except (ValueError, ArithmeticError) as error:
            self.faults.append(
                Fault(cell.place, str(error) if isinstance(error, ValueError) else "the number is too large")
            )
            return cell._replace(value=None)
        finally:
            while self.context.notices:
                _log.info("%s: %s", cell.place, self.context.notices.pop(0))

    def _header(self, sheet: Sheet, table: Table) -> tuple[int, dict[int, tuple[Column, Any]]]:
        """The row that holds the most headings; and by position each column, with the name in its heading."""

        def recognised(row: Sequence[Any]) -> dict[int, tuple[Column, Any]]:
            found = (
                (position, column, _match(column, value))
                for position, value in enumerate(row)
                for column in table.columns
            )
            return {position: (column, rest) for position, column, rest in found if rest is not None}

        filled = [index for index, row in enumerate(sheet.rows) if not all(map(is_blank, row))][:_MOST_TITLE_ROWS]
        at = max(filled, key=lambda index: len(recognised(sheet.rows[index])), default=-1)
        headings = sheet.rows[at] if filled else []
        columns = recognised(headings)
        missing = [c for c in table.columns if c.field and c not in (column for column, _ in columns.values())]
        seen: set[str] = set()
        for position, value in ((p, v) for p, v in enumerate(headings) if not is_blank(v)):
            place = sheet.place(at, position, str(value))
            if (
                position in columns
                and (key := str(value).strip() if columns[position][0].by_name else keyword(value)) in seen
            ):
                self.faults.append(Fault(place, "this column is there twice"))
            elif position in columns:
                seen.add(key)
            elif near := get_close_matches(keyword(value), [keyword(c.heading) for c in missing], 1, _LIKELY_TYPO):
                self.faults.append(Fault(place, f"unknown column; did you mean {near[0]!r}?"))
                missing = [column for column in missing if keyword(column.heading) != near[0]]
            else:
                _log.info("%s: this column is not used.", place)
        self.faults += [
            Fault(sheet.label, f"the column {c.heading!r} is required") for c in missing if c.required and filled
        ]
        return at, columns

    def _rows(self, sheet: Sheet, table: Table) -> list[Row]:
        self.context.decimal_commas, faults = sheet.decimal_commas, len(self.faults)
        at, columns = self._header(sheet, table)
        if len(self.faults) > faults:
            self.faults.append(Fault(f"/{table.field}", ""))  # nothing in it can be judged
            return []
        named = {
            p: self._read(c._replace(form=c.by_name), Cell(rest, sheet.place(at, p, rest)))
            for p, (c, rest) in columns.items()
            if c.by_name
        }
        rows = []
        for index, values in enumerate(sheet.rows[at + 1 :], at + 1):
            if all(map(is_blank, values)) or values == sheet.rows[at]:
                continue
            if not all(map(is_blank, values[len(sheet.rows[at]) :])) and sheet.label.lower().endswith("sv"):
                self.faults.append(Fault(sheet.place(index), "this row has more cells than there are headings"))
            row: Row = {c.key: {} if c.by_name else Cell(None, sheet.place(index)) for c in table.columns if c.key}
            for position, (column, _) in (item for item in columns.items() if item[1][0].key):
                value, heading = (
                    values[position] if position < len(values) else None,
                    str(sheet.rows[at][position]).strip(),
                )
                cell = self._read(column, Cell(value, sheet.place(index, position, heading)))
                if not column.by_name:
                    row[column.key] = cell
                elif cell.value is not None:
                    row[column.field][named[position].value] = cell
            rows.append(row)
        if len(rows) > 1 and _is_total(label := rows[-1].get("name")):  # elsewhere, such a row lacks required cells
            self.faults.append(Fault(label.place, "this looks like a row of totals: delete it, or else move it up"))
        return rows

    def pack(self, data: dict[str, Any], tables: Sequence[Table], others: Sequence[str]) -> None:
        """Add each table's field to the data, as cells. `others` names the further sheets that may be there."""
        absent = [table for table in tables if not self.sheet(table.name)]
        for table in tables:
            if sheet := self.sheet(table.name):
                packed, earlier = table.pack(self._rows(sheet, table), self.faults), data.get(table.field)
                data[table.field] = earlier | packed if isinstance(earlier, dict) else packed
        self._check_tables(absent, {keyword(name) for name in (*others, *(table.name for table in tables))})

    def record(self, model: type[AnyRecord], data: dict[str, Any], tables: Sequence[Table]) -> AnyRecord:
        """Validate the packed data, or raise every fault so far with its cell."""
        places = {f"/{table.field}": f"table {table.name}" for table in tables}
        plain, spoilt = unwrapped(data, places), [fault.place for fault in self.faults if not fault.cause]
        faults = list(dict.fromkeys(fault for fault in self.faults if fault.cause))
        try:
            record = model.parse(plain)
        except InputError as error:
            told = {fault.place for fault in faults}
            located = (_located(fault, places) for fault in error.faults if not spoilt)
            raise InputError(*faults, *(fault for fault in located if fault.place not in told)) from None
        if faults:
            raise InputError(*faults)
        return record

    def _check_tables(self, absent: list[Table], known: set[str]) -> None:
        for sheet in (sheet for sheet in self._sheets if keyword(sheet.name) not in known):
            if near := get_close_matches(keyword(sheet.name), [keyword(t.name) for t in absent], 1, _LIKELY_TYPO):
                self.faults += [Fault(sheet.label, f"unknown table; did you mean {near[0]!r}?"), Fault("/", "")]
                absent = [table for table in absent if keyword(table.name) != near[0]]
            elif not all(is_blank(value) for row in sheet.rows for value in row):
                _log.info("%s: this table is not used.", sheet.label)
        for table in (table for table in absent if table.required):
            self.faults += [Fault("", f"the table {table.name} is required"), Fault("/", "")]


def _is_total(cell: object) -> TypeGuard[Cell]:
    return isinstance(cell, Cell) and isinstance(cell.value, str) and keyword(cell.value) in _TOTALS


def _match(column: Column, value: Any) -> str | None:
    """What follows the column's heading in this cell, if it holds that heading."""
    if column.by_name:
        match = re.fullmatch(rf"(?is){column.heading}s?(?:\s*:\s*|[\s_]+)(.+)", trimmed(str(value)))
        return match[1] if match else None
    heading, word = keyword(column.heading), keyword(value)
    is_weekday = len(heading) == 3 and word.startswith(heading) and word.endswith("day")
    return "" if word == heading or word in column.aliases or is_weekday else None


def _located(fault: Fault, places: dict[str, str]) -> Fault:
    def place_of(path: str) -> str:
        inside = (place for key, place in places.items() if key.startswith(path + "/"))
        if path in places or (path and (first := next(inside, None))):
            return places[path] if path in places else str(first).partition(", column")[0]
        return place_of(path.rpartition("/")[0]) if path else ""

    cause = re.sub(r"(?<=name of )/\S+", lambda match: place_of(match[0]), fault.cause)
    return Fault(place_of(fault.place), cause.replace("this field", "this cell").replace("not null", "not a blank"))
