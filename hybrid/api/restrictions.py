"""The settings that change a problem, composed in one place for Python and the command line.

Each only adds rules, or changes what is measured. So a plan for the restricted problem is a plan for the given one.
"""

from collections.abc import Mapping
from typing import Any

from formulations.core.errors import InputError
from formulations.core.records import LARGEST_NUMBER, Problem, Record, whole_argument
from hybrid.api.settings import VARIANTS, Settings, kind_of, plan_in


def earlier_plan(problem: Problem[Any], settings: Settings) -> Record | None:
    """The plan in the setting `start_from`, if that is given."""
    given = settings.get("start_from")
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


def restricted(problem: Problem[Any], settings: Settings) -> Problem[Any]:
    """The problem to search: first its variants, then its frozen past, then its memory of the earlier plan.

    The variants come first so that freezing sees who is left, and lets others stand in for those who are not.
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
        problem = kind.frozen(problem, earlier, whole_argument("freeze until", until, 0, LARGEST_NUMBER))
    if earlier and kind.replanned:
        problem = kind.replanned(problem, earlier)
    return problem
