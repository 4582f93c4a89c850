"""Writes a set of files whole or not at all."""

import os
import secrets
import shutil
import sys
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from formulations.core.errors import InputError

# On Windows, a virus scanner or an indexer holds a new file for a moment, and nothing can replace it meanwhile.
_RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4)


def write_files(contents: Mapping[Path, bytes], outdated: Collection[Path] = ()) -> None:
    """Write these files and remove the `outdated` ones. If any step fails, every old file is as it was."""
    with ExitStack() as stack:
        steps: list[tuple[Path, Path | None, Path]] = []  # the name given, its new content, and the file itself
        for path, content in contents.items():
            with _explained(path):
                target = _target_of(path)
                draft = stack.enter_context(_draft_beside(target))
                _write(draft, content)
                if target.exists():
                    shutil.copymode(target, draft)
            steps.append((path, draft, target))
        steps += [(path, None, path) for path in outdated]
        with ExitStack() as undo:
            for path, replacement, target in steps:
                with _explained(path):
                    backup = _backup(target, stack) if len(steps) > 1 and target.exists() else None
                    _replace(replacement, target)
                undo.callback(_restore, backup, target)
            undo.pop_all()


def require_writable(path: Path) -> None:
    """Fail now as writing would fail later."""
    with _explained(path), _draft_beside(_target_of(path)) as draft:
        draft.touch()


def make_folder(path: Path) -> None:
    """Make a folder unless it is there. Its parent must be."""
    with _explained(path):
        _require_parent(path)
        path.mkdir(exist_ok=True)


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _backup(target: Path, stack: ExitStack) -> Path:
    """A copy, so that the file itself is never missing."""
    backup = stack.enter_context(_draft_beside(target))
    shutil.copy2(target, backup)
    return backup


def _replace(replacement: Path | None, target: Path) -> None:
    """Put a file in the target's place, or with None remove the target."""

    def attempt() -> None:
        if replacement is None:
            target.unlink(missing_ok=True)
        else:
            replacement.replace(target)

    for seconds in _RETRY_SECONDS if sys.platform == "win32" else ():
        with suppress(PermissionError):
            return attempt()
        time.sleep(seconds)
    return attempt()


def _restore(backup: Path | None, target: Path) -> None:
    with suppress(OSError):  # the first failure is the one to report
        _replace(backup, target)


def _require_parent(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"cannot write it: there is no folder {path.parent}", source=str(path))


def _target_of(path: Path) -> Path:
    """The file that a path leads to, once it is clear that it can be replaced."""
    _require_parent(path)
    target = Path(os.path.realpath(path))
    if not target.exists():
        return target
    if not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError("cannot write it: it is read-only, or not a plain file", source=str(path))
    try:
        target.open("r+b").close()  # on Windows, only opening it shows that another program holds it
    except PermissionError:
        cause = "cannot write it: it is open in another program, such as Excel, or you may not change it"
        raise InputError(cause, source=str(path)) from None
    return target


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write it: {(error.strerror or str(error)).lower()}", source=str(path)) from None


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """An unused name in the target's folder, so that renaming is atomic. It is removed afterwards."""
    draft = target.with_name(f".hybrid-{secrets.token_hex(6)}.part")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
