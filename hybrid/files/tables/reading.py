"""From sheets, as people really type them, to a problem or a plan. Every fault is named with its cell."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from formulations.core.dates import Dates
from formulations.core.errors import Fault, InputError
from formulations.core.notices import mark_unit_inferred, notify
from formulations.core.records import Problem, Record
from formulations.core.week import WEEK
from hybrid.files.spellings import alike_names
from hybrid.files.tables import first_layout
from hybrid.files.tables.forms import choice
from hybrid.files.tables.layout import REQUIRED, SPOILT, Cell, Table, layout_of, nested, unwrapped
from hybrid.files.tables.reader import ColumnAt, Reader
from hybrid.files.tables.settings import ANSWER_SHEETS, KIND, SETTINGS, START_DATE, SUMMARY, TIME_UNIT, settings_of
from hybrid.files.tables.sheets import Sheet, keyword
from hybrid.files.tables.times import HOUR, MINUTE
from hybrid.files.tables.units import coarsest_unit, in_units, in_words, times_in
from hybrid.kinds import NAMES, kind_named

AnyRecord = TypeVar("AnyRecord", bound=Record)

_MOST_NOTICES = 100


def problem_in(sheets: Sequence[Sheet], kind: str | None) -> Problem[Any]:
    """The problem that some sheets hold. In a workbook of the first layout, a newer column may be passed over."""
    passed_over: dict[ColumnAt, str] = {}
    while True:
        reader = Reader(sheets, passed_over)
        try:
            problem = _problem(reader, kind)
        except InputError as error:
            if unfit := _unfit_columns(reader, error.faults):
                passed_over |= unfit
                continue
            _tell(reader)
            raise
        _tell(reader)
        return problem


def _unfit_columns(reader: Reader, faults: Sequence[Fault]) -> dict[ColumnAt, str]:
    """The newer columns that have a fault, each with its first."""
    unfit = {}
    for column in reader.newer_columns:
        if fault := next((fault for fault in faults if column.holds(fault.place)), None):
            row = fault.place.removeprefix(f"{column.label}, ").partition(",")[0]
            unfit[column] = f", as {row} does not fit ({fault.cause})"
    return unfit


def _tell(reader: Reader) -> None:
    reader.log_remarks()
    notices = list(dict.fromkeys(reader.context.noticed))
    for notice in notices[:_MOST_NOTICES]:
        notify(*notice)
    if len(notices) > _MOST_NOTICES:
        notify(notices[_MOST_NOTICES].place, f"from here on, {len(notices) - _MOST_NOTICES} notices are not shown.")


def _problem(reader: Reader, expected: str | None) -> Problem[Any]:
    if reader.sheet(SUMMARY):
        raise InputError("this is a result, not a problem")
    kind = _kind(reader, SETTINGS, expected, lambda name: layout_of(name).tables)
    model, layout, context = kind_named(kind).problem, layout_of(kind), reader.context
    _note_layout(reader, kind)
    _note_start(reader, SETTINGS, weekly=model.weekly)
    data = nested(reader.settings(settings_of(kind))) | {"kind": kind}
    if (off := data.pop("rules_off", None)) and off.value:
        data["rules"] = None
    reader.pack(data, layout.tables, (SETTINGS, "Help"))
    layout.complete(data, reader.faults, context)
    is_unit_blank = not model.weekly and data["time_unit"].value is None
    by_weekday = None if model.weekly else _settle_unit(data, reader)
    places = _table_places(layout.tables)
    plain = unwrapped(data, places)
    problem = _record(model, plain, places, reader.faults)
    context.noticed += [_located(notice, places) for notice in alike_names(plain, context.declared)]
    if by_weekday and getattr(problem, "horizon", WEEK + 1) * (problem.time_unit or HOUR) > WEEK:
        cause = "a weekday is read as the first such day alone, and the plan may last over a week. Give dates."
        context.notice(by_weekday, cause)
    return mark_unit_inferred(problem) if is_unit_blank and problem.time_unit else problem


def _note_layout(reader: Reader, kind: str) -> None:
    """A workbook is of the first layout if it has that layout's main table, and no newer setting."""
    newer = {
        keyword(word)
        for column in settings_of(kind)
        if column.heading not in first_layout.SETTINGS[kind]
        for word in (column.heading, *column.aliases)
    }
    tables = first_layout.COLUMNS[kind]
    if reader.sheet(next(iter(tables))) and not any(keyword(key.value) in newer for key, _ in reader.pairs(SETTINGS)):
        reader.first_layout = tables
        reader.context.is_first_layout = True


def _note_start(reader: Reader, sheet_name: str, *, weekly: bool) -> None:
    """Read the start date and the time unit ahead of the cells that depend on them."""
    start, unit = (reader.setting(sheet_name, column).value for column in (START_DATE, TIME_UNIT))
    reader.context.unit = unit if unit and unit > 0 and not weekly else None
    with suppress(ValueError, OverflowError):  # it is reported with the rest
        dates = Dates(start, reader.context.unit or HOUR, weekly=weekly) if start else None
        reader.context.dates = dates if dates and not dates.start.tzinfo else None


