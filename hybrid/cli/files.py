"""The commands that only read and write."""

from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Annotated, Any

import typer

import hybrid
from formulations.core.errors import InputError
from hybrid.cli import options
from hybrid.cli.output import prepare, save_or_print, say

if TYPE_CHECKING:
    from formulations.core.records import Problem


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
    problem = options.with_fields(problem, people, start_date=start_date)
    save_or_print(_as_tour(problem, plan, weeks, strict=strict), out, as_json=as_json)


def _as_tour(problem: "Problem[Any]", result_file: Path, weeks: int | None, *, strict: bool) -> "Problem[Any]":
    from formulations.roster.unrolling import unrolled
    from hybrid.api.settings import kind_of, plan_in
    from hybrid.roster import Roster, RosterPlan

    if not isinstance(problem, Roster):
        raise InputError(f"--to tour unrolls a roster, but this is a {problem.kind}")
    plan = plan_in(kind_of(problem), hybrid.read_result(result_file, problem=problem, strict=strict), "unroll")
    return unrolled(problem, RosterPlan.parse(plan), weeks)


def template(
    kind: options.KindArgument,
    out: options.Out = None,
    pattern: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For a roster: 4-on-4-off, five-shift, DuPont, Pitman or Continental."),
    ] = None,
    operations: Annotated[
        bool, typer.Option("--operations", help="For a shop: one table of operations, in place of orders and routings.")
    ] = False,
) -> None:
    """Write a filled-in example. As a workbook, it explains its own columns."""
    from hybrid.files.backups import back_up
    from hybrid.files.published import example
    from hybrid.files.writing import write_shop_template

    problem = example(kind)
    if pattern is not None:
        from hybrid.roster.patterns import roster_of_pattern

        if problem.kind != "roster":
            raise InputError(f"--pattern is for a roster, not a {problem.kind}")
        problem = roster_of_pattern(pattern)
    if operations and problem.kind != "shop":
        raise InputError(f"--operations is for a shop, not a {problem.kind}")
    is_in_orders = problem.kind == "shop" and not operations and out is not None and out.suffix.lower() != ".json"
    if out and (backup := back_up(write_shop_template if is_in_orders else partial(hybrid.write, problem), out)):
        say([f"{out} held something else, which is kept as {backup}"])
    if out and is_in_orders:
        write_shop_template(out)
        say([f"Saved to {out}"])
    else:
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
