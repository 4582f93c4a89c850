"""Every exact method against brute force."""

import pytest

import hybrid
from hybrid.shop import Shop
from tests.support.seeds import seeds
from tests.support.tiny_shops import tiny_front, tiny_shop

METHODS = [
    {"method": "auto", "threads": 1},
    {"method": "auto", "threads": 2},
    {"method": "cp-sat", "threads": 1},
    {"method": "cp"},
    {"method": "cp", "search": "paper"},
    {"method": "cp", "search": "paper", "formulation": "decomposed"},
    {"method": "direct"},
    {"method": "direct", "trigger": "demand", "reduced_costs": False},
    {"method": "direct", "search": "paper", "trigger": "demand"},
    {"method": "direct", "search": "paper", "reduced_costs": False},
    {"method": "decomposed"},
    {"method": "decomposed", "trigger": "interval"},
    {"method": "decomposed", "trigger": "demand", "reduced_costs": False},
    {"method": "decomposed", "search": "paper"},
    {"method": "decomposed", "search": "paper", "trigger": "interval"},
]

pytestmark = pytest.mark.parametrize("settings", METHODS, ids=lambda s: "-".join(map(str, s.values())))


def seeds_for(settings):
    """The default gets the most; each other variant has a stretch of its own."""
    return seeds(90 if settings["method"] == "auto" else 30, first=10 * METHODS.index(settings))


def point_of(seed, **arguments):
    """The proven answer: None for infeasible."""
    shop = Shop.parse(tiny_shop(seed))
    result = hybrid.solve(shop, **arguments)
    assert result.status in ("optimal", "infeasible"), seed
    if result.status == "infeasible":
        return None
    assert hybrid.check(shop, result).valid, seed
    return result.objectives["makespan"], result.objectives["cost"]


def test_makespan_then_cost(settings):
    fronts = {seed: tiny_front(seed) for seed in seeds_for(settings)}
    assert 0.1 < sum(not front for front in fronts.values()) / len(fronts) < 0.7
    for seed, front in fronts.items():
        assert point_of(seed, **settings) == (front[0] if front else None), seed


def test_cost_then_makespan(settings):
    for seed in seeds_for(settings):
        front = tiny_front(seed)
        assert point_of(seed, objective="cost,makespan", **settings) == (front[-1] if front else None), seed


def test_caps_and_slack(settings):
    traded = [seed for seed in seeds_for(settings) if len(tiny_front(seed)) > 1]
    assert len(traded) > 2
    for seed in traded:
        front = tiny_front(seed)
        assert point_of(seed, caps={"cost": front[1][1]}, **settings) == front[1], seed
        assert point_of(seed, caps={"cost": front[-1][1] - 0.001}, **settings) is None, seed
        assert point_of(seed, caps={"makespan": front[0][0] - 1}, **settings) is None, seed
        assert point_of(seed, objective="cost,makespan", caps={"makespan": front[1][0]}, **settings) == front[1], seed
        allowed = front[0][0] * 140 // 100
        makespan, cost = point_of(seed, slack=40, **settings)
        assert makespan <= allowed, seed
        assert cost == min(cost for makespan, cost in front if makespan <= allowed), seed
