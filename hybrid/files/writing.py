"""Writes files whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from formulations.errors import InputError
from hybrid.files.json_text import format_json

_EXTENSIONS = (".json",)


class Storable(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


def write(item: Storable, path: str | PathLike[str]) -> None:
    """Store a problem or an answer, in the format that the extension names. A failure leaves any old file as it was."""
    content = (format_json(item.to_dict()) + "\n").encode()
    with _draft_for(Path(path)) as (draft, target):
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def require_writable(path: Path) -> None:
    """Fail now as `write` would fail later."""
    with _draft_for(path) as (draft, _):
        draft.touch()


@contextmanager
def _draft_for(path: Path) -> Iterator[tuple[Path, Path]]:
    """A name beside the file that `path` leads to, removed afterwards; and that file."""
    if path.suffix.lower() not in _EXTENSIONS:
        raise InputError(f"the format follows the extension, which can be: {', '.join(_EXTENSIONS)}", source=str(path))
    try:
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise InputError(f"cannot write it: there is no folder {target.parent}", source=str(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError("cannot write it: it is read-only, or not a plain file", source=str(path))
        draft = target.with_name(f".hybrid-{secrets.token_hex(6)}.part")
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write it: {(error.strerror or str(error)).lower()}", source=str(path)) from None
