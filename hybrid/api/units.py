"""Keeps an answer from being read in another unit of time than it was made in.

A workbook may leave its unit to be inferred, and an edit to one duration can then change it. So a result records an
inferred unit, which is always shorter than the default of an hour.
"""

from typing import Any

from formulations.core.errors import InputError
from formulations.core.records import Problem
from hybrid.results import Comparison, Front, Result

_HOUR = 60


def stated_unit(answer: object) -> int | None:
    """The minutes in the unit that an answer records, if it does."""
    if isinstance(answer, Front):
        return stated_unit(answer.points[0]) if answer.points else None
    if isinstance(answer, Comparison):
        return answer.integrated.time_unit
    return answer.time_unit if isinstance(answer, Result) else None


def require_same_unit(problem: Problem[Any], answer: object) -> None:
    """Refuse an answer that records another unit than the problem has."""
    theirs, ours = stated_unit(answer), problem.time_unit or _HOUR
    if theirs and theirs != ours:
        raise InputError(
            f"the answer counts in units of {theirs} min, and the problem in units of {ours} min; "
            "use the plan as a workbook, which `hybrid report` writes from the problem as it was"
        )
