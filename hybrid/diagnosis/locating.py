"""Finds the rules of a restricted problem in the user's own.

Settings such as `no_extras` and `freeze_until` drop items from a problem's lists and add others. `explain` searches
the restricted problem, but its pointers must lead into the user's file, and what only a setting imposes cannot give.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from typing import Any

from formulations.core.records import Problem
from formulations.core.soft_constraints import SoftConstraint, changed

Lister = Callable[[Problem[Any]], Sequence[SoftConstraint]]


def given_paths(
    given: Problem[Any],
    searched: Sequence[SoftConstraint],
    soft_constraints_of: Lister,
    restrict: Callable[[Problem[Any]], Problem[Any]],
) -> dict[str, str]:
    """For each path among `searched` whose rule the user wrote and can change, its path in the given problem."""
    own = soft_constraints_of(given)
    imposed = _imposed(given, own, soft_constraints_of, restrict)
    paths: dict[str, str] = {}
    matched: set[str] = set()
    for key in (_wording, _place):
        waiting: defaultdict[object, deque[SoftConstraint]] = defaultdict(deque)
        for soft in own:
            if soft.name not in matched:
                waiting[key(soft)].append(soft)
        for soft in [soft for soft in searched if soft.path not in paths]:
            if twins := waiting[key(soft)]:
                twin = twins.popleft()
                matched.add(twin.name)
                paths[soft.path] = twin.path
    return {path: given_path for path, given_path in paths.items() if given_path not in imposed}


def _wording(soft: SoftConstraint) -> object:
    """A rule in words names its job or person, so it does not depend on positions in lists."""
    return soft.group, soft.rule, soft.way


def _place(soft: SoftConstraint) -> object:
    return soft.group, soft.name, repr(soft.before)


def _imposed(
    given: Problem[Any],
    own: Sequence[SoftConstraint],
    soft_constraints_of: Lister,
    restrict: Callable[[Problem[Any]], Problem[Any]],
) -> set[str]:
    """The paths of the items that the settings would put back if they were removed, such as a pin in the past."""
    removable = [soft for soft in own if soft.after(soft.steps) is None]
    if not removable:
        return set()
    restored = soft_constraints_of(restrict(changed(given, [soft.change(soft.steps) for soft in removable])))
    wordings = {_wording(soft) for soft in restored}
    fields = {soft.path for soft in restored if not soft.path.rpartition("/")[2].isdigit()}
    return {soft.path for soft in removable if _wording(soft) in wordings or soft.path in fields}
