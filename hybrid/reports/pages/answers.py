"""The page of any answer: the verdict in plain words, and then the plans."""

import base64
import hashlib
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from importlib.resources import files
from typing import Any

from markupsafe import Markup

from formulations.core.records import Problem, Record
from hybrid.explanations import Explanation
from hybrid.reports import explanations
from hybrid.reports.answers import front_headline, headline, hypervolume_line, saving_line, standing
from hybrid.reports.layout import figure
from hybrid.reports.pages.front import front_markup
from hybrid.reports.pages.markup import Content, bullets, joined, section, tag
from hybrid.reports.words import objective_words
from hybrid.results import Answer, Comparison, Front, Result

_MOST_SHOWN = 10  # conflicts, and repairs with their plans
_MEANINGS = {
    "optimal": "No valid plan does better on what was asked.",
    "feasible": "The plan keeps every rule. A gap says how much better one could be, at most.",
    "infeasible": "No plan keeps all the rules.",
    "unknown": "More time may find a plan, or show that there is none.",
}


def page(problem: Problem[Any], answer: Answer[Any]) -> str:
    """Its policy lets it fetch nothing, and run no script but its own."""
    script = (
        files(__package__).joinpath("front.js").read_text("utf-8")
        if isinstance(answer, Front) and answer.points
        else ""
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'"
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<meta http-equiv="Content-Security-Policy" content="{}"><link rel="icon" href="data:,">'
    ).format(policy)
    style = tag("style", Markup(files(__package__).joinpath("style.css").read_text("utf-8")))
    body = tag("body", _body(problem, answer), tag("script", Markup(script)) if script else None)
    return "<!doctype html>" + str(
        tag("html", tag("head", head, tag("title", f"{problem.kind} plan"), style), body, lang="en")
    )


def _body(problem: Problem[Any], answer: Answer[Any]) -> Iterator[Content]:
    if isinstance(answer, Front):
        yield tag("h1", front_headline(answer))
        if answer.points:
            yield tag("p.note", hypervolume_line(answer)), front_markup(answer, partial(_result, problem))
    elif isinstance(answer, Comparison):
        yield tag("h1", saving_line(answer) or "The machines first, against both together")
        for title, result in (("Planned together", answer.integrated), ("The machines first", answer.sequential)):
            yield (
                tag("h1", title, style="margin-top:28px;font-size:20px"),
                tag("p", headline(result)),
                _result(problem, result),
            )
    elif isinstance(answer, Explanation):
        yield from _explanation(problem, answer)
    else:
        asked = answer.bounds or answer.weighted_sum
        yield (
            tag("h1", headline(answer)),
            tag("p", _MEANINGS[answer.status] if asked or not answer.plan else "It keeps every rule."),
            _result(problem, answer),
        )


def _plan(problem: Problem[Any], plan: Record) -> Markup:
    return import_module(f"{__package__}.{problem.kind}").plan_markup(problem, plan)


def _result(problem: Problem[Any], result: Result[Any]) -> Markup:
    figures = [
        tag("div", tag("span", objective_words(name)), tag("b", figure(value)), tag("span", standing(result, name)))
        for name, value in result.objectives.items()
    ]
    return joined([tag("div.figures", figures), _plan(problem, result.plan) if result.plan else None])


def _explanation(problem: Problem[Any], answer: Explanation[Any]) -> Iterator[Content]:
    yield tag("h1", explanations.verdict(answer)), (tag("p", note) for note in explanations.closing_notes(answer))
    for index, conflict in enumerate(answer.conflicts[:_MOST_SHOWN]):
        lines = list(explanations.conflict_lines(answer, conflict))
        every_rule = bullets(answer.rules.get(path, path) for path in conflict)
        in_full = tag("details", tag("summary", "Every rule"), every_rule) if len(lines) < len(conflict) else None
        yield section(explanations.conflict_heading(answer, index), bullets(lines), in_full)
    for index, repair in enumerate(answer.repairs):
        plan = _plan(repair.apply(problem), repair.plan) if index < _MOST_SHOWN else None
        folded = tag("details", tag("summary", "The plan that proves it"), plan) if index and plan else plan
        sentence = explanations.repair_sentence(answer, repair)
        yield section(
            explanations.repair_heading(repair, index), tag("p", sentence[0].upper(), sentence[1:], "."), folded
        )
