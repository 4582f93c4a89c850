"""Names that look alike and are not. Machines, operators and skills are declared nowhere, so a slip makes a new one."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import chain
from typing import Any

from formulations.core.errors import Fault, pointer
from hybrid.files.tables.sheets import folded

# By field, the sort of name that it holds as its value, in a list or as keys.
_SORTS = {
    "machine": "machine",
    "operator": "machine",
    "skill": "skill",
    "skills": "skill",
    "needs": "skill",
    "costs": "skill",
    "family": "family",
    "together": "group",
}
_SKIPPED = ("previous", "assignments", "initial_families")  # they refer to names, and their keys are names
_DEEPEST = 8
_SHORTEST_WORD = 5  # in which one wrong letter is taken for a slip
_LONGEST_WORD = 40


def with_one_spelling(data: dict[str, Any]) -> dict[str, Any]:
    """An accent may be stored as one character or two: let the first spelling of a name stand for both."""
    composed: dict[str, str] = {}

    def spelt(text: str) -> str:
        return text if text.isascii() else composed.setdefault(unicodedata.normalize("NFC", text), text)

    def walk(value: Any, depth: int) -> Any:
        if isinstance(value, dict) and depth < _DEEPEST:
            return {spelt(key): walk(item, depth + 1) for key, item in value.items()}
        if isinstance(value, list) and depth < _DEEPEST:
            return [walk(item, depth + 1) if isinstance(item, str | dict | list) else item for item in value]
        return spelt(value) if isinstance(value, str) else value

    return walk(data, 0)


def alike_names(data: dict[str, Any], declared: Collection[str] = ()) -> Iterator[Fault]:
    """A notice, at its JSON Pointer, for each name in a valid problem that looks like a slip for a commoner one.

    The sorts of name in `declared` are left out.
    """
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    paths: dict[tuple[str, str], tuple[str | int, ...]] = {}
    for sort, name, path in chain(_names(data, ()), _job_names(data)):
        counts[sort][name] += 1
        paths.setdefault((sort, name), path)
    for sort in (sort for sort in counts if sort not in declared):
        yield from (Fault(pointer(*paths[sort, name]), cause) for name, cause in likely_slips(counts[sort]))


def likely_slips(counts: Counter[str]) -> Iterator[tuple[str, str]]:
    """Of names and how often each is used, those that look like a commoner one, each with its notice.

    That is a name that differs only in case, spaces or punctuation; or one used once that differs in one letter.
    """
    by_letters: dict[str, str] = {}
    by_slip: dict[str, str] = {}
    for name, count in counts.most_common():
        letters = re.sub(r"(?<!\d)[\s._,;:'/-]+|[\s._,;:'/-]+(?!\d)", "", folded(name))
        slips = list(_slips(folded(name)))
        other = by_letters.setdefault(letters, name)
        if other == name and count == 1:
            other = next((by_slip[slip] for slip in slips if slip in by_slip), name)
        by_slip.update((slip, name) for slip in slips if count > 1)
        if other != name:
            yield name, f"{other!r} and {name!r} look alike, but count as different names."


def _job_names(data: dict[str, Any]) -> Iterator[tuple[str, str, tuple[str | int, ...]]]:
    """A table names a job in each of its rows, so a slip there splits it in two."""
    for index, job in enumerate(data.get("jobs") or ()):
        for _ in job.get("operations") or job.get("tasks") or ():
            yield "job", job["name"], ("jobs", index, "name")


def _slips(name: str) -> Iterator[str]:
    """A name, and the same less one letter of a long word. Two names that share one of these differ by a slip.

    A word's first letter stays, as milling and drilling are no slips for filling and grilling.
    """
    yield name
    for word in re.finditer(rf"[^\W\d_]{{{_SHORTEST_WORD},}}", name[:_LONGEST_WORD]):
        yield from (name[:at] + name[at + 1 :] for at in range(word.start() + 1, word.end()))


def _names(value: Any, path: tuple[str | int, ...]) -> Iterator[tuple[str, str, tuple[str | int, ...]]]:
    """Each use of a name, with its sort and its path."""
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if key in _SORTS and isinstance(item, str):
            yield _SORTS[key], item, (*path, key)
        elif key in _SORTS and isinstance(item, dict):
            yield from ((_SORTS[key], name, (*path, key, name)) for name in item)
        elif key in _SORTS and isinstance(item, list):
            yield from ((_SORTS[key], name, (*path, key, index)) for index, name in enumerate(item))
        elif isinstance(item, dict | list) and key not in _SKIPPED:
            yield from _names(item, (*path, key))
