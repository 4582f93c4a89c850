"""The usual shift patterns, each as a roster whose rules admit that pattern alone, up to rotation."""

from collections.abc import Sequence
from typing import Any

from formulations.core.errors import Fault, InputError, unknown
from formulations.roster.problem import Roster

_TWELVE_HOURS = (("D", 420, 720), ("N", 1140, 720))
_EIGHT_HOURS = (("E", 360, 480), ("L", 840, 480), ("N", 1320, 480))
_DAILY_REST = 660  # it also makes the shifts of a block rotate forwards


def _one_crew_each(times: Sequence[tuple[str, int, int]], run: tuple[int, int]) -> list[dict[str, Any]]:
    return [
        {"name": name, "start": start, "length": length, "run": run, "demand": [1] * 7} for name, start, length in times
    ]


PATTERNS: dict[str, dict[str, Any]] = {
    # DDNN----
    "4-on-4-off": {
        "employees": 4,
        "step": 2,
        "shifts": _one_crew_each(_TWELVE_HOURS, (2, 2)),
        "work_run": (4, 4),
        "off_run": (4, 4),
    },
    # EELLNN----
    "five-shift": {
        "employees": 5,
        "step": 2,
        "shifts": _one_crew_each(_EIGHT_HOURS, (2, 2)),
        "work_run": (6, 6),
        "off_run": (4, 4),
    },
    # NNNN---DDD-NNN---DDDD-------: after nights come exactly three days off, and then days.
    "DuPont": {
        "employees": 4,
        "shifts": _one_crew_each(_TWELVE_HOURS, (3, 4)),
        "work_run": (3, 4),
        "off_run": (1, 7),
        "forbidden": [list(days) for days in ("N-D", "N-N", "N--D", "N--N", "N---N", "N----")],
    },
    # DD--DDD--DD---NN--NNN--NN---: the shift changes after three days off, and only then.
    "Pitman": {
        "employees": 4,
        "shifts": _one_crew_each(_TWELVE_HOURS, (2, 3)),
        "work_run": (2, 3),
        "off_run": (2, 3),
        "forbidden": [list(days) for days in ("D--N", "N--D", "D---D", "N---N")],
        "objective": ["working_weekends_night"],  # so that every other weekend is free
    },
    # EELLNNN--EELLLNN--EEELLNN---
    "Continental": {
        "employees": 4,
        "shifts": _one_crew_each(_EIGHT_HOURS, (2, 3)),
        "work_run": (7, 7),
        "off_run": (2, 3),
        "objective": ["working_weekends_night"],
    },
}


def roster_of_pattern(name: str) -> Roster:
    """The roster of a pattern, with its crews named. Case, spaces and hyphens in the name do not count."""
    by_spelling = {_plain(known): fields for known, fields in PATTERNS.items()}
    fields = by_spelling.get(_plain(name))
    if fields is None:
        raise InputError(Fault("pattern", unknown("pattern", name, PATTERNS)))
    crews = [f"Crew {letter}" for letter in "ABCDE"[: fields["employees"]]]
    return Roster.parse(fields | {"min_rest": _DAILY_REST, "people": crews})


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold())).replace("four", "4").replace("five", "5")
