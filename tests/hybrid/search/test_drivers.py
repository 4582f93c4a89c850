"""The drivers on a made-up kind, whose plans are the points of a list."""

import math
import random
import threading
import time
from fractions import Fraction

import pytest

from formulations.core.objectives import EvenScale
from hybrid.multiobjective.front import Frontier
from hybrid.multiobjective.hypervolume import box_around, hypervolume
from hybrid.multiobjective.lexicographic import Goal, minimise_in_order
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.portfolio import run_portfolio
from hybrid.search.stage import Stage


class Lookup:
    def __init__(self, plans, stages=math.inf):
        self.plans, self.stages_left, self.stages_run = plans, stages, 0

    def minimise(self, stage):
        self.stages_run += 1
        if self.stages_run > self.stages_left:
            stage.budget.interrupt()
            return
        allowed = [plan for plan in self.plans if all(plan[name] <= cap for name, cap in stage.wanted.items())]
        if allowed:
            stage.offer(min(allowed, key=lambda plan: plan[stage.objective]))
        stage.prove_infeasible()


def archive_for(names):
    return Archive({name: EvenScale(100) for name in names}, lambda plan: plan)


def random_plans(seed, names):
    draw = random.Random(seed)
    return [{name: draw.randint(0, 9) for name in names} for _ in range(draw.randint(0, 40))]


@pytest.mark.parametrize("names", ["ab", "abc", "abcd"])
def test_the_front_is_complete_for_any_number_of_objectives(names):
    for seed in range(40):
        plans, archive = random_plans(seed, "abcd"), archive_for("abcd")
        frontier = Frontier(names, {"d": 7}, archive)
        frontier.explore(Lookup(plans), Budget(math.inf))
        points = {tuple(plan[name] for name in names) for plan in plans if plan["d"] <= 7}
        expected = [p for p in sorted(points) if not any(q != p and all(map(int.__le__, q, p)) for q in points)]
        assert [tuple(point.steps[name] for name in names) for point in frontier.points()] == expected, seed
        assert frontier.is_complete
        assert all(frontier.outcome(point).proven for point in frontier.points())


def test_a_front_cut_short_is_spread_out_and_claims_no_more_than_it_proved():
    frontier = Frontier("ab", {}, archive_for("ab"))
    frontier.explore(Lookup([{"a": a, "b": 100 - a} for a in range(101)], stages=5), Budget(math.inf))
    assert [point.steps["a"] for point in frontier.points()] == [0, 25, 50, 75, 100]
    assert not frontier.is_complete
    assert not all(frontier.outcome(point).proven for point in frontier.points())


def test_a_front_needs_about_one_stage_for_each_point():
    method = Lookup([{"a": a, "b": 100 - a} for a in range(0, 100, 5)])
    Frontier("ab", {}, archive_for("ab")).explore(method, Budget(math.inf))
    assert method.stages_run <= 30


def test_objectives_go_in_order_and_slack_rounds_down():
    for seed in range(60):
        plans = random_plans(seed, "abc")
        outcome = minimise_in_order(Goal("cab", {}), Lookup(plans), archive_for("abc"), Budget(math.inf))
        assert outcome.proven
        assert (outcome.best and outcome.best.plan) == min(plans, key=lambda p: (p["c"], p["a"], p["b"]), default=None)
    plans = [{"a": 39, "b": 9}, {"a": 40, "b": 5}, {"a": 41, "b": 1}]
    outcome = minimise_in_order(Goal("ab", {}, Fraction(5)), Lookup(plans), archive_for("ab"), Budget(math.inf))
    assert (outcome.best.plan, outcome.bounds, outcome.proven) == (plans[1], {"b": 5}, True)


def test_a_time_out_is_no_proof():
    outcome = minimise_in_order(Goal("ab", {}), Lookup([], stages=0), archive_for("ab"), Budget(math.inf))
    assert (outcome.best, outcome.proven) == (None, False)


def test_time_that_the_second_objective_leaves_goes_back_to_the_first():
    class SlowAtFirst(Lookup):
        def minimise(self, stage):
            if self.stages_run:
                return super().minimise(stage)
            self.stages_run = 1
            stage.offer(self.plans[0])
            while stage.remaining:
                time.sleep(0.01)
            return None

    method = SlowAtFirst([{"a": 5, "b": 5}, {"a": 4, "b": 9}])
    outcome = minimise_in_order(Goal("ab", {}), method, archive_for("ab"), Budget(time.monotonic() + 2))
    assert (outcome.best.plan, outcome.proven) == ({"a": 4, "b": 9}, True)


def test_an_error_in_one_search_ends_the_portfolio_and_is_raised():
    def endless():
        while True:
            yield

    def faulty():
        yield endless()
        raise ZeroDivisionError

    threads = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        run_portfolio(Stage(archive_for("a"), "a", {}, Budget(math.inf, threads=3)), [faulty()])
    assert threading.active_count() <= threads


def test_the_hypervolume_is_the_dominated_share_of_the_box():
    points = [{"a": 1, "b": 4}, {"a": 3, "b": 2}]
    assert box_around(points, "ab", {}) == {"a": (1, 4), "b": (2, 5)}
    assert hypervolume(points, {"a": (1, 4), "b": (2, 5)}) == pytest.approx(5 / 9)
    assert hypervolume(points, {"a": (2, 3), "b": (0, 8)}) == pytest.approx(0.5)
    assert hypervolume(points, {"a": (0, 1), "b": (0, 1)}) == 0
