"""The page's own files. They are read once, and a request can only name one of them: no path reaches the disk."""

from collections.abc import Iterator
from importlib.resources import files
from pathlib import PurePath
from typing import NamedTuple

# The scripts import each other by relative paths, so the addresses mirror the package.
_FOLDERS = ("workbench/scripts", "workbench/styles", "reports/pages/scripts", "reports/pages/styles")
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class Asset(NamedTuple):
    """A file of the page."""

    address: str
    content: bytes
    media_type: str


def assets() -> Iterator[Asset]:
    """The page, its scripts and its styles, with those of the offline page."""
    package = files("hybrid")
    yield Asset("/", package.joinpath("workbench", "page.html").read_bytes(), "text/html")
    for folder in _FOLDERS:
        for file in package.joinpath(*folder.split("/")).iterdir():
            if media_type := _MEDIA_TYPES.get(PurePath(file.name).suffix):
                yield Asset(f"/{folder}/{file.name}", file.read_bytes(), media_type)
