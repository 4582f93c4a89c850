"""The commands that only read and write."""

from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hybrid
from formulations.core.errors import InputError
from hybrid.cli import options
from hybrid.cli.output import BROKEN_RULE, deliver, prepare, save_or_print, say

if TYPE_CHECKING:
    from formulations.core.records import Problem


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
    deliver(verdict, lambda _: verdict_lines(problem, verdict), out, as_json=as_json)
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
    people: Annotated[str | None, typer.Option(metavar="A,B,...", help="A roster's employees, in order.")] = None,
    weeks: Annotated[
        int | None, typer.Option(metavar="N", help="How far a roster's calendars reach; 26 by default.")
    ] = None,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
) -> None:
    """Make a page, a workbook or calendars from an answer."""
    from hybrid.files.writing import FOR_ANSWERS

    prepare(out, problem_file, result_file, formats=FOR_ANSWERS)
    problem = hybrid.read(problem_file, kind=kind, encoding=encoding)
    problem = _with(problem, people, start_date=start_date, time_unit=time_unit, time_zone=time_zone)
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
    to: Annotated[str | None, typer.Option(metavar="KIND", help="tour: unroll a roster's --plan into dates.")] = None,
    plan: Annotated[Path | None, typer.Option(metavar="RESULT", help="With --to: the roster's rotation.")] = None,
    weeks: Annotated[int | None, typer.Option(metavar="N", help="With --to: how many; one cycle by default.")] = None,
    start_date: Annotated[str | None, typer.Option(metavar="DATE", help="With --to: in the first week.")] = None,
    people: Annotated[str | None, typer.Option(metavar="A,B,...", help="With --to: the employees' names.")] = None,
    instance: options.Instance = None,
    strict: options.Strict = False,
) -> None:
    """Write a problem in another format, or a rotation as a tour; with no --out, as JSON to standard output."""
    if to is None:
        for flag, value in {"--plan": plan, "--weeks": weeks, "--start-date": start_date, "--people": people}.items():
            if value is not None:
                raise InputError(f"{flag} goes with --to tour")
        problem = hybrid.read(problem_file, kind=kind, encoding=encoding, instance=instance, strict=strict)
        save_or_print(problem, out, as_json=as_json)
        return
    if to != "tour":
        raise InputError(f"--to can only be tour, not {to!r}")
    if plan is None:
        raise InputError("--to tour needs --plan RESULT, the rotation to unroll; `hybrid solve --out` saves one")
    prepare(out, problem_file, plan)
    problem = hybrid.read(problem_file, kind=kind, encoding=encoding, instance=instance, strict=strict)
    problem = _with(problem, people, start_date=start_date)
    save_or_print(_as_tour(problem, plan, weeks), out, as_json=as_json)


def _with(problem: "Problem[Any]", people: str | None, **fields: object) -> "Problem[Any]":
    """The problem with the fields that flags have given."""
    fields["people"] = [name.strip() for name in people.split(",")] if people else None
    return problem.replace(**{name: value for name, value in fields.items() if value is not None})


def _as_tour(problem: "Problem[Any]", result_file: Path, weeks: int | None) -> "Problem[Any]":
    from formulations.roster.unrolling import unrolled
    from hybrid.api.settings import kind_of, plan_in
    from hybrid.roster import Roster, RosterPlan

    if not isinstance(problem, Roster):
        raise InputError(f"--to tour unrolls a roster, but this is a {problem.kind}")
    plan = plan_in(kind_of(problem), hybrid.read_result(result_file, problem=problem), "unroll")
    return unrolled(problem, RosterPlan.parse(plan), weeks)


def template(
    kind: options.KindArgument,
    out: options.Out = None,
    pattern: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For a roster: 4-on-4-off, five-shift, DuPont, Pitman or Continental."),
    ] = None,
) -> None:
    """Write a filled-in example. As a workbook, it explains its own columns."""
    from hybrid.files.backups import back_up
    from hybrid.files.published import example

    problem = example(kind)
    if pattern is not None:
        from hybrid.roster.patterns import roster_of_pattern

        if problem.kind != "roster":
            raise InputError(f"--pattern is for a roster, not a {problem.kind}")
        problem = roster_of_pattern(pattern)
    if out and (backup := back_up(problem, out)):
        say([f"{out} held something else, which is kept as {backup}"])
    save_or_print(problem, out, as_json=False)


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
