"""The methods that take every field, against brute force."""

import json
import math
import random
from functools import partial

import pytest

import hybrid
from formulations.shop import rules
from formulations.shop.data.indexed import IndexedShop
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage
from hybrid.shop import Shop
from hybrid.shop.cp_sat import neighbourhoods
from hybrid.shop.first_come import first_come_plan
from tests.support.paths import SHARED, needs_shared
from tests.support.shop_brute_force import front, optimum
from tests.support.tiny_machine_shops import EXACT_METHODS, objectives_in, tiny_machine_shop, tiny_pareto_set

each_method = pytest.mark.parametrize("name", EXACT_METHODS)


def proven(shop, order, **settings):
    result = hybrid.solve(shop, objective=order, threads=1, **settings)
    assert result.status in ("optimal", "infeasible")
    return tuple(result.objectives[name] for name in order) if result.plan else None


@each_method
@pytest.mark.parametrize("always", [(), ("past", "setups"), ("crew", "pools", "setups"), ("previous",)], ids="-".join)
def test_any_order_under_any_cap(name, always):
    found = []
    for seed in range(100 * len(always), 100 * len(always) + 20):
        draw, data, points = (
            random.Random(seed),
            tiny_machine_shop(seed, always=always),
            tiny_pareto_set(seed, always=always),
        )
        order, capped = draw.sample(objectives_in(data), 2), draw.choice(objectives_in(data))
        caps = {capped: draw.choice(points)[capped] - draw.choice([0, 0, 1])} if points and seed % 2 else {}
        found.append(proven(Shop.parse(data), order, caps=caps, method=name))
        assert found[-1] == optimum(points, order, caps), seed
    assert 1 < found.count(None) < 15


@each_method
def test_fronts_weights_and_slack(name):
    always = ("crew", "due")
    traded = [seed for seed in range(28) if len(tiny_pareto_set(seed, always=always)) > 2]
    assert len(traded) > 2
    for seed in traded:
        draw, data, points = (
            random.Random(seed),
            tiny_machine_shop(seed, always=always),
            tiny_pareto_set(seed, always=always),
        )
        shop, settings = Shop.parse(data), {"method": name, "threads": 1}
        names = ["cost", draw.choice([other for other in objectives_in(data) if other != "cost"])]
        answer = hybrid.front(shop, objective=names, **settings)
        assert answer.status == "optimal", seed
        assert sorted(tuple(p.objectives[n] for n in names) for p in answer.points) == front(points, names), seed
        weights = dict(zip(names, (1, 2), strict=True))
        lightest = min(sum(weight * point[n] for n, weight in weights.items()) for point in points)
        assert hybrid.solve(shop, weights=weights, **settings).weighted_sum.value == pytest.approx(lightest), seed
        allowed = optimum(points, names[1:])[0] * 3 // 2
        result = hybrid.solve(shop, objective=names[::-1], slack=50, **settings)
        assert result.objectives[names[1]] <= allowed, seed
        assert (result.objectives["cost"],) == optimum(points, ["cost"], {names[1]: allowed}), seed


@each_method
def test_a_pool_beside_an_alternative_of_length_0(name):
    """With a variable capacity for the pool, OR-Tools 9.15 proves a far longer makespan."""
    pooled = {"machine": "Booth", "duration": 2, "needs": {"mask": 0.5, "spray": 1}, "pausable": True, "family": "red"}
    bought = {"machine": "Booth", "duration": 0, "needs": {"spray": 1, "mask": 1}}
    made = {"machine": "Bench", "duration": 3, "needs": {"mask": 0.33}, "pausable": True, "alternatives": [bought]}
    shop = Shop(
        shifts=8,
        shift_length=4,
        jobs=[{"name": "Lid", "operations": [pooled]}, {"name": "Box", "release": 6, "operations": [made]}],
        setups=[{"duration": 3, "to": "red"}, {"duration": 1}],
        pooled=["spray"],
        employees=[{"name": "Ada", "costs": {"spray": 2}}, {"name": "Bo", "costs": {"mask": 0}}],
    )
    assert proven(shop, ["cost", "makespan"], method=name) == (2, 6)


def test_cp_sat_is_right_on_very_long_times():
    unit = 111_111_111
    durations = {"A": [4], "B": [1, 6], "C": [4]}
    jobs = [
        {
            "name": name,
            "operations": [{"machine": "M", "duration": d * unit, "needs": {"a": int(name == "C")}} for d in mine],
        }
        for name, mine in durations.items()
    ]
    shop = Shop(shifts=2, shift_length=8 * unit, jobs=jobs, employees=[{"name": "E", "costs": {"a": [2, 1]}}])
    assert proven(shop, ["makespan", "cost"], method="cp-sat") == (15 * unit, 1)


def test_the_first_come_rule_finds_most_plans_and_only_valid_ones():
    shops = [Shop.parse(tiny_machine_shop(seed)) for seed in range(50) if tiny_pareto_set(seed)]
    plans = [first_come_plan(IndexedShop(shop)) for shop in shops]
    assert plans.count(None) < len(plans) / 3
    assert all(hybrid.check(shop, plan).valid for shop, plan in zip(shops, plans, strict=True) if plan)


def test_neighbourhoods_improve_a_plan_and_prove_nothing():
    operation = {"machine": "Mill", "duration": 3, "needs": {"milling": 1}, "pausable": True}
    jobs = [{"name": f"J{index}", "due": 30 - 4 * index, "operations": [operation]} for index in range(7)]
    crew = [{"name": "Ada", "costs": {"milling": 1}}]
    shop = Shop(shifts=4, shift_length=8, jobs=jobs, employees=crew, setups=[{"duration": 1}])
    indexed, archive = IndexedShop(shop), Archive(rules.scales(shop), partial(rules.measure, shop))
    first = archive.add(first_come_plan(indexed))
    stage = Stage(archive, "tardiness", {}, Budget(math.inf))
    neighbourhoods.improve(indexed, stage)
    assert stage.best.steps["tardiness"] < first.steps["tardiness"]
    assert not rules.violations(shop, stage.best.plan)
    assert stage.bound == 0


@needs_shared
@each_method
@pytest.mark.parametrize("file", ["tiny", "tiny-full"])
def test_a_sample_of_the_reference_optima(name, file):
    for line in (SHARED / "data" / "machine-shop" / f"{file}.jsonl").read_text().splitlines()[::60]:
        case = json.loads(line)
        order = case["problem"]["objective"]
        expected = case["optimum"] and tuple(case["optimum"][objective] for objective in order)
        assert proven(Shop.parse(case["problem"]), order, method=name) == expected
