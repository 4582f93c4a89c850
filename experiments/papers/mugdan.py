"""Mugdan, Tables 5.3, 6.2, 6.3 and 8, and Figure 6.6.

The repairs are of other infeasible instances from Musliu's generator than the thesis's 50. The rest is on the same
instances, and needs Musliu's files.
"""

import statistics
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import hybrid
from experiments.bench import NoDataError, table
from experiments.explain import infeasible_rosters
from experiments.papers.study import Study, main, mean, proven
from experiments.roster import THREE
from formulations.roster.problem import OBJECTIVES
from hybrid import BatchRow

_TABLE_5_3 = {"minimal": ({}, 1.88, 1897.67), "no demand": ({"demand": 100}, 1.92, 1983.0)}  # mean size and seconds
_BOXES = {
    "10": [(1, 48), (12, 18), (1, 18)],
    "15": [(20, 154), (45, 54), (3, 54)],
    "20": [(2, 962), (120, 163), (3, 164)],
}
_TABLE_6_2 = {"10": (-0.368, -0.736, 0.109), "15": (-0.013, -0.201, -0.414), "20": (-0.873, -0.179, -0.134)}
_TABLE_6_3 = [  # the instance, the weight update, the restart and the mean hypervolume
    ("10", "random", 0, 0.736),
    ("10", "violation", 0, 0.743),
    ("10", "weight", 0, 0.749),
    ("10", "weight", 100_000, 0.751),
    ("15", "random", 0, 0.553),
    ("15", "violation", 0, 0.580),
    ("15", "weight", 0, 0.570),
    ("15", "violation", 10_000, 0.682),
    ("20", "random", 0, 0.715),
    ("20", "violation", 0, 0.746),
    ("20", "weight", 0, 0.769),
    ("20", "weight", 10_000, 0.795),
]
_TABLE_8 = {
    "length_deviation": "5 10 2 24 8 8 20 6 16 1 10 14 3 5 35 0 1 0 56 11",
    "working_weekends": "7 6 12 10 6 5 18 4 12 12 23 12 18 9 45 20 22 30 85 120",
    "weekend_gap": "5 3 5 5 4 4 6 3 2 3 5 4 4 4 8 4 4 4 4 5",
    "weekend_spread": "8.11 7.44 14.38 11.52 8.19 6.07 22.91 8.06 23.75 18.02 "
    "26.32 15.55 20.84 10.90 53.69 24.12 26.97 39.91 101.00 139.86",
    "working_weekends_night": "7 6 12 11 9 7 18 6 18 15 23 12 18 11 55 21 22 30 85 120",
    "long_nights": "0 5 0 0 2 3 0 0 1 0 0 0 0 0 2 0 0 0 0 0",
}


def _real(study: Study) -> dict[str, Path]:
    if not study.bench.files("roster", "Example*.txt"):
        raise NoDataError("this part needs Musliu's 20 real instances")
    return study.bench.rosters()


def _answer(row: BatchRow) -> Any:
    return hybrid.read_result(row.result or "")


def repairs(study: Study) -> None:
    """Table 5.3: the lightest repair, of which the thesis proves 60% in an hour"""
    paths = infeasible_rosters(study.bench)[: 8 if study.quick else 50]

    def rows() -> Iterator[Sequence[object]]:
        for label, (weights, size, seconds) in _TABLE_5_3.items():
            jobs = study.run(f"table-5.3-{label}", paths, command="explain", weights=weights)
            lightest = [repair for job in jobs for repair in _answer(job).repairs[:1]]
            sizes = (sum(abs(change.after - change.before) for change in repair.changes) for repair in lightest)
            count = f"{sum(repair.proven for repair in lightest)} of {len(jobs)}"
            yield label, size, seconds, mean(sizes), mean(job.seconds for job in jobs), count

    table(["weights", "published size", "published s", "size", "s", "proven"], rows())


def optima(study: Study) -> None:
    """Table 8: each objective alone; the last column lists each value that is not the thesis's"""

    def rows() -> Iterator[Sequence[object]]:
        for name, published in _TABLE_8.items():
            jobs = study.run(f"table-8-{name}", _real(study).values(), objective=name)
            pairs = zip(map(float, published.split()), (round(job.figures[name], 2) for job in jobs), strict=True)
            unlike = [f"{n}: {ours:g} for {theirs:g}" for n, (theirs, ours) in enumerate(pairs, 1) if ours != theirs]
            yield name, len(proven(jobs)), len(jobs) - len(unlike), "; ".join(unlike)

    _real(study)
    table(["objective", "proven", "equal", "differences"], rows())


def _annealed(study: Study, label: str, number: str, objective: Sequence[str], **settings: Any) -> list[BatchRow]:
    settings |= {"method": "annealing", "search": "paper", "iterations": 10**6, "time_limit": 600}
    settings |= {"command": "front", "objective": objective, "box": dict(zip(THREE, _BOXES[number], strict=True))}
    return study.run(label, [_real(study)[number]], grid={"seed": range(2 if study.quick else 10)}, **settings)


def hypervolumes(study: Study) -> None:
    """Table 6.3: a million iterations, which took the thesis one to three hours"""

    def rows() -> Iterator[Sequence[object]]:
        for number, update, restart, published in _TABLE_6_3:
            label = f"table-6.3-{number}-{update}-{restart}"
            jobs = _annealed(study, label, number, THREE, weight_update=update, restart_after=restart)
            volume = statistics.mean(job.figures["hypervolume"] for job in jobs)
            yield number, update, restart or "", f"{published:.3f}", f"{volume:.3f}", mean(job.seconds for job in jobs)

    _real(study)
    table(["instance", "weight update", "restart", "published mean", "mean", "s"], rows())


def correlations(study: Study) -> None:
    """Table 6.2 and Figure 6.6: a front of all six objectives, seen along three"""
    rows = []
    for number, published in _TABLE_6_2.items():
        jobs = _annealed(study, f"table-6.2-{number}", number, OBJECTIVES, weight_update="violation", restart_after=0)
        front = _answer(jobs[0])
        for pair, theirs in zip(combinations(THREE, 2), published, strict=True):
            rows.append((number, ", ".join(pair), theirs, front.correlations.get(pair, "")))
        with study.plot(f"figure-6.6-{number}", xlabel=THREE[0], ylabel=THREE[1]) as axes:
            across, up, gaps = ([point.objectives[name] for point in front.points] for name in THREE)
            axes.figure.colorbar(axes.scatter(across, up, c=gaps, label="annealing"), label=THREE[2])
            exact = hybrid.front(hybrid.read(_real(study)[number]), objective=THREE[:2]).points
            axes.plot(*([point.objectives[name] for point in exact] for name in THREE[:2]), "k.-", label="exact")
    table(["instance", "objectives", "published", "ours"], rows)


if __name__ == "__main__":
    main(__doc__, "mugdan", [repairs, optima, hypervolumes, correlations], seconds=(5, 60))
