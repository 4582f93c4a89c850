"""The commands that only read and write."""

from pathlib import Path
from typing import Annotated

import typer

import hybrid
from formulations.errors import InputError
from hybrid.cli import options
from hybrid.cli.output import BROKEN_RULE, deliver, prepare, save_or_print


def check(
    problem_file: options.ProblemFile,
    result_file: Annotated[Path, typer.Argument(metavar="RESULT", help="An answer that was saved as JSON.")],
    kind: options.Kind = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Name each rule that a plan breaks."""
    from hybrid.reports.answers import verdict_lines

    prepare(out, problem_file, result_file)
    problem = hybrid.read(problem_file, kind=kind)
    verdict = hybrid.check(problem, hybrid.read_result(result_file, kind=problem.kind))
    deliver(verdict, lambda _: verdict_lines(verdict), out, as_json=as_json)
    raise typer.Exit(0 if verdict.valid else BROKEN_RULE)


def convert(
    problem_file: options.ProblemFile, out: options.Out = None, kind: options.Kind = None, as_json: options.Json = False
) -> None:
    """Write a problem as JSON, to --out or else to standard output."""
    save_or_print(hybrid.read(problem_file, kind=kind), out, as_json=as_json)


def pick(
    front_file: Annotated[Path, typer.Argument(metavar="FRONT", help="A front that was saved as JSON.")],
    point: Annotated[int, typer.Argument(metavar="POINT", help="Its number in the front's table.")],
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Take one point of a front out as an ordinary result, to --out or else to standard output."""
    prepare(out, front_file)
    front = hybrid.read_result(front_file)
    if not isinstance(front, hybrid.Front):
        raise InputError("this is not a front", source=str(front_file))
    save_or_print(options.numbered("point", point, front.points), out, as_json=as_json)
