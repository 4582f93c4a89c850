"""The page of any answer, whole or as its sections."""

import base64
import hashlib
from typing import Any

from markupsafe import Markup

from formulations.core.records import Problem
from hybrid.explanations import Explanation
from hybrid.reports import explanations
from hybrid.reports.answers import saving_line
from hybrid.reports.layout import capitalised
from hybrid.reports.pages import assets
from hybrid.reports.pages.front import front_fragments
from hybrid.reports.pages.markup import bullets, folded, joined, section, tag
from hybrid.reports.pages.results import Fragments, notices, plan_markup, result_fragments
from hybrid.results import Answer, Comparison, Front

_MOST_SHOWN = 10  # conflicts, and repairs with their plans


def page(problem: Problem[Any], answer: Answer[Any]) -> str:
    """One file that needs nothing else. Its policy lets it fetch nothing, and use no script or style but its own."""
    script, style = assets.script(), assets.stylesheet()
    policy = f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}"
    parts = fragments(problem, answer)
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<meta http-equiv="Content-Security-Policy" content="{}"><link rel="icon" href="data:,">'
    ).format(policy)
    title = tag("title", f"{problem.kind.capitalize()} plan: {parts['heading'].striptags()}")
    body = tag("body", tag("main.plan", parts.values()), tag("script", Markup(script), type="module"))
    return "<!doctype html>" + str(tag("html", tag("head", head, title, tag("style", Markup(style))), body, lang="en"))


def _digest(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def fragments(problem: Problem[Any], answer: Answer[Any]) -> dict[str, Markup]:
    """The page's sections by name, in order. None has a style attribute or a script that runs."""
    if isinstance(answer, Front):
        parts = front_fragments(problem, answer)
    elif isinstance(answer, Comparison):
        parts = _comparison(problem, answer)
    elif isinstance(answer, Explanation):
        parts = _explanation(problem, answer)
    else:
        parts = result_fragments(problem, answer)
    return {name: markup for name, markup in parts if markup}


def _comparison(problem: Problem[Any], answer: Comparison[Any]) -> Fragments:
    yield "heading", tag("h1", saving_line(problem, answer) or "The machines first, against both together")
    yield "notices", notices(answer.notices)
    for name, title in (("integrated", "Planned together"), ("sequential", "The machines first")):
        parts = dict(result_fragments(problem, getattr(answer, name), "h3"))
        shown = [parts.pop(part, None) for part in ("heading", "highlights", "proof", "chart", "changes", "crew")]
        del parts["notices"]
        yield name, tag("div.plan", tag("h2.part", title), shown, folded("Lists and figures", parts.values()))


def _explanation(problem: Problem[Any], answer: Explanation[Any]) -> Fragments:
    yield "heading", tag("h1", explanations.verdict(answer))
    yield "caps", tag("p", explanations.caps_line(answer, problem)) if answer.caps else Markup()
    yield "proof", joined(tag("p", line) for line in explanations.closing_notes(answer))
    yield "notices", notices(answer.notices)
    for index, conflict in enumerate(answer.conflicts[:_MOST_SHOWN]):
        lines = list(explanations.conflict_lines(answer, conflict))
        every_rule = bullets(answer.rules.get(path, path) for path in conflict)
        in_full = folded("Every rule", every_rule) if len(lines) < len(conflict) else None
        yield f"conflict {index}", section(explanations.conflict_heading(answer, index), bullets(lines), in_full)
    for index, repair in enumerate(answer.repairs):
        sentence = tag("p", capitalised(explanations.repair_sentence(answer, repair, None, problem)), ".")
        proof = None
        if index < _MOST_SHOWN:
            proof = folded(
                "The plan that proves it", plan_markup(repair.apply(problem), repair.plan), is_open=not index
            )
        yield f"repair {index}", section(explanations.repair_heading(repair, index), sentence, proof)