def _settle_unit(data: dict[str, Any], reader: Reader) -> str | None:
    """Turn the data's minutes into units. Return the first place at which a weekday stands for a date, if any."""
    times = list(times_in(data))
    unit = reader.context.unit or coarsest_unit(times)
    data |= in_units(data, unit, reader.faults)
    if data["time_unit"].value is None and unit != HOUR:
        place = data["time_unit"].place
        data["time_unit"] = Cell(unit, place)
        reader.remarks.append(Fault(place, f"this is blank, and the times given need a unit of {in_words(unit)}."))
    return next((place for minutes, place in times if minutes.by_weekday), None)


def plan_in(sheets: Sequence[Sheet], kind: str | None, problem: Problem[Any] | None) -> tuple[str, Record]:
    """The kind and the plan that some sheets hold."""
    reader = Reader(sheets)
    kind = _kind(reader, SUMMARY, kind, lambda name: layout_of(name).plan)
    layout, context = layout_of(kind), reader.context
    for sort, names in layout.names(problem).items() if problem else ():
        context.know(sort, names)
    _note_start(reader, SUMMARY, weekly=kind_named(kind).problem.weekly)
    if problem and problem.dates:
        if context.dates and context.dates.start != problem.dates.start:
            cause = (
                f"the problem starts at another time, {problem.dates.start:%Y-%m-%d %H:%M}. The plan keeps its dates."
            )
            context.notice(reader.setting(SUMMARY, START_DATE).place, cause)
        context.dates = problem.dates
    context.unit = context.dates.unit // MINUTE if context.dates else (problem and problem.time_unit) or HOUR
    data: dict[str, Any] = {}
    try:
        reader.pack(data, layout.plan, (*ANSWER_SHEETS, SETTINGS, "Help", *(table.name for table in layout.tables)))
        data = in_units(data, context.unit, reader.faults)
        layout.complete_plan(data, reader.faults, context, problem)
        places = _table_places(layout.plan)
        return kind, _record(kind_named(kind).plan, unwrapped(data, places), places, reader.faults)
    finally:
        _tell(reader)


def _kind(reader: Reader, sheet_name: str, expected: str | None, tables_of: Callable[[str], Sequence[Table]]) -> str:
    """As stated, or else as the tables show."""
    stated = reader.setting(sheet_name, KIND._replace(form=choice("kind", NAMES)))
    if stated.value:
        if expected not in (None, stated.value):
            raise InputError(Fault(stated.place, f"expected a {expected}, not a {stated.value}"))
        return stated.value
    fitting = [name for name in NAMES if _has_tables(reader, tables_of(name))]
    if fitting == ["shop", "roster"]:  # a shop has Shifts too
        fitting = ["shop"]
    if reader.faults:
        raise InputError(*dict.fromkeys(reader.faults))
    if not expected and len(fitting) != 1:
        raise InputError(f"a row 'kind' in the table {sheet_name} must name one of: {', '.join(NAMES)}")
    return expected or fitting[0]


def _has_tables(reader: Reader, tables: Sequence[Table]) -> bool:
    """Whether there is every table that is required, and one of those that may hold the work."""
    main = [bool(reader.sheet(table.name, table.aliases)) for table in tables if table.holds_work]
    return any(main or [True]) and all(reader.sheet(table.name) for table in tables if table.required)


def _table_places(tables: Sequence[Table]) -> dict[str, str]:
    return {f"/{table.field}": f"table {table.name}" for table in tables}


def _record(model: type[AnyRecord], plain: Any, places: dict[str, str], found: list[Fault]) -> AnyRecord:
    """Validate the data, or raise every fault so far with its cell. A cell that could not be read is not also blank."""
    told = {fault.place for fault in found if fault.cause != REQUIRED}
    faults = [f for f in dict.fromkeys(found) if f != SPOILT and not (f.cause == REQUIRED and f.place in told)]
    if faults and SPOILT in found:
        raise InputError(*faults)
    try:
        record = model.parse(plain)
    except InputError as error:
        told = {fault.place for fault in faults}
        located = dict.fromkeys(_located(fault, places) for fault in error.faults)
        raise InputError(*faults, *(fault for fault in located if fault.place not in told)) from None
    if faults:
        raise InputError(*faults)
    return record


def _located(fault: Fault, places: dict[str, str]) -> Fault:
    """A fault at a JSON Pointer, moved to the cell or the row that the pointer's value came from."""

    def place_of(path: str) -> str:
        if not path or path in places:
            return places.get(path, "")
        inside = next((place for key, place in places.items() if key.startswith(path + "/")), None)
        return inside.partition(", column")[0] if inside else place_of(path.rpartition("/")[0])

    cause = re.sub(r"(?<=name of )/\S+", lambda match: place_of(match[0]), fault.cause)
    return Fault(place_of(fault.place), cause.replace("this field", "this cell").replace("not null", "not a blank"))
