"""Names in JSON that look alike and are not."""

import logging
import unicodedata
from typing import Any

from hybrid.files.tables.sheets import folded

_UNDECLARED = ("machine", "operator", "skill", "skills", "needs", "costs")  # a slip in one of these makes a new name
_DEEPEST = 8


def with_one_spelling(data: dict[str, Any]) -> dict[str, Any]:
    """An accent may be one character or two: the first spelling stands for both. Other near misses earn a notice."""
    composed: dict[str, str] = {}
    alike: dict[tuple[bool, str], str] = {}
    seen: set[tuple[bool, str]] = set()

    def spelt(text: str, field: str) -> str:
        text = text if text.isascii() else composed.setdefault(unicodedata.normalize("NFC", text), text)
        if field in _UNDECLARED and (key := (field in _UNDECLARED[:2], text)) not in seen:
            seen.add(key)
            if (first := alike.setdefault((key[0], folded(text).rstrip(".")), text)) != text:
                logging.getLogger("hybrid").warning("%r and %r look alike, but count as different names.", first, text)
        return text

    def walk(value: Any, field: str, depth: int) -> Any:
        if isinstance(value, dict) and depth < _DEEPEST:
            return {spelt(key, field): walk(item, key, depth + 1) for key, item in value.items()}
        if isinstance(value, list) and depth < _DEEPEST:
            return [walk(item, field, depth + 1) if isinstance(item, str | dict | list) else item for item in value]
        return spelt(value, field) if isinstance(value, str) else value

    return walk(data, "", 0)
