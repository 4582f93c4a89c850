"""A front on a page. The script draws it, and unpacks a point's plan when that is chosen."""

import base64
import gzip
from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

from formulations.core.errors import plural
from formulations.core.records import Problem
from formulations.core.wording import DURATION_OBJECTIVES, TIME_OBJECTIVES, Wording
from hybrid.reports.answers import front_headline, hypervolume_line, point_standing
from hybrid.reports.pages.markup import Content, data_block, joined, note, section, table, tag
from hybrid.reports.pages.results import Fragments, for_researchers, notices, result_fragments
from hybrid.reports.shop.menu import Offer, menu
from hybrid.reports.words import objective_phrase, objective_words
from hybrid.results import Front, Result

_MOST_MARKUP = 12_000_000  # characters for all the points' plans, before compression; beyond, their last lists go
_LEFT_OUT = ("proof", "notices", "research")  # of a point's sections, since the front has its own


def front_fragments(problem: Problem[Any], front: Front[Any]) -> Fragments:
    """The choice of plans, the chosen one, and the measures of the front as a whole."""
    if not front.points:
        yield "heading", tag("h1", front_headline(front))
        yield "notices", notices(front.notices)
        return
    words = [objective_phrase(name) for name in front.objective_names]
    choice = f"{plural(len(front.points), 'plan')} to choose from" if front.points[1:] else "One plan is the best found"
    yield "heading", tag("h1", f"{choice}: {' against '.join(words)}" if len(words) == 2 else choice)
    if front.status == "optimal":
        yield "proof", tag("p.proof", "It is proven that these are all the best trade-offs.")
    else:
        yield "proof", tag("p.proof", "More time may find further or better plans. Those marked as proven will stay.")
    yield "notices", notices(front.notices)
    yield "front", choices(problem, front, with_plans=True)
    yield "plan", tag("div.plan", id="plan")
    pairs = [[*map(objective_words, pair), f"{r:+.2f}"] for pair, r in front.correlations.items()]
    correlations = table(["Correlations over the points", "", "Pearson"], pairs) if len(words) > 2 else None
    measures = tag("p", front_headline(front)), tag("p", hypervolume_line(problem, front)), correlations
    yield "research", for_researchers(front, measures)


def choices(problem: Problem[Any], front: Front[Any], *, with_plans: bool = False) -> Markup:
    """The table and the plot of a front's points. `with_plans`, each row carries its plan's sections, compressed."""
    names = front.objective_names
    offers = {offer.point: offer for offer in menu(problem, front)}
    words = list(map(objective_words, names))
    header = ["Point", *(["Against the cheapest"] if offers else []), *words, "Standing"]
    rows: list[Markup] = []
    for index in offers or range(len(front.points)):
        cells = _cells(problem, front, index, offers.get(index))
        rows.append(
            tag(
                "tr" if rows else "tr.chosen",
                cells,
                tabindex=0,
                data_point=index,
                data_plan=_packed(problem, front, index) if with_plans else "",
            )
        )
    listed = tag(
        "table",
        tag("thead", tag("tr", (tag("th.number" if cell in words else "th", cell) for cell in header))),
        tag("tbody", rows),
        id="points",
    )
    how = "Choose a point or a row to see its plan. Lower is better on every axis."
    if len(names) > 2:
        how = "Drag along an axis to filter, and click it to clear. " + how.replace("point", "line")
    plot = tag("div.front", data_block(_plot(problem, front)), id="front")
    return section(
        "Trade-offs",
        tag("div.choices" + ".two" * (len(names) == 2), tag("div.scroll", listed), tag("div", plot, note(how))),
    )


def _cells(problem: Problem[Any], front: Front[Any], index: int, offer: Offer | None) -> Iterator[Content]:
    point = front.points[index]
    yield tag("td", index)
    if offer:
        yield tag("td.prose", tag("b", offer.sentence), (tag("div.note", line) for line in offer.details))
    for name in front.objective_names:
        yield tag("td.number", Wording(problem).value(name, point.objectives[name]))
    yield tag("td.note", point_standing(problem, front, point))


def _plot(problem: Problem[Any], front: Front[Any]) -> dict[str, Any]:
    """The data of `scripts/front.js`. With dates, times are plotted in hours."""
    names, factors = [], []
    for name in front.objective_names:
        if problem.dates and name in TIME_OBJECTIVES + DURATION_OBJECTIVES:
            names.append(f"{objective_words(name)}, in hours")
            factors.append(problem.dates.unit.total_seconds() / 3600)
        else:
            names.append(objective_words(name))
            factors.append(1)
    values = [
        [point.objectives[name] * factor for name, factor in zip(front.objective_names, factors, strict=True)]
        for point in front.points
    ]
    return {"names": names, "values": values, "proven": [point.status == "optimal" for point in front.points]}


def _packed(problem: Problem[Any], front: Front[Any], index: int) -> str:
    markup = joined([tag("h2.part", f"Point {index}"), _sections(problem, front.points[index], len(front.points))])
    return base64.b64encode(gzip.compress(markup.encode(errors="replace"), 4, mtime=0)).decode()


def _sections(problem: Problem[Any], point: Result[Any], count: int) -> Iterator[Markup]:
    room = _MOST_MARKUP // count
    for name, markup in result_fragments(problem, point, "h3"):
        if name in _LEFT_OUT:
            continue
        if room < 0:
            yield note(
                "The other lists are left out, to keep this page small. Solve with this point as caps to get them."
            )
            return
        room -= len(markup)
        yield markup
