"""The times in edits. Where a problem has dates they are kept as dates, and so stay put if its start date moves."""

import math
from typing import Any

from pydantic import StrictInt, StrictStr

from formulations.core.errors import InputError
from formulations.core.records import LARGEST_NUMBER, Problem, whole_argument
from formulations.core.time_arguments import end_in_units

Time = StrictInt | StrictStr  # a number of units, or what `--freeze-until` takes


def start_in(problem: Problem[Any], given: Time) -> int:
    """A time at which something starts, in the problem's units and rounded down."""
    is_whole_day = isinstance(given, str) and given.strip()[-1:].isalpha() and problem.weekly
    return math.floor(_units(problem, f"{given} 00:00" if is_whole_day else given))


def end_in(problem: Problem[Any], given: Time) -> int:
    """A time at which something ends, in the problem's units and rounded up."""
    return math.ceil(_units(problem, given))


def interval_in(problem: Problem[Any], start: Time, end: Time) -> tuple[int, int]:
    """The units that an interval touches."""
    first = start_in(problem, start)
    last = end_in(problem, end)
    if last <= first:
        raise InputError("the end must be after the start")
    return first, last


def kept(problem: Problem[Any], time: int) -> Time:
    """A time as an edit keeps it: as a date; or in minutes, since a workbook's unit may change; or else as it is."""
    if problem.dates:
        return problem.dates.at(time).isoformat(timespec="minutes")
    return f"{time * problem.time_unit} min" if problem.time_unit and not problem.weekly else time


def _units(problem: Problem[Any], given: Time) -> float:
    try:
        is_number = isinstance(given, int) or given.strip().isdecimal()
        units = int(given) if is_number else end_in_units(problem, str(given))
    except ValueError as error:
        raise InputError(str(error)) from None
    whole_argument("a time", math.floor(units), 0, LARGEST_NUMBER)
    return float(units)
