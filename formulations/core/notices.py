"""Notices: what was guessed or passed over while a file was read.

A reader calls `notify`. The function that opened the file collects the notices and attaches them to the problem or
plan that was read, and from there every answer takes them.
"""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from formulations.core.errors import Fault, InputError

Holder = TypeVar("Holder")

_ATTRIBUTE = "_notices"
_UNIT_ATTRIBUTE = "_unit_is_inferred"
_log = logging.getLogger("hybrid")


class Notice(NamedTuple):
    """Something in a file that was guessed or passed over: the place, what was done about it, and the file."""

    place: str
    cause: str
    source: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.place, self.cause) if part)


_collected: ContextVar[list[Notice] | None] = ContextVar("collected", default=None)


def notify(place: str, cause: str) -> None:
    """Raise a notice at a place, such as a cell, a line or a JSON Pointer. Outside `collecting`, it is only logged."""
    notices = _collected.get()
    if notices is None:
        _log.warning("%s", Notice(place, cause))
    else:
        notices.append(Notice(place, cause))


@contextmanager
def collecting(source: str, *, strict: bool = False) -> Iterator[list[Notice]]:
    """Collect the notices raised while one file is read. The list is complete, without repeats, after the block.

    They are then logged; or if `strict`, raised as one `InputError`.
    """
    notices: list[Notice] = []
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)
        notices[:] = dict.fromkeys(notice._replace(source=source) for notice in notices)
        for notice in () if strict else notices:
            _log.warning("%s", notice)
    if strict and notices:
        raise InputError(*(Fault(notice.place, notice.cause) for notice in notices), source=source)


def attach_notices(record: Holder, notices: Iterable[Notice]) -> Holder:
    """Keep notices with a new problem or plan. They are no field, so they change neither its data nor its equality."""
    if kept := tuple(notices):
        vars(record)[_ATTRIBUTE] = kept
    return record


def notices_of(*records: object) -> tuple[Notice, ...]:
    """The notices that are attached to these problems and plans. None has none."""
    return tuple(notice for record in records for notice in getattr(record, "__dict__", {}).get(_ATTRIBUTE, ()))


def mark_unit_inferred(problem: Holder) -> Holder:
    """Record that a reader inferred a new problem's `time_unit`. Like a notice, the mark is no field."""
    vars(problem)[_UNIT_ATTRIBUTE] = True
    return problem


def inferred_unit(problem: object) -> int | None:
    """A problem's `time_unit`, if that was inferred."""
    fields = vars(problem)
    return fields.get("time_unit") if fields.get(_UNIT_ATTRIBUTE) else None


def stored_notices(notices: Iterable[Notice]) -> dict[str, list[dict[str, str]]]:
    """An answer's notices in the JSON format, which has the key only if there are some."""
    listed = [notice._asdict() for notice in notices]
    return {"notices": listed} if listed else {}
