"""The pages' scripts and styles: as the modules that they are written in, and as one text to put in a page."""

import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./(\w+)\.js";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)
_COMMENT = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)


def modules() -> dict[str, str]:
    """The source of each script by its file name, for a server to offer side by side."""
    scripts = files(__package__).joinpath("scripts").iterdir()
    return {script.name: script.read_text("utf-8") for script in scripts if script.name.endswith(".js")}


def stylesheet() -> str:
    """The styles of the page and of its charts."""
    return "".join(files(__package__).joinpath("styles", name).read_text("utf-8") for name in ("page.css", "chart.css"))


@cache
def script(entry: str = "page") -> str:
    """A module and all that it imports as one script, in which each keeps its own scope.

    The modules use only named imports from their own folder, and exports of declarations.
    """
    sources = modules()
    wrapped: dict[str, str] = {}

    def add(name: str) -> None:
        source = _COMMENT.sub("", sources[f"{name}.js"])
        for _, imported in _IMPORT.findall(source):
            if imported not in wrapped:
                add(imported)
        exports = ", ".join(exported for _, exported in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r"const \1 = $\2;", source))
        wrapped[name] = f"const ${name} = (() => {{\n{body}return {{ {exports} }};\n}})();\n"

    add(entry)
    return "".join(wrapped.values())
