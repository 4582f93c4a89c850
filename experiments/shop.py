"""The shop against a CP-SAT model, whole process against whole process. A star marks a value that is not proven."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from experiments.bench import Bench, geometric_mean, main, saved, seconds_to_a_plan, table, timed
from hybrid.shop import generate

_SLOW_PEER = 3.0
_FRESH_SEEDS = (101, 102, 103)


def _fresh(*series: str) -> list[Path]:
    sizes = {"8x8": ("ejs8x8", None), "10x10": ("ejs10x10", None), "12x10": ("ejs10x10", 12)}
    return [
        saved(generate(sizes[name][0], seed=seed, jobs=sizes[name][1]), f"fresh-{name}-{seed}")
        for name in series
        for seed in _FRESH_SEEDS
    ]


def _duel(bench: Bench, files: Sequence[Path], seconds: float, slack: str = "") -> None:
    ratios, flags = [], ["--slack", slack] if slack else []

    def rows() -> Iterator[Sequence[object]]:
        for path in files:
            peer = bench.peer(path, seconds, slack, fallback=flags)
            ours = bench.ours("solve", path, "--time-limit", seconds, *flags)
            costs = {run.answer["objectives"].get("cost") for run in (peer, ours)}
            if peer.proven and ours.proven and len(costs) > 1:
                raise SystemExit(f"{path}: the two optima differ")
            if ours.proven and peer.seconds > _SLOW_PEER and path.stem.removeprefix("fresh-")[0] in "81":
                ratios.append(peer.seconds / ours.seconds)
            figures = peer.seconds, ours.seconds, peer.seconds / ours.seconds, round(ours.megabytes)
            yield path.stem, peer.values, ours.values, *figures

    table(["shop", "peer", "ours", "peer s", "our s", "ratio", "our MB"], rows())
    print(f"From 8x8 up, where the peer needs over 3 s and we prove it: geometric mean {geometric_mean(ratios)}\n")


def proofs(bench: Bench) -> None:
    """makespan then cost, by `auto`"""
    known = bench.files("shop", "6x4*", "*-staffed*", "8x8*", "10x10*", "12x10*")
    _duel(bench, known + _fresh("8x8", "10x10", "12x10"), 120)


def slack(bench: Bench) -> None:
    """the cheapest plan within 5% of the shortest"""
    _duel(bench, bench.files("shop", "8x8-?.json", "10x10*") + _fresh("8x8"), 60, "5")


def kernel_methods(bench: Bench) -> None:
    """the paper's formulations, under the default search, 60 s each"""
    small = bench.files("shop", "6x4-?.json") or [saved(generate("ejs", seed=s), f"fresh-6x4-{s}") for s in (1, 2, 3)]
    larger = bench.files("shop", "6x4-multi*", "8x8-?.json", "10x10*")
    runs = [(path, "direct", flag, 60) for path in small for flag in ("--reduced-costs", "--no-reduced-costs")]
    runs += [(path, "decomposed", "--reduced-costs", 60) for path in small + larger]

    def rows() -> Iterator[Sequence[object]]:
        for path, method, flag, seconds in runs:
            run = bench.ours("solve", path, "--method", method, flag, "--time-limit", seconds)
            yield (
                path.stem,
                method,
                "off" if "no-" in flag else "on",
                run.values,
                run.seconds,
                *run.answer["stats"].values(),
            )

    table(["shop", "method", "filtering", "values", "s", "nodes", "fails", "LP solves", "values filtered"], rows())


def job_shops(bench: Bench) -> None:
    """ft06, ft10 and la01 to la20, with no crew"""
    known = bench.known("jobshop_makespan")
    files = bench.files("jobshop", "ft06.txt", "ft10.txt", "la0?.txt", "la1?.txt", "la20.txt")
    peer = [bench.peer(path, 120, "sequential") for path in files]
    ours = [bench.ours("solve", path) for path in files]
    optima = [known[path.stem] for path in files]
    right = sum(run.proven and run.answer["bounds"]["makespan"] == best for run, best in zip(ours, optima, strict=True))
    totals = [float(sum(run.seconds for run in runs)) for runs in (peer, ours)]
    table(["known optima proven", "peer s", "our s"], [(f"{right} of {len(files)}", *totals)])


def fronts(bench: Bench) -> None:
    """makespan against cost, in 30 s"""
    files = bench.files("shop", "6x4*") + [saved(generate("ejs", seed=s), f"fresh-6x4-{s}") for s in _FRESH_SEEDS]
    runs = ((path, bench.ours("front", path, "--time-limit", 30)) for path in files)
    rows = ((path.stem, len(run.answer["points"]), "yes" if run.proven else "no", run.seconds) for path, run in runs)
    table(["shop", "points", "complete", "s"], rows)


def large(bench: Bench) -> None:
    """60 s, against 60 s of CP-SAT on the machines alone and the LP bound on staffing that schedule"""
    files = bench.files("shop", "15x10*", "30x15*", "100x20*")
    for jobs, machines in ((30, 15), (100, 20)):  # their crews are tighter, which makes the LPs far harder
        files.append(saved(generate(seed=_FRESH_SEEDS[0], jobs=jobs, machines=machines), f"fresh-{jobs}x{machines}"))

    def rows() -> Iterator[Sequence[object]]:
        for path in files:
            peer = bench.peer(path, 60, "sequential", fallback=["--objective", "makespan"]).answer
            length = peer["plan"].get("makespan") or peer["objectives"]["makespan"]
            least = peer.get("crew_cost_at_least") or peer["objectives"]["cost"]
            run = bench.ours("solve", path, "--time-limit", 60)
            cost, bounds = run.answer["objectives"]["cost"], " / ".join(map(str, run.answer["bounds"].values()))
            figures = seconds_to_a_plan(path), run.seconds, round(run.megabytes)
            yield path.stem, f"{length} / {least}", run.values, bounds, f"{1 - cost / least:.1%}", *figures

    table(["shop", "baseline", "ours", "our bounds", "saving", "first plan s", "s", "MB"], rows())


def start_up(_: Bench) -> None:
    """the best of five runs"""
    table(["command", "s"], [("`hybrid --help`", min(timed("-m", "hybrid", "--help").seconds for _ in range(5)))])


if __name__ == "__main__":
    main(__doc__, [proofs, slack, kernel_methods, job_shops, fronts, large, start_up])
