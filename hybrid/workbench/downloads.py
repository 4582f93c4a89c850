"""The files that a planner can take away. Each is written by `hybrid.write` into a folder that is then removed."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

import hybrid
from formulations.core.errors import InputError, unknown
from hybrid.files.published import example
from hybrid.files.writing import write_shop_template
from hybrid.workbench.versions import Version


class Download(NamedTuple):
    """A file that is offered: what the page calls it, and how its name ends."""

    title: str
    ending: str
    is_plan: bool = True


class File(NamedTuple):
    """A file that is ready to be sent."""

    name: str
    content: bytes


DOWNLOADS = {
    "page": Download("The plan as a page", "-plan.html"),
    "workbook": Download("The plan as a workbook", "-plan.xlsx"),
    "calendars": Download("Calendars, one for each person", "-calendars.zip"),
    "plan": Download("The plan as JSON", "-plan.json"),
    "problem-workbook": Download("The changed problem as a workbook", "-changed.xlsx", is_plan=False),
    "problem": Download("The changed problem as JSON", "-changed.json", is_plan=False),
}


def download(what: str, name: str, version: Version, start_date: str | None = None) -> File:
    """One of `DOWNLOADS`. Its name differs from that of the user's file, so that saving it replaces nothing.

    `start_date` is for the calendars of a problem that has none.
    """
    if what not in DOWNLOADS:
        raise InputError(unknown("download", what, DOWNLOADS))
    ending = DOWNLOADS[what].ending
    file_name = PurePath(name).stem + ending
    suffix = PurePath(ending).suffix
    if not DOWNLOADS[what].is_plan:
        return File(file_name, _written(partial(hybrid.write, version.problem), suffix))
    if not version.planned:
        raise InputError("there is no plan to download")
    problem, result = version.planned
    if version.earlier is None:  # its changes count from a plan that the planner has not just left
        result = replace(result, changes=None)
    if what == "calendars":
        if not (problem.start_date or start_date):
            raise InputError("calendars need the date on which the plan starts")
        dated = problem if problem.start_date else problem.replace(start_date=start_date)
        return File(file_name, _written(partial(hybrid.write, result, problem=dated), ".ics", read=_zipped_folder))
    return File(file_name, _written(partial(hybrid.write, result, problem=problem), suffix))


def template(kind: str) -> File:
    """A kind's filled-in workbook, as `hybrid template` writes it."""
    write = write_shop_template if kind == "shop" else partial(hybrid.write, example(kind))
    return File(f"{kind}.xlsx", _written(write, ".xlsx"))


def _written(write: Callable[[Path], None], suffix: str, read: Callable[[Path], bytes] = Path.read_bytes) -> bytes:
    with tempfile.TemporaryDirectory(prefix="hybrid-") as folder:
        path = Path(folder, "plan" + suffix)
        write(path)
        return read(path)


def _zipped_folder(path: Path) -> bytes:
    """The file with all that was written beside it."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(path.parent.rglob("*")):
            archive.write(file, file.relative_to(path.parent))
    return content.getvalue()
