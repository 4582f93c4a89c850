"""Every headline ratio: the peer's time over ours, whole process, on a fresh instance for each seed.

The peer of a roster, and of any problem if the folder has none, is our own `cp-sat` method. A peer that runs out of
time counts as its limit, so a ratio marked > is a lower bound.
"""

import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from experiments.bench import Bench, main, saved, table
from formulations.core.records import Problem
from hybrid import roster, shop, tour, workload

_SEEDS, _SECONDS = (201, 202, 203, 204, 205), 20


class _Headline(NamedTuple):
    title: str
    generate: Callable[..., Problem[Any]]
    flags: Sequence[str] = ()
    peer_option: str = ""


_HEADLINES = (
    _Headline("shop 6x4", partial(shop.generate, "ejs")),
    _Headline("shop 8x8", partial(shop.generate, "ejs8x8")),
    _Headline("shop 10x10", partial(shop.generate, "ejs10x10")),
    _Headline("shop 8x8, 5% slack", partial(shop.generate, "ejs8x8"), ["--slack", "5"], "5"),
    _Headline("roster of 40", partial(roster.generate, employees=40)),
    _Headline("roster of 40, even blocks", partial(roster.generate, employees=40), ["--objective", "length_deviation"]),
    _Headline("workload 6x4", partial(workload.generate, jobs=6, operators=4, max_duration=9)),
    _Headline("tour of 100", partial(tour.generate, tasks=100)),
)


def _row(bench: Bench, headline: _Headline) -> Sequence[object]:
    pairs = []
    for seed in _SEEDS:
        path = saved(problem := headline.generate(seed=seed), "headline")
        ours = partial(bench.ours, "solve", path, "--time-limit", _SECONDS, "--seed", seed, *headline.flags)
        if problem.kind == "roster":
            pairs.append((ours("--method", "cp-sat"), ours()))
        else:
            pairs.append((bench.peer(path, _SECONDS, headline.peer_option, fallback=headline.flags), ours()))
    ratios = [peer.seconds / run.seconds for peer, run in pairs]
    peers, runs = (sum(run.proven for run in side) for side in zip(*pairs, strict=True))
    mean = f"{'>' if peers < runs else ''}{statistics.geometric_mean(ratios):.1f}"
    return headline.title, peers, runs, mean, f"{min(ratios):.1f} to {max(ratios):.1f}"


def ratios(bench: Bench) -> None:
    """five seeds, 20 s each"""
    rows: Iterator[Sequence[object]] = (_row(bench, headline) for headline in _HEADLINES)
    table(["problem", "peer proves", "we prove", "geometric mean", "range"], rows)


if __name__ == "__main__":
    main(__doc__, [ratios])
