"""HTML in which text stays text."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from markupsafe import Markup, escape

from hybrid.reports.layout import printable

Content = Any  # text, markup, None, or any nesting of those
Row = Sequence[Content]

_MOST_UNSCROLLED = 40  # rows


def joined(content: Content) -> Markup:
    """Content as markup, with its text escaped."""
    if isinstance(content, Markup):
        return content
    if isinstance(content, str) or not isinstance(content, Iterable):
        return escape("" if content is None else printable(str(content)))
    return Markup("".join(map(joined, content)))


def tag(name: str, *content: Content, **attributes: Any) -> Markup:
    """`name` may end in classes, as in `td.free`. An underscore in an attribute stands for a hyphen."""
    name, _, classes = name.partition(".")
    pairs = ({"class": classes.replace(".", " ")} if classes else {}) | attributes
    shown = (
        f' {key.replace("_", "-")}="{joined(round(v, 1) if isinstance(v, float) else v)}"' for key, v in pairs.items()
    )
    return Markup(f"<{name}{''.join(shown)}>{joined(content)}</{name}>")


def section(heading: str, *content: Content, classes: str = "") -> Markup:
    """A part of the page. The script gives one of the class `list` a filter and a button that prints it."""
    return tag(f"section.{classes}" if classes else "section", tag("h2", heading), content)


def folded(summary: Content, *content: Content, is_open: bool = False) -> Markup:
    """Content that the reader can fold and unfold."""
    return tag("details", tag("summary", summary), content, **({"open": ""} if is_open else {}))


def note(*content: Content) -> Markup:
    """A remark in small print."""
    return tag("p.note", content)


def table(header: Sequence[Content], rows: Iterable[Row], classes: Sequence[str] = ()) -> Markup:
    """A table that scrolls sideways if it must. `classes` has one for each column, such as `number`, or none."""
    return grouped_table(header, [(None, rows)], classes)


def grouped_table(
    header: Sequence[Content], groups: Iterable[tuple[Content, Iterable[Row]]], classes: Sequence[str] = ()
) -> Markup:
    """A table whose rows come in groups, each under its own heading."""
    marks = [f' class="{name}"' if name else "" for name in classes] or [""] * len(header)

    # There may be a hundred thousand cells, so this does not go through `tag`.
    def line(name: str, cells: Row) -> str:
        pairs = zip(marks, cells, strict=True)
        return "<tr>" + "".join([f"<{name}{mark}>{joined(cell)}</{name}>" for mark, cell in pairs]) + "</tr>"

    parts = [f"<thead>{line('th', header)}</thead>"]
    for heading, rows in groups:
        title = tag("tr.group", tag("th", heading, colspan=len(header))) if heading else ""
        parts += ["<tbody>", title, *(line("td", row) for row in rows), "</tbody>"]
    return tag("div.wide", tag("table", Markup("".join(parts))))


def long_list(count: int, *content: Content) -> Markup:
    """Content of this many rows. If they are many, it scrolls on the screen, and says so."""
    if count <= _MOST_UNSCROLLED:
        return joined(content)
    return joined(
        [tag("div.scroll.long", content, tabindex=0), tag("p.note.screen", f"{count} in all: scroll or filter.")]
    )


def meter(share: float) -> Markup:
    """A bar that is filled to a share."""
    return tag("meter", value=f"{min(share, 1):.3f}")


def finder(name: str) -> Markup:
    """A name that shows what it stands for in the chart, when it is clicked."""
    return Markup('<button class="find" type="button">{}</button>').format(joined(name))


def data_block(data: object) -> Markup:
    """JSON for the page's script to read. A browser does not run it, and no text in it can end it."""
    text = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c").replace(">", r"\u003e")
    return tag("script", Markup(text), type="application/json")


def bullets(items: Iterable[Content]) -> Markup:
    """A list."""
    return tag("ul", (tag("li", item) for item in items))


def colour(index: int) -> str:
    """A class for one of the colours of Okabe and Ito, which colour-blind readers can tell apart."""
    return f"c{index % 7}"


def legend(items: Iterable[tuple[str, str]]) -> Markup:
    """A key to colours and shapes, from pairs of a class and its meaning."""
    return tag("p.legend", (tag("span", tag(f"i.{style}"), label) for style, label in items))
