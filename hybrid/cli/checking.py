"""The commands that take a problem and an answer: `check` and `report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

import hybrid
from hybrid.cli import options
from hybrid.cli.output import BROKEN_RULE, deliver, prepare, say

if TYPE_CHECKING:
    from formulations.core.records import Problem
    from hybrid.results import Answer

Earlier = Annotated[
    Path | None, Option("--start-from", metavar="RESULT", help="The earlier plan, to count moves and list changes.")
]


def check(
    problem_file: options.ProblemFile,
    result_file: options.ResultFile,
    start_from: Earlier = None,
    out: options.Out = None,
    as_json: options.Json = False,
    strict: options.Strict = False,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    instance: options.Instance = None,
) -> None:
    """Name each rule that a plan breaks."""
    prepare(out, problem_file, result_file, start_from, formats=[".json"])
    problem = hybrid.read(problem_file, kind=kind, encoding=encoding, instance=instance, strict=strict)
    answer = hybrid.read_result(result_file, problem=problem, strict=strict)
    verdict = hybrid.check(problem, answer, start_from=_earlier(start_from, problem, strict=strict))
    deliver(verdict, problem, out, as_json=as_json)
    raise typer.Exit(0 if verdict.valid else BROKEN_RULE)


def report(
    problem_file: options.ProblemFile,
    result_file: options.ResultFile,
    out: Annotated[Path, Option(metavar="FILE", help=".html, .xlsx, .csv, .ics, .json, or a folder for CSV.")],
    start_from: Earlier = None,
    start_date: Annotated[str | None, Option(metavar="DATE", help="Of time 0: 2027-03-01 or 2027-03-01T06:00.")] = None,
    time_unit: Annotated[int | None, Option(metavar="MINUTES", help="In one unit of a shop or workload.")] = None,
    time_zone: Annotated[str | None, Option(metavar="ZONE", help="For calendars: Europe/Vienna.")] = None,
    people: Annotated[str | None, Option(metavar="A,B,...", help="A roster's employees, in order.")] = None,
    weeks: Annotated[int | None, Option(metavar="N", help="How far a roster's calendars reach; 26 by default.")] = None,
    strict: options.Strict = False,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    instance: options.Instance = None,
) -> None:
    """Make a page, a workbook or calendars from an answer."""
    from hybrid.api.check import presentable
    from hybrid.api.settings import kind_of, plan_in
    from hybrid.files.writing import FOR_ANSWERS

    prepare(out, problem_file, result_file, start_from, formats=FOR_ANSWERS)
    problem = hybrid.read(problem_file, kind=kind, encoding=encoding, instance=instance, strict=strict)
    problem = options.with_fields(problem, people, start_date=start_date, time_unit=time_unit, time_zone=time_zone)
    answer = hybrid.read_result(result_file, problem=problem, strict=strict)
    if earlier := _earlier(start_from, problem, strict=strict):
        answer = presentable(problem, answer, plan_in(kind_of(problem), earlier, "start from"))
    hybrid.write(answer, out, problem=problem, weeks=weeks)
    calendars = f", and for each person in {out.with_suffix('')}-calendars" if out.suffix == ".ics" else ""
    say([f"Saved to {out}{calendars}"])


def _earlier(path: Path | None, problem: "Problem[Any]", *, strict: bool) -> "Answer[Any] | None":
    return hybrid.read_result(path, problem=problem, strict=strict) if path else None
