"""A batch's rows, and the table of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hybrid.batches.jobs import Job
from hybrid.files.atomic import write_files
from hybrid.files.tables.delimited import csv_bytes
from hybrid.files.tables.sheets import Sheet

_FIGURES = ("hypervolume", "saving")


@dataclass(frozen=True)
class BatchRow:
    """How one job ended. `status` is the answer's own, or else `error` or `not run`."""

    problem: Path
    varied: Mapping[str, Any]
    status: str
    result: Path | None = None
    figures: Mapping[str, float] = field(default_factory=dict)
    seconds: float | None = None
    error: str | None = None


def row_of(job: Job, answer: Mapping[str, Any]) -> BatchRow:
    """The row for a job's answer or error."""
    if "error" in answer:
        return BatchRow(job.problem, job.varied, "error", error=answer["error"])
    result = answer.get("integrated", answer)
    figures = result.get("objectives", {}) | {
        f"{name} bound": bound for name, bound in result.get("bounds", {}).items()
    }
    figures |= {name: answer[name] for name in _FIGURES if answer.get(name) is not None}
    figures |= {name: len(answer[name]) for name in ("points", "repairs", "notices") if name in answer}
    return BatchRow(
        job.problem, job.varied, result["status"], job.result, figures | result.get("stats", {}), result["seconds"]
    )


def write_summary(rows: Sequence[BatchRow], path: Path) -> None:
    """Write the rows as a CSV table, with a column for each figure that any row has."""
    varied, figures = (
        list({name: None for row in rows for name in getattr(row, part)}) for part in ("varied", "figures")
    )
    cells = [
        [
            str(row.problem),
            *map(row.varied.get, varied),
            row.status,
            row.seconds,
            *map(row.figures.get, figures),
            row.result and row.result.name,
            row.error,
        ]
        for row in rows
    ]
    header = ["problem", *varied, "status", "seconds", *figures, "result", "error"]
    write_files({path: csv_bytes(Sheet("", "", [header, *cells]))})
