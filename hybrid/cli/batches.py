"""`hybrid batch`."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import hybrid
from formulations.core.errors import plural
from hybrid.cli import INTERRUPTED, options
from hybrid.cli.output import BAD_INPUT, say
from hybrid.cli.panels import REPLANNING, SEARCH
from hybrid.cli.watching import stop_on_signals

if TYPE_CHECKING:
    from hybrid.batches import BatchRow


def batch(
    problems: Annotated[list[Path], Argument(metavar="PROBLEM...", help="Problems, or folders of them.")],
    out: Annotated[Path, Option(metavar="FOLDER", help="For the answers and summary.csv. A second run goes on.")],
    cluster: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler to use.")] = None,
    workers: Annotated[int | None, Option(metavar="N", help="With no --cluster; by default one for each core.")] = None,
    command: Annotated[str, Option("--command", metavar="COMMAND", help="solve, front, compare or explain.")] = "solve",
    grid: Annotated[
        list[str] | None, Option(metavar="OPTION=A,B", help="Run with each value. Join objectives with +.")
    ] = None,
    objective: Annotated[str | None, Option(metavar="A,B", help="As for the command.")] = None,
    cap: options.Caps = None,
    slack: Annotated[float | None, Option(metavar="PERCENT", help="As for solve.")] = None,
    weight: Annotated[list[str] | None, Option(metavar="NAME=WEIGHT", help="As for solve.")] = None,
    start_from: Annotated[
        Path | None,
        Option(
            metavar="RESULT",
            help="An earlier plan for every job, or an earlier batch's folder.",
            rich_help_panel=REPLANNING,
        ),
    ] = None,
    freeze_until: options.FreezeUntil = None,
    steady: options.Steady = False,
    method: options.Method = "auto",
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each job.")] = 60,
    threads: Annotated[int, Option(metavar="N", help="For each job.", rich_help_panel=SEARCH)] = 1,
    seed: options.Seed = 0,
    strict: options.Strict = False,
    kind: options.Kind = None,
    as_json: options.Json = False,
) -> None:
    """Solve many problems, or one under a grid of options, on Dask."""
    given: dict[str, Any] = {"objective": objective, "caps": options.caps_of(cap) or None, "slack": slack}
    given |= {"weights": options.numbers_of("--weight", weight) or None}
    given |= {"start_from": start_from, "freeze_until": freeze_until, "steady": steady or None}
    arguments: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    arguments |= {"method": method, "time_limit": time_limit, "threads": threads, "seed": seed}
    varied = options.by_name(
        "--grid", "OPTION=A,B", grid, lambda text: [_value(each.strip()) for each in text.split(",")]
    )
    with _shown() as progress:
        rows = hybrid.batch(
            problems,
            out,
            command=command,
            grid={name.replace("-", "_"): values for name, values in varied.items()},
            cluster=cluster,
            workers=workers,
            kind=kind,
            strict=strict,
            progress=progress,
            stop=(stop := stop_on_signals()),
            **arguments,
        )
    counts = Counter(row.status for row in rows)
    if as_json:
        from hybrid.files.json_text import format_json

        plain = [vars(row) | {"problem": str(row.problem), "result": row.result and str(row.result)} for row in rows]
        say(format_json({"jobs": plain}, ascii_only=True).split("\n"))
    else:
        tally = ", ".join(f"{count} {status}" for status, count in counts.most_common())
        say([f"{plural(len(rows), 'job')}: {tally}. The table is in {out / 'summary.csv'}"])
    raise typer.Exit(INTERRUPTED if stop.is_set() else BAD_INPUT if counts["error"] else 0)


def _value(text: str) -> Any:
    if not text:
        raise ValueError
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return {"true": True, "false": False}.get(text.lower(), text.replace("+", ","))


@contextmanager
def _shown() -> Iterator[Callable[["BatchRow", int], None]]:
    """A bar on a terminal, and otherwise a line for each job."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    done, on_terminal = set(), sys.stderr.isatty()
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not on_terminal) as bar:
        task = bar.add_task("solving", total=None)

        def show(row: "BatchRow", total: int) -> None:
            done.add(label := " ".join([str(row.problem), *(f"{name}={value}" for name, value in row.varied.items())]))
            bar.update(task, completed=len(done), total=total)
            if row.error or not on_terminal:
                say([f"{len(done)}/{total} {label}: {row.error or row.status}"], error=True)

        yield show
