"""Workloads, 60 s each, whole process against whole process. A star marks a makespan that is not proven."""

import random
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import hybrid
from experiments.bench import Bench, Timed, main, saved, seconds_to_a_plan, spread, table
from hybrid.workload import Workload, generate

_SHARES = (0.1, 0.25, 0.4)
DENSITIES = list(product(_SHARES, _SHARES))  # global and local

_JOB_SHOPS = ("ft??.txt", "abz[56].txt", "la??.txt", "orb??.txt", "swv1[6-9].txt", "swv20.txt")


def _gap(run: Timed) -> str:
    return f"{1 - run.answer['bounds']['makespan'] / run.answer['objectives']['makespan']:.1%}"


def job_shops(bench: Bench) -> None:
    """public job shops with no limits; the table lists those that stay open or take over 10 s"""
    known, runs = bench.known("preemptive_makespan"), dict[str, Timed]()
    for path in bench.files("jobshop", *_JOB_SHOPS):
        run = runs[path.stem] = bench.ours("solve", path, "--kind", "workload")
        best = known["optimal"].get(path.stem)
        if best and not run.answer["bounds"]["makespan"] <= best <= run.answer["objectives"]["makespan"]:
            raise SystemExit(f"{path}: the known optimum is {best}")
    seen = known["optimal"] | known["best_seen"]
    slow = [(name, seen[name], run.values, _gap(run), run.seconds) for name, run in runs.items() if run.seconds > 10]
    table(["job shop", "best known", "ours", "gap", "s"], slow)
    proven = [run.seconds for run in runs.values() if run.proven]
    table(["proven", "mean s", "median s", "most s"], [(f"{len(proven)} of {len(runs)}", *spread(proven))])


def family(bench: Bench, each: int) -> dict[tuple[float, float], list[Path]]:
    """By density, a sample after the paper's Appendix B: on public job shops, or else on random ones."""
    draw, shops = random.Random(0), bench.files("jobshop", *_JOB_SHOPS)

    def drawn(densities: tuple[float, float], seed: int) -> Path:
        path = draw.choice(shops) if shops else None
        base = Workload.parse(hybrid.read(path, kind="workload")) if path else None
        sizes = draw.choice([10, 15, 20, 30]), draw.choice([5, 10])
        workload = generate(
            base, jobs=sizes[0], operators=sizes[1], global_density=densities[0], local_density=densities[1], seed=seed
        )
        return saved(workload, f"{path.stem if path else 'random'}-g{densities[0]}-l{densities[1]}-{seed}")

    rounds = [[drawn(densities, seed) for densities in DENSITIES] for seed in range(each)]
    return {densities: [paths[index] for paths in rounds] for index, densities in enumerate(DENSITIES)}


def limits(bench: Bench) -> None:
    """job shops with limits, against a CP-SAT model of unit pieces"""

    def rows() -> Iterator[Sequence[object]]:
        for path in bench.files("workload", "*.json") or [paths[0] for paths in family(bench, 1).values()]:
            peer, ours = bench.peer(path, 60), bench.ours("solve", path)
            yield path.stem, peer.values, ours.values, _gap(ours), peer.seconds, ours.seconds, seconds_to_a_plan(path)

    table(["workload", "peer", "ours", "our gap", "peer s", "our s", "first plan s"], rows())


def sample(bench: Bench) -> None:
    """the paper's generated family, by `auto`"""
    runs = ((path, bench.ours("solve", path)) for paths in family(bench, 2).values() for path in paths)
    table(["workload", "makespan", "gap", "s"], ((path.stem, r.values, _gap(r), r.seconds) for path, r in runs))


def _in_minutes(workload: Workload) -> Workload:
    data = workload.to_dict()
    for record in (*data["limits"], *(task for job in data["jobs"] for task in job["tasks"])):
        record.update({name: 60 * value for name, value in record.items() if name != "operator"})
    return Workload.parse(data)


def sizes(bench: Bench) -> None:
    """a shop in hours and in minutes, and a large one, in 10 s"""
    large = generate(jobs=50, operators=10, global_density=0.8, local_density=0.05, seed=1)
    workloads = {
        "10x5-hours": (hours := generate(seed=1)),
        "10x5-minutes": _in_minutes(hours),
        "50x10": large.replace(limits=random.Random(0).sample(large.limits, 1000)),
    }

    def rows() -> Iterator[Sequence[object]]:
        for name, workload in workloads.items():
            run = bench.ours("solve", path := saved(workload, name), "--time-limit", 10)
            figures = seconds_to_a_plan(path), run.seconds, round(run.megabytes)
            yield name, len(workload.limits), run.values, _gap(run), *figures

    table(["workload", "limits", "makespan", "gap", "first plan s", "s", "MB"], rows())


if __name__ == "__main__":
    main(__doc__, [job_shops, limits, sample, sizes])
