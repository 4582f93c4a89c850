"""Tours, whole process against whole process. A star marks values that are not proven."""

import random
from collections.abc import Iterator, Sequence
from pathlib import Path

import hybrid
from experiments.bench import Bench, Timed, main, saved, seconds_to_a_plan, table
from formulations.core.week import DAY
from hybrid.tour import Tour, generate, generate_ward

_WARDS = (18, 4), (60, 4), (200, 13)  # employees and weeks


def _shown(run: Timed) -> str:
    """Unassigned and equity."""
    values = run.answer["objectives"]
    return f"{values['unassigned']} / {values['equity']}{'' if run.proven else '*'}" if values else "no plan"


def _duel(bench: Bench, files: Sequence[Path], seconds: float) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for path in files:
            peer, ours = bench.peer(path, seconds), bench.ours("solve", path, "--time-limit", seconds)
            figures = peer.seconds, ours.seconds, seconds_to_a_plan(path), round(ours.megabytes)
            yield path.stem, _shown(peer), _shown(ours), *figures

    table(["tour", "peer", "ours", "peer s", "our s", "first plan s", "our MB"], rows())


def weeks(bench: Bench) -> None:
    """unassigned / equity in 30 s, against a CP-SAT model"""
    fresh = [
        saved(generate(tasks=tasks, tightness=1000, rare_skills=True, seed=101), f"fresh-{tasks}-rare")
        for tasks in (100, 300)
    ]
    _duel(bench, bench.files("tour", "?00-*.json") + fresh, 30)


def large(bench: Bench) -> None:
    """2000 tasks in 60 s"""
    _duel(bench, bench.files("tour", "2000-*.json") or [saved(generate(tasks=2000), "fresh-2000")], 60)


def smptsp(bench: Bench) -> None:
    """the fewest employees, in 60 s"""
    known = bench.known("smptsp_employees")

    def rows() -> Iterator[Sequence[object]]:
        for path in bench.files("smptsp", "*.dat"):
            run = bench.ours("solve", path)
            used, bound = (run.answer[part]["employees_used"] for part in ("objectives", "bounds"))
            yield path.stem, known.get(path.name, ""), run.answer["objectives"]["unassigned"], used, bound, run.seconds

    table(["instance", "known optimum", "unassigned", "employees", "bound", "s"], rows())


def _against_cp_sat(bench: Bench, cases: Sequence[tuple[Path, float]], objectives: Sequence[str]) -> None:
    """The peer has no model of teams, so our own `cp-sat` takes its place."""

    def shown(run: Timed) -> str:
        values = run.answer["objectives"]
        return " / ".join(str(values[name]) for name in objectives) + "*" * (not run.proven) if values else "no plan"

    def rows() -> Iterator[Sequence[object]]:
        for path, seconds in cases:
            flags = "--objective", ",".join(objectives), "--time-limit", seconds
            peer, ours = bench.ours("solve", path, "--method", "cp-sat", *flags), bench.ours("solve", path, *flags)
            ratio = peer.seconds / ours.seconds
            yield path.stem, shown(peer), shown(ours), peer.seconds, ours.seconds, ratio, round(ours.megabytes)

    table(["tour", "cp-sat", "auto", "cp-sat s", "auto s", "ratio", "auto MB"], rows())


def _fresh_wards() -> dict[str, Tour]:
    return {f"{size}x{weeks}": generate_ward(employees=size, weeks=weeks, seed=101) for size, weeks in _WARDS}


def wards(bench: Bench) -> None:
    """unassigned / equity in 30 s, and in 60 s for 200 employees"""
    fresh = [saved(ward, f"fresh-ward-{name}") for name, ward in _fresh_wards().items()]
    files = bench.files("rota", "ward-*.json") + fresh
    _against_cp_sat(bench, [(path, 60 if "200x" in path.stem else 30) for path in files], ["unassigned", "equity"])


def _with_leave(ward: Tour) -> Tour:
    """Plan the ward, and then send one employee in nine on a week's leave."""
    plan, draw, people = hybrid.solve(ward, threads=1).plan, random.Random(0), list(ward.employees)
    for index in draw.sample(range(len(people)), len(people) // 9):
        start = draw.randrange(7 * ward.weeks - 6) * DAY
        people[index] = people[index].replace(unavailable=[*people[index].unavailable, (start, start + 7 * DAY)])
    return ward.replace(employees=people, previous=plan.given if plan else {})


def leave(bench: Bench) -> None:
    """unassigned / moves in 30 s, to cover a week's leave of one employee in nine"""
    files = [saved(_with_leave(ward), f"leave-{name}") for name, ward in _fresh_wards().items()]
    _against_cp_sat(bench, [(path, 30) for path in files], ["unassigned", "moves"])


if __name__ == "__main__":
    main(__doc__, [weeks, large, smptsp, wards, leave])
