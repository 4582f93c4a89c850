"""What the benchmarks share: whole processes timed one at a time, their answers checked, and tables."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import hybrid
from formulations.records import Problem

ROOT = Path(__file__).parents[1]
OUT = ROOT / "experiments" / "out"


@dataclass(frozen=True)
class Timed:
    answer: dict[str, Any]
    seconds: float
    megabytes: float
    exit_status: int

    @property
    def proven(self) -> bool:
        return self.answer["status"] in ("optimal", "infeasible")

    @property
    def values(self) -> str:
        """Marked with a star unless they are proven."""
        figures = " / ".join(f"{value:g}" for value in self.answer["objectives"].values())
        return (figures + "*" * (not self.proven)) if figures else self.answer["status"]


def timed(*words: object) -> Timed:
    """Run Python with these arguments."""
    began = time.monotonic()
    with subprocess.Popen([sys.executable, *map(str, words)], stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    answer = json.loads(output) if output.startswith("{") else {}
    return Timed(answer, time.monotonic() - began, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status))


@dataclass(frozen=True)
class Bench:
    """`folder` may hold instances in `data/`, `reference.json`, a peer `plain_cpsat.py` and a `referee.py`."""

    folder: Path

    def files(self, kind_folder: str, *patterns: str) -> list[Path]:
        def natural(path: Path) -> tuple[int, str]:
            return len(path.name), path.name

        home = self.folder / "data" / kind_folder
        return [path for pattern in patterns for path in sorted(home.glob(pattern), key=natural)]

    @cached_property
    def reference(self) -> dict[str, Any]:
        path = self.folder / "reference.json"
        return json.loads(path.read_text()) if path.exists() else {}

    def ours(self, command: str, problem: Path, *flags: object) -> Timed:
        run = timed("-m", "hybrid", command, problem, "--json", *flags)
        self.referee(problem, run.answer)
        return run

    def peer(self, problem: Path, seconds: float, option: str = "", *, stand_in: Sequence[object] = ()) -> Timed:
        """With no peer in the folder, our own `cp-sat` method with the `stand_in` flags takes its place."""
        if (script := self.folder / "plain_cpsat.py").exists():
            return timed("-B", script, problem, seconds, option)
        return self.ours("solve", problem, "--method", "cp-sat", "--time-limit", seconds, *stand_in)

    def referee(self, problem: Path, answer: Mapping[str, Any]) -> None:
        if (script := self.folder / "referee.py").exists():
            (path := OUT / "answer.json").write_text(json.dumps(answer))
            subprocess.run([sys.executable, "-B", script, problem, path], check=True, stdout=subprocess.DEVNULL)


def saved(problem: Problem[Any], name: str) -> Path:
    hybrid.write(problem, path := OUT / f"{name}.json")
    return path


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row at a time as they are measured."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in row) + " |", flush=True)
    print()


def geometric_mean(ratios: Sequence[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.1f} over {len(ratios)}" if ratios else "none"


def main(description: str | None, parts: Sequence[Callable[[Bench], None]]) -> None:
    by_name = {part.__name__.replace("_", "-"): part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default all of: {', '.join(by_name)}")
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared", help=Bench.__doc__)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(by_name):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    OUT.mkdir(exist_ok=True)
    timed("-m", "hybrid", "compile")
    for name in arguments.parts or by_name:
        print(f"## {name}: {by_name[name].__doc__}\n", flush=True)
        by_name[name](Bench(arguments.folder))
