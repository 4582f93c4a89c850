"""Re-planning a machine shop after a small change: how soon there is a plan, and how much of it has moved."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import hybrid
from experiments.bench import OUT, Bench, main, saved, table, timed
from formulations.shop.runs import all_runs
from hybrid.shop import Shop, ShopPlan, generate

_FIRST_PLAN_SECONDS = 60
_SECONDS = 10
_SOON = 2  # seconds
_STOP_MINUTES = 120
_MORE_TARDINESS = 3000
_DAY = 1440
_FRESH_SEEDS = (101, 102)


class Breakdown(NamedTuple):
    """A shop in which a machine stops at `time`, and how many operations of the earlier plan have not started then."""

    shop: Shop
    time: int
    waiting: int


def breakdown_in(shop: Shop, plan: ShopPlan) -> Breakdown:
    """The busiest machine stops in the middle of its longest piece of work on the second day. Times are minutes."""
    runs = all_runs(shop, plan)
    load: Counter[str] = Counter()
    for run in runs:
        load[run.machine] += run.mode.duration
    pieces = [(run.machine, *piece) for run in runs for piece in run.pieces if _DAY <= piece[0] < 2 * _DAY]
    machine, start, end = max(pieces, key=lambda piece: (load[piece[0]], piece[2] - piece[1]))
    middle = (start + end) // 2
    stop = {"machine": machine, "start": middle, "end": middle + _STOP_MINUTES}
    return Breakdown(shop.replace(downtime=[*shop.downtime, stop]), middle, sum(run.start >= middle for run in runs))


def _planned(bench: Bench, path: Path, seconds: float) -> tuple[Shop, hybrid.Result[Any], Path]:
    stored = OUT / f"{path.stem}-earlier.json"
    bench.ours("solve", path, "--time-limit", seconds, "--out", stored)
    shop, earlier = hybrid.read(path), hybrid.read_result(stored)
    if not (isinstance(shop, Shop) and isinstance(earlier, hybrid.Result) and earlier.plan):
        raise SystemExit(f"{path}: no plan")
    return shop, earlier, stored


def _replanned(path: Path, earlier: Path, stop: Breakdown, seconds: float, *flags: object) -> dict[str, Any]:
    """The referee knows neither moves nor interrupted work, so our own checker is asked."""
    answer = OUT / "replanned.json"
    replanning = ("--start-from", earlier, "--freeze-until", stop.time, "--time-limit", seconds)
    run = timed("-m", "hybrid", "solve", path, "--json", "--out", answer, *replanning, *flags)
    if run.answer["plan"] and not hybrid.check(stop.shop, hybrid.read_result(answer)).valid:
        raise SystemExit(f"{path}: the new plan is not valid")
    return run.answer


def breakdown(bench: Bench) -> None:
    """a stop of 2 h on the second day of a fortnight; the targets are 15% moved by moves,cost and 25% by --steady"""
    fresh = [saved(generate("machine-shop-plain", jobs=30, seed=seed), f"fresh-{seed}") for seed in _FRESH_SEEDS]

    def rows() -> Iterator[Sequence[object]]:
        for path in [*bench.files("machine-shop", "fortnight-?.json"), *fresh]:
            shop, earlier, stored = _planned(bench, path, _FIRST_PLAN_SECONDS)
            stop = breakdown_in(shop, ShopPlan.parse(earlier.plan))
            broken = saved(stop.shop, f"{path.stem}-stopped")
            cap = f"tardiness={earlier.objectives['tardiness'] + _MORE_TARDINESS}"
            ways = {"default": [], "moves,cost": ["--objective", "moves,cost", "--cap", cap], "steady": ["--steady"]}
            for way, flags in ways.items():
                is_soon = bool(_replanned(broken, stored, stop, _SOON, *flags)["plan"])
                answer = _replanned(broken, stored, stop, _SECONDS, *flags)
                moved = len(answer.get("changes", {}).get("operations", ()))
                figures = (answer["objectives"].get(name, "-") for name in ("tardiness", "cost"))
                yield path.stem, way, is_soon, f"{moved} of {stop.waiting}", f"{moved / stop.waiting:.0%}", *figures

    table(["shop", "re-planned by", f"a plan in {_SOON} s", "moved", "share", "tardiness", "cost"], rows())


def pin(bench: Bench) -> None:
    """one operation of a month is pinned a day later; the target is a valid steady plan in 2 s"""

    def rows() -> Iterator[Sequence[object]]:
        for path in bench.files("machine-shop", "month-1-full.json"):
            shop, earlier, _ = _planned(bench, path, _SECONDS)
            for number in range(0, len(shop.jobs), len(shop.jobs) // 4):
                yield path.stem, shop.jobs[number].name, *_after_a_pin(shop, earlier, number)

    table(["shop", "order", "first plan, s", f"moves after {_SOON} s", "more tardiness"], rows())


def _after_a_pin(shop: Shop, earlier: hybrid.Result[Any], number: int) -> Sequence[object]:
    data = shop.to_dict()
    job = data["jobs"][number]
    job["operations"][0]["start"] = ShopPlan.parse(earlier.plan).starts[job["name"]][0] + _DAY
    arrivals: list[float] = []
    began = time.monotonic()
    result = hybrid.solve(
        Shop.parse(data),
        start_from=earlier,
        steady=True,
        time_limit=_SOON,
        on_plan=lambda _: arrivals.append(time.monotonic() - began),
    )
    if not result.plan:
        return result.status, "-", "-"
    return arrivals[0], result.objectives["moves"], result.objectives["tardiness"] - earlier.objectives["tardiness"]


if __name__ == "__main__":
    main(__doc__, [breakdown, pin])
