"""The sections that show one result."""

from collections.abc import Iterable, Iterator
from typing import Any

from markupsafe import Markup

from formulations.core.changes import PlanChanges
from formulations.core.notices import Notice
from formulations.core.records import Problem, Record
from hybrid.reports.answers import figure_rows, headline, proof_sentences
from hybrid.reports.changes import change_summary, change_tables
from hybrid.reports.layout import figure
from hybrid.reports.overview import Overview
from hybrid.reports.pages.markup import Content, bullets, folded, joined, section, table, tag
from hybrid.reports.pages.view import PlanView, view_of
from hybrid.results import Front, Result

Fragments = Iterator[tuple[str, Markup]]

_MOST_CHANGES_UNFOLDED = 20
_NO_PLAN = {
    "infeasible": "No plan keeps all the rules. The command `hybrid explain` names those that clash.",
    "unknown": "More time may find a plan, or show that there is none.",
}


def result_fragments(problem: Problem[Any], result: Result[Any], heading: str = "h1") -> Fragments:
    """The planner's questions first, then the proof, the chart and the lists. `heading` is the first one's tag."""
    if not result.plan:
        yield "heading", tag(heading, headline(result))
        yield "notices", notices(result.notices)
        yield "proof", tag("p", _NO_PLAN.get(result.status))
    else:
        view = view_of(problem, result.plan, result.changes)
        overview = view.overview()
        yield "heading", tag(heading, overview.heading)
        yield "highlights", highlights(overview)
        yield "proof", tag("p.proof", " ".join(proof_sentences(problem, result)))
        yield "notices", notices(result.notices)
        yield from _plan_fragments(problem, view, result.changes)
    rows = figure_rows(problem, result)
    figures = table(["Objective", "Value", "Standing"], rows) if result.plan else bullets(map(" ".join, rows))
    yield "research", for_researchers(result, tag("p", headline(result)), figures)


def plan_markup(problem: Problem[Any], plan: Record) -> Markup:
    """A plan by itself: its chart and its lists."""
    return tag("div.plan", (markup for _, markup in _plan_fragments(problem, view_of(problem, plan), None)))


def _plan_fragments(problem: Problem[Any], view: PlanView, changes: PlanChanges | None) -> Fragments:
    for name in view.before_chart:
        yield name, joined(view.sections[name]())
    chart = view.chart()
    yield "chart", section(chart.title, view.legend(), chart.markup())
    if changes is not None:
        yield "changes", changes_section(problem, changes)
    for name, make in view.sections.items():
        if name not in view.before_chart:
            yield name, joined(make())


def highlights(overview: Overview) -> Markup:
    """A card for each of the planner's questions."""
    cards = (
        tag(
            "div.warning" if is_warning else "div",
            tag("span", title),
            tag("b", value),
            (tag("span", d) for d in details),
        )
        for title, value, details, is_warning in overview.highlights
    )
    return tag("div.figures", cards)


def notices(raised: Iterable[Notice]) -> Markup:
    """What was guessed or passed over when the files were read."""
    lines = list(map(str, raised))
    return section("Notices", tag("div.scroll", bullets(lines)), classes="notices") if lines else Markup()


def changes_section(problem: Problem[Any], changes: PlanChanges) -> Markup:
    """What a re-plan has changed."""
    parts = [
        folded(title, table([h.capitalize() for h in headings], rows), is_open=len(rows) <= _MOST_CHANGES_UNFOLDED)
        for title, headings, rows in change_tables(problem, changes)
    ]
    return section("What changed", tag("p", change_summary(changes), "."), parts, classes="list" if parts else "")


def for_researchers(answer: Result[Any] | Front[Any], *content: Content) -> Markup:
    """The solver's own terms and counts, folded away at the end."""
    counts = [["method", answer.method]] if answer.method else []
    counts += [[name, figure(value)] for name, value in answer.stats.items()]
    return tag("div.research", folded("For researchers", content, table(["Search", ""], counts) if counts else None))
