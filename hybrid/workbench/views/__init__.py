"""What a tab shows. The state is small and asked for often; it names a token for each larger part, which a tab asks
for only when the token has changed. Plans are drawn by the code of the offline page, outside the lock.
"""

from collections.abc import Callable
from itertools import count
from operator import is_
from typing import Any, NamedTuple

from formulations.core.errors import InputError, unknown
from hybrid.workbench.session import Session
from hybrid.workbench.versions import Version
from hybrid.workbench.views import answers, forms, plans, state
from hybrid.workbench.workbench import Workbench


class _Part(NamedTuple):
    inputs: Callable[[Session, Version], tuple[Any, ...] | None]  # None if there is nothing to show
    draw: Callable[..., dict[str, Any]]


def _plan_inputs(_: Session, version: Version) -> tuple[Any, ...] | None:
    if version.planned:
        return (*version.planned, version.earlier.result if version.earlier else None, version.frozen_until)
    return (*version.earlier, None, version.frozen_until) if version.earlier else None


def _front_inputs(session: Session, version: Version) -> tuple[Any, ...] | None:
    return (version.problem, session.planner.front) if session.planner.front else None


_PARTS = {
    "plan": _Part(_plan_inputs, plans.plan),
    "lists": _Part(lambda _, version: version.planned, plans.lists),
    "forms": _Part(lambda _, version: (version.problem,), forms.forms),
    "front": _Part(_front_inputs, answers.front),
    "explanation": _Part(
        lambda _, version: (version.problem, version.explanation) if version.explanation else None, answers.explanation
    ),
}


class Views:
    """Makes the state and the parts as plain data. Text in a field named `html` has been escaped."""

    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._numbers = count(1)
        self._known: dict[str, tuple[int, tuple[Any, ...]]] = {}  # by part, its token and its inputs

    def state(self) -> dict[str, Any]:
        """All that a tab shows, but for the parts."""
        with self._workbench.lock:
            tokens = {name: self._look(name)[0] for name in _PARTS}
            return state.state(self._workbench) | {"parts": tokens}

    def part(self, name: str) -> dict[str, Any]:
        """A part as it is now, with its token, which is 0 if there is nothing to show."""
        if name not in _PARTS:
            raise InputError(unknown("part", name, _PARTS))
        with self._workbench.lock:
            token, inputs = self._look(name)
        return {"token": token} | (_PARTS[name].draw(*inputs) if token else {})

    def comparison(self, left: str, right: str) -> dict[str, Any]:
        """Two scenarios side by side. An empty name stands for the current plan."""
        with self._workbench.lock:
            history = self._workbench.session.history
            sides = [
                (name, history.scenario(name)) if name else ("The current plan", history.current)
                for name in (left, right)
            ]
        return plans.comparison(*sides)

    def _look(self, name: str) -> tuple[int, tuple[Any, ...]]:
        session = self._workbench.opened
        is_open = session is not None and not session.history.is_empty
        inputs = _PARTS[name].inputs(session, session.history.current) if session and is_open else None
        if inputs is None:
            self._known.pop(name, None)
            return 0, ()
        # Problems and results are immutable, so the same objects give the same part.
        if name not in self._known or not all(map(is_, inputs, self._known[name][1])):
            self._known[name] = next(self._numbers), inputs
        return self._known[name]
