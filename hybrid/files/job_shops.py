"""The public job shop formats: OR-Library, Taillard, and Brandimarte's for flexible shops."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from formulations.core.errors import Fault, InputError, plural, unknown
from formulations.core.notices import notify
from hybrid.files.lines import WHOLE, Line, lines_of

Mode = tuple[int, int]  # a machine, from 0, and a duration
Route = list[list[Mode]]  # by operation, the ways to do it

_END_MARK = ["-1", "-1"]
_AVERAGE = re.compile(r"\d+[.,]\d+")  # the third number of a flexible shop's header: machines for each operation
_MOST_NAMES_SHOWN = 8


class _Instance(NamedTuple):
    name: str | None
    header: Line
    body: list[Line]


def read_job_shop(
    text: str, kind: str | None, instance: str | int | None = None, *, is_flexible: bool = False
) -> dict[str, Any] | None:
    """A job shop as a problem's data, or None if the text has no line with the numbers of jobs and machines.

    `instance` picks one of several. Without `is_flexible`, the content must show that a shop is.
    """
    # The OR-Library rules its instances off with lines of plus signs.
    instances = _instances([line for line in lines_of(text) if not line.words[0].startswith("++")])
    if not instances:
        return None
    routes = _routes(_picked(instances, instance), is_flexible=is_flexible)
    if kind == "workload" and any(len(modes) > 1 for route in routes for modes in route):
        raise InputError("this job shop has a choice of machines, so it cannot be read as a workload")
    kind, steps, owner = ("workload", "tasks", "operator") if kind == "workload" else ("shop", "operations", "machine")

    def step(modes: list[Mode]) -> dict[str, Any]:
        own, *others = ({owner: f"M{machine}", "duration": time} for machine, time in modes)
        return own | ({"alternatives": others} if others else {})

    return {"kind": kind, "jobs": [{"name": f"J{i}", steps: list(map(step, route))} for i, route in enumerate(routes)]}


def _is_header(line: Line) -> bool:
    if len(line.words) == 3 and _AVERAGE.fullmatch(line.words[2]):
        return all(map(WHOLE.fullmatch, line.words[:2]))
    return line.is_numeric


def _instances(lines: list[Line]) -> list[_Instance]:
    """Each runs up to the next header that comes after all its own rows, and has as many numbers as the first."""
    heads = [index for index, line in enumerate(lines) if _is_header(line)][:1]
    if not heads or len(lines[heads[0]].words) < 2:
        return []
    while True:
        end = heads[-1] + 1 + _row_count(lines, heads[-1])
        head = next((index for index in range(end, len(lines)) if WHOLE.fullmatch(lines[index].words[0])), None)
        is_alike = head and _is_header(lines[head]) and len(lines[head].words) == len(lines[heads[0]].words)
        if not (head and is_alike and head + _row_count(lines, head) < len(lines)):
            break
        heads.append(head)
    instances = []
    for before, head, after in zip([0, *heads], heads, [*heads[1:], len(lines)], strict=False):
        names = [line.words[1] for line in lines[before:head] if line.words[0] == "instance" and len(line.words) == 2]
        end = after if after == len(lines) else head + 1 + _row_count(lines, head)
        instances.append(_Instance(names[-1] if names else None, lines[head], lines[head + 1 : end]))
    return instances


def _row_count(lines: list[Line], head: int) -> int:
    """How many lines a header announces."""
    jobs, machines = _sizes(lines[head])
    if head + 1 < len(lines) and lines[head + 1].says("times"):
        return 2 * jobs + 2
    return 2 * jobs if _is_bare_taillard(lines[head + 1 : head + 1 + 2 * jobs], jobs, machines) else jobs


def _is_bare_taillard(body: list[Line], jobs: int, machines: int) -> bool:
    return len(body) == 2 * jobs and all(len(line.words) == machines for line in (body[0], body[jobs]))


def _sizes(header: Line) -> tuple[int, int]:
    jobs, machines = header._replace(words=header.words[:2]).numbers(2, "of jobs and of machines")
    if not (jobs and machines):
        raise header.error("there must be at least one job and one machine")
    return jobs, machines


def _picked(instances: list[_Instance], wanted: str | int | None) -> _Instance:
    names = [each.name for each in instances if each.name]
    if wanted is None and len(instances) > 1:
        shown = ", ".join(names[:_MOST_NAMES_SHOWN]) + (", ..." if len(names) > _MOST_NAMES_SHOWN else "")
        by_name = f", or by its name: {shown}" if names else ""
        raise InputError(f"this holds {len(instances)} instances; pick one with --instance, by its number{by_name}")
    for number, each in enumerate(instances, 1):
        if wanted is None or str(wanted) in (each.name, str(number)):
            return each
    if names and not str(wanted).isdigit():
        raise InputError(Fault("instance", unknown("instance", str(wanted), names)))
    raise InputError(Fault("instance", f"expected a number from 1 to {len(instances)}, not {wanted}"))


def _routes(instance: _Instance, *, is_flexible: bool) -> list[Route]:
    _, header, body = instance
    jobs, machines = _sizes(header)
    if is_flexible:
        return [_flexible_route(line, machines) for line in _rows(body, jobs, header)]
    if body and body[0].says("times"):
        middle = next((index for index, line in enumerate(body) if line.says("machines")), None)
        if middle is None:
            raise body[-1].error("the file ends before the heading 'Machines'")
        return _taillard(_rows(body[1:middle], jobs, header), _rows(body[middle + 1 :], jobs, header), machines)
    if len(body) == 2 * jobs and len(body[0].words) == machines:
        return _taillard(body[:jobs], body[jobs:], machines)
    if len(header.words) == 3:
        return _routes(instance, is_flexible=True)
    header.numbers(2, "of jobs and of machines")
    return _routes_by_content(_rows(body, jobs, header), header, machines)


def _routes_by_content(rows: list[Line], header: Line, machines: int) -> list[Route]:
    """With two numbers in the header, the rows may be the OR-Library's or flexible."""
    flexible = _attempt(_flexible_route, rows, machines)
    pairs = _attempt(_or_library_route, rows, machines)
    uneven = [line for line in rows if len(line.words) != 2 * machines and line.words[-2:] != _END_MARK]
    if flexible and not pairs:
        return flexible
    if flexible and uneven:
        cause = "these rows read as a flexible shop and as a plain one; name the file .fjs, or end each row in -1 -1"
        raise header.error(cause)
    if pairs and len(uneven) == 1:
        length = plural(len(uneven[0].words) // 2, "operation")
        notify(f"line {uneven[0].number}", f"this job alone has {length}, not {machines}.")
    return pairs or [_or_library_route(line, machines) for line in rows]


def _attempt(read: Callable[[Line, int], Route], rows: list[Line], machines: int) -> list[Route] | None:
    try:
        return [read(line, machines) for line in rows]
    except InputError:
        return None


def _rows(lines: list[Line], jobs: int, header: Line) -> list[Line]:
    if len(lines) < jobs:
        raise header.error(f"this announces {plural(jobs, 'job')}, but there are rows for {len(lines)}")
    if surplus := [line for line in lines[jobs:] if WHOLE.fullmatch(line.words[0])]:
        raise surplus[0].error(f"more rows follow, but line {header.number} announces {plural(jobs, 'job')}")
    return lines[:jobs]


def _or_library_route(line: Line, machines: int) -> Route:
    """Pairs of a machine and a duration, as many as the job has. Any pairs of -1 at the end are padding."""
    words = list(line.words)
    while words[-2:] == _END_MARK:
        del words[-2:]
    count = len(words) + len(words) % 2 or 2
    values = line._replace(words=words).numbers(count, "a machine and a duration for each operation")
    return [[mode] for mode in zip(_machines(line, values[::2], machines, first=0), values[1::2], strict=True)]


def _flexible_route(line: Line, machines: int) -> Route:
    """The number of operations; and for each, the number of its machines, and each machine with its duration."""
    count, *values = line.numbers(len(line.words), "")
    route: Route = []
    position = 0
    while len(route) < count:
        end = position + 1 + 2 * values[position] if position < len(values) else position + 1
        if end > len(values):
            raise line.error(f"this announces {plural(count, 'operation')}, but ends after {len(route)}")
        numbers, times = values[position + 1 : end : 2], values[position + 2 : end : 2]
        if not numbers or len(set(numbers)) < len(numbers):
            raise line.error(f"operation {len(route) + 1} must name one or more machines, each once")
        route.append(list(zip(_machines(line, numbers, machines, first=1), times, strict=True)))
        position = end
    if position < len(values):
        raise line.error(f"this announces {plural(count, 'operation')}, but more numbers follow them")
    return route


def _taillard(times: list[Line], orders: list[Line], machines: int) -> list[Route]:
    routes = []
    for durations, order in zip(times, orders, strict=True):
        visited = _machines(order, order.numbers(machines, "a job's machines"), machines, first=1)
        routes.append([[mode] for mode in zip(visited, durations.numbers(machines, "a job's durations"), strict=True)])
    return routes


def _machines(line: Line, numbers: list[int], count: int, first: int) -> list[int]:
    for number in numbers:
        if not first <= number < first + count:
            raise line.error(f"there is no machine {number}: this format numbers them {first} to {first + count - 1}")
    return [number - first for number in numbers]
