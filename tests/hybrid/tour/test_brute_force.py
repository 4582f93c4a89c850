import math
import os
import random
from dataclasses import replace
from functools import partial
from itertools import islice, product

import numpy as np
import pytest

import hybrid
from formulations.tour.indexed import IndexedTour
from formulations.tour.rules import measure, scales, violations
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage
from hybrid.tour import auto, exact, replanning
from hybrid.tour.counting import count, equity_bound
from hybrid.tour.fallback import Fallback
from hybrid.tour.lagrangian import lagrangian_search, suits_lagrangian
from hybrid.tour.local_search import LocalSearch
from tests.support.minimal_sets import assert_explains
from tests.support.tiny_rosters import pareto
from tests.support.tiny_tours import (
    as_plan,
    every_assignment,
    tiny_tour,
    tiny_values,
    tiny_ward,
    values_of,
)

SEEDS = range(int(os.environ.get("HYBRID_TOUR_SEEDS", "60")))
each_family = pytest.mark.parametrize("make", [tiny_tour, tiny_ward])


def question(seed, make):
    """A tour, an order, some caps, and the objectives of the plans within them."""
    tour, values, draw = make(seed), tiny_values(seed, make), random.Random(seed)
    order = draw.sample(tour.objectives, 3)
    caps = {name: draw.choice(values)[name] for name in draw.sample(tour.objectives, draw.randrange(3)) if values}
    return tour, order, caps, [value for value in values if all(value[name] <= cap for name, cap in caps.items())]


def feasible_seeds(make):
    """The others have duties or pins that break a rule, so there is no plan to start from."""
    return [seed for seed in SEEDS if tiny_values(seed, make)]


def solo_ward(seed):
    """For the paper's search, which takes no teams or groups."""
    tour = tiny_ward(seed)
    return tour.replace(tasks=[task.replace(people=1, together=None) for task in tour.tasks])


def assert_best(result, order, allowed, label):
    assert result.status == ("optimal" if allowed else "infeasible"), label
    assert not allowed or [result.objectives[n] for n in order] == min([v[n] for n in order] for v in allowed), label


@each_family
def test_the_checker_accepts_exactly_the_valid_plans(make):
    for seed in SEEDS:
        tour, draw = make(seed), random.Random(seed)
        valid, names = list(every_assignment(tour)), [person.name for person in tour.employees]
        for teams in draw.sample(valid, min(len(valid), 6)):
            assert not violations(tour, as_plan(tour, teams)), seed
            assert measure(tour, as_plan(tour, teams)) == values_of(tour, teams), seed
            for task in tour.tasks:
                changed = teams | {task.name: sorted(draw.sample(names, draw.randint(1, min(task.people, len(names)))))}
                assert (not violations(tour, as_plan(tour, changed))) == (changed in valid), seed


@each_family
@pytest.mark.parametrize("method", ["auto", "cp-sat"])
def test_the_exact_methods_find_the_best_plan(method, make):
    for seed in SEEDS:
        tour, order, caps, allowed = question(seed, make)
        assert_best(hybrid.solve(tour, objective=order, caps=caps, method=method, threads=1), order, allowed, seed)


def test_the_searches_meant_for_larger_tours_find_the_best_plan_too(monkeypatch):
    monkeypatch.setattr(auto, "PARAMS", replace(auto.PARAMS, tiny=0, head_start=1, short_head_start=1))
    for seed in SEEDS:
        tour, order, caps, allowed = question(seed, tiny_ward)
        assert_best(hybrid.solve(tour, objective=order, caps=caps, threads=1 + seed % 3), order, allowed, seed)


@pytest.mark.parametrize("make", [tiny_tour, solo_ward])
def test_each_strategy_of_the_papers_search_finds_the_best_plan(make):
    for seed in SEEDS:
        tour, order, caps, allowed = question(seed, make)
        for variable, value in list(product(["lw", "mw"], ["id", "bo", "ln", "bt", "mx"]))[seed % 3 :: 3]:
            strategy = {"method": "search", "variable_order": variable, "value_order": value}
            assert_best(hybrid.solve(tour, objective=order, caps=caps, **strategy), order, allowed, (seed, strategy))


