"""What the package ships for each kind: a filled-in example, and a JSON Schema."""

from pathlib import Path
from typing import Any

from formulations.core.records import Problem
from hybrid.files.reading import read
from hybrid.kinds import kind_named

_EXAMPLES = {"shop": "joinery", "roster": "control-room", "workload": "test-lab", "tour": "clinic"}


def example(kind: str) -> Problem[Any]:
    package = Path(__file__).parents[1]
    # A wheel has the examples inside the package, and a checkout beside it.
    folder = next(folder for folder in (package / "examples", package.parent / "examples") if folder.is_dir())
    return read(folder / f"{_EXAMPLES[kind_named(kind).name]}.json")


def schema(kind: str) -> dict[str, Any]:
    """It holds what each field may be. What must agree between fields is left to the reader."""
    whole = kind_named(kind).problem.model_json_schema()
    for record in (whole, *whole.get("$defs", {}).values()):
        for name, field in record["properties"].items():
            field.pop("title", None)
            if name not in record.get("required", ()) and {"type": "null"} not in field.get("anyOf", ()):
                default = {"default": field.pop("default")} if "default" in field else {}
                record["properties"][name] = {"anyOf": [field, {"type": "null"}]} | default
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | whole
