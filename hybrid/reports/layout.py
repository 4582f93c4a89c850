"""Plain text that stays plain, whatever is in the names."""

import string
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from formulations.core.wording import figure as figure

SUMMARY = ("", "This is a summary: --out FILE holds the whole plan.")

_UNSAFE = ("Cc", "Cs", "Zl", "Zp")
_NOT_CHARACTERS = frozenset("\ufffe\uffff")  # XML bars them, and so does a workbook
_DIRECTION_CHANGES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


class Appointment(NamedTuple):
    """Something that a person does from one time to another, for their calendar."""

    start: int
    end: int
    what: str
    details: tuple[str, ...] = ()  # lines for the event's description
    where: str = ""


def printable(text: str) -> str:
    """Control characters are shown as escapes, so that a name cannot drive the terminal."""
    if text.isprintable():
        return text
    unsafe = (c for c in set(text) if unicodedata.category(c) in _UNSAFE or c in _DIRECTION_CHANGES | _NOT_CHARACTERS)
    return text.translate({ord(c): c.encode("unicode_escape").decode() for c in unsafe})


def width_of(text: str) -> int:
    """The columns that a text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def padded(text: str, width: int) -> str:
    """A text with spaces up to a width in columns."""
    return text + " " * (width - width_of(text))


def table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Rows as lines with their columns aligned."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  " + "  ".join(map(padded, row, widths)).rstrip()


def listing(groups: Iterable[tuple[str, Sequence[str]]], width: int) -> Iterator[str]:
    """A label, then its items, wrapped between items."""
    labelled = [(printable(label), [printable(item) for item in items]) for label, items in groups]
    margin = max((width_of(label) for label, _ in labelled), default=0) + 4
    for label, items in labelled:
        line = padded(f"  {label}", margin)
        for index, item in enumerate(items):
            if index and width_of(line) + width_of(item) + 3 > width:
                yield line + ","
                line = " " * margin + item
            else:
                line += ", " * bool(index) + item
        yield line.rstrip()


def in_natural_order(names: Sequence[str]) -> list[str]:
    """Names as they come, but those that differ only in a last number, such as M2 and M10, together and by number."""
    stems = {name: name.rstrip(string.digits) for name in names}
    ranks = {stem: rank for rank, stem in enumerate(dict.fromkeys(stems.values()))}
    return sorted(names, key=lambda name: (ranks[stems[name]], len(name), name))


def some_of(items: Sequence[str], most: int) -> str:
    """A list in words, such as "A, B and C", or if it is long "A, B and 5 more"."""
    shown = list(items) if len(items) <= most + 1 else [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def capitalised(text: str) -> str:
    """A text with its first letter in upper case, and the rest as it is."""
    return text[:1].upper() + text[1:]
