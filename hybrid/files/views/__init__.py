"""Sheets that are only for reading: what a page shows of an answer, as rows that can be filtered."""

from collections.abc import Iterator, Sequence
from typing import Any

from formulations.core.changes import PlanChanges
from formulations.core.records import Problem
from formulations.shop.features import extensions
from formulations.shop.problem import Shop
from hybrid.files.tables.sheets import MOST_CELLS, Sheet
from hybrid.files.text import MOST_ROWS
from hybrid.files.views.cells import sheet
from hybrid.files.views.shop import shop_sheets
from hybrid.reports.answers import proof_sentences
from hybrid.reports.changes import change_summary, change_tables
from hybrid.reports.overview import Overview, overview_of
from hybrid.reports.shop.facts import ShopFacts
from hybrid.reports.shop.menu import menu
from hybrid.reports.shop.words import overview_from
from hybrid.results import Answer, Comparison, Front, Result


def with_views(
    problem: Problem[Any], answer: Answer[Any], tables: Sequence[Sheet], *, is_workbook: bool
) -> list[Sheet]:
    """An answer's tables with the sheets for reading, as far as the whole can still be read back.

    As CSV files, a plan gets an overview and lists only if it is a machine shop's, so that other outputs keep their
    files. The workbook of a plan with due dates opens on its overview.
    """
    result = answer.integrated if isinstance(answer, Comparison) else answer
    views = []
    if answer.notices:
        views.append(
            sheet("Notices", ["file", "place", "notice"], ([n.source, n.place, n.cause] for n in answer.notices))
        )
    if isinstance(result, Front) and (offers := menu(problem, result)):
        rows = ([offer.point, offer.sentence, "; ".join(offer.details)] for offer in offers)
        views += [sheet("Menu", ["point", "against the cheapest", "details"], rows)] if is_workbook else []
    if not (isinstance(result, Result) and result.plan):
        return [*tables, *_fitting(tables, views)]
    if result.changes is not None:
        views.append(_changes(problem, result.changes))
    if isinstance(problem, Shop) and (is_workbook or any(extensions(problem))):
        facts = ShopFacts(problem, result.plan)
        overview = overview_from(facts)
        views += shop_sheets(facts)
    elif is_workbook:
        overview = overview_of(problem, result.plan)
    else:
        return [*tables, *_fitting(tables, views)]
    kept = list(_fitting(tables, views))
    first = _overview(problem, result, overview, [view.name for view in views if view not in kept])
    return [first, *tables, *kept] if is_workbook and "tardiness" in result.objectives else [*tables, first, *kept]


def _fitting(tables: Sequence[Sheet], views: Sequence[Sheet]) -> Iterator[Sheet]:
    """The views that keep the whole within the reader's limits. A hundredth of those is left for the overview."""
    rows = 0.99 * MOST_ROWS - sum(len(table.rows) for table in tables)
    cells = 0.99 * MOST_CELLS - sum(map(_cells, tables))
    for view in views:
        if len(view.rows) <= rows and _cells(view) <= cells:
            rows -= len(view.rows)
            cells -= _cells(view)
            yield view


def _cells(table: Sheet) -> int:
    return len(table.rows) * len(table.rows[0])


def _overview(problem: Problem[Any], result: Result[Any], overview: Overview, left_out: Sequence[str]) -> Sheet:
    rows = []
    for title, value, details, _ in overview.highlights:
        rows += [[title, value], *(["", detail] for detail in details)]
    rows += [["" if index else "How good it is", words] for index, words in enumerate(proof_sentences(problem, result))]
    if result.changes is not None:
        rows.append(["Changes", change_summary(result.changes)])
    if result.notices:
        rows.append(["Notices", f"{len(result.notices)}, on the sheet Notices"])
    if left_out:
        rows.append(["Too long for a sheet", f"{', '.join(left_out)}: see the page"])
    return sheet("Overview", ["The plan", overview.heading], rows, filtered=False)


def _changes(problem: Problem[Any], changes: PlanChanges) -> Sheet:
    """Every sort of change in one table, whose columns are all those of the sorts."""
    tables = change_tables(problem, changes)
    headings = list(dict.fromkeys(heading for table in tables for heading in table.headings[1:]))
    rows = []
    for table in tables:
        for row in table.rows:
            cells = dict(zip(table.headings, row, strict=True))
            rows.append([table.headings[0], row[0], *(cells.get(heading) for heading in headings)])
    return sheet("Changes", ["what", "which", *headings], rows)
