"""Keeps one problem's work on disk, so that it survives a restart and a long history takes no memory."""

import json
import sqlite3
import zlib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError


class Store:
    """Named pieces of plain data in an SQLite file, which only one process can have open.

    If the file cannot be used, the data stays in memory, and `trouble` says so. The caller provides the locking.
    """

    def __init__(self, path: Path) -> None:
        self.trouble = ""
        self._path = path
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = _connected(path)
        except (OSError, sqlite3.OperationalError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise InputError("it is open in another workbench; use that one, or end it with Ctrl-C") from None
            self._database = _connected(":memory:")
            self._note_unsaved(error)
        except sqlite3.DatabaseError:
            self._set_aside()

    def get(self, name: str) -> Any:
        """The data of this name, or None."""
        row = self._database.execute("SELECT data FROM items WHERE name = ?", [name]).fetchone()
        return json.loads(zlib.decompress(row[0])) if row else None

    def put(self, items: Mapping[str, object], *, keep: Collection[str]) -> None:
        """Write some items and drop all that are not to be kept, as one transaction."""
        rows = [(name, zlib.compress(json.dumps(data).encode(), 1)) for name, data in items.items()]
        try:
            self._write(rows, keep)
        except sqlite3.OperationalError as error:  # such as a full disk
            in_memory = _connected(":memory:")
            in_memory.executemany("INSERT INTO items VALUES (?, ?)", self._database.execute("SELECT * FROM items"))
            self._database.close()
            self._database = in_memory
            self._note_unsaved(error)
            self._write(rows, keep)

    def start_afresh(self) -> None:
        """Go on with an empty file, since the data in this one cannot be read."""
        self._database.close()
        self._set_aside()

    def close(self) -> None:
        """Let another process open the file."""
        self._database.close()

    def _write(self, rows: list[tuple[str, bytes]], keep: Collection[str]) -> None:
        with self._database as database:
            database.executemany("REPLACE INTO items VALUES (?, ?)", rows)
            names = database.execute("SELECT name FROM items").fetchall()
            database.executemany("DELETE FROM items WHERE name = ?", [row for row in names if row[0] not in keep])

    def _set_aside(self) -> None:
        aside = self._path.replace(self._path.with_suffix(".damaged"))
        self._database = _connected(self._path)
        self.trouble = f"The work that was kept for this file cannot be read. It has been moved to {aside}."

    def _note_unsaved(self, error: Exception) -> None:
        cause = getattr(error, "strerror", None) or str(error)
        self.trouble = (
            f"Nothing can be saved in {self._path.parent}: {cause.lower()}. Download your work before you end."
        )


def _connected(path: Path | str) -> sqlite3.Connection:
    database = sqlite3.connect(path, timeout=0, check_same_thread=False)
    try:
        database.executescript(
            "PRAGMA cache_size = -256; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
            "CREATE TABLE IF NOT EXISTS items (name TEXT PRIMARY KEY, data BLOB); COMMIT;"
        )
    except sqlite3.Error:
        database.close()
        raise
    return database
