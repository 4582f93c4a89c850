"""A front on a page. The script draws it, and unpacks a point's plan when that is chosen."""

import base64
import gzip
import json
from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from hybrid.reports.answers import point_standing
from hybrid.reports.layout import figure
from hybrid.reports.pages.markup import joined, section, table, tag
from hybrid.reports.words import objective_words
from hybrid.results import Front, Result


def front_markup(front: Front[Any], result_markup: Callable[[Result[Any]], Markup]) -> Markup:
    """The chart and the table of a front. Each row carries its plan's markup, compressed."""
    names = front.objective_names
    words = [objective_words(name) for name in names]
    data = {
        "names": words,
        "values": [[point.objectives[name] for name in names] for point in front.points],
        "proven": [point.status == "optimal" for point in front.points],
    }
    rows = (
        tag(
            "tr",
            (
                tag("td", cell)
                for cell in (index, *(figure(point.objectives[n]) for n in names), point_standing(front, point))
            ),
            tabindex=0,
            data_plan=base64.b64encode(
                gzip.compress(result_markup(point).encode(errors="replace"), 4, mtime=0)
            ).decode(),
        )
        for index, point in enumerate(front.points)
    )
    head = tag("thead", tag("tr", (tag("th", cell) for cell in ("Point", *words, "Standing"))))
    how = (
        "Choose a point to see its plan."
        if len(names) == 2
        else "Drag along an axis to filter, and click it to clear. Choose a line or a row to see its plan."
    )
    pairs = [[*map(objective_words, pair), f"{r:+.2f}"] for pair, r in front.correlations.items()]
    return joined(
        [
            section(
                "Trade-offs",
                tag("p.note", how, " Lower is better on every axis. ", tag("span", id="shown")),
                tag("svg", id="front", viewBox="0 0 1200 420", role="img", data_front=json.dumps(data)),
                tag("div.scroll", tag("table", head, tag("tbody", rows), id="points")),
            ),
            tag("div", id="plan"),
            section("Correlations over the points", table(["", "", "Pearson"], pairs)) if len(names) > 2 else None,
        ]
    )
