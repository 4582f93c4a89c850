"""From a problem or an answer to sheets."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from formulations.core.records import Problem
from formulations.core.wording import DURATION_OBJECTIVES, TIME_OBJECTIVES, Wording
from hybrid.explanations import Explanation
from hybrid.files.tables.forms import Context
from hybrid.files.tables.layout import Column, Row, Table, layout_of, value_at
from hybrid.files.tables.settings import SETTINGS, START_DATE, SUMMARY, TIME_UNIT, settings_of
from hybrid.files.tables.sheets import Sheet, require_room
from hybrid.reports.answers import headline, standing
from hybrid.reports.explanations import repair_sentence, verdict
from hybrid.reports.layout import printable
from hybrid.results import Answer, Comparison, Front, Result

_TIMED = (*TIME_OBJECTIVES, *DURATION_OBJECTIVES)
_MOST_CHANGES = 200  # named in one cell


def _cell(column: Column, row: Row, context: Context) -> Any:
    value = value_at(row, column.field or column.heading)
    return None if value is None else column.form.show(value, context)


def _sheet(table: Table, rows: Iterable[Row], context: Context) -> Sheet:
    rows, columns = list(rows), list[tuple[str, Column, str | None]]()
    for column in table.columns:
        if column.by_name:
            names = dict.fromkeys(name for row in rows for name in row.get(column.field, ()))
            columns += [(f"{column.heading}: {column.by_name.show(name, context)}", column, name) for name in names]
        elif column.field or any(row.get(column.heading) is not None for row in rows):
            columns.append((column.heading, column, None))
    require_room(table.name, len(rows) + 1, len(columns))
    cells = [
        [_cell(c, row if name is None else {c.field: row[c.field].get(name)}, context) for _, c, name in columns]
        for row in rows
    ]
    return _explained(table, [(heading, column) for heading, column, _ in columns], cells)


def _explained(table: Table, columns: Sequence[tuple[str, Column]], rows: list[list[Any]]) -> Sheet:
    """A table's sheet, with a note on each heading and the columns' drop-down lists."""
    return Sheet(
        table.name,
        table.name,
        [[heading for heading, _ in columns], *rows],
        notes={heading: column.help for heading, column in columns},
        offers={heading: column.form.offer for heading, column in columns if column.form.offer},
    )


def _settings_sheet(values: Iterable[tuple[Column, Any]]) -> Sheet:
    rows = [[column.heading, value, column.help] for column, value in values]
    return Sheet(SETTINGS, SETTINGS, [["setting", "value", "meaning"], *rows], filtered=False)


def problem_sheets(problem: Problem[Any], *, with_help: bool) -> list[Sheet]:
    """A problem's settings and tables, and if asked a sheet that explains their columns."""
    data, layout = problem.to_dict(), layout_of(problem.kind)
    context = Context(dates=None if problem.weekly else problem.dates)
    data["rules_off"] = data.get("rules", {}) is None
    layout.prepare(problem, data, context)
    settings = _settings_sheet((column, _cell(column, data, context)) for column in settings_of(problem.kind))
    sheets = []
    for table in sorted(layout.tables, key=lambda table: not table.holds_work):
        sheet = _sheet(table, table.unpack(data.get(table.field, {})), context)
        sheets.append(replace(sheet, is_spare=table.is_spare and len(sheet.rows) == 1))
    return [settings, *sheets, *[_help_sheet(problem.kind, sheets)] * with_help]


def template_sheets(*, with_help: bool) -> list[Sheet]:
    """The shop's template, which is in orders and routings."""
    from hybrid.files.tables.shop import template

    settings = {column.heading: column for column in settings_of("shop")}
    tables = {table.name: table for table in layout_of("shop").tables}
    sheets = []
    for name, (headings, *rows) in template.TABLES.items():
        columns = {column.heading: column for column in tables[name].columns}
        padded = [row + [None] * (len(headings) - len(row)) for row in rows]
        sheets.append(_explained(tables[name], [(heading, columns[heading]) for heading in headings], padded))
    sheets += [
        replace(_sheet(table, (), Context()), is_spare=True)
        for name, table in tables.items()
        if name not in template.TABLES
    ]
    values = _settings_sheet((settings[heading], value) for heading, value in template.SETTINGS.items())
    return [values, *sheets, *[_help_sheet("shop", sheets)] * with_help]


