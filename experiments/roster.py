"""Rosters and their fronts. Times are each result's `seconds`, in a fresh process."""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import hybrid
from experiments.bench import Bench, Timed, main, saved, spread, table
from formulations.roster.problem import OBJECTIVES
from hybrid.roster import Roster
from hybrid.roster.patterns import PATTERNS, roster_of_pattern

WEEKLY_REST = {"minutes": 2160, "reduced_minutes": 1440, "exceptions": 1, "span": 4}
THREE = ("length_deviation", "working_weekends", "weekend_gap")

_TIMES = ["mean s", "median s", "most s"]


def _tally(runs: Sequence[Timed]) -> list[object]:
    return [f"{sum(run.proven for run in runs)} of {len(runs)}", *(f"{s:.3f}" for s in spread(r.inside for r in runs))]


def real(bench: Bench) -> None:
    """any valid roster, by `auto` and by our `cp-sat`"""
    rows = (
        (method, *_tally([bench.ours("solve", path, "--method", method) for path in bench.rosters().values()]))
        for method in ("auto", "cp-sat")
    )
    table(["method", "decided", *_TIMES], rows)


def generated(bench: Bench) -> None:
    """Musliu's generated instances, against their known verdicts"""
    infeasible = {f"Example{number}" for number in bench.known("roster_generated_infeasible")}
    runs = {path.stem: bench.ours("solve", path) for path in bench.files("roster-generated", "*.txt")}
    right = sum(run.answer["status"] == ("infeasible" if n in infeasible else "optimal") for n, run in runs.items())
    table(["right verdicts", "decided", *_TIMES], [(right, *_tally(list(runs.values())))])


def objectives(bench: Bench) -> None:
    """each objective alone, 60 s each, against the best known values"""
    known, every = bench.known("roster_best"), list[Timed]()

    def rows() -> Iterator[Sequence[object]]:
        for name in OBJECTIVES:
            runs = {n: bench.ours("solve", path, "--objective", name) for n, path in bench.rosters().items()}
            gaps = [round(run.answer["objectives"][name], 2) - known[n][name] for n, run in runs.items()]
            every.extend(runs.values())
            yield name, gaps.count(0), sum(gap < 0 for gap in gaps), *_tally(list(runs.values()))
        yield "all", "", "", *_tally(every)

    table(["objective", "matched", "beaten", "proven", *_TIMES], rows())


def weekly_rest(bench: Bench) -> None:
    """36 hours a week, or 24 once in four weeks"""
    rested = {n: hybrid.read(path).replace(weekly_rest=WEEKLY_REST) for n, path in bench.rosters().items()}
    runs = {n: bench.ours("solve", saved(roster, f"rested-{n}")) for n, roster in rested.items()}
    infeasible = ", ".join(n for n, run in runs.items() if run.answer["status"] == "infeasible")
    table(["infeasible", "decided", *_TIMES], [(infeasible, *_tally(list(runs.values())))])


def tenfold(path: Path) -> Path:
    roster = Roster.parse(hybrid.read(path))
    shifts = [shift.replace(demand=[10 * people for people in shift.demand]) for shift in roster.shifts]
    return saved(roster.replace(employees=10 * roster.employees, shifts=shifts), f"tenfold-{path.stem}")


def staff_times_ten(bench: Bench) -> None:
    """the same rules with ten times the staff and the demand"""
    pairs = [(bench.ours("solve", path), bench.ours("solve", tenfold(path))) for path in bench.rosters().values()]
    ratios = spread(large.inside / usual.inside for usual, large in pairs)
    table(["mean ratio", "median", "most", "most MB"], [(*ratios, round(max(run.megabytes for _, run in pairs)))])


def _with_ranges(roster: Roster) -> Roster:
    return roster.replace(shifts=[s.replace(max_demand=[people + 1 for people in s.demand]) for s in roster.shifts])


def patterns(bench: Bench) -> None:
    """the usual shift patterns, and any rotas of crews in the folder"""
    paths = [saved(roster_of_pattern(name), name) for name in PATTERNS]
    paths += bench.files("rota", "four-on-four-off.json", "five-shift.json", "three-share.json")
    runs = ((path.stem, bench.ours("solve", path)) for path in paths)
    rows = ((n, r.answer["status"], r.answer["objectives"]["working_weekends"], r.inside, r.seconds) for n, r in runs)
    table(["roster", "status", "working weekends", "s", "s with Python's start"], rows)


