"""JSON in, with exact numbers and no silent loss; JSON out, laid out for people to read."""

import json
import re
from collections import Counter
from decimal import Decimal, InvalidOperation
from typing import Any

from formulations.core.errors import Fault, InputError

_LINE_WIDTH = 120
_MOST_OBJECTS, _MOST_VALUES = 400_000, 6_000_000
_ESCAPES = re.compile(r"\\(?:\\|u[dD][89abAB]..\\u[dD][c-fC-F]..|(?P<half>u[dD][89a-fA-F]..))")


def parse_json(text: str) -> dict[str, Any]:
    """A JSON object with exact decimals, or an `InputError` that names the place and the cause."""
    if text.count("{") > _MOST_OBJECTS or text.count(",") > _MOST_VALUES:
        raise InputError(f"a JSON file may hold at most {_MOST_OBJECTS} objects and {_MOST_VALUES} values")
    try:
        data = json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(Fault(place, f"not valid JSON: {_cause(text, error)}")) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except (ValueError, InvalidOperation):
        raise InputError("the JSON holds a number that is far too long") from None
    if not isinstance(data, dict):
        raise InputError("expected a JSON object, in { }")
    if half := next((escape for escape in _ESCAPES.finditer(text) if escape["half"]), None):
        line = text.count("\n", 0, half.start()) + 1
        raise InputError(Fault(f"line {line}", f"{half[0]} is only half of a character"))
    return data


def _cause(text: str, error: json.JSONDecodeError) -> str:
    rest = text[error.pos :].lstrip()
    if not rest:
        return "the file ends too early"
    if rest[0] in "]}" and text[: error.pos].rstrip().endswith(","):
        return f"remove the comma before {rest[0]}"
    if rest.startswith(("//", "/*", "#")):
        return "it cannot hold comments"
    if rest[0] in "'\u201c\u201d\u2018\u2019":
        return 'text goes in straight double quotes, "like this"'
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}, at {rest[:12]!r}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        ((repeated, _),) = Counter(name for name, _ in pairs).most_common(1)
        owner = f"the object named {fields['name']!r}" if isinstance(fields.get("name"), str) else "one object"
        raise InputError(f"the field {repeated!r} appears twice in {owner}")
    return fields


def format_json(data: Any, *, ascii_only: bool = False, indent: int = 0) -> str:
    """JSON text in which whatever fits on a line stays on one."""
    flat = json.dumps(data, ensure_ascii=ascii_only, allow_nan=False)
    items = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    if not any(isinstance(item, dict | list) for item in items) or (indent and indent + len(flat) <= _LINE_WIDTH):
        return flat
    lines = [format_json(item, ascii_only=ascii_only, indent=indent + 2) for item in items]
    if isinstance(data, dict):
        lines = [f"{json.dumps(name, ensure_ascii=ascii_only)}: {line}" for name, line in zip(data, lines, strict=True)]
    margin = "\n" + " " * indent
    return f"{flat[0]}{margin}  {f',{margin}  '.join(lines)}{margin}{flat[-1]}"
