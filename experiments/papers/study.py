"""What the papers' experiments share. Each job has one thread; a second run takes up the answers of the first."""

import argparse
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import hybrid
from experiments.bench import OUT, Bench, add_folder, run_parts
from hybrid import BatchRow


@dataclass(frozen=True)
class Study:
    bench: Bench
    folder: Path
    quick: bool
    seconds: float  # for each job
    cluster: str | None

    def run(self, label: str, problems: Iterable[Path], **arguments: Any) -> list[BatchRow]:
        arguments = {"time_limit": self.seconds} | arguments
        rows = hybrid.batch(list(problems), self.folder / label, cluster=self.cluster, **arguments)
        if failed := next((row for row in rows if row.status in ("error", "not run")), None):
            raise SystemExit(f"{failed.problem}: {failed.error or failed.status}")
        return rows

    @contextmanager
    def plot(self, name: str, **labels: str) -> Iterator[Axes]:
        figure = Figure(figsize=(8, 5), layout="constrained")
        yield (axes := figure.add_subplot(**labels))
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")
        figure.savefig(path := self.folder / f"{name}.png")
        print(f"Plot: {path}\n")

    def plot_proofs(self, name: str, runs: Mapping[str, Sequence[BatchRow]]) -> None:
        with self.plot(name, xlabel="seconds", ylabel="instances proven", xscale="log") as axes:
            for label, rows in runs.items():
                times = sorted(row.seconds or 0.001 for row in proven(rows))
                axes.step(times, range(1, len(times) + 1), ".-", where="post", label=label)


def proven(rows: Iterable[BatchRow]) -> list[BatchRow]:
    return [row for row in rows if row.status in ("optimal", "infeasible")]


def where(rows: Iterable[BatchRow], **varied: object) -> list[BatchRow]:
    return [row for row in rows if varied.items() <= row.varied.items()]


def mean(values: Iterable[float | None], digits: int = 2) -> str:
    known = [value for value in values if value is not None]
    return f"{statistics.mean(known):.{digits}f}" if known else "-"


def main(
    description: str, name: str, parts: Sequence[Callable[[Study], None]], *, seconds: tuple[float, float]
) -> None:
    """`seconds` are for each job, in the quick mode and in the full one."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="fewer instances and less time: a few minutes in all")
    parser.add_argument("--seconds", type=float, help=f"for each job; {seconds[1]}, or {seconds[0]} when quick")
    parser.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler to use")
    add_folder(parser)
    given = parser.parse_args()
    (folder := OUT / (f"{name}-quick" if given.quick else name)).mkdir(parents=True, exist_ok=True)
    study = Study(Bench(given.folder), folder, given.quick, given.seconds or seconds[not given.quick], given.cluster)
    print(f"{description}\nHere each job has {study.seconds:g} s.\n")
    run_parts(parts, study)