def steps_and_ranges(bench: Bench) -> None:
    """the real instances with a step of 2, and with one person more allowed on every shift, in 10 s each"""
    rosters = {n: Roster.parse(hybrid.read(path)) for n, path in bench.rosters().items()}
    stepped = [saved(roster.replace(step=2), f"step-{n}") for n, roster in rosters.items()]
    ranged = [saved(_with_ranges(roster), f"ranges-{n}") for n, roster in rosters.items()]
    cases = [
        ("step 2", stepped, []),
        ("ranges", ranged, []),
        ("ranges, length deviation", ranged, ["--objective", "length_deviation"]),
    ]

    def rows() -> Iterator[Sequence[object]]:
        for (name, paths, flags), method in product(cases, ("auto", "cp-sat")):
            runs = [bench.ours("solve", path, "--time-limit", 10, "--method", method, *flags) for path in paths]
            yield name, method, *_tally(runs)

    table(["case", "method", "proven", *_TIMES], rows())


def _fronts(bench: Bench, names: Sequence[str], *flags: object) -> Iterator[tuple[str, Timed]]:
    for number, known in bench.known("roster_fronts").items():
        sides = [f"--box={name}={low}:{high}" for name, (low, high) in zip(names, known["box"], strict=False)]
        yield number, bench.ours("front", bench.rosters()[number], "--objective", ",".join(names), *sides, *flags)


def _front_table(runs: Iterator[tuple[str, Timed]]) -> None:
    rows = (
        (n, len(r.answer["points"]), "yes" if r.proven else "no", f"{r.answer['hypervolume']:.4f}", r.inside)
        for n, r in runs
    )
    table(["instance", "points", "complete", "hypervolume", "s"], rows)


def two_objectives(bench: Bench) -> None:
    """length deviation against working weekends, in 30 s"""
    runs = dict(_fronts(bench, THREE[:2], "--time-limit", 30))
    for number, run in runs.items():
        points = [[point["objectives"][name] for name in THREE[:2]] for point in run.answer["points"]]
        if run.proven and points != bench.known("roster_fronts")[number]["front"]:
            raise SystemExit(f"instance {number}: the front is not the known one")
    _front_table(iter(runs.items()))


def three_objectives(bench: Bench) -> None:
    """with the weekend gap too, in 60 s, in the thesis's boxes"""
    _front_table(_fronts(bench, THREE))


def to_the_end(bench: Bench) -> None:
    """the same three fronts, in 10 minutes each"""
    _front_table(_fronts(bench, THREE, "--time-limit", 600))


def every_instance(bench: Bench) -> None:
    """three objectives on all the real instances, in 20 s each, in each front's own box"""
    flags = ["--objective", ",".join(THREE), "--time-limit", 20]
    _front_table((number, bench.ours("front", path, *flags)) for number, path in bench.rosters().items())


def annealing(bench: Bench) -> None:
    """a million iterations, on three objectives, over five seeds"""
    flags = ["--method", "annealing", "--iterations", 10**6, "--seed"]
    by_seed = [dict(_fronts(bench, THREE, *flags, seed)) for seed in range(5)]

    def rows() -> Iterator[Sequence[object]]:
        for number in by_seed[0]:
            volumes = [runs[number].answer["hypervolume"] for runs in by_seed]
            yield number, *(f"{v:.3f}" for v in spread(volumes)), max(runs[number].inside for runs in by_seed)

    table(["instance", "mean hypervolume", "median", "best", "most s"], rows())


def six_objectives(bench: Bench) -> None:
    """instance 20 in 120 s"""
    known = bench.known("roster_best")["20"]
    run = bench.ours("front", bench.rosters()["20"], "--objective", ",".join(OBJECTIVES), "--time-limit", 120)
    points = [point["objectives"] for point in run.answer["points"]]
    held = sum(round(min(point[name] for point in points), 2) <= best for name, best in known.items())
    table(["points", "own best values held", "s", "MB"], [(len(points), held, run.seconds, round(run.megabytes))])


if __name__ == "__main__":
    rosters = [real, generated, objectives, weekly_rest, staff_times_ten, patterns, steps_and_ranges]
    main(__doc__, [*rosters, two_objectives, three_objectives, to_the_end, every_instance, annealing, six_objectives])
