"""The commands that only read and write."""

from pathlib import Path
from types import SimpleNamespace
from typing import Annotated

import typer

import hybrid
from formulations.core.errors import InputError
from hybrid.cli import options
from hybrid.cli.output import BROKEN_RULE, deliver, prepare, save_or_print, say


def check(
    problem_file: options.ProblemFile,
    result_file: options.ResultFile,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Name each rule that a plan breaks."""
    from hybrid.reports.answers import verdict_lines

    prepare(out, problem_file, result_file, formats=[".json"])
    problem = hybrid.read(problem_file, kind=kind, encoding=encoding)
    verdict = hybrid.check(problem, hybrid.read_result(result_file, problem=problem))
    deliver(verdict, lambda _: verdict_lines(verdict), out, as_json=as_json)
    raise typer.Exit(0 if verdict.valid else BROKEN_RULE)


def report(
    problem_file: options.ProblemFile,
    result_file: options.ResultFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help=".html, .xlsx, .csv, .ics, .json, or a folder for CSV.")],
    start_date: Annotated[
        str | None, typer.Option(metavar="DATE", help="Of time 0: 2027-03-01 or 2027-03-01T06:00.")
    ] = None,
    time_unit: Annotated[int | None, typer.Option(metavar="MINUTES", help="In one unit of a shop or workload.")] = None,
    time_zone: Annotated[str | None, typer.Option(metavar="ZONE", help="For calendars: Europe/Vienna.")] = None,
    people: Annotated[str | None, typer.Option(metavar="A,B,...", help="Who starts in each row of a roster.")] = None,
    weeks: Annotated[
        int | None, typer.Option(metavar="N", help="How far a roster's calendars reach; 26 by default.")
    ] = None,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
) -> None:
    """Make a page, a workbook or calendars from an answer."""
    from hybrid.files.writing import FOR_ANSWERS

    prepare(out, problem_file, result_file, formats=FOR_ANSWERS)
    given = {"start_date": start_date, "time_unit": time_unit, "time_zone": time_zone}
    changes = {name: value for name, value in given.items() if value is not None}
    problem = hybrid.read(problem_file, kind=kind, encoding=encoding)
    problem = problem.replace(**changes, **({"people": [name.strip() for name in people.split(",")]} if people else {}))
    hybrid.write(hybrid.read_result(result_file, problem=problem), out, problem=problem, weeks=weeks)
    say(
        [
            f"Saved to {out}"
            + (f", and for each person in {out.with_suffix('')}-calendars" if out.suffix == ".ics" else "")
        ]
    )


def convert(
    problem_file: options.ProblemFile,
    out: options.Out = None,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Write a problem in another format; with no --out, as JSON to standard output."""
    save_or_print(hybrid.read(problem_file, kind=kind, encoding=encoding), out, as_json=as_json)


def template(kind: options.KindArgument, out: options.Out = None) -> None:
    """Write a filled-in example. As a workbook, it explains its own columns."""
    from hybrid.files.published import example

    save_or_print(example(kind), out, as_json=False)


def schema(kind: options.KindArgument, out: options.Out = None) -> None:
    """Write a kind's JSON Schema."""
    from hybrid.files import published

    save_or_print(SimpleNamespace(to_dict=lambda: published.schema(kind)), out, as_json=False)


def pick(
    front_file: Annotated[Path, typer.Argument(metavar="FRONT", help="A front that was saved as JSON.")],
    point: Annotated[int, typer.Argument(metavar="POINT", help="Its number in the front's table.")],
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Take one point of a front out as an ordinary result, to --out or else to standard output."""
    prepare(out, front_file, formats=[".json"])
    front = hybrid.read_result(front_file)
    if not isinstance(front, hybrid.Front):
        raise InputError("this is not a front", source=str(front_file))
    save_or_print(options.numbered("point", point, front.points), out, as_json=as_json)
