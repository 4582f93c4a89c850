"""The state behind all tabs: which problem is open, its file, and whether anybody is looking."""

import hashlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from formulations.core.errors import Fault, InputError, unknown
from formulations.core.records import Problem
from hybrid.workbench.attendance import Attendance
from hybrid.workbench.downloads import template
from hybrid.workbench.params import Options
from hybrid.workbench.reading import read_content, read_path
from hybrid.workbench.session import Session
from hybrid.workbench.watching import Watcher

_LONGEST_NAME = 100  # bytes; a stored session's file is named by their hexadecimal digits


class Workbench:
    """Opens the file of the command line, dropped files and examples. Each has a session of its own on disk."""

    def __init__(self, path: Path | None, options: Options) -> None:
        self.revision = 0  # rises with every change that a tab should show
        self.lock = threading.RLock()
        self.errors: list[Fault] = []  # why the file could not be read, the last time
        self.opened: Session | None = None
        self.is_watching = False  # the open session is that of the command line's file
        self.attendance = Attendance()
        self._options = options
        self._watcher = Watcher(path) if path else None
        self._acting = threading.RLock()
        self._was_deserted = False
        if path:
            self._open_file(path)

    @property
    def session(self) -> Session:
        """The open session."""
        if self.opened is None or self.opened.history.is_empty:
            raise InputError("no problem is open")
        return self.opened

    @property
    def file_name(self) -> str | None:
        """The name of the command line's file."""
        return self._watcher.path.resolve().name if self._watcher else None

    @contextmanager
    def changing(self) -> Iterator[None]:
        """A block that may change the state. The tabs are told after it."""
        with self.lock:
            try:
                yield
            finally:
                self.revision += 1

    @contextmanager
    def acting(self) -> Iterator[None]:
        """Like `changing`, but a session that the block leaves is closed after it, when its search can end."""
        with self._acting:
            before = self.opened
            try:
                with self.changing():
                    yield
            finally:
                if before and before is not self.opened:
                    _close(before)

    def read_file(self, *, only_if_new: bool = False) -> None:
        """Read the command line's file. If it is bad, the plan stays and the errors are shown."""
        if not (self._watcher and self.is_watching):
            raise InputError("this problem has no file to read; drop it here again")
        self._take(read_path(self._watcher.path, self._options), only_if_new=only_if_new)

    def open_upload(self, name: str, content: bytes) -> None:
        """Open a dropped file. One with the name of an earlier one counts as that file, saved again."""
        name = name.replace("\\", "/").rpartition("/")[2].strip()
        name = name.encode(errors="replace")[-_LONGEST_NAME:].decode(errors="ignore") or "problem"
        if name == self.file_name:
            name = f"dropped {name}"
        source = read_content(name, content, self._options)
        with self.acting():
            self._open_dropped(name).take_source(source)

    def open_example(self, kind: str) -> None:
        """Open a kind's template."""
        source = read_content(*template(kind), Options())
        self._open_dropped(f"example-{kind}").take_source(source, only_if_new=True)

    def kept_names(self) -> list[str]:
        """What can be taken up again: the command line's file, and then earlier dropped files, the latest first."""
        names = [self.file_name] if self.file_name else []
        with suppress(OSError, ValueError):
            stored = sorted(self._options.folder.glob("dropped-*.db"), key=lambda path: -path.stat().st_mtime)
            names += [bytes.fromhex(path.stem.removeprefix("dropped-")).decode() for path in stored]
        return list(dict.fromkeys(names))

    def open_kept(self, name: str) -> None:
        """Take up one of `kept_names` again."""
        self._require_kept(name)
        if self._watcher and name == self.file_name:
            self._open_file(self._watcher.path)
        else:
            self._open_dropped(name).planner.resume()

    def forget(self, name: str) -> None:
        """Delete the work on a dropped file that is not open."""
        self._require_kept(name)
        if name == self.file_name or (self.opened and name == self.opened.name):
            raise InputError(f"{name} is open")
        self._dropped_path(name).unlink(missing_ok=True)

    def tick(self) -> None:
        """Do what no request asks for. It is called a few times a second."""
        self._follow_attendance()
        watcher = self._watcher
        if watcher and self.is_watching and not self._was_deserted and watcher.has_changed():
            source = read_path(watcher.path, self._options)  # without the lock: a large workbook takes seconds
            with self.acting():
                if self.is_watching:
                    self._take(source)
        with self.lock:
            if self.opened and self.opened.planner.search:
                self.revision += 1  # its clock and its bounds have moved on

    def close(self) -> None:
        """Stop the search, and save its best plan."""
        with self._acting:
            if self.opened:
                with self.lock:
                    self.opened.planner.pause()
                _close(self.opened)
                self.opened = None

    def _follow_attendance(self) -> None:
        """Pause the search while no tab is open."""
        is_deserted = self.attendance.is_deserted
        if is_deserted == self._was_deserted:
            return
        self._was_deserted = is_deserted
        with self.acting():
            if self.opened and is_deserted:
                self.opened.planner.pause()
            elif self.opened:
                self.opened.planner.resume()

    def _take(self, source: Problem[Any] | InputError, *, only_if_new: bool = False) -> None:
        self.errors = source.faults if isinstance(source, InputError) else []
        if self.opened and not isinstance(source, InputError):
            self.opened.take_source(source, only_if_new=only_if_new)

    def _require_kept(self, name: str) -> None:
        if name not in self.kept_names():
            raise InputError(unknown("file", name, self.kept_names()))

    def _dropped_path(self, name: str) -> Path:
        return self._options.folder / f"dropped-{name.encode().hex()}.db"

    def _open_file(self, path: Path) -> None:
        if not self.is_watching:
            digest = hashlib.sha256(bytes(path.resolve())).hexdigest()[:32]
            self._switch_to(path.resolve().name, self._options.folder / f"file-{digest}.db")
            self.is_watching = True
        with self.changing():
            self.read_file(only_if_new=True)
            if self.opened:
                self.opened.planner.resume()

    def _open_dropped(self, name: str) -> Session:
        if self.opened and self.opened.name == name and not self.is_watching:
            return self.opened
        session = self._switch_to(name, self._dropped_path(name))
        self.is_watching = False
        self.errors = []
        session.planner.resume()
        return session

    def _switch_to(self, name: str, stored_at: Path) -> Session:
        session = Session(name, stored_at, self._options, self.changing)
        if self.opened:
            self.opened.planner.pause()
        self.opened = session
        return session


def _close(session: Session) -> None:
    session.planner.close()
    session.store.close()
