"""The steps that can be undone and redone, and the scenarios. Only the current version is held in memory."""

import sqlite3
import zlib
from dataclasses import replace
from typing import Any, NamedTuple

from formulations.core.errors import InputError, unknown
from hybrid.workbench.params import PARAMS
from hybrid.workbench.store import Store
from hybrid.workbench.versions import Version

_INDEX = "index"
_UNREADABLE = (LookupError, TypeError, ValueError, zlib.error, sqlite3.DatabaseError)


class Step(NamedTuple):
    """What the planner did, and the name in the store of the version that it led to."""

    label: str
    key: str


class History:
    """A line of versions with a current one, and versions kept by name. Each step is saved at once."""

    def __init__(self, store: Store) -> None:
        self._store = store
        try:
            self._load(store.get(_INDEX))
        except _UNREADABLE:
            store.start_afresh()
            self._load(None)

    def _load(self, index: dict[str, Any] | None) -> None:
        index = index or {"steps": [], "position": -1, "scenarios": {}, "count": 0, "notes": {}}
        self._steps = [Step(*step) for step in index["steps"]]
        self._position: int = index["position"]
        self._count: int = index["count"]
        self.scenarios: dict[str, str] = index["scenarios"]  # by name, the key in the store
        self.notes: dict[str, Any] = index["notes"]  # plain data that is saved with the history
        self._current = self._version(self.step.key) if self._steps else None

    @property
    def is_empty(self) -> bool:
        """Whether no problem has been read yet."""
        return self._current is None

    @property
    def current(self) -> Version:
        """The version that the planner sees."""
        if self._current is None:
            raise InputError("no problem has been read yet")
        return self._current

    def amend(self, **changes: Any) -> None:
        """Change fields of the current version, without a new step. It is written at the next save."""
        self._current = replace(self.current, **changes)

    @property
    def step(self) -> Step:
        """The step that led to the current version."""
        return self._steps[self._position]

    @property
    def to_undo(self) -> str | None:
        """The label of the step that can be undone."""
        return self.step.label if self._position > 0 else None

    @property
    def to_redo(self) -> str | None:
        """The label of the step that can be redone."""
        following = self._steps[self._position + 1 :]
        return following[0].label if following else None

    def push(self, label: str, version: Version) -> None:
        """Add a step after the current one. What had been undone is dropped, and so are the oldest steps."""
        done = [*self._steps[: self._position + 1], Step(label, self._new_key())]
        self._steps = done[-PARAMS.most_steps - 1 :]
        self._position = len(self._steps) - 1
        self._current = version
        self.save()

    def undo(self) -> None:
        """Go back one step."""
        if self.to_undo is None:
            raise InputError("there is nothing to undo")
        self._go_to(self._position - 1)

    def redo(self) -> None:
        """Go forward one step."""
        if self.to_redo is None:
            raise InputError("there is nothing to redo")
        self._go_to(self._position + 1)

    def keep(self, name: str, version: Version) -> None:
        """Keep a version as a scenario."""
        if name in self.scenarios:
            raise InputError(f"there is already a scenario named {name}")
        if len(self.scenarios) >= PARAMS.most_scenarios:
            raise InputError(f"there can be at most {PARAMS.most_scenarios} scenarios; delete one first")
        self.scenarios[name] = self._new_key()
        self._write({self.scenarios[name]: version.to_dict()})

    def scenario(self, name: str) -> Version:
        """The version that was kept under a name."""
        self._require_scenario(name)
        return self._version(self.scenarios[name])

    def delete(self, name: str) -> None:
        """Drop a scenario."""
        self._require_scenario(name)
        del self.scenarios[name]
        self._write({})

    def save(self) -> None:
        """Write the current version and the notes."""
        self._write({self.step.key: self.current.to_dict()} if self._current else {})

    def _require_scenario(self, name: str) -> None:
        if name not in self.scenarios:
            raise InputError(unknown("scenario", name, self.scenarios))

    def _go_to(self, position: int) -> None:
        self._current = self._version(self._steps[position].key)
        self._position = position
        self._write({})

    def _version(self, key: str) -> Version:
        return Version.parse(self._store.get(key))

    def _new_key(self) -> str:
        self._count += 1
        return str(self._count)

    def _write(self, versions: dict[str, Any]) -> None:
        index = {
            "steps": self._steps,
            "position": self._position,
            "scenarios": self.scenarios,
            "count": self._count,
            "notes": self.notes,
        }
        in_use = {_INDEX, *(step.key for step in self._steps), *self.scenarios.values()}
        self._store.put(versions | {_INDEX: index}, keep=in_use)
