"""The work-content LP never passes the true cheapest cost, under any cap."""

import math
from fractions import Fraction

import pytest

from formulations.shop.data.indexed import IndexedShop
from formulations.shop.models.work_content import WorkContent
from hybrid.search.budget import Budget
from hybrid.shop import Shop
from relaxations.lp import LpStatus
from tests.support.tiny_machine_shops import tiny_machine_shop, tiny_pareto_set


def bound(shop, caps):
    indexed = IndexedShop(shop)
    network = indexed.within(caps)
    if not len(network.modes.needs):
        return 0
    relaxation = WorkContent(indexed, network).lp()
    while (status := relaxation.lp.solve(Budget(math.inf))) is LpStatus.OPTIMAL and relaxation.add_violated():
        pass
    return relaxation.lp.bound(status) * shop.cost_step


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
    jobs = [{"name": name, "operations": [{"machine": "M", "duration": 2, "needs": {"x": 1}}]} for name in "ABCD"]
    people = [{"name": "Ada", "costs": {"x": 1}}]
    shop = Shop.parse({"shifts": 9, "shift_length": 10, "jobs": jobs, "employees": people, "setups": rows})
    assert bound(shop, {}) == shifts
