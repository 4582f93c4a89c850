"""The public job shop formats: OR-Library and Taillard."""

import re
from typing import NamedTuple

from formulations.errors import Fault, InputError, plural

_WHOLE = re.compile(r"([+-]?\d{1,18})(?:\.0*)?")

Route = list[tuple[int, int]]  # (machine, duration), with machines from 0


class _Line(NamedTuple):
    number: int
    words: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(Fault(f"line {self.number}", cause))

    def numbers(self, count: int, what: str) -> list[int]:
        values = []
        for word in self.words:
            if not (match := _WHOLE.fullmatch(word)) or int(match[1]) < 0:
                raise self.error(f"expected a whole number that is not negative, not {word[:20]!r}")
            values.append(int(match[1]))
        if len(values) != count:
            raise self.error(f"expected {plural(count, 'number')} ({what}), not {len(values)}")
        return values

    @property
    def is_numeric(self) -> bool:
        return all(map(_WHOLE.fullmatch, self.words))

    def says(self, heading: str) -> bool:
        return [word.casefold().rstrip(":") for word in self.words] == [heading]


def read_job_shop(text: str) -> list[Route] | None:
    """Each job's route, or None if the text has no line with the numbers of jobs and machines."""
    split = (_Line(number, line.partition("#")[0].split()) for number, line in enumerate(text.split("\n"), 1))
    # The OR-Library rules its instances off with lines of plus signs.
    lines = [line for line in split if line.words and not line.words[0].startswith("++")]
    head = next((index for index, line in enumerate(lines) if line.is_numeric), None)
    if head is None or len(lines[head].words) < 2:
        return None
    header, body = lines[head], lines[head + 1 :]
    jobs, machines = header.numbers(len(header.words), "")[:2]
    if not (jobs and machines):
        raise header.error("there must be at least one job and one machine")
    if body and body[0].says("times"):
        middle = next((index for index, line in enumerate(body) if line.says("machines")), None)
        if middle is None:
            raise body[-1].error("the file ends before the heading 'Machines'")
        return _taillard(_rows(body[1:middle], jobs, header), _rows(body[middle + 1 :], jobs, header), machines)
    if len(body) == 2 * jobs and len(body[0].words) == machines:
        return _taillard(body[:jobs], body[jobs:], machines)
    header.numbers(2, "of jobs and of machines")
    return [_or_library_route(line, machines) for line in _rows(body, jobs, header)]


def _rows(lines: list[_Line], jobs: int, header: _Line) -> list[_Line]:
    if len(lines) < jobs:
        raise header.error(f"this announces {plural(jobs, 'job')}, but there are rows for {len(lines)}")
    if surplus := [line for line in lines[jobs:] if _WHOLE.fullmatch(line.words[0])]:
        announced = f"line {header.number} announces {plural(jobs, 'job')}"
        raise surplus[0].error(f"more rows follow, but {announced}; a file holds one instance")
    return lines[:jobs]


def _or_library_route(line: _Line, machines: int) -> Route:
    values = line.numbers(2 * machines, f"a machine and a duration for each of {plural(machines, 'operation')}")
    return list(zip(_machines(line, values[::2], machines, first=0), values[1::2], strict=True))


def _taillard(times: list[_Line], orders: list[_Line], machines: int) -> list[Route]:
    routes = []
    for durations, order in zip(times, orders, strict=True):
        visited = _machines(order, order.numbers(machines, "a job's machines"), machines, first=1)
        routes.append(list(zip(visited, durations.numbers(machines, "a job's durations"), strict=True)))
    return routes


def _machines(line: _Line, numbers: list[int], count: int, first: int) -> list[int]:
    for number in numbers:
        if not first <= number < first + count:
            raise line.error(f"there is no machine {number}: this format numbers them {first} to {first + count - 1}")
    return [number - first for number in numbers]
