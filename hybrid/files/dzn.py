"""Rosters as MiniZinc data, in three dialects: the MiniZinc Challenge's, Becker et al.'s, and one with long names."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from formulations.core.errors import Fault, InputError, plural
from formulations.roster.problem import OFF, USUAL_SHIFTS
from hybrid.files.lines import WHOLE

Item = TypeVar("Item")

_TEXT = r'"(?:[^"\\\n]|\\.)*"'
_COMMENT = re.compile(rf"({_TEXT})|%[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_STATEMENT = re.compile(rf'(?:{_TEXT}|[^;"]|")++')
_ITEM = re.compile(rf"{_TEXT}|\{{[^{{}}]*\}}|[^\s,|\[\]]+")
_ARRAY_HEAD = re.compile(r"array\dd\s*\([^\[]*(\[.*\])\s*\)", re.DOTALL)


def read_dzn(text: str) -> dict[str, Any] | None:
    """Read a roster's fields. Return None unless the text assigns a number of employees."""
    if not re.search(r"\b(?:nb_workers|groups|numberEmployees)\s*=", text):
        return None
    data = _Data(text)
    dialect = _challenge if "nb_workers" in data.values else _becker if "groups" in data.values else _long_names
    return {"kind": "roster"} | dialect(data)


class _Data:
    """The assignments of a file, by name."""

    def __init__(self, text: str) -> None:
        bare = _COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
        self.values: dict[str, tuple[str, list[str]]] = {}  # the place, and the items
        line, counted = 1, 0
        for statement in _STATEMENT.finditer(bare):
            name, equals, value = statement[0].partition("=")
            begins = statement.start() + len(name) - len(name.lstrip())
            line, counted, name = line + bare.count("\n", counted, begins), begins, name.strip()
            if not name and not equals:
                continue
            if not (equals and name.isidentifier()) or "=" in re.sub(_TEXT, "", value):
                raise InputError(Fault(f"line {line}", "expected NAME = VALUE; with a semicolon at its end"))
            if name in self.values:
                raise InputError(Fault(f"line {line}", f"{name} is given twice"))
            array = _ARRAY_HEAD.fullmatch(value.strip())
            self.values[name] = f"line {line}, {name}", _ITEM.findall(array[1] if array else value)

    def items(self, name: str, count: int | None, parse: Callable[[str], Item]) -> list[Item]:
        if name not in self.values:
            raise InputError(f"{name} is required")
        place, words = self.values[name]
        if count not in (None, len(words)):
            raise InputError(Fault(place, f"expected {plural(count or 0, 'value')}, not {len(words)}"))
        try:
            return [parse(word) for word in words]
        except ValueError as error:
            raise InputError(Fault(place, str(error))) from None

    def number(self, name: str) -> int:
        return self.items(name, 1, _whole)[0]

    def run(self, shortest: str, longest: str) -> list[int]:
        return [self.number(shortest), self.number(longest)]

    def require_seven_days(self, name: str) -> None:
        if name in self.values and (days := self.number(name)) != 7:
            raise InputError(Fault(self.values[name][0], f"a week has 7 days, not {days}"))

    def shifts(
        self, count: int, demand: str, shortest: str, longest: str, names: str = "shift_name"
    ) -> list[dict[str, Any]]:
        cells = self.items(demand, 7 * count, _whole)
        runs = zip(self.items(shortest, count, _whole), self.items(longest, count, _whole), strict=True)
        shifts: list[dict[str, Any]] = [
            {"run": run, "demand": cells[7 * index : 7 * index + 7]} for index, run in enumerate(runs)
        ]
        for field, parse in (("name", _text), ("start", _whole), ("length", _whole)):
            variable = names if field == "name" else f"shift_{field}"
            if variable in self.values:
                given = self.items(variable, count, parse)
            elif count <= len(USUAL_SHIFTS):
                given = [usual[field] for usual in USUAL_SHIFTS]
            else:
                raise InputError(f"{variable} is required when there are more than {len(USUAL_SHIFTS)} shifts")
            shifts = [shift | {field: value} for shift, value in zip(shifts, given, strict=False)]
        return shifts


