"""What each kind gives the page."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any, NamedTuple

from markupsafe import Markup

from formulations.core.changes import PlanChanges
from formulations.core.records import Problem, Record
from hybrid.reports.overview import Overview
from hybrid.reports.pages.chart import Chart


class PlanView(NamedTuple):
    """The parts of a plan's page. They are functions, so that only those that are shown are made."""

    overview: Callable[[], Overview]
    chart: Callable[[], Chart]
    legend: Callable[[], Markup]
    sections: Mapping[str, Callable[[], Markup | None]]  # what follows the chart, by name; the most wanted first
    before_chart: tuple[str, ...] = ()  # the names of the sections that come before it instead


def view_of(problem: Problem[Any], plan: Record, changes: PlanChanges | None = None) -> PlanView:
    """The view of a valid plan. Each kind's module has a `plan_view`."""
    return import_module(f"{__package__}.{problem.kind}").plan_view(problem, plan, changes or PlanChanges())
