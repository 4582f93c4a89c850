"""Artigues et al., Tables 4 to 9.

Their instances are lost, so each is replaced by a new one of its series in Table 3. Costs differ for that reason:
compare the share that is proven, and the percentages.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from experiments.bench import saved, table
from experiments.papers.study import Study, main, mean, proven
from hybrid import BatchRow
from hybrid.shop import generate

# By series, for each of the paper's instances: the loss of Table 8 and the gain of Table 9, in percent.
_INSTANCES: dict[str, list[tuple[float, float]]] = {
    "ejs": [(0, 0), (0, 0), (21, 0)],
    "ejs8x8": [(16.6, 12.8), (14.6, 9.4), (18, 13.3)],
    "ejs10x10": [(4.8, -46), (0, 0)],
    "ejs6x4x2x2": [(0, 29.5), (36.5, 21.6), (14.8, 20.2)],
}
# The table, the formulation, the trigger, and how many of the 11 it proves without and with reduced costs.
_WITH_THE_LP = [
    (5, "direct", "demand", 1, 10),
    (5, "decomposed", "demand", 1, 3),
    (6, "direct", "assignment", 2, 2),
    (6, "decomposed", "assignment", 10, 10),
    (7, "decomposed", "interval", 10, 10),
]


def _shops(study: Study) -> dict[Path, tuple[float, float]]:
    return {
        saved(generate(series, seed=seed), f"{series}-{seed}"): published
        for series, instances in _INSTANCES.items()
        for seed, published in enumerate(instances, 1)
        if not study.quick or seed == 1 or series == "ejs"
    }


def _columns() -> Iterator[tuple[str, dict[str, Any], int | None]]:
    for formulation in ("direct", "decomposed"):
        yield f"4, {formulation}, no LP", {"method": "cp", "formulation": formulation, "search": "paper"}, 0
    for number, method, trigger, *counts in _WITH_THE_LP:
        for filtering, count in zip((False, True), counts, strict=True):
            settings = {"method": method, "trigger": trigger, "reduced_costs": filtering, "search": "paper"}
            yield f"{number}, {method}, {trigger}, {'with' if filtering else 'no'} RC", settings, count
    yield "decomposed, our search", {"method": "decomposed"}, None
    yield "auto", {}, None


def methods(study: Study) -> None:
    """Tables 4 to 7: the cheapest plan of the shortest makespan"""
    shops, runs = _shops(study), dict[str, list[BatchRow]]()

    def rows() -> Iterator[Sequence[object]]:
        for index, (label, settings, published) in enumerate(_columns()):
            jobs = runs[label] = study.run(f"column-{index}", shops, **settings)
            means = (mean((job.figures.get(name) for job in jobs), 0) for name in ("cost", "fails"))
            theirs = "" if published is None else f"{published} of 11"
            yield label, theirs, f"{len(proven(jobs))} of {len(jobs)}", *means, mean(job.seconds for job in jobs)

    table(["table and column", "published proven", "proven", "mean cost", "mean fails", "mean s"], rows())
    study.plot_proofs("tables-4-to-7", {label: jobs for label, jobs in runs.items() if "no RC" not in label})


def _cost(row: BatchRow) -> str:
    return f"{row.figures['makespan']} / {row.figures['cost']}{'' if row.status == 'optimal' else '*'}"


def trade_offs(study: Study) -> None:
    """Tables 8 and 9: what planning in sequence loses, and what 5% more time gains; a star marks no proof"""
    shops = _shops(study)
    compared = study.run("table-8", shops, command="compare", time_limit=3 * study.seconds)
    eased = study.run("table-9", shops, slack=5, time_limit=3 * study.seconds)

    def rows() -> Iterator[Sequence[object]]:
        for (path, (loss, gain)), both, slack in zip(shops.items(), compared, eased, strict=True):
            cost, saving = both.figures["cost"], both.figures.get("saving")
            table_8 = "no crew" if saving is None else f"{saving / cost:.1%}", f"{loss}%"
            yield path.stem, _cost(both), *table_8, _cost(slack), f"{1 - slack.figures['cost'] / cost:.1%}", f"{gain}%"

    table(["shop", "integrated", "loss in sequence", "published", "5% slack", "gain", "published"], rows())


if __name__ == "__main__":
    main(__doc__, "artigues", [methods, trade_offs], seconds=(3, 300))
