"""Tours, whole process against whole process. A star marks values that are not proven."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from experiments.bench import Bench, Timed, main, saved, seconds_to_a_plan, table
from hybrid.tour import generate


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


if __name__ == "__main__":
    main(__doc__, [weeks, large, smptsp])
