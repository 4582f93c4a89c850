import math
import random
from functools import partial
from itertools import product

import numpy as np
import pytest

import hybrid
from formulations.tour.indexed import IndexedTour
from formulations.tour.rules import measure, scales
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage
from hybrid.tour import exact
from hybrid.tour.counting import count
from tests.support.minimal_sets import assert_explains
from tests.support.tiny_rosters import pareto
from tests.support.tiny_tours import every_plan, tiny_tour, tiny_values

SEEDS = range(60)


def question(seed):
    """An order, some caps, and the objectives of the plans within them."""
    tour, values, draw = tiny_tour(seed), tiny_values(seed), random.Random(seed)
    order = draw.sample(tour.objectives, 3)
    caps = {name: draw.choice(values)[name] for name in draw.sample(tour.objectives, seed % 3)} if values else {}
    return tour, order, caps, [value for value in values if all(value[name] <= cap for name, cap in caps.items())]


@pytest.mark.parametrize(
    "settings",
    [{"method": "auto"}, {"method": "cp-sat"}]
    + [
        {"method": "search", "variable_order": variable, "value_order": value}
        for variable, value in product(["lw", "mw"], ["id", "bo", "ln", "bt", "mx"])
    ],
    ids=lambda settings: "-".join(settings.values()),
)
def test_every_method_finds_the_best_plan(settings):
    for seed in SEEDS:
        tour, order, caps, allowed = question(seed)
        result = hybrid.solve(tour, objective=order, caps=caps, time_limit=20, **settings)
        assert result.status == ("optimal" if allowed else "infeasible"), seed
        assert not allowed or [result.objectives[n] for n in order] == min([v[n] for n in order] for v in allowed), seed


def test_fronts():
    for seed in SEEDS[:25]:
        tour, names, caps, allowed = question(seed)
        front = hybrid.front(tour, objective=names, caps=caps, time_limit=20)
        assert [tuple(point.objectives[name] for name in names) for point in front.points] == pareto(allowed, names), (
            seed
        )
        assert front.status in ("optimal", "infeasible"), seed


def stage_of(tour, name, caps):
    return Stage(Archive(scales(tour), partial(measure, tour)), name, caps, Budget(math.inf))


def test_no_bound_exceeds_the_optimum():
    tight = {"counting": 0, "lp": 0, "some tasks": 0}
    for seed in range(100):
        tour, order, caps, allowed = question(seed)
        indexed, some = IndexedTour(tour), np.random.default_rng(seed).random(len(tour.tasks)) < 0.7
        for name in order if allowed else ():
            least, counted, partly = min(value[name] for value in allowed), *(stage_of(tour, name, caps) for _ in "ab")
            count(indexed, counted)
            exact.bound_unassigned(indexed, partly, some, effort=1)
            bounds = {"counting": counted.archive.bound(name, caps), "some tasks": partly.archive.bound(name, caps)}
            bounds["lp"] = hybrid.relax(tour, "ladders", objective=name, caps=caps).bound if name != "moves" else 0
            for source, bound in bounds.items():
                assert bound <= least + 1e-6, (seed, name, source)
                tight[source] += 0 < least < bound + 1
    assert min(tight.values()) > 10, tight


def test_solving_a_part_again_keeps_the_rules_and_proves_nothing():
    for seed in (seed for seed in SEEDS if tiny_values(seed)):
        tour = tiny_tour(seed)
        indexed, stage, plan = IndexedTour(tour), stage_of(tour, "equity", {}), every_plan(tour)[-1]
        stage.offer(plan)
        exact.improve_a_part(indexed, stage, indexed.owners_of(plan), random.Random(seed), effort=1)
        assert all(hybrid.check(tour, candidate.plan).valid for candidate in stage.archive.candidates), seed
        assert not len(stage.archive.infeasible_regions)


def test_the_absences_to_blame_for_tasks_left_over():
    checked = 0
    for seed in (seed for seed in SEEDS if tiny_values(seed)):
        tour = tiny_tour(seed)
        cap = min(value["unassigned"] for value in tiny_values(seed)) - 1
        present = tour.replace(employees=[person.replace(unavailable=[]) for person in tour.employees])
        needs = []
        for plan in every_plan(present) if cap >= 0 else ():
            need = {
                f"/employees/{index}/unavailable/{position}": 1
                for index, person in enumerate(tour.employees)
                for position, (start, end) in enumerate(person.unavailable)
                if any(plan.assignments[t.name] == person.name and start < t.end and t.start < end for t in tour.tasks)
            }
            over = len(tour.tasks) - len(plan.given) - cap
            needs.append(need | ({"/caps/unassigned": over} if over > 0 else {}))
        if any("/caps/unassigned" not in need for need in needs):
            assert_explains(hybrid.explain(tour, caps={"unassigned": cap}, all=True), needs, seed)
            checked += 1
    assert checked >= 3
