"""Each bound and cut against brute force."""

import math
import random
from collections import Counter
from itertools import permutations, product
from types import SimpleNamespace

import numpy as np
import pytest

import hybrid
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.shop_data import demand_of as demand_array
from hybrid.shop import Shop
from hybrid.shop.benders.bounds import cheapest_shifts_bound
from relaxations.demand_intervals import demand_intervals
from relaxations.energetic import least_work
from relaxations.jackson import jackson_bound
from relaxations.lp import UNBOUNDED, LinearProgram, LpStatus
from relaxations.timetable import TimetableLp
from tests.support.shops import Forever
from tests.support.tiny_shops import cheapest_timetable, demand_of, schedules, tiny_front, tiny_shop


def test_least_work_is_the_least_over_all_starts():
    for earliest, play, duration, opens, width in product(range(4), range(4), range(5), range(6), range(1, 4)):
        starts = range(earliest, earliest + play + 1)
        least = min(len(set(range(s, s + duration)) & set(range(opens, opens + width))) for s in starts)
        assert least_work(earliest, earliest + play, duration, opens, opens + width) == least


def test_demand_intervals_are_the_maximal_runs_of_equal_shifts():
    for earliest, play, duration, length in product(range(5), range(9), range(1, 7), range(1, 5)):
        _, lows, highs = demand_intervals(*np.array([[earliest], [earliest + play], [duration]]), length)
        runs = {}
        for start in range(earliest, earliest + play + 1):
            runs.setdefault((start // length, (start + duration - 1) // length), []).append(start)
        assert [list(range(low, high + 1)) for low, high in zip(lows, highs, strict=True)] == list(runs.values())


def test_jacksons_bound_is_the_best_over_subsets_and_below_every_order():
    for seed in range(200):
        draw = random.Random(seed)
        tasks = [(draw.randint(0, 9), draw.randint(1, 5), draw.randint(0, 9)) for _ in range(4)]
        subsets = [subset for size in range(1, 5) for subset in permutations(tasks, size)]
        heads, durations, tails = zip(*(zip(*subset, strict=True) for subset in subsets), strict=True)
        assert jackson_bound(tasks) == max(map(lambda h, d, t: min(h) + sum(d) + min(t), heads, durations, tails))


def test_every_schedule_meets_the_covers_and_every_price_cut():
    seen = Counter()
    for seed in range(60):
        data, shop = tiny_shop(seed), IndexedShop(Shop.parse(tiny_shop(seed)))
        by_demand = {demand_of(data, starts): np.array(starts) for starts in schedules(data)}
        if not (by_demand and shop.needs):
            continue
        levels, shifts = shop.levels, data["shifts"]
        costs = [cheapest_timetable(data, demand) for demand in by_demand]
        demands = [demand_array(shop, starts, shifts) for starts in by_demand.values()]
        timetable = TimetableLp(shop.crew, levels.demand(np.ones((len(levels), shifts), int)))
        for own, own_cost in list(zip(demands, costs, strict=True))[:8]:
            cut = timetable.evaluate(own, Forever)
            seen["tight"] += cut.least_cost(own) == (math.inf if own_cost is None else own_cost / shop.shop.cost_step)
            seen["cuts"] += 1
            seen["infeasible"] += not cut.scale
            for demand, cost in zip(demands, costs, strict=True):
                assert cost is None or cut.least_cost(demand) <= cost / shop.shop.cost_step, seed
        for level, starts in product(range(len(levels)), by_demand.values()):
            staffed = levels.staffed(starts, starts + shop.job_shop.duration, shifts)[level]
            for first, end, least in levels.covers(shop.job_shop, level):
                seen["covers"] += 1
                assert staffed[first:end].sum() >= least, seed
    assert seen["tight"] > 0.95 * seen["cuts"]
    assert min(seen.values()) > 20


@pytest.mark.parametrize("formulation", ["direct", "decomposed", "staffed"])
def test_a_formulations_relaxation_is_below_each_point_of_the_front(formulation):
    positive = 0
    for seed in range(60):
        shop = Shop.parse(tiny_shop(seed))
        for makespan, cost in tiny_front(seed):
            bound = hybrid.relax(shop, formulation, caps={"makespan": makespan}).bound
            assert bound <= cost + 1e-6, seed
            positive += bound > 0
            if formulation != "staffed":
                assert (
                    hybrid.relax(shop, formulation, objective="makespan", caps={"cost": cost}).bound <= makespan + 1e-6
                )
    assert positive > 20


def test_the_instant_bounds_are_below_the_front():
    for seed in range(150):
        shop = IndexedShop(Shop.parse(tiny_shop(seed)))
        for makespan, cost in tiny_front(seed):
            assert shop.job_shop.makespan_bound <= makespan, seed
            assert cheapest_shifts_bound(shop, shop.job_shop.within(makespan)) * shop.shop.cost_step <= cost + 1e-9, (
                seed
            )


def test_the_lp_restarts_from_its_basis_and_proves_infeasibility():
    lp = LinearProgram()
    columns = lp.add_columns([3, 5], 0, 4)
    lp.add_rows([0, 0], columns, [2, 2], [7], UNBOUNDED)
    assert lp.solve(Forever) is LpStatus.OPTIMAL
    assert (lp.objective, lp.values.tolist(), lp.reduced_costs.tolist()) == (10.5, [3.5, 0], [0, 2])
    assert lp.bound(LpStatus.OPTIMAL) == 11
    lp.set_bounds(columns, np.array([0, 0]), np.array([1, 2]))
    assert lp.bound(lp.solve(Forever)) == math.inf


def test_the_barrier_agrees_with_the_simplex_and_stops_when_told():
    shop = IndexedShop(hybrid.shop.generate("ejs10x10", seed=1))
    demand = demand_array(shop, shop.job_shop.earliest, shop.crew.shift_count)
    simplex, barrier = (TimetableLp(shop.crew, demand) for _ in range(2))
    assert simplex.solve(demand, Forever) is LpStatus.OPTIMAL
    assert barrier.sure_part(demand, SimpleNamespace(remaining=0)) is None
    people, limits = barrier.sure_part(demand, Forever), shop.crew.limit_rows
    assert barrier.lp.objective == pytest.approx(simplex.lp.objective)
    assert people.any()
    assert (np.bincount(limits.row, people[limits.slot], len(limits.capacity)) <= limits.capacity).all()
