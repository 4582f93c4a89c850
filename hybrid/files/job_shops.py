"""The public job shop formats: OR-Library and Taillard."""

from typing import Any

from formulations.core.errors import plural
from hybrid.files.lines import WHOLE, Line, lines_of

Route = list[tuple[int, int]]  # (machine, duration), with machines from 0


def read_job_shop(text: str, kind: str | None) -> dict[str, Any] | None:
    if (routes := _routes(text)) is None:
        return None
    kind, steps, owner = ("workload", "tasks", "operator") if kind == "workload" else ("shop", "operations", "machine")
    jobs = [
        {"name": f"J{index}", steps: [{owner: f"M{machine}", "duration": time} for machine, time in route]}
        for index, route in enumerate(routes)
    ]
    return {"kind": kind, "jobs": jobs}


def _routes(text: str) -> list[Route] | None:
    """Each job's route, or None if the text has no line with the numbers of jobs and machines."""
    # The OR-Library rules its instances off with lines of plus signs.
    lines = [line for line in lines_of(text) if not line.words[0].startswith("++")]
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


def _rows(lines: list[Line], jobs: int, header: Line) -> list[Line]:
    if len(lines) < jobs:
        raise header.error(f"this announces {plural(jobs, 'job')}, but there are rows for {len(lines)}")
    if surplus := [line for line in lines[jobs:] if WHOLE.fullmatch(line.words[0])]:
        announced = f"line {header.number} announces {plural(jobs, 'job')}"
        raise surplus[0].error(f"more rows follow, but {announced}; a file holds one instance")
    return lines[:jobs]


def _or_library_route(line: Line, machines: int) -> Route:
    values = line.numbers(2 * machines, f"a machine and a duration for each of {plural(machines, 'operation')}")
    return list(zip(_machines(line, values[::2], machines, first=0), values[1::2], strict=True))


def _taillard(times: list[Line], orders: list[Line], machines: int) -> list[Route]:
    routes = []
    for durations, order in zip(times, orders, strict=True):
        visited = _machines(order, order.numbers(machines, "a job's machines"), machines, first=1)
        routes.append(list(zip(visited, durations.numbers(machines, "a job's durations"), strict=True)))
    return routes


def _machines(line: Line, numbers: list[int], count: int, first: int) -> list[int]:
    for number in numbers:
        if not first <= number < first + count:
            raise line.error(f"there is no machine {number}: this format numbers them {first} to {first + count - 1}")
    return [number - first for number in numbers]
