"""Plans on the workbench, from the offline page's own sections."""

from typing import Any

from markupsafe import Markup

import hybrid
from formulations.core.objectives import MOVES
from formulations.core.records import Problem
from formulations.core.wording import Wording
from hybrid import InputError, PlanChanges, Result
from hybrid.reports.changes import change_summary
from hybrid.reports.pages import view_of
from hybrid.reports.pages.markup import bullets, folded, joined, note, table, tag
from hybrid.reports.pages.results import changes_section, highlights
from hybrid.reports.words import objective_words
from hybrid.workbench.edits.times import Time, end_in
from hybrid.workbench.versions import Planned, Version
from hybrid.workbench.views.figures import difference


def plan(
    problem: Problem[Any], result: Result[Any], earlier: Result[Any] | None, frozen_until: Time | None
) -> dict[str, Any]:
    """What is redrawn for each better plan: the heading, the chart, the highlights and what has changed."""
    assert result.plan
    changes = _changes(problem, result, earlier) if earlier else None
    view = view_of(problem, result.plan, changes)
    overview = view.overview()
    chart = view.chart()
    if frozen_until is not None:
        chart = chart._replace(axis=chart.axis._replace(now=end_in(problem, frozen_until)))
    return {
        "heading": overview.heading,
        "chart": chart.to_dict(),
        "summary": "" if changes is None else change_summary(changes).partition(": ")[2],
        "html": {
            "before-chart": joined(view.sections[name]() for name in view.before_chart),
            "legend": view.legend(),
            "highlights": highlights(overview),
            "changes": changes_section(problem, changes) if changes else "",
        },
    }


def lists(problem: Problem[Any], result: Result[Any]) -> dict[str, Any]:
    """The sections that follow the chart."""
    assert result.plan
    view = view_of(problem, result.plan)
    return {"html": joined(make() for name, make in view.sections.items() if name not in view.before_chart)}


def comparison(left: tuple[str, Version], right: tuple[str, Version]) -> dict[str, Any]:
    """Two named versions: their figures in one table, their plans side by side, and how the second differs."""
    first, second = (_planned(name, version) for name, version in (left, right))
    changes = _changes(*second, first.result)
    wording = Wording(second.problem)
    before, after = first.result.objectives, second.result.objectives
    rows = [
        [
            objective_words(name),
            Wording(first.problem).value(name, before[name]),
            wording.value(name, after[name]),
            difference(wording, name, before[name], after[name]) or "the same",
        ]
        for name in after
        if name in before and name != MOVES
    ]
    figures = table(["", left[0], right[0], "Difference"], rows, ["", "number", "number", "number"])
    sides = tag("div.sides", _side(*left, None), _side(*right, changes))
    moved = (
        folded("What differs", changes_section(second.problem, changes)) if changes else note("The plans are alike.")
    )
    return {"html": joined([figures, sides, moved])}


def _planned(name: str, version: Version) -> Planned:
    if not version.planned:
        raise InputError(f"{name} has no plan to compare")
    return version.planned


def _side(name: str, version: Version, changes: PlanChanges | None) -> Markup:
    problem, result = _planned(name, version)
    assert result.plan
    view = view_of(problem, result.plan, changes)
    overview = view.overview()
    edits = bullets(edit.words for edit in version.edits) if version.edits else note("No changes to the file.")
    title = tag("h3", f"{name}: {overview.heading}")
    return tag("div.plan", title, tag("div", edits), view.chart().markup(), highlights(overview))


def _changes(problem: Problem[Any], result: Result[Any], earlier: Result[Any]) -> PlanChanges | None:
    return hybrid.check(problem, result.plan, start_from=earlier).changes if result.plan else None
