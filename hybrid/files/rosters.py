"""Musliu's text format for rosters."""

from typing import Any

from formulations.core.errors import plural
from hybrid.files.lines import Line, lines_of


def read_roster(text: str) -> dict[str, Any] | None:
    """Read a roster's fields. Return None unless the text starts with two lines of one number each."""
    lines = lines_of(text)
    head = next((index for index, line in enumerate(lines) if line.is_numeric), len(lines))
    if [len(line.words) for line in lines[head : head + 2]] != [1, 1]:
        return None
    rest = iter(lines[head:])

    def take(what: str) -> Line:
        if (line := next(rest, None)) is None:
            raise lines[-1].error(f"the file ends before {what}")
        return line

    def numbers(count: int, what: str) -> list[int]:
        return take(what).numbers(count, what)

    if (days := numbers(1, "the days in a week")) != [7]:
        raise lines[head].error(f"a week has 7 days, not {days[0]}")
    (employees,), (count,) = numbers(1, "the number of employees"), numbers(1, "the number of shifts")
    demands = [numbers(7, f"the demand for shift {index + 1}") for index in range(count)]
    shifts = [_shift(take(f"shift {index + 1}"), demand) for index, demand in enumerate(demands)]
    off_run, work_run = numbers(2, "the bounds on days off in a row"), numbers(2, "the bounds on work blocks")
    counts = take("the numbers of forbidden sequences")
    announced = counts.numbers(len(counts.words), "")
    forbidden = [line.words for line in rest]
    if len(forbidden) != sum(announced):
        raise counts.error(f"this announces {plural(sum(announced), 'sequence')}, but the file has {len(forbidden)}")
    rules = {"work_run": work_run, "off_run": off_run, "forbidden": forbidden}
    return {"kind": "roster", "employees": employees, "shifts": shifts} | rules


def _shift(line: Line, demand: list[int]) -> dict[str, Any]:
    name, figures = line.words[0], Line(line.number, line.words[1:])
    start, length, *run = figures.numbers(4, "after the name: the start, the length, the shortest and the longest run")
    return {"name": name, "start": start, "length": length, "run": run, "demand": demand}
