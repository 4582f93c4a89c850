"""The commands, and how they end. Each imports the solvers only when it runs, so that help is instant."""

import copy
import logging
import sys
from typing import Annotated

import typer

import hybrid
from formulations.core.errors import InputError
from hybrid.cli import batches, checking, explaining, files, generate, solving, workbench
from hybrid.cli.output import BAD_INPUT, Notices, say, write_any_text
from hybrid.cli.panels import PanelledCommand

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


app.command("open", cls=PanelledCommand)(workbench.open_workbench)
app.command(cls=PanelledCommand)(solving.solve)
app.command(cls=PanelledCommand)(solving.front)
app.command(cls=PanelledCommand)(solving.compare)
app.command(cls=PanelledCommand)(explaining.explain)
app.command(cls=PanelledCommand)(checking.check)
app.command(cls=PanelledCommand)(checking.report)
app.command(cls=PanelledCommand)(files.pick)
app.command(cls=PanelledCommand)(files.convert)
app.command(cls=PanelledCommand)(files.template)
app.command(cls=PanelledCommand)(files.schema)
app.command(cls=PanelledCommand)(batches.batch)
app.add_typer(generate.app, name="generate")
app.command("compile")(solving.compile_search)


def _app_for(arguments: list[str]) -> typer.Typer:
    """The app with only the command that is named, since Typer takes long to build them all."""
    name = arguments[0] if arguments else ""
    narrowed = copy.copy(app)
    narrowed.registered_groups = [group for group in app.registered_groups if group.name == name]
    narrowed.registered_commands = [
        command
        for command in app.registered_commands
        if name == (command.name or getattr(command.callback, "__name__", None))
    ]
    return narrowed if narrowed.registered_commands or narrowed.registered_groups else app


def run() -> None:
    """Run the command, and show bad input as lines of text."""
    write_any_text()
    log = logging.getLogger("hybrid")
    log.addHandler(Notices())
    log.setLevel(logging.INFO)
    try:
        _app_for(sys.argv[1:])(prog_name="hybrid")
    except InputError as error:
        say((f"error: {line}" for line in error.lines), error=True)
        sys.exit(BAD_INPUT)
