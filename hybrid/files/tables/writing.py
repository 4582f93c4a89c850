"""From a problem or an answer to sheets."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from formulations.core.records import Problem
from hybrid.explanations import Explanation
from hybrid.files.tables.forms import Context
from hybrid.files.tables.layout import Column, Row, Table, layout_of, value_at
from hybrid.files.tables.settings import SETTINGS, SUMMARY, settings_of
from hybrid.files.tables.sheets import Sheet, require_room
from hybrid.reports.answers import headline, standing
from hybrid.reports.explanations import repair_sentence, verdict
from hybrid.reports.layout import printable
from hybrid.results import Answer, Comparison, Front, Result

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
    notes = {heading: column.help for heading, column, _ in columns}
    return Sheet(table.name, table.name, [[heading for heading, _, _ in columns], *cells], notes)


def problem_sheets(problem: Problem[Any], *, with_help: bool) -> list[Sheet]:
    """A problem's settings and tables, and if asked a sheet that explains their columns."""
    data, context, tables = problem.to_dict(), Context(), layout_of(problem.kind).tables
    data["rules_off"] = data.get("rules", {}) is None
    settings = [[c.heading, _cell(c, data, context), c.help] for c in settings_of(problem.kind)]
    sheets = [Sheet(SETTINGS, SETTINGS, [["setting", "value", "meaning"], *settings], filtered=False)]
    sheets += [_sheet(table, table.unpack(data.get(table.field, {})), context) for table in tables]
    return [*sheets, Sheet("Help", "Help", [["table", "column", "meaning"], *_help(tables)])] if with_help else sheets


def _help(tables: Sequence[Table]) -> Iterator[list[str]]:
    for table in tables:
        yield [table.name, "", table.help + ("" if table.required else " It may be empty or absent.")]
        for column in table.columns:
            heading = column.heading + (": NAME" if column.by_name else "")
            yield ["", heading, ("Required. " if column.required else "") + column.help]


def answer_sheets(problem: Problem[Any], answer: Answer[Any]) -> list[Sheet]:
    """An answer's tables, with the main one first."""
    if isinstance(answer, Front):
        rows = [
            [i, *(p.objectives.get(name) for name in answer.objective_names), p.status]
            for i, p in enumerate(answer.points)
        ]
        points = Sheet("Points", "Points", [["point", *answer.objective_names, "status"], *rows])
        return [points, _summary(answer.kind, answer.status, [["hypervolume", answer.hypervolume, ""]])]
    if isinstance(answer, Explanation):
        return [*_explanation_sheets(answer), _summary(answer.kind, printable(verdict(answer)), [])]
    result: Result[Any] = answer.integrated if isinstance(answer, Comparison) else answer
    figures: list[list[Any]] = [[name, value, standing(result, name)] for name, value in result.objectives.items()]
    if isinstance(answer, Comparison):
        figures += [[f"sequential {name}", value, ""] for name, value in answer.sequential.objectives.items()]
        figures.append(["saving", answer.saving, ""])
    layout, context = layout_of(problem.kind), Context()
    for sort, names in layout.names(problem).items():
        context.know(sort, names)
    tables = zip(layout.plan, layout.plan_rows(problem, result.plan), strict=True) if result.plan else ()
    sheets = [_sheet(*pair, context) for pair in tables]
    views = layout.views(problem, result.plan) if result.plan else ()
    return [*sheets, *views, _summary(problem.kind, printable(headline(result)), figures)]


def _summary(kind: str, status: str, figures: list[list[Any]]) -> Sheet:
    rows = [["setting", "value", "standing"], ["kind", kind], ["status", status], *figures]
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
