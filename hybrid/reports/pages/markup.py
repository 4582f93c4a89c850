"""HTML and SVG in which text stays text."""

from collections.abc import Iterable, Sequence
from typing import Any

from markupsafe import Markup, escape

from hybrid.reports.layout import printable

Content = Any  # text, markup, None, or any nesting of those


def joined(content: Content) -> Markup:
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


def section(heading: str, *content: Content) -> Markup:
    return tag("section", tag("h2", heading), content)


def table(header: Sequence[Content], rows: Iterable[Sequence[Content]]) -> Markup:
    body = (tag("tr", (tag("td", cell) for cell in row)) for row in rows)
    return tag("table", tag("thead", tag("tr", (tag("th", cell) for cell in header))), tag("tbody", body))


def bullets(items: Iterable[Content]) -> Markup:
    return tag("ul", (tag("li", item) for item in items))


def colour(index: int) -> str:
    """A class for one of the colours of Okabe and Ito, which colour-blind readers can tell apart."""
    return f"c{index % 7}"


def legend(items: Iterable[tuple[str, str]]) -> Markup:
    return tag("p.legend", (tag("span", tag(f"i.{style}"), label) for style, label in items))