@each_family
def test_fronts(make):
    for seed in SEEDS[: len(SEEDS) // 4]:
        tour, names, caps, allowed = question(seed, make)
        front = hybrid.front(tour, objective=names, caps=caps, threads=1)
        found = [tuple(point.objectives[name] for name in names) for point in front.points]
        assert found == pareto(allowed, names), seed
        assert front.status in ("optimal", "infeasible"), seed


def stage_of(tour, name, caps):
    """Its archive checks every plan that it is offered."""

    def checked(plan):
        assert not violations(tour, plan)
        return measure(tour, plan)

    return Stage(Archive(scales(tour), checked), name, caps, Budget(math.inf))


@each_family
def test_no_bound_exceeds_the_optimum(make):
    tight = {"counting": 0, "lp": 0, "some tasks": 0}
    for seed in feasible_seeds(make):
        tour, _, caps, allowed = question(seed, make)
        indexed, some = IndexedTour(tour), np.random.default_rng(seed).random(len(tour.tasks)) < 0.7
        for name in tour.objectives if allowed else ():
            least = min(value[name] for value in allowed)
            counted, partly = stage_of(tour, name, caps), stage_of(tour, name, caps)
            count(indexed, counted)
            if name in ("unassigned", "moves"):
                exact.bound_on_tasks(indexed, partly, name, some, effort=1)
            bounds = {"counting": counted.archive.bound(name, caps), "some tasks": partly.archive.bound(name, caps)}
            bounds["lp"] = hybrid.relax(tour, ("ladders", "cliques")[seed % 4 == 3], objective=name, caps=caps).bound
            for source, bound in bounds.items():
                assert bound <= least + 1e-6, (seed, name, source)
                tight[source] += 0 < least < bound + 1
    assert min(tight.values()) > 10, tight


@each_family
def test_the_totals_of_open_minutes_hold_every_plans_own(make):
    listed = 0
    for seed in feasible_seeds(make):
        tour, values = make(seed), tiny_values(seed, make)
        cap = min(value["unassigned"] for value in values) + (seed % 5 == 0)
        indexed, some = IndexedTour(tour), np.random.default_rng(seed).random(len(tour.tasks)) < 0.8
        totals = exact.open_minutes(indexed, stage_of(tour, "equity", {"unassigned": cap}), some, effort=1)
        if totals is not None:
            work = indexed.minutes @ indexed.place_counts
            for teams, value in zip(every_assignment(tour), values, strict=True):
                if value["unassigned"] <= cap:
                    assert work - sum(task.minutes * len(teams[task.name]) for task in tour.tasks) in totals, seed
                    assert equity_bound(indexed, cap - indexed.unfillable, totals) <= value["equity"], seed
            listed += any(totals)
    assert listed > 5


@each_family
def test_solving_a_part_again_keeps_the_rules_and_proves_nothing(make):
    improved = 0
    for seed in feasible_seeds(make):
        tour, draw = make(seed), random.Random(seed)
        stage = stage_of(tour, draw.choice(tour.objectives), {})
        indexed, plan = IndexedTour(tour), as_plan(tour, draw.choice(list(every_assignment(tour))))
        stage.offer(plan)
        exact.improve_a_part(indexed, stage, indexed.owners_of(plan), draw, effort=1)
        assert not len(stage.archive.infeasible_regions)
        improved += stage.best.plan is not plan
    assert improved > 10


@each_family
def test_the_local_search_alone_offers_only_valid_plans_and_nearly_always_the_best(make):
    missed = []
    for seed in feasible_seeds(make):
        tour, (name, *_), caps, allowed = question(seed, make)
        stage, search = stage_of(tour, name, caps), LocalSearch(IndexedTour(tour), seed)
        least = min((value[name] for value in allowed), default=None)
        search.start(stage)
        for _ in zip(range(10), search.search(stage), strict=False):
            if (stage.best and stage.best.steps[name]) == least:
                break
        else:
            missed.append(seed)
    assert len(missed) <= len(SEEDS) // 10, missed


def ward_with_no_rules(seed):
    tour = tiny_ward(seed)
    return tour.replace(rules=None, previous={}, tasks=[task.replace(together=None) for task in tour.tasks])


def test_the_lagrangian_heuristic_alone_offers_only_valid_plans_and_nearly_always_the_best():
    missed = []
    for seed in feasible_seeds(ward_with_no_rules):
        tour, values = ward_with_no_rules(seed), tiny_values(seed, ward_with_no_rules)
        name, other = random.Random(seed).sample(["unassigned", "employees_used"], 2)
        cap = random.Random(seed).choice(values)[other]
        indexed, stage = IndexedTour(tour), stage_of(tour, name, {other: cap})
        if suits_lagrangian(indexed, stage):  # else nobody is able to do anything
            list(islice(lagrangian_search(indexed, stage), 30))
            if (stage.best and stage.best.steps[name]) != min(value[name] for value in values if value[other] <= cap):
                missed.append(seed)
    assert len(missed) <= len(SEEDS) // 5, missed


def test_the_fallback_finds_the_best_plan():
    for seed in SEEDS[: len(SEEDS) // 2]:
        tour, (name, *_), caps, allowed = question(seed, tiny_ward)
        stage = stage_of(tour, name, caps)
        Fallback(tour).minimise(stage)
        assert stage.settled, seed
        assert (stage.best and stage.best.steps[name]) == min((value[name] for value in allowed), default=None), seed


def test_replanning_keeps_a_past_that_is_still_possible_and_moves_the_fewest():
    checked = 0
    for seed in feasible_seeds(tiny_ward):
        before, draw = tiny_ward(seed).replace(previous={}), random.Random(seed)
        earlier = max(every_assignment(before), key=lambda teams: (sum(map(len, teams.values())), draw.random()))
        until = draw.choice(before.tasks).start + 1
        tour = before.replace(tasks=draw.sample(before.tasks, len(before.tasks)), rules={"max_weekly_work": 960})
        past = [task.name for task in tour.tasks if task.start < until]
        plans = [teams for teams in every_assignment(tour) if all({*earlier[t]} <= {*teams[t]} for t in past)]
        if plans and any(earlier.values()):  # else the past gives way, or there is nothing to move
            plan, order = as_plan(before, earlier), ["unassigned", "moves", "equity"]
            result = hybrid.solve(tour, start_from=plan, freeze_until=until, threads=1)
            assert_best(result, order, [values_of(tour.replace(previous=plan.given), teams) for teams in plans], seed)
            assert all({*earlier[task]} <= {*result.plan.teams.get(task, ())} for task in past), seed
            checked += 1
    assert checked > 20


def availability_needed(tour, teams):
    """The rules of the group `availability` that a plan breaks."""
    for index, person in enumerate(tour.employees):
        spans = [range(task.start, task.end) for task in tour.tasks if person.name in teams[task.name]]
        minutes = set().union(*spans)
        for position, absence in enumerate(person.unavailable):
            if minutes.intersection(range(*absence)):
                yield f"/employees/{index}/unavailable/{position}"
        if person.available is not None and minutes.difference(*(range(*span) for span in person.available)):
            yield f"/employees/{index}/available"


@each_family
def test_the_availability_to_blame_for_places_left_open(make):
    checked = 0
    for seed in feasible_seeds(make):
        tour, cap = make(seed), min(value["unassigned"] for value in tiny_values(seed, make)) - 1
        present = tour.replace(employees=[person.replace(unavailable=[], available=None) for person in tour.employees])
        needs = []
        for teams in every_assignment(present) if cap >= 0 and checked < len(SEEDS) // 8 else ():
            over = values_of(tour, teams)["unassigned"] - cap
            needs.append(
                dict.fromkeys(availability_needed(tour, teams), 1) | ({"/caps/unassigned": over} if over > 0 else {})
            )
        if any("/caps/unassigned" not in need for need in needs):
            assert_explains(hybrid.explain(tour, caps={"unassigned": cap}, all=True, threads=1), needs, seed)
            checked += 1
    assert checked >= 3


def test_a_repair_of_the_rules_is_enough_and_no_part_of_it_is():
    def is_coverable(tour, cap):
        return any(values_of(tour, teams)["unassigned"] <= cap for teams in every_assignment(tour))

    checked = set()
    for seed in feasible_seeds(tiny_ward)[: len(SEEDS) // 3]:
        tour, cap = tiny_ward(seed), min(value["unassigned"] for value in tiny_values(seed, tiny_ward)) - 1
        explain = partial(hybrid.explain, keep="availability,caps", allow="rules", threads=1)
        answer = explain(tour, caps={"unassigned": cap})
        assert answer.repairable == is_coverable(tour.replace(rules=None), cap), seed
        for repair in answer.repairs[:1]:
            assert repair.proven, seed
            assert is_coverable(repair.apply(tour), cap), seed
            for change in repair.changes:
                less = change._replace(after=change.after + (1 if change.after < change.before else -1))
                part = type(repair)(
                    **vars(repair) | {"changes": tuple(less if c is change else c for c in repair.changes)}
                )
                assert not is_coverable(part.apply(tour), cap), seed
                checked.add(change.path.split("/")[1])
    assert checked == {"rules", "employees"}


def test_the_proofs_for_replanning_never_pass_the_optimum():
    proven = 0
    for seed in feasible_seeds(tiny_ward):
        plans, draw = list(every_assignment(tiny_ward(seed))), random.Random(seed)
        earlier = {task: draw.choice(plans)[task] or ["E0"] for task in plans[0]}  # pieces of plans, which may clash
        tour = tiny_ward(seed).replace(previous=earlier)
        indexed, values = IndexedTour(tour), [values_of(tour, teams) for teams in plans]
        for name, other in ("moves", "unassigned"), ("equity", "moves"):
            caps = {other: min(value[other] for value in values) + (seed % 4 == 0)}
            allowed = [(v[name], index) for index, v in enumerate(values) if v[other] <= caps[other]]
            stage = stage_of(tour, name, caps)
            stage.offer(as_plan(tour, plans[draw.choice(allowed)[1]]))
            if name == "moves":
                list(replanning.prove_moves(indexed, stage, growth=1))
                list(replanning.reduce_moves(indexed, stage, draw, 0))
            else:
                replanning.redistribute_cover(indexed, stage, effort=1)
            assert stage.archive.bound(name, caps) <= min(allowed)[0], (seed, name)
            proven += stage.archive.bound(name, caps) == min(allowed)[0] > indexed.forced_moves
    assert proven > 10
