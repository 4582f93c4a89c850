"""Keeps a copy of the files that writing a problem would change."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from itertools import count
from pathlib import Path

from formulations.core.errors import InputError
from hybrid.files.atomic import make_folder, write_files
from hybrid.files.writing import FOR_PROBLEMS, require_possible

_TIME_STAMPS = "docProps/core.xml"  # the one part in which two workbooks of the same problem differ


def back_up(write: Callable[[Path], None], path: Path) -> Path | None:
    """Copy what `path` holds to a new name beside it, if `write` would change it.

    Return that name, or None if nothing would be lost. Of a folder, the tables that would be replaced are copied.
    """
    require_possible(path, FOR_PROBLEMS)
    if not path.exists():
        return None
    try:
        with tempfile.TemporaryDirectory() as scratch:
            fresh = Path(scratch) / ("tables" if path.is_dir() else path.name)
            if path.is_dir():  # a table with no rows is written only over one that is there
                make_folder(fresh)
                for table in path.glob("*.csv"):
                    (fresh / table.name).touch()
            write(fresh)
            pairs = (
                {path / new.name: new for new in fresh.iterdir() if new.stat().st_size}
                if path.is_dir()
                else {path: fresh}
            )
            old = {file: file.read_bytes() for file in pairs if file.is_file()}
            if all(_contents(content) == _contents(pairs[file].read_bytes()) for file, content in old.items()):
                return None
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot keep a copy of it: {cause}", source=str(path)) from None
    backup = _unused_name(path)
    if path.is_dir():
        make_folder(backup)
        write_files({backup / file.name: content for file, content in old.items()})
    else:
        write_files({backup: old[path]})
    return backup


def _contents(content: bytes) -> object:
    """A file's bytes, or the sizes and checksums of a workbook's parts."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return content
    return {part.filename: (part.file_size, part.CRC) for part in parts if part.filename != _TIME_STAMPS}


def _unused_name(path: Path) -> Path:
    path = path.resolve() if path.name in ("", "..") else path
    stem, suffix = (path.name.replace(".", "-"), "") if path.is_dir() else (path.stem, path.suffix)
    names = (path.with_name(f"{stem}-backup-{number}{suffix}") for number in count(1))
    return next(name for name in names if not (name.exists() or name.is_symlink()))
