"""Terrien and Briand, Figures 2 and 4.

They gave each of 702 instances 45 minutes, on Mistral and CP Optimizer. This is a small sample drawn anew after
their Appendix B, from job shops of up to 50 jobs, on our kernel and CP-SAT. `unit` stands for their CPO.
"""

from collections.abc import Iterator, Sequence

from experiments.bench import table
from experiments.papers.study import Study, main, mean, proven, where
from experiments.workload import family

_METHODS = ("unit", "all-limits", "iterative", "auto")
# By density, of 78 instances: those that the three methods prove, and the percentage of limits that become active.
_FIGURE_2 = [
    (5, 21, 28, 83.7),
    (11, 37, 38, 92.8),
    (10, 45, 45, 94.6),
    (2, 6, 14, 62.1),
    (2, 9, 16, 82.4),
    (5, 23, 25, 87.8),
    (0, 14, 13, 47.0),
    (0, 9, 12, 69.8),
    (0, 7, 14, 81.0),
]
_TOTAL = (35 / 9, 171 / 9, 205 / 9, 66.6)


def proofs(study: Study) -> None:
    """Figure 2: the share proven optimal, with the published one in brackets"""
    sample = family(study.bench, 1 if study.quick else 2)
    everything = [path for paths in sample.values() for path in paths]
    jobs = study.run("figure-2", everything, grid={"method": _METHODS})

    def active(paths: Sequence[object]) -> list[float]:
        lazy = (job.figures for job in where(jobs, method="iterative") if job.problem in paths)
        return [100 * figures["active_limits"] / figures["limits"] for figures in lazy]

    def rows() -> Iterator[Sequence[object]]:
        groups = {f"{pair[0]}, {pair[1]}": paths for pair, paths in sample.items()} | {"all": everything}
        for (label, paths), (*counts, share) in zip(groups.items(), [*_FIGURE_2, _TOTAL], strict=True):
            ours = [sum(job.problem in paths for job in proven(where(jobs, method=m))) / len(paths) for m in _METHODS]
            cells = [f"{mine:.0%} ({count / 78:.0%})" for mine, count in zip(ours, counts, strict=False)]
            yield label, *cells, f"{ours[-1]:.0%}", f"{mean(active(paths), 0)}% ({share:.0f}%)"

    table(["global, local density", *_METHODS, "limits active"], rows())
    study.plot_proofs("figure-2", {method: where(jobs, method=method) for method in _METHODS})
    with study.plot("figure-4", xlabel="limits active in iterative, %", ylabel="instances") as axes:
        axes.step(sorted(active(everything)), range(1, len(everything) + 1), where="post")


if __name__ == "__main__":
    main(__doc__, "terrien", [proofs], seconds=(5, 60))
