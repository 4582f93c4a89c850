"""The settings that change a problem, composed in one place for Python and the command line.

Each only adds rules, or changes what is measured. So a plan for the restricted problem is a plan for the given one.
"""

import math
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from formulations.core.errors import InputError
from formulations.core.objectives import MOVES
from formulations.core.records import LARGEST_NUMBER, Problem, Record, whole_argument
from formulations.core.time_arguments import Spelt, end_in_units
from hybrid.api.settings import VARIANTS, Settings, kind_of, plan_in, spelt_number
from hybrid.api.units import require_same_unit


def earlier_plan(problem: Problem[Any], settings: Settings) -> Record | None:
    """The plan in the setting `start_from`, if that is given."""
    given = settings.get("start_from")
    require_same_unit(problem, given)
    return None if given is None else plan_in(kind_of(problem), given, "start from")


def with_variants(problem: Problem[Any], settings: Mapping[str, object]) -> Problem[Any]:
    """The problem under the settings that need no earlier plan, such as `no_extras`."""
    kind = kind_of(problem)
    for name in VARIANTS:
        value = settings.get(name)
        if value is None or value is False:
            continue
        if name not in kind.variants:
            raise InputError(f"{name.replace('_', ' ')} does not apply to a {kind.name}")
        problem = kind.variants[name](problem, value)
    return problem


def restricted(problem: Problem[Any], settings: Settings, asked: Collection[str] = ()) -> Problem[Any]:
    """The problem to search: first its variants, then its frozen past, then its memory of the earlier plan.

    The variants come first so that freezing sees who is left, and lets others stand in for those who are not.
    `asked` holds the objectives that the caller has named, in any argument.
    """
    kind = kind_of(problem)
    earlier = earlier_plan(problem, settings)
    problem = with_variants(problem, settings)
    until = settings.get("freeze_until")
    if until is not None:
        if kind.frozen is None:
            raise InputError(f"a {kind.name} has no past to freeze")
        if earlier is None:
            raise InputError("freezing keeps part of an earlier plan, so it needs one to start from")
        problem = kind.frozen(problem, earlier, _freezing_time(problem, until))
    is_wanted = MOVES in asked or not kind.moves_on_request or kind.previous(problem) is not None
    if earlier and kind.replanned and is_wanted:
        problem = kind.replanned(problem, earlier)
    return problem


def _freezing_time(problem: Problem[Any], until: int | Spelt) -> int:
    """A time between two units is rounded up, since the earlier unit has then begun."""
    if isinstance(until, Spelt):
        until = math.ceil(spelt_number("freeze until", until, partial(end_in_units, problem)))
    return whole_argument("freeze until", until, 0, LARGEST_NUMBER)
