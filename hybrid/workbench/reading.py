"""Reads the watched file, and those that are dropped on the page."""

import tempfile
from pathlib import Path
from typing import Any

import hybrid
from formulations.core.records import Problem
from hybrid.workbench.params import Options


def read_path(path: Path, options: Options) -> Problem[Any] | hybrid.InputError:
    """The problem in a file, or why it cannot be read."""
    try:
        return hybrid.read(path, kind=options.kind, encoding=options.encoding, instance=options.instance)
    except hybrid.InputError as error:
        return error
    except Exception as error:  # noqa: BLE001 - the file must still be watched after a fault of ours
        return hybrid.InputError(f"reading it failed. {type(error).__name__}: {error}")


def read_content(name: str, content: bytes, options: Options) -> Problem[Any]:
    """The problem in a file's bytes, or an `InputError`. The name never becomes part of a path."""
    with tempfile.TemporaryDirectory(prefix="hybrid-") as folder:
        # Formats are known by their content, but for this one extension.
        copy = Path(folder, "upload.fjs" if name.lower().endswith(".fjs") else "upload")
        copy.write_bytes(content)
        source = read_path(copy, options)
    if isinstance(source, hybrid.InputError):
        raise source
    return source
