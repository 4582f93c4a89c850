"""Writes files whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from formulations.core.errors import InputError


def write_files(contents: Mapping[Path, bytes]) -> None:
    """No old file is replaced until every new one is safely on the disk."""
    with ExitStack() as stack:
        drafts = []
        for path, content in contents.items():
            draft, target = stack.enter_context(_draft_for(path))
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            drafts.append((draft, target))
        for draft, target in drafts:
            draft.replace(target)


def require_writable(path: Path) -> None:
    """Fail now as writing would fail later."""
    with _draft_for(path) as (draft, _):
        draft.touch()


def make_folder(path: Path) -> None:
    with _explained(path):
        _require_parent(path)
        path.mkdir(exist_ok=True)


def _require_parent(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"cannot write it: there is no folder {path.parent}", source=str(path))


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write it: {(error.strerror or str(error)).lower()}", source=str(path)) from None


@contextmanager
def _draft_for(path: Path) -> Iterator[tuple[Path, Path]]:
    """A name beside the file that `path` leads to, removed afterwards; and that file."""
    with _explained(path):
        _require_parent(path)
        target = Path(os.path.realpath(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError("cannot write it: it is read-only, or not a plain file", source=str(path))
        draft = target.with_name(f".hybrid-{secrets.token_hex(6)}.part")
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
