"""The last check of every plan before it becomes part of an answer."""

from collections.abc import Iterable
from typing import Any

from formulations.core.records import Problem, Record
from hybrid.api.settings import kind_of
from hybrid.search.archive import Caps


def first_breach(plan: Record, searched: Problem[Any], given: Problem[Any], caps: Caps) -> str | None:
    """Describe a rule or a cap that the plan breaks, or return None.

    `given` is the user's problem, and `searched` is that problem under the settings, with its frozen past.
    """
    kind = kind_of(given)
    problems: Iterable[Problem[Any]] = [given] if searched is given else [searched, given]
    for problem in problems:
        if broken := kind.violations(problem, plan):
            return broken[0].message
    steps = kind.measure(searched, plan) if caps else {}
    return next((f"its {name} is above the cap" for name, cap in caps.items() if steps[name] > cap), None)


def require_valid(plan: Record, searched: Problem[Any], given: Problem[Any], caps: Caps, maker: str) -> None:
    """Raise if the plan breaks a rule or a cap. That is a fault of ours, and no answer is better than a false one."""
    if breach := first_breach(plan, searched, given, caps):
        raise RuntimeError(f"{maker} made a plan that breaks a rule: {breach}")
