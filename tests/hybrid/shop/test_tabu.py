"""The tabu search alone, against brute force and the checker."""

import math
import random
from dataclasses import replace
from functools import partial

import pytest

import hybrid
from formulations.shop import rules
from formulations.shop.data.indexed import IndexedShop
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage
from hybrid.shop import Shop
from hybrid.shop.heuristics.tabu import flexible, search


def flexible_shop(seed, jobs, steps):
    """With assemblies, waits, releases and operations of length 0."""
    draw = random.Random(seed)

    def operation(step):
        first, *others = (
            {"machine": f"M{m}", "duration": draw.randint(0, 9)} for m in draw.sample(range(4), draw.randint(1, 3))
        )
        after = draw.sample(range(step), min(step, draw.randint(0, 2)))
        return first | {"alternatives": others, "after": after, "wait": draw.choice([0, 0, 3])}

    rows = [
        {"name": f"J{job}", "release": draw.randint(0, 5), "operations": [operation(step) for step in range(steps)]}
        for job in range(jobs)
    ]
    rows[0]["after"] = ["J1"]
    return Shop.parse({"jobs": rows})


def searched(shop, slices):
    stage = Stage(Archive(rules.scales(shop), partial(rules.measure, shop)), "makespan", {}, Budget(math.inf))
    assert flexible.is_flexible(IndexedShop(shop), stage)
    member = next(flexible.tabu_searches(IndexedShop(shop), stage, 1))
    for _ in range(slices):
        next(member)
        assert rules.violations(shop, stage.best.plan) == []
    return stage.best.steps["makespan"]


@pytest.mark.parametrize("seed", range(8))
def test_with_many_restarts_it_finds_the_optimum(monkeypatch, seed):
    monkeypatch.setattr(search, "TABU", replace(search.TABU, least_patience=50, patience_per_operation=1))
    shop = flexible_shop(seed, jobs=4, steps=4)
    best = hybrid.solve(shop, method="cp-sat", objective="makespan", threads=1)
    assert (best.status, searched(shop, 40)) == ("optimal", best.objectives["makespan"])


def test_windows_alone_shorten_a_schedule_and_keep_it_valid(monkeypatch):
    windows = {"most_operations_whole": 0, "window_chance": 1, "window_size": 40, "window_iterations": 100}
    monkeypatch.setattr(search, "TABU", replace(search.TABU, **windows))
    draw = random.Random(1)
    routes = [
        [{"machine": f"M{m}", "duration": draw.randint(0, 50)} for m in draw.sample(range(12), 12)] for _ in range(12)
    ]
    routes[0][0]["wait"] = 1
    shop = Shop.parse({"jobs": [{"name": f"J{job}", "operations": route} for job, route in enumerate(routes)]})
    assert searched(shop, 30) < 0.97 * searched(shop, 1)


@pytest.mark.parametrize("command", [hybrid.solve, hybrid.front])
def test_deadlines_that_clash_on_every_job_are_infeasible(command):
    jobs = [{"name": name, "deadline": 7, "operations": [{"machine": "Saw", "duration": 4}]} for name in "AB"]
    answer = command(Shop.parse({"jobs": jobs, "shifts": 4, "shift_length": 8}))
    assert (answer.status, answer.stats.get("handovers")) == ("infeasible", None)
