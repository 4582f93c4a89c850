"""What a batch has to do, and what it has done before."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError
from hybrid.files.tables.delimited import SUFFIXES


@dataclass(frozen=True)
class Job:
    """One problem at one point of the grid, and the file for its answer."""

    problem: Path
    varied: Mapping[str, Any]  # its point of the grid
    result: Path


def jobs_of(problems: Sequence[Path], grid: Mapping[str, Sequence[Any]], folder: Path) -> list[Job]:
    """A job for each problem and each point of the grid."""
    paths = list(dict.fromkeys(path for given in problems for path in _expanded(given)))
    points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    labels = ["".join(f"--{name}={_safe(value)}" for name, value in point.items()) for point in points]
    stems = Counter(path.stem.casefold() for path in paths)
    jobs = []
    for path, (point, label) in product(paths, zip(points, labels, strict=True)):
        stem = path.stem if stems[path.stem.casefold()] == 1 else f"{path.stem}-{_digest(str(path.resolve()))[:6]}"
        jobs.append(Job(path, point, folder / f"{stem}{label}.json"))
    if len({str(job.result).casefold() for job in jobs}) < len(jobs):
        raise InputError("two jobs would share one result file: a problem or a value of the grid is given twice")
    if clash := {job.result.resolve() for job in jobs} & {path.resolve() for path in paths}:
        raise InputError("a result would overwrite this problem; choose another folder", source=str(min(clash)))
    return jobs


def earlier_result(job: Job, given: Path) -> Path:
    """The file to start from. In an earlier batch's folder, that is the same job's answer, or else the problem's."""
    if not (given.is_dir() and any(given.glob("*.json"))):  # a folder of CSV files is one plan
        return given
    same_job = given / job.result.name
    return same_job if same_job.exists() else given / f"{job.problem.stem}.json"


def _expanded(path: Path) -> list[Path]:
    """A folder of CSV files is one problem. Any other folder stands for its files."""
    if not path.is_dir():
        return [] if _is_lock_file(path) else [path]  # a shell's *.xlsx matches those too
    files = sorted(file for file in path.iterdir() if file.is_file() and not _is_incidental(file))
    return files if files and not any(file.suffix.lower() in SUFFIXES for file in files) else [path]


def _is_lock_file(path: Path) -> bool:
    """Excel and LibreOffice keep one beside each open workbook."""
    return path.name.startswith(("~$", ".~lock."))


def _is_incidental(path: Path) -> bool:
    return path.name.startswith(".") or _is_lock_file(path) or path.name.casefold() in ("desktop.ini", "thumbs.db")


def _safe(value: Any) -> str:
    return re.sub(r"[^\w.+-]+", "+", str(value))[:60]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def fingerprint(*parts: Any) -> str:
    """A stamp that tells whether a stored answer is for this very job."""
    return _digest(json.dumps(parts, sort_keys=True, default=str))[:32]


def finished(job: Job, stamp: str) -> dict[str, Any] | None:
    """The stored answer, if it is for the same problem and options and was not cut short by an interruption."""
    try:
        answer = json.loads(job.result.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return answer if isinstance(answer, dict) and answer.get("batch") == stamp else None
