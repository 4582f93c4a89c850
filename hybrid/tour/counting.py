"""Bounds from counting, under a stage's caps."""

import math
from bisect import bisect_left

import numpy as np

from formulations.tour.indexed import NOBODY, IndexedTour
from formulations.tour.problem import MOVES
from hybrid.search.stage import Stage
from relaxations.lp import Ints
from relaxations.overlap import left_over, most_work, narrowest_band, subset_sums

_MOST_PAIRS_FOR_EQUITY = 3_000_000


def count(tour: IndexedTour, stage: Stage) -> None:
    """Each objective's bound is recorded, since it may rule out the caps as a whole."""
    caps, doable = stage.caps, tour.able.any(axis=1)
    start, end, hopeless = tour.start[: len(tour)][doable], tour.end[: len(tour)][doable], int((~doable).sum())

    def unassigned(people: int) -> int:
        return hopeless + left_over(start, end, people)

    bounds: dict[str, float] = {"unassigned": unassigned(caps["employees_used"])}
    if stage.involves("employees_used"):
        people = range(len(tour.people) + 1)
        bounds["employees_used"] = bisect_left(people, True, key=lambda count: unassigned(count) <= caps["unassigned"])
    if MOVES in caps:
        movable = np.flatnonzero(tour.previous != NOBODY)
        stays = np.pad(tour.able, ((0, 0), (0, 1)))[movable, tour.previous[movable]]
        bounds[MOVES] = int((~stays).sum())
    if stage.involves("equity") and caps["unassigned"] >= hopeless and tour.able.size <= _MOST_PAIRS_FOR_EQUITY:
        bounds["equity"] = _equity(tour, caps["unassigned"] - hopeless)
    for name, bound in bounds.items():
        stage.archive.rule_out(caps | {name: int(min(bound - 1, caps[name]))})


def _equity(tour: IndexedTour, droppable: int) -> float:
    """A person's load is a sum of tasks that they can do, within what their days hold; and the loads add up."""
    takers = tour.able.sum(axis=1)
    bound_to = (tour.fixed[: len(tour)] != NOBODY) | ((takers == 1) & (not droppable))
    gaps = [_loads(tour, np.flatnonzero(mine & bound_to), np.flatnonzero(mine & ~bound_to)) for mine in tour.able.T]
    most = int(tour.minutes[takers > 0].sum() - tour.target.sum())
    least = most - int(np.sort(tour.minutes[(takers > 0) & ~bound_to])[::-1][:droppable].sum())
    width = narrowest_band([loads - target for loads, target in zip(gaps, tour.target, strict=True)], least, most)
    return math.inf if width is None else width


def _loads(tour: IndexedTour, certain: Ints, possible: Ints) -> Ints:
    rules, tasks, base = tour.rules, np.concatenate([certain, possible]), int(tour.minutes[certain].sum())
    days = (tasks[tour.day[tasks] == day] for day in range(7))
    by_days = sum(
        min(most_work(tour.start[day], tour.end[day]), rules.max_daily_work, rules.max_daily_span) for day in days
    )
    most = min(by_days, rules.max_weekly_work) - base
    return base + subset_sums(tour.minutes[possible].tolist(), most) if most >= 0 else np.zeros(0, np.int64)
