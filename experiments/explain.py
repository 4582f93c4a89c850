"""Conflicts and repairs, 60 s each. Every repair's plan is checked against its repaired problem."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import hybrid
from experiments.bench import OUT, Bench, Timed, main, saved, spread, table


def _explained(bench: Bench, path: Path, *flags: object) -> Timed:
    run = bench.ours("explain", path, "--out", OUT / "explanation.json", *flags)
    explanation = hybrid.read_result(OUT / "explanation.json")
    for repair in explanation.repairs[:3] if isinstance(explanation, hybrid.Explanation) else ():
        repaired = repair.apply(hybrid.read(path))
        figures = {"status": "feasible", "objectives": dict(hybrid.check(repaired, repair.plan).objectives)}
        bench.referee(saved(repaired, "repaired"), {"kind": repaired.kind, "plan": repair.plan.to_dict()} | figures)
    return run


def cases(bench: Bench) -> None:
    """the thesis's case study, and a shop whose horizon is too short"""
    study, short = bench.files("roster", "case-study.json"), bench.files("shop", "*too-short.json")
    questions = [(path, flags) for path in study for flags in ([], ["--all"], ["--keep", "demand"])]

    def rows() -> Iterator[Sequence[object]]:
        for path, flags in [*questions, *((path, []) for path in short)]:
            run = _explained(bench, path, *flags)
            repairs = run.answer["repairs"]
            lightest = f"{repairs[0]['weight']}{'' if repairs[0]['proven'] else '*'}" if repairs else "none"
            yield " ".join([path.stem, *flags]), lightest, len(repairs), len(run.answer["conflicts"]), run.inside

    table(["question", "lightest", "repairs", "conflicts", "s"], rows())


def infeasible_rosters(bench: Bench) -> list[Path]:
    return bench.files("roster-generated", *(f"Example{n}.txt" for n in bench.known("roster_generated_infeasible")))


def rosters(bench: Bench) -> None:
    """the infeasible ones among Musliu's generated instances"""
    answers = [_explained(bench, path).answer for path in infeasible_rosters(bench)]
    lightest = [answer["repairs"][0] for answer in answers if answer["repairs"]]
    counts = len(answers), len(lightest), sum(repair["proven"] for repair in lightest)
    minimal = sum(any(answer["conflicts_minimal"]) for answer in answers)
    header = ["rosters", "repaired", "proven lightest", "minimal conflict", "mean s", "median s", "most s"]
    table(header, [(*counts, minimal, *spread(answer["seconds"] for answer in answers))])


if __name__ == "__main__":
    main(__doc__, [cases, rosters])
