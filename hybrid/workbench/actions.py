"""The requests that a page can make, by name, each with the fields that it takes."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import Field, StrictBool

from formulations.core.errors import InputError, unknown
from formulations.core.records import Name, Record, Whole
from hybrid.workbench.edits import parse_edit
from hybrid.workbench.edits.times import Time

if TYPE_CHECKING:
    from hybrid.workbench.workbench import Workbench


class _Nothing(Record):
    pass


class _Named(Record):
    name: Annotated[Name, Field(max_length=100)]


class _Numbered(Record):
    index: Whole


class _Switch(Record):
    on: StrictBool = False


class _Until(Record):
    until: Time | None = None


class _Point(Record):
    values: tuple[float, ...]


class _Action(NamedTuple):
    parse: Callable[[Any], Any]
    perform: Callable[["Workbench", Any], None]
    needs_same_step: bool = False  # it means something else once another tab has taken a step


_ACTIONS = {
    "edit": _Action(parse_edit, lambda bench, edit: bench.session.make(edit)),
    "remove": _Action(_Numbered.parse, lambda bench, given: bench.session.remove(given.index), True),
    "discard": _Action(_Nothing.parse, lambda bench, _: bench.session.discard()),
    "repair": _Action(_Numbered.parse, lambda bench, given: bench.session.repair(given.index), True),
    "freeze": _Action(_Until.parse, lambda bench, given: bench.session.freeze(given.until)),
    "moves-first": _Action(_Switch.parse, lambda bench, given: bench.session.put_moves_first(given.on)),
    "undo": _Action(_Nothing.parse, lambda bench, _: bench.session.undo()),
    "redo": _Action(_Nothing.parse, lambda bench, _: bench.session.redo()),
    "stop": _Action(_Nothing.parse, lambda bench, _: bench.session.planner.stop()),
    "optimise": _Action(_Nothing.parse, lambda bench, _: bench.session.optimise()),
    "explain": _Action(_Switch.parse, lambda bench, given: bench.session.explain(with_laws=given.on)),
    "front": _Action(_Nothing.parse, lambda bench, _: bench.session.explore()),
    "take": _Action(_Point.parse, lambda bench, given: bench.session.take_point(given.values)),
    "keep": _Action(_Named.parse, lambda bench, given: bench.session.keep(given.name)),
    "restore": _Action(_Named.parse, lambda bench, given: bench.session.restore(given.name)),
    "delete": _Action(_Named.parse, lambda bench, given: bench.session.history.delete(given.name)),
    "read": _Action(_Nothing.parse, lambda bench, _: bench.read_file()),
    "example": _Action(_Named.parse, lambda bench, given: bench.open_example(given.name)),
    "continue": _Action(_Named.parse, lambda bench, given: bench.open_kept(given.name)),
    "forget": _Action(_Named.parse, lambda bench, given: bench.forget(given.name)),
}


def perform(workbench: "Workbench", name: str, data: object, seen_step: str | None = None) -> None:
    """Do what a page asks. `seen_step` is the step that the page showed, as the state named it."""
    if name not in _ACTIONS:
        raise InputError(unknown("action", name, _ACTIONS))
    if not isinstance(data, dict):
        raise InputError("expected a JSON object")
    action = _ACTIONS[name]
    given = action.parse(data)
    with workbench.acting():
        if action.needs_same_step and seen_step not in (None, workbench.session.history.step.key):
            raise InputError("the plan has just been changed in another tab or in the file; look again")
        action.perform(workbench, given)
