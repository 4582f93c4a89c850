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
from pathlib import Path
from typing import Any

import hybrid
from formulations.core.records import Problem

ROOT = Path(__file__).parents[1]
OUT = ROOT / "experiments" / "out"

_FIRST_PLAN = (
    "import hybrid, json, sys; print(json.dumps(hybrid.solve(hybrid.read(sys.argv[1]), objective=[]).to_dict()))"
)


class NoDataError(Exception):
    pass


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
    def inside(self) -> float:
        """The answer's own seconds, which leave out Python's start."""
        return float(self.answer["seconds"])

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
    seconds: float = 60.0  # for each run of the parts that have no limit of their own

    def files(self, kind_folder: str, *patterns: str) -> list[Path]:
        def natural(path: Path) -> tuple[int, str]:
            return len(path.name), path.name

        home = self.folder / "data" / kind_folder
        return [path for pattern in patterns for path in sorted(home.glob(pattern), key=natural)]

    def known(self, key: str) -> Any:
        if not (path := self.folder / "reference.json").exists():
            raise NoDataError(f"this part needs {path}")
        return json.loads(path.read_text())[key]

    def rosters(self) -> dict[str, Path]:
        """Musliu's 20 real instances by number, or else generated ones."""
        real = {path.stem.removeprefix("Example"): path for path in self.files("roster", "Example*.txt")}
        sizes = {} if real else {str(number): 7 + number**2 // 3 for number in range(1, 21)}
        return real | {
            n: saved(hybrid.roster.generate(employees=s, seed=int(n)), f"roster-{n}") for n, s in sizes.items()
        }

    def ours(self, command: str, problem: Path, *flags: object) -> Timed:
        run = timed("-m", "hybrid", command, problem, "--json", *flags)
        self.referee(problem, run.answer)
        return run

    def peer(self, problem: Path, seconds: float, option: str = "", *, fallback: Sequence[object] = ()) -> Timed:
        """With no peer in the folder, our own `cp-sat` method with the `fallback` flags takes its place."""
        if (script := self.folder / "plain_cpsat.py").exists():
            return timed("-B", script, problem, seconds, option)
        return self.ours("solve", problem, "--method", "cp-sat", "--time-limit", seconds, *fallback)

    def referee(self, problem: Path, answer: Mapping[str, Any]) -> None:
        if (script := self.folder / "referee.py").exists():
            (path := OUT / "answer.json").write_text(json.dumps(answer))
            subprocess.run([sys.executable, "-B", script, problem, path], check=True, stdout=subprocess.DEVNULL)


def seconds_to_a_plan(path: Path) -> float:
    """In a fresh process, from the problem being read."""
    run = timed("-c", _FIRST_PLAN, path)
    if not run.answer["plan"]:
        raise SystemExit(f"{path}: no plan")
    return run.inside


def saved(problem: Problem[Any], name: str) -> Path:
    OUT.mkdir(exist_ok=True)
    hybrid.write(problem, path := OUT / f"{name}.json")
    return path


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row at a time as they are measured."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in row) + " |", flush=True)
    print()


def spread(seconds: Iterable[float]) -> list[float]:
    """The mean, the median and the most."""
    values = list(seconds)
    return [float(summary(values)) for summary in (statistics.mean, statistics.median, max)]


def geometric_mean(ratios: Sequence[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.1f} over {len(ratios)}" if ratios else "none"


def add_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared", help=Bench.__doc__)


def run_parts(parts: Iterable[Callable[[Any], None]], argument: object) -> None:
    for part in parts:
        print(f"## {part.__name__.replace('_', '-')}: {part.__doc__}\n", flush=True)
        try:
            part(argument)
        except NoDataError as error:
            print(f"Skipped: {error}\n")


def main(description: str | None, parts: Sequence[Callable[[Bench], None]]) -> None:
    by_name = {part.__name__.replace("_", "-"): part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default all of: {', '.join(by_name)}")
    parser.add_argument("--seconds", type=float, default=Bench.seconds, help="the time limit, where a part takes one")
    add_folder(parser)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(by_name):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    OUT.mkdir(exist_ok=True)
    timed("-m", "hybrid", "compile")
    run_parts([by_name[name] for name in arguments.parts or by_name], Bench(arguments.folder, arguments.seconds))
