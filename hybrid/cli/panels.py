"""Help in panels, as plain text. Typer draws its own only with Rich, which is slow to load."""

from typing import Any

from typer.core import TyperCommand

EVERYDAY = "Options"
REPLANNING = "Re-planning"
READING = "Reading files"
SEARCH = "The search"
PAPERS = "The papers' methods, for researchers"

_ORDER = ("Arguments", EVERYDAY, REPLANNING, READING, SEARCH, PAPERS)


class PanelledCommand(TyperCommand):
    """A command whose help lists each flag under its `rich_help_panel`, with the everyday ones first."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write a section for each panel that has a flag."""
        panels: dict[str, list[tuple[str, str]]] = {title: [] for title in _ORDER}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else EVERYDAY
                panels[getattr(parameter, "rich_help_panel", None) or usual].append(record)
        for title, records in panels.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
