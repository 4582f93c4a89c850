"""The exact search by itself, with no heuristic to lean on, against brute force."""

import math
import random

import pytest

from formulations.core.objectives import exact
from formulations.shop import rules
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.problem import Shop
from hybrid.kernel.targets import TargetParams
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.portfolio import run_portfolio
from hybrid.search.stage import Stage
from hybrid.shop.benders import network_search, search
from hybrid.shop.general import GeneralSearches
from tests.support.shop_brute_force import optimum
from tests.support.tiny_machine_shops import tiny_machine_shop, tiny_pareto_set


def proven(shop, order, caps, provers=1):
    """The lexicographic optimum under the caps, or None. Every plan on the way must be valid."""

    def measure(plan):
        assert rules.violations(shop, plan) == []
        return rules.measure(shop, plan)

    indexed, archive, caps, cuts = IndexedShop(shop), Archive(rules.scales(shop), measure), dict(caps), []
    for name in order:
        stage = Stage(archive, name, caps, Budget(math.inf))
        bounds = [GeneralSearches(indexed, cuts).load_bound(stage)] if name == "makespan" else []
        run_portfolio(stage, [*bounds, network_search.provers(indexed, stage, provers, cuts)])
        assert stage.settled
        if not stage.best:
            return None
        caps[name] = stage.best.steps[name]
    return tuple(archive.scales[name].value(caps[name]) for name in order)


def check(seed, **groups):
    shop, points = Shop.parse(tiny_machine_shop(seed, **groups)), tiny_pareto_set(seed, **groups)
    draw, scales = random.Random(seed), rules.scales(shop)
    *order, capped = draw.sample(sorted(scales), len(scales))
    caps = {capped: draw.choice(points)[capped]} if points and draw.random() < 0.5 else {}
    steps = {name: scales[name].steps_within(exact(value)) for name, value in caps.items()}
    found = proven(shop, order, steps, provers=1 + seed % 2)
    assert found == pytest.approx(optimum(points, order, caps=caps)), seed
    return found is not None


@pytest.mark.parametrize("most_slots", [0, 5000])
def test_it_proves_each_optimum_with_cuts_and_with_the_timetable_in_the_master(monkeypatch, most_slots):
    monkeypatch.setattr(network_search, "PARAMS", network_search.MasterParams(most_slots=most_slots))
    assert sum(check(seed) for seed in range(most_slots, most_slots + 60)) > 25


@pytest.mark.parametrize(
    "always",
    [("alternatives", "setups", "pauses"), ("past", "previous", "setups")],
)
def test_it_proves_each_optimum_where_the_fields_meet(always):
    assert sum(check(seed, always=always) for seed in range(25)) > 8


def test_branching_on_starts_leaves_the_proofs_right(monkeypatch):
    monkeypatch.setattr(network_search, "PARAMS", network_search.MasterParams(tight_pool=-1))
    assert sum(check(seed, always=("setups", "pools", "crew", "calendar")) for seed in range(25)) > 8


def test_neighbourhoods_and_destructive_bounding_leave_the_proofs_right(monkeypatch):
    probing = TargetParams(first_probe=-1, cycle=1, probing_slices=1)
    monkeypatch.setattr(search, "PARAMS", search.ProverParams(quick_slices=-1, targets=probing))
    assert sum(check(seed) for seed in range(100, 130)) > 12
