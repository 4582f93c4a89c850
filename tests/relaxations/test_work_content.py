"""The work-content LP never passes the true cheapest cost, under any cap."""

import math
from fractions import Fraction

import pytest

import hybrid
from hybrid.shop import Shop
from tests.support.tiny_machine_shops import tiny_machine_shop, tiny_pareto_set


def bound(shop, caps):
    """As users get it, rounded up to a step of the cost."""
    relaxed = hybrid.relax(shop, "staffed", caps=caps)
    return math.ceil(relaxed.bound / shop.cost_step - 1e-6) * shop.cost_step


def test_it_is_true_and_often_tight():
    tight = 0
    for seed in range(150):
        shop = Shop.parse(tiny_machine_shop(seed))
        for point in tiny_pareto_set(seed):
            cost = Fraction(str(point["cost"]))
            least = bound(shop, {name: value for name, value in point.items() if name != "cost"})
            assert least <= cost, seed
            tight += 0 < least == cost
    assert tight > 10


@pytest.mark.parametrize(("rows", "shifts"), [([], 1), ([{"duration": 6}], 3), ([{"duration": 6, "to": "A"}], 1)])
def test_set_ups_between_families_count_as_work(rows, shifts):
    jobs = [
        {"name": name, "operations": [{"machine": "M", "duration": 2, "needs": {"x": 1}, "pausable": True}]}
        for name in "ABCD"
    ]
    people = [{"name": "Ada", "costs": {"x": 1}}]
    shop = Shop.parse({"shifts": 9, "shift_length": 10, "jobs": jobs, "employees": people, "setups": rows})
    assert bound(shop, {}) == shifts


def test_its_columns_have_names_and_the_papers_formulations_refuse_by_name():
    shop = hybrid.shop.generate("machine-shop", jobs=6, seed=1)
    relaxed = hybrid.relax(shop, "staffed")
    assert {label[0] for label in relaxed.solution} == {"works", "demand", "staffed"}
    assert 0 < relaxed.bound <= hybrid.solve(shop, objective=[]).objectives["cost"]
    assert hybrid.relax(shop, "staffed", caps={"makespan": 1}).bound == math.inf
    with pytest.raises(hybrid.InputError, match="the direct formulation cannot model calendar"):
        hybrid.relax(shop, "direct")
