"""What a planner asks first about a plan of any kind."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any, NamedTuple

from formulations.core.records import Problem, Record
from hybrid.reports.layout import printable, table


class Highlight(NamedTuple):
    """The answer to one question, such as what the crew costs, with the phrases that back it up."""

    title: str
    value: str
    details: Sequence[str] = ()
    is_warning: bool = False


class Overview(NamedTuple):
    """A plan in a sentence and a few highlights."""

    heading: str
    highlights: Sequence[Highlight]


def overview_of(problem: Problem[Any], plan: Record) -> Overview:
    """The overview of a valid plan. Each kind's module has an `overview`."""
    return import_module(f"hybrid.reports.{problem.kind}").overview(problem, plan)


def overview_lines(overview: Overview) -> Iterator[str]:
    """An overview for a terminal."""
    yield printable(overview.heading)
    rows = []
    for title, value, details, _ in overview.highlights:
        rows += [[title, value], *(["", f"  {detail}"] for detail in details)]
    yield from table(rows)