def _whole(word: str) -> int:
    if not (match := WHOLE.fullmatch(word)):
        raise ValueError(f"expected a whole number, not {word[:20]!r}")
    return int(match[1])


def _text(word: str) -> str:
    if not re.fullmatch(_TEXT, word):
        raise ValueError(f"expected text in double quotes, not {word[:20]!r}")
    return re.sub(r"\\(.)", r"\1", word[1:-1])


def _truth(word: str) -> bool:
    if word.casefold() not in ("true", "false"):
        raise ValueError(f"expected true or false, not {word[:20]!r}")
    return word.casefold() == "true"


def _namer(shifts: list[dict[str, Any]]) -> Callable[[str], str]:
    """Shifts count from 1, and 0 is a day off."""

    def name(word: str) -> str:
        if not 0 <= (number := _whole(word)) <= len(shifts):
            raise ValueError(f"there is no shift {number}: they are numbered 1 to {len(shifts)}")
        return shifts[number - 1]["name"] if number else OFF

    return name


def _challenge(data: _Data) -> dict[str, Any]:
    data.require_seven_days("week_length")
    shifts = data.shifts(data.number("nb_shifts"), "temp_req", "shift_block_min", "shift_block_max")
    count, name = data.number("nb_forbidden"), _namer(shifts)
    before, after = data.items("forbidden_before", count, name), data.items("forbidden_after", count, name)
    apart = data.items("forbidden_daysoff", count, _truth)
    return {
        "employees": data.number("nb_workers"),
        "shifts": shifts,
        "work_run": data.run("min_work", "max_work"),
        "off_run": data.run("min_daysoff", "max_daysoff"),
        "forbidden": [[one, *[OFF] * off, other] for one, off, other in zip(before, apart, after, strict=True)],
    }


def _becker(data: _Data) -> dict[str, Any]:
    shifts = data.shifts(data.number("numShifts"), "demand", "minShift", "maxShift")
    name = _namer(shifts)

    def members(word: str) -> list[str]:
        if not (word.startswith("{") or ".." in word):
            raise ValueError(f"expected a set such as {{1, 2}}, not {word[:20]!r}")
        ends = [_whole(end) for end in word.split("..")] if ".." in word and word[0] != "{" else None
        words = map(str, range(ends[0], ends[-1] + 1)) if ends else _ITEM.findall(word[1:-1])
        return [name(member) for member in words]

    followers = data.items("forbidden", len(shifts), members)
    triples = data.items("forbidden3", None, name) if "forbidden3" in data.values else []
    if len(triples) % 3:
        raise InputError(Fault(data.values["forbidden3"][0], "expected rows of 3 values"))
    pairs = [[shift["name"], other] for shift, others in zip(shifts, followers, strict=True) for other in others]
    return {
        "employees": data.number("groups"),
        "shifts": shifts,
        "work_run": data.run("minOn", "maxOn"),
        "off_run": data.run("minOff", "maxOff"),
        "forbidden": pairs + [triples[first : first + 3] for first in range(0, len(triples), 3)],
    }


def _long_names(data: _Data) -> dict[str, Any]:
    data.require_seven_days("scheduleLength")
    count = data.number("numberShifts")
    shifts = data.shifts(count, "requirements", "minDaysShift", "maxDaysShift", "shiftNames")
    # The file has no times, so a shift with a usual name takes its usual ones, wherever it stands.
    usual = {shift["name"]: shift for shift in USUAL_SHIFTS}
    if "shift_start" not in data.values and all(shift["name"] in usual for shift in shifts):
        shifts = [shift | {"start": usual[shift["name"]]["start"]} for shift in shifts]
    forbidden = []
    for days in (2, 3):  # a sequence of three has a day off between its two shifts
        ends = data.items(f"forbiddenShifts{days}", 2 * data.number(f"numberForbiddenShifts{days}"), _namer(shifts))
        forbidden += [[one, *[OFF] * (days - 2), other] for one, other in zip(ends[::2], ends[1::2], strict=True)]
    return {
        "employees": data.number("numberEmployees"),
        "shifts": shifts,
        "work_run": data.run("minDaysWork", "maxDaysWork"),
        "off_run": data.run("minDaysOff", "maxDaysOff"),
        "forbidden": forbidden,
    }
