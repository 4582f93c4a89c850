"""Where machine code is kept between runs.

Loading a damaged object file would crash the process. So each file ends in a checksum of its name and its code, and
one that does not match counts as missing.
"""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

_CHECKSUM_SIZE = hashlib.sha256().digest_size


def folders() -> list[Path]:
    """The folders to try, in order: `HYBRID_CACHE` if that is set, and the user's cache."""
    chosen = os.environ.get("HYBRID_CACHE")
    return [Path(chosen), user_cache_path("hybrid")] if chosen else [user_cache_path("hybrid")]


def load(name: str) -> tuple[bytes, Path] | None:
    """The intact code of this name and its file. A folder is passed over only if the code could not be put there."""
    for folder in folders():
        with suppress(OSError):
            content = (folder / name).read_bytes()
            code = content[:-_CHECKSUM_SIZE]
            if content[-_CHECKSUM_SIZE:] == _checksum(name, code):
                return code, folder / name
        if _is_writable(folder):
            break
    return None


def store(name: str, code: bytes) -> Path:
    """Write the code to the first folder that takes it. If none does, raise the first folder's `OSError`."""
    errors = []
    for folder in folders():
        try:
            _write(folder / name, code + _checksum(name, code))
        except OSError as error:
            errors.append(error)
        else:
            return folder / name
    raise errors[0]


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def _write(path: Path, content: bytes) -> None:
    """Other processes see the whole file or none of it, even after a power cut."""
    with _draft_in(path.parent) as draft:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)


def _is_writable(folder: Path) -> bool:
    """Found by trying, since permissions do not tell on Windows or on a network drive."""
    try:
        with _draft_in(folder) as draft:
            draft.touch()
    except OSError:
        return False
    return True


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{uuid.uuid4().hex}.part"
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
