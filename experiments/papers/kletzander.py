"""Kletzander et al., Table 3 and Figures 1 to 3.

They ran Chuffed for an hour, and their models run here on CP-SAT. Their 30 further instances are replaced by others
from Musliu's generator. Without Musliu's files, all instances are generated here.
"""

from pathlib import Path

import hybrid
from experiments.bench import saved, table
from experiments.papers.study import Study, main, mean, proven, where
from experiments.roster import WEEKLY_REST
from hybrid import BatchRow

_TABLE_3 = {"core": (45, 445.9), "ext1": (47, 226.9), "ext2": (49, 206.9), "best": (50, 25.5)}  # of 50, and seconds
_PROVEN_IN_10_S = {"working_weekends": 13, "weekend_gap": 14, "weekend_spread": 9}  # of 20


def _real(study: Study) -> list[Path]:
    return list(study.bench.rosters().values())[:: 2 if study.quick else 1]


def _by_model(study: Study, label: str, paths: list[Path], *models: str) -> dict[str, list[BatchRow]]:
    rows = study.run(label, paths, method="cp-sat", grid={"formulation": models})
    runs = {model: where(rows, formulation=model) for model in models}
    pairs = zip(runs["ext1"], runs["ext2"], strict=True)
    best = [min(pair, key=lambda row: (not proven([row]), row.seconds)) for pair in pairs]
    return runs | {"best": best, "auto": study.run(f"{label}-auto", paths)}


def _decided(rows: list[BatchRow]) -> str:
    return f"{len(proven(rows))} of {len(rows)}"


def models(study: Study) -> None:
    """Table 3: the redundant constraints; a time-out counts with its limit"""
    paths = _real(study) + study.bench.files("roster-generated", "*.txt")[: 10 if study.quick else 30]
    runs = _by_model(study, "table-3", paths, "core", "ext1", "ext2")
    published = {model: (f"{count} of 50", seconds) for model, (count, seconds) in _TABLE_3.items()}
    rows = ((m, *published.get(m, ("", "")), _decided(r), mean(x.seconds for x in r)) for m, r in runs.items())
    table(["model", "published decided", "published mean s", "decided", "mean s"], rows)


def weekly_rest(study: Study) -> None:
    """Figure 1: with weekly rest, of which the paper decides 18 of 20"""
    paths = [saved(hybrid.read(path).replace(weekly_rest=WEEKLY_REST), f"rested-{path.stem}") for path in _real(study)]
    runs = _by_model(study, "figure-1", paths, "ext1", "ext2")
    table(["model", "decided", "mean s"], ((m, _decided(r), mean(x.seconds for x in r)) for m, r in runs.items()))
    with study.plot("figure-1", ylabel="seconds", yscale="log") as axes:
        for model in ("ext1", "ext2", "auto"):
            axes.plot([path.stem for path in _real(study)], [row.seconds or 0 for row in runs[model]], "o", label=model)
        axes.tick_params("x", rotation=90)


def free_weekends(study: Study) -> None:
    """Figures 2 and 3: optima proven"""
    rows = study.run(
        "figures-2-3", _real(study), grid={"objective": list(_PROVEN_IN_10_S), "method": ["cp-sat", "auto"]}
    )
    runs = {(name, m): where(rows, objective=name, method=m) for name in _PROVEN_IN_10_S for m in ("cp-sat", "auto")}
    table(
        ["objective", "published, in 10 s", "cp-sat", "auto"],
        [(n, f"{c} of 20", _decided(runs[n, "cp-sat"]), _decided(runs[n, "auto"])) for n, c in _PROVEN_IN_10_S.items()],
    )
    study.plot_proofs("figures-2-and-3", {", ".join(key): jobs for key, jobs in runs.items()})


if __name__ == "__main__":
    main(__doc__, "kletzander", [models, weekly_rest, free_weekends], seconds=(3, 60))
