"""Lapègue et al., Table 3.

They gave each of 720 instances five minutes. This is a small sample drawn anew after their Section 6.1, which leaves
the staff's skills and absences open, so the share of weeks that can be completed differs.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from experiments.bench import saved, table
from experiments.papers.study import Study, main, mean, proven
from hybrid import BatchRow
from hybrid.tour import generate

# By variable order and its load limit, for each value order: the complete of 720, the equity and the tasks left.
_VALUE_ORDERS = ("bo", "bt", "id", "ln", "mx")
_TABLE_3 = {
    ("lw", None): [(167, 297, 8), (198, 39, 6), (358, 280, 4), (312, 263, 5), (219, 40, 6)],
    ("mw", -180): [(223, 483, 7), (237, 372, 6), (432, 476, 4), (358, 505, 4), (260, 376, 5)],
    ("mw", 180): [(289, 1056, 6), (341, 1150, 5), (455, 1054, 3), (469, 1043, 4), (365, 1149, 5)],
}


def _strategies() -> Iterator[tuple[str, dict[str, Any], tuple[int, int, int] | None]]:
    for (variables, limit), published in _TABLE_3.items():
        for values, theirs in zip(_VALUE_ORDERS, published, strict=True):
            settings = {"method": "search", "variable_order": variables, "value_order": values, "load_limit": limit}
            yield f"{variables}{'' if limit is None else f'({limit})'} {values}", settings, theirs
    yield "all", {"method": "search", "variable_order": "all", "value_order": "all"}, (528, 228, 2)
    yield "auto", {}, None


def strategies(study: Study) -> None:
    """Table 3, with the published figures in brackets; equity is over complete weeks, and left over the others"""
    sizes = product((100, 200, 300, 400), (600, 800, 1000), (False, True), range(1 if study.quick else 5))
    weeks = [
        saved(generate(tasks=tasks, tightness=load, rare_skills=rare, seed=seed), f"week-{index}")
        for index, (tasks, load, rare, seed) in enumerate(sizes)
        if not study.quick or index % 4 == (index // 4) % 2 * 3
    ]
    complete: dict[str, list[BatchRow]] = {}

    def rows() -> Iterator[Sequence[object]]:
        for label, settings, theirs in _strategies():
            jobs = study.run(label.replace(" ", "-"), weeks, **settings)
            done = complete[label] = [job for job in jobs if job.figures.get("unassigned") == 0]
            left = mean((job.figures.get("unassigned") for job in jobs if job not in done), 1)
            ours = [f"{len(done) / len(jobs):.0%}", mean((job.figures["equity"] for job in done), 0), left]
            published = [f" ({theirs[0] / 720:.0%})", f" ({theirs[1]})", f" ({theirs[2]})"] if theirs else [""] * 3
            yield label, *map(str.__add__, ours, published), f"{len(proven(jobs))} of {len(jobs)}"

    table(["strategy", "complete", "equity", "left", "proven"], rows())
    with study.plot("table-3", xlabel="weeks completed", ylabel="mean equity, minutes") as axes:
        for label, done in ((label, done) for label, done in complete.items() if done):
            point = len(done), float(mean(job.figures["equity"] for job in done))
            axes.plot(*point, "ko")
            axes.annotate(label, point, (4, 2), textcoords="offset points", fontsize="small")


if __name__ == "__main__":
    main(__doc__, "lapegue", [strategies], seconds=(2, 10))
