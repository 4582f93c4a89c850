"""The changes that a planner makes to a problem. They go by names and dates, so they outlast changes to its file."""

from collections.abc import Iterable, Sequence
from typing import Any

from formulations.core.errors import InputError, unknown
from formulations.core.records import Problem
from hybrid.workbench.edits import shop, tour
from hybrid.workbench.edits.edit import Edit
from hybrid.workbench.edits.repairs import MakeRepair

_BY_NAME: dict[str, type[Edit[Any]]] = {edit.name: edit for edit in (*shop.EDITS, *tour.EDITS, MakeRepair)}


def parse_edit(data: dict[str, Any]) -> Edit[Any]:
    """The edit that some plain data describes. Its `edit` is the name of the sort."""
    name = str(data.get("edit"))
    if name not in _BY_NAME:
        raise InputError(unknown("edit", name, _BY_NAME))
    return _BY_NAME[name].parse({field: value for field, value in data.items() if field != "edit"})


def replay(problem: Problem[Any], edits: Iterable[Edit[Any]]) -> tuple[Problem[Any], tuple[Edit[Any], ...], list[str]]:
    """Make edits again. Return the edited problem, the edits that changed it, and a line for each that does not fit."""
    made = []
    misfits = []
    for edit in edits:
        try:
            edited = edit.apply_to(problem)
        except InputError as error:
            misfits.append(f"{edit.words}: {error.faults[0].cause}")
            continue
        if edited != problem:
            made.append(edit)
            problem = edited
    return problem, tuple(made), misfits


def without_undone(source: Problem[Any], edits: Sequence[Edit[Any]], edited: Problem[Any]) -> list[Edit[Any]]:
    """Leave out the edits that a repair has undone, so that the list does not show both.

    A pin goes whole, though a repair frees only its start or only its machine.
    """
    kept = list(edits)
    for edit in edits:
        is_in_force = not replay(edited, [edit])[1]
        others = [other for other in kept if other is not edit]
        if not is_in_force and (isinstance(edit, shop.PinOperation) or replay(source, others)[0] == edited):
            kept = others
    return kept
