"""Bounds from counting, under a stage's caps."""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from formulations.tour.indexed import Flags, IndexedTour
from formulations.tour.problem import MOVES
from hybrid.search.stage import Stage
from relaxations.lp import Ints
from relaxations.overlap import left_over, most_work, narrowest_band, subset_sums

_MOST_PAIRS_FOR_EQUITY = 3_000_000  # of a task and a person
_MOST_SUMS_FOR_EQUITY = 10_000_000  # of the loads that the people could have, taken together


def count(tour: IndexedTour, stage: Stage) -> None:
    """Record a bound on each objective, since any of them may rule out the caps as a whole."""
    caps, start, end = stage.caps, tour.start[tour.task_at], tour.end[tour.task_at]

    def unassigned(people: int) -> int:
        return tour.unfillable + left_over(start, end, people)

    bounds: dict[str, float] = {"unassigned": unassigned(caps["employees_used"])}
    if stage.involves("employees_used"):
        people = range(len(tour.people) + 1)
        bounds["employees_used"] = bisect_left(people, True, key=lambda count: unassigned(count) <= caps["unassigned"])
    if MOVES in caps:
        surplus = np.bincount(tour.previous[0], minlength=len(tour)) - tour.place_counts  # where a team has shrunk
        bounds[MOVES] = tour.forced_moves + int(surplus[surplus > 0].sum())
    if stage.involves("equity") and caps["unassigned"] >= tour.unfillable:
        bounds["equity"] = equity_bound(tour, caps["unassigned"] - tour.unfillable)
    for name, bound in bounds.items():
        stage.archive.rule_out(caps | {name: int(min(bound - 1, caps[name]))})


def equity_bound(tour: IndexedTour, droppable: int, open_minutes: Sequence[int] | None = None) -> float:
    """Bound the equity of plans with up to so many open places, whose minutes may be known to be one of some totals.

    A person's load is a sum of tasks that they can do, within what their days hold; and the loads add up.
    """
    if tour.able.size > _MOST_PAIRS_FOR_EQUITY:
        return 0
    certain = tour.able & ((tour.takers == tour.place_counts) & (not droppable))[:, None]
    certain[tour.pins] = True
    most_loads = [_most_load(tour, person) for person in range(len(tour.people))]
    unit = max(1, int(np.gcd.reduce(tour.minutes)))
    if sum(most_loads) // unit > _MOST_SUMS_FOR_EQUITY:
        return 0
    gaps = [
        _loads(tour, certain[:, person], tour.able[:, person], most, unit) - tour.target[person]
        for person, most in enumerate(most_loads)
    ]
    most = int(tour.minutes @ tour.place_counts - tour.target.sum())
    optional = np.repeat(tour.minutes, tour.place_counts - certain.sum(axis=1))
    least = most - int(np.sort(optional)[::-1][:droppable].sum())
    totals = [(least, most)] if open_minutes is None else [(most - minutes,) * 2 for minutes in open_minutes]
    widths = (narrowest_band(gaps, low, high) for low, high in totals)
    return min((width for width in widths if width is not None), default=math.inf)


def _most_load(tour: IndexedTour, person: int) -> int:
    """Bound a person's minutes of tasks, day by day and then week by week."""
    rules, tasks = tour.contracts[person].rules, np.flatnonzero(tour.able[:, person])
    by_week = [0] * tour.tour.weeks
    for day in np.split(tasks, np.flatnonzero(np.diff(tour.day[tasks])) + 1) if len(tasks) else ():
        work = min(most_work(tour.start[day], tour.end[day]), rules.max_daily_work, rules.max_daily_span)
        by_week[tour.day[day[0]] // 7] += work
    return min(tour.tour.latest_end, sum(min(work, rules.max_weekly_work) for work in by_week))


def _loads(tour: IndexedTour, certain: Flags, able: Flags, most: int, unit: int) -> Ints:
    """List the loads up to `most` that the certain tasks make with any other bundles. `unit` divides them all."""
    base, possible = int(tour.minutes[certain].sum()), able & ~certain
    if base > most:
        return np.zeros(0, np.int64)
    bundles = np.bincount(tour.bundle[possible], tour.minutes[possible]).astype(np.int64)
    return base + unit * subset_sums((bundles[bundles > 0] // unit).tolist(), (most - base) // unit)