def _help_sheet(kind: str, sheets: Sequence[Sheet]) -> Sheet:
    """What each setting, table and column means, with the tables that the workbook has first."""
    layout = layout_of(kind)
    tables = {table.name: table for table in layout.tables}
    rows = [["table", "column", "meaning"], *(["", topic, text] for topic, text in layout.help)]
    for sheet in sorted(sheets, key=lambda sheet: sheet.is_spare):
        table = tables[sheet.name]
        presence = " Add such a sheet if you need it." if sheet.is_spare else " It may be empty or absent."
        is_needed = table.required or (table.holds_work and not sheet.is_spare)
        rows.append([table.name, "", table.help + ("" if is_needed else presence)])
        for column in table.columns:
            heading = column.heading + (": NAME" if column.by_name else "")
            rows.append(["", heading, ("Required. " if column.required else "") + column.help])
    rows.append([SETTINGS, "", "One row for each setting. Add any that is not there."])
    rows += [["", column.heading, column.help] for column in settings_of(kind)]
    return Sheet("Help", "Help", rows, filtered=False)


def answer_sheets(problem: Problem[Any], answer: Answer[Any]) -> list[Sheet]:
    """An answer's tables, with the main one first."""
    if isinstance(answer, Front):
        return [
            _points(problem, answer),
            _summary(answer.kind, answer.status, [["hypervolume", answer.hypervolume, ""]]),
        ]
    if isinstance(answer, Explanation):
        return [*_explanation_sheets(answer), _summary(answer.kind, printable(verdict(answer)), [])]
    result: Result[Any] = answer.integrated if isinstance(answer, Comparison) else answer
    figures: list[list[Any]] = []
    for name, value in result.objectives.items():
        in_words = [Wording(problem).value(name, value)] if problem.dates and name in _TIMED else []
        figures.append([name, value, standing(result, name), *in_words])
    if isinstance(answer, Comparison):
        figures += [[f"sequential {name}", value, ""] for name, value in answer.sequential.objectives.items()]
        figures.append(["saving", answer.saving, ""])
    layout, context = layout_of(problem.kind), Context()
    for sort, names in layout.names(problem).items():
        context.know(sort, names)
    layout.prepare_plan(problem, context)
    if context.dates:  # so that its dates can be read without the problem
        figures += [[START_DATE.heading, problem.start_date], [TIME_UNIT.heading, f"{problem.time_unit or 60} min"]]
    tables = zip(layout.plan, layout.plan_rows(problem, result.plan), strict=True) if result.plan else ()
    sheets = [_sheet(*pair, context) for pair in tables]
    views = layout.views(problem, result.plan) if result.plan else ()
    return [*sheets, *views, _summary(problem.kind, printable(headline(result)), figures)]


def _points(problem: Problem[Any], front: Front[Any]) -> Sheet:
    """A row for each point. With a start date, times and durations follow in words."""
    names, wording = front.objective_names, Wording(problem)
    timed = [name for name in names if name in _TIMED and problem.dates]
    rows: list[list[Any]] = [["point", *names, "status", *(f"{name} in words" for name in timed)]]
    for index, point in enumerate(front.points):
        words = [wording.value(name, point.objectives[name]) if name in point.objectives else None for name in timed]
        rows.append([index, *(point.objectives.get(name) for name in names), point.status, *words])
    return Sheet("Points", "Points", rows)


def _summary(kind: str, status: str, figures: list[list[Any]]) -> Sheet:
    headings = ["setting", "value", "standing"] + ["in words"] * any(len(row) > 3 for row in figures)
    rows = [headings, ["kind", kind], ["status", status], *figures]
    return Sheet(SUMMARY, SUMMARY, rows, filtered=False)


def _explanation_sheets(answer: Explanation[Any]) -> list[Sheet]:
    repairs = [
        [i, r.weight, "yes" if r.proven else "no", printable(repair_sentence(answer, r, _MOST_CHANGES))]
        for i, r in enumerate(answer.repairs)
    ]
    rules = [
        [i, printable(answer.rules.get(path, path))] for i, conflict in enumerate(answer.conflicts) for path in conflict
    ]
    return [
        Sheet("Repairs", "Repairs", [["repair", "weight", "proven", "changes"], *repairs]),
        Sheet("Conflicts", "Conflicts", [["conflict", "rule"], *rules]),
    ]
