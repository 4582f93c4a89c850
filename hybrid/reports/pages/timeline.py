"""Bars over time, in rows."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from formulations.core.errors import InputError
from formulations.core.records import Problem
from hybrid.reports.layout import width_of
from hybrid.reports.pages.markup import tag

_WIDTH, _MARGIN, _AXIS = 1200, 130, 34
_CHARACTER = 6.4  # wide, about
_ROWS_PER_CHART = 30  # so that a printed page breaks between charts, and each has its axis


class Bar(NamedTuple):
    start: int
    end: int
    label: str
    style: str
    note: str
    lane: tuple[float, float] = (0.0, 1.0)  # the part of the row's height that it takes


class Axis(NamedTuple):
    end: int
    ticks: Sequence[tuple[int, Sequence[str]]]  # each with lines of text
    bands: Sequence[tuple[int, int]] = ()  # shaded


def time_axis(problem: Problem[Any], end: int, period: int | None = None) -> Axis:
    """Ticks at round times, or at multiples of a period such as the shift, of which every other one is shaded."""
    end, unit = max(end, 1), period or 1
    step = next(unit * f * 10**p for p in range(15) for f in (1, 2, 5) if unit * f * 10**p * 12 >= end)

    def labels(time: int) -> list[str]:
        try:
            return [str(time), f"{problem.dates.at(time):%a %d %b %H:%M}"] if problem.dates else [str(time)]
        except InputError:
            return [str(time)]

    bands = (
        [(start, min(end, start + unit)) for start in range(unit, end, 2 * unit)] if period and end < 300 * unit else []
    )
    return Axis(end, [(time, labels(time)) for time in range(0, end + 1, step)], bands)


def timeline(rows: Sequence[tuple[str, Iterable[Bar]]], axis: Axis, height: int = 24) -> Markup:
    charts = (rows[first : first + _ROWS_PER_CHART] for first in range(0, len(rows), _ROWS_PER_CHART))
    return tag("div", (_chart(chart, axis, height) for chart in charts))


def _chart(rows: Sequence[tuple[str, Iterable[Bar]]], axis: Axis, height: int) -> Markup:
    bottom, scale = _AXIS + len(rows) * height, (_WIDTH - _MARGIN - 50) / axis.end
    shapes = [
        tag("rect.band", x=_MARGIN + a * scale, y=_AXIS, width=(b - a) * scale, height=bottom - _AXIS)
        for a, b in axis.bands
    ]
    for time, lines in axis.ticks:
        shapes.append(tag("line.grid", x1=(x := _MARGIN + time * scale), x2=x, y1=_AXIS - 4, y2=bottom))
        shapes += [tag("text.tick", line, x=x, y=_AXIS - 8 - 13 * index) for index, line in enumerate(lines)]
    for index, (name, bars) in enumerate(rows):
        top = _AXIS + index * height
        shapes.append(tag("line.row", x1=0, x2=_WIDTH - 50, y1=top + height, y2=top + height))
        shapes.append(
            tag("text.name", _fitted(name, _MARGIN - 10), tag("title", name), x=_MARGIN - 8, y=top + height / 2)
        )
        for bar in bars:
            shapes += _bar(bar, top + 2, height - 4, scale)
    return tag("svg", shapes, viewBox=f"0 0 {_WIDTH} {bottom + 4}", role="img")


def _bar(bar: Bar, top: int, height: int, scale: float) -> Iterator[Markup]:
    x, width = _MARGIN + bar.start * scale, max(0.6, (bar.end - bar.start) * scale)
    y, tall = top + bar.lane[0] * height, (bar.lane[1] - bar.lane[0]) * height
    yield tag(f"rect.bar.{bar.style}", tag("title", bar.note), x=x, y=y, width=width, height=tall)
    if tall >= 10 and (label := _fitted(bar.label, width - 3)):
        yield tag("text.label", label, x=x + width / 2, y=y + tall / 2)


def _fitted(text: str, room: float) -> str:
    most = int(room / _CHARACTER)
    if width_of(text) <= most:
        return text
    cut = text[: max(0, most - 1)]
    while width_of(cut) >= most > 0:
        cut = cut[:-1]
    return cut + "\u2026" if len(cut) >= 3 else ""
