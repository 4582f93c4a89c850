"""What refusals, large problems, time limits, pages and batches cost, as whole processes."""

import json
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import hybrid
from experiments.bench import OUT, Bench, main, saved, seconds_to_a_plan, table, timed
from formulations.core.records import Problem
from hybrid.files.published import example
from hybrid.kinds import NAMES, kind_named

_USUAL: dict[str, tuple[dict[str, Any], str]] = {  # with the size that grows
    "shop": ({"jobs": 15, "machines": 10}, "jobs"),
    "roster": ({"employees": 50, "weekly_rest": True}, "employees"),
    "workload": ({"jobs": 15, "operators": 10}, "jobs"),
    "tour": ({"tasks": 300}, "tasks"),
}
_TRADED = {
    "shop": "makespan,cost",
    "roster": "weekend_spread,length_deviation",
    "tour": "unassigned,employees_used,equity",
}


def _sized(kind: str, factor: int) -> Path:
    sizes, growing = _USUAL[kind]
    problem: Problem[Any] = getattr(hybrid, kind).generate(**sizes | {growing: factor * sizes[growing]}, seed=2)
    return saved(problem, f"{kind}-times-{factor}")


def _workbook_of_gigabytes() -> Path:
    hybrid.write(example("shop"), path := OUT / "refused.xlsx")
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet99.xml", "w", force_zip64=True) as part,
    ):
        part.writelines(repeat(b" " * 2**20, 2048))
    return path


def _with(kind: str, field: str, pieces: Iterable[str]) -> Path:
    """The kind's example with one field written piece by piece, since a child's peak memory starts from ours."""
    before, after = json.dumps(example(kind).to_dict() | {field: "HERE"}).split('"HERE"')
    with (path := OUT / f"refused-{kind}-{field}.json").open("w") as file:
        file.writelines(chain([before], pieces, [after]))
    return path


def refusals(_: Bench) -> None:
    """input past a limit"""
    people = (f'{"," if index else "["}{{"name": "E{index}", "costs": {{"A0": 1}}}}' for index in range(10**6))
    files = {
        "a horizon of 10^12": _with("shop", "shifts", [str(10**12)]),
        "a million employees in a shop": _with("shop", "employees", chain(people, "]")),
        "a million employees in a roster": _with("roster", "employees", [str(10**6)]),
        "JSON nested 10^5 deep": _with("tour", "tasks", ["[" * 10**5, "]" * 10**5]),
        "a workbook that unpacks to 2 GB": _workbook_of_gigabytes(),
    }
    runs = ((name, timed("-m", "hybrid", "solve", path)) for name, path in files.items())
    table(["input", "exit status", "s", "MB"], [(n, r.exit_status, r.seconds, round(r.megabytes)) for n, r in runs])


def sizes(bench: Bench) -> None:
    """the usual size and ten times that, with a limit of 10 s"""

    def rows() -> Iterator[Sequence[object]]:
        for kind, (usual, growing) in _USUAL.items():
            for factor in (1, 10):
                run = bench.ours("solve", path := _sized(kind, factor), "--time-limit", 10, "--out", OUT / "plan.json")
                page = timed("-m", "hybrid", "report", path, OUT / "plan.json", "--out", OUT / "plan.html")
                figures = seconds_to_a_plan(path), run.seconds, round(run.megabytes), page.seconds
                yield kind, f"{factor * usual[growing]} {growing}", run.answer["status"], *figures

    table(["kind", "size", "status", "first plan s", "s", "MB", "page s"], rows())


def time_limits(_: Bench) -> None:
    """seconds taken under a limit of 3, at ten times the usual size; - marks a refusal"""

    def taken(*words: object) -> object:
        run = timed("-m", "hybrid", *words, "--time-limit", 3, "--json")
        return run.seconds if run.answer else "-"

    def rows() -> Iterator[Sequence[object]]:
        for kind in NAMES:
            path, first = _sized(kind, 10), kind_named(kind).objectives[0]
            for method in kind_named(kind).methods:
                asked = [path, "--method", method, "--objective", _TRADED.get(kind, first)]
                front = taken("front", *asked) if kind in _TRADED else ""
                compare = taken("compare", *asked[:3]) if kind == "shop" else ""
                yield (
                    kind,
                    method,
                    taken("solve", *asked),
                    front,
                    compare,
                    taken("explain", *asked[:3], f"--cap={first}=0"),
                )

    table(["kind", "method", "solve", "front", "compare", "explain"], rows())


def batch(bench: Bench) -> None:
    """400 rosters on one worker and on two, three times over"""
    files = bench.files("roster-generated", "*.txt") or [
        saved(hybrid.roster.generate(employees=10 + seed % 40, seed=seed), f"batch-{seed}") for seed in range(400)
    ]

    def taken(workers: int) -> float:
        shutil.rmtree(OUT / "batch", ignore_errors=True)
        return timed("-m", "hybrid", "batch", *files, "--out", OUT / "batch", "--workers", workers).seconds

    pairs = ((taken(1), taken(2)) for _ in range(3))
    table(["one worker s", "two workers s", "ratio"], ((one, two, two / one) for one, two in pairs))


if __name__ == "__main__":
    main(__doc__, [refusals, sizes, time_limits, batch])
