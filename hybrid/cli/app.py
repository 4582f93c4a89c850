"""The commands, and how they end. Each imports the solvers only when it runs, so that help is instant."""

import logging
import sys
from typing import Annotated

import typer

import hybrid
from formulations.core.errors import InputError
from hybrid.cli import batches, explaining, files, generate, solving
from hybrid.cli.output import BAD_INPUT, Notices, say, write_any_text

app = typer.Typer(
    help="Plan production and people together: a good plan fast, with a proof of how good it is.",
    epilog="Exit status: 0 an answer, 1 a broken rule, 2 bad input, 3 proven infeasible, 4 nothing found in time.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        say([f"hybrid {hybrid.__version__}"])
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    pass


app.command()(solving.solve)
app.command()(solving.front)
app.command()(solving.compare)
app.command()(explaining.explain)
app.command()(files.check)
app.command()(files.report)
app.command()(files.pick)
app.command()(files.convert)
app.command()(files.template)
app.command()(files.schema)
app.command()(batches.batch)
app.add_typer(generate.app, name="generate")
app.command("compile")(solving.compile_search)


def run() -> None:
    """Run the command, and show bad input as lines of text."""
    write_any_text()
    log = logging.getLogger("hybrid")
    log.addHandler(Notices())
    log.setLevel(logging.INFO)
    try:
        app(prog_name="hybrid")
    except InputError as error:
        say((f"error: {line}" for line in error.lines), error=True)
        sys.exit(BAD_INPUT)
