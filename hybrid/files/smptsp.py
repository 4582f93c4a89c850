"""The text format of the shift minimisation personnel task scheduling problem."""

import re
from typing import Any

from formulations.core.errors import plural
from hybrid.files.lines import Line, lines_of


def read_smptsp(text: str) -> dict[str, Any] | None:
    """None unless a line gives the number of jobs."""
    if not re.search(r"(?im)^\s*jobs\s*=", text):
        return None
    lines = lines_of(text.replace("=", " = ").replace(":", " "))
    times, workers = _section(lines, "jobs", "qualifications"), _section(lines, "qualifications", None)
    tasks: list[dict[str, Any]] = []
    for index, line in enumerate(times):
        start, end = line.numbers(2, "a task's start and end")
        tasks.append({"name": f"T{index}", "start": start, "end": end, "qualified": []})
    for index, line in enumerate(workers):
        count, *numbers = line.numbers(len(line.words), "")
        if count != len(numbers):
            raise line.error(f"this announces {plural(count, 'task')}, but lists {len(numbers)}")
        for number in dict.fromkeys(numbers):
            if number >= len(tasks):
                raise line.error(f"there is no task {number}: they are numbered 0 to {len(tasks) - 1}")
            tasks[number]["qualified"].append(f"E{index}")
    employees = [{"name": f"E{index}"} for index in range(len(workers))]
    return {
        "kind": "tour",
        "objective": ["unassigned", "employees_used"],
        "rules": None,
        "tasks": tasks,
        "employees": employees,
    }


def _section(lines: list[Line], heading: str, following: str | None) -> list[Line]:
    headings = [line.words[0].casefold() if line.words[1:2] == ["="] else "" for line in lines]
    if heading not in headings:
        raise lines[-1].error(f"the file ends before the line '{heading.capitalize()} = N'")
    at = headings.index(heading)
    (count,) = Line(lines[at].number, lines[at].words[2:]).numbers(1, "after the =")
    rows = lines[at + 1 : headings.index(following) if following in headings else None]
    if len(rows) != count:
        raise lines[at].error(f"this announces {plural(count, 'row')}, but {len(rows)} follow")
    return rows
