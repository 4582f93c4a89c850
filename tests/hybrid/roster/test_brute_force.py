"""Every exact method against enumeration."""

import random

import pytest

import hybrid
from formulations.roster.problem import OBJECTIVES
from tests.support.seeds import seeds
from tests.support.tiny_rosters import pareto, tiny_roster, too_large

SEEDS = seeds(14)
both_rests = pytest.mark.parametrize("weekly_rest", [False, True])


def assert_each_objective_is_right(chosen, weekly_rest, **settings):
    for seed in chosen:
        roster, values = tiny_roster(seed, weekly_rest)
        for name in OBJECTIVES:
            result = hybrid.solve(roster, objective=name, threads=1, **settings)
            assert result.status == ("optimal" if values else "infeasible"), (seed, name)
            assert result.objectives.get(name) == min((value[name] for value in values), default=None), (seed, name)


@both_rests
def test_branch_and_cut(weekly_rest):
    assert_each_objective_is_right(SEEDS, weekly_rest, method="branch-and-cut")


@both_rests
def test_branch_and_cut_on_the_network_of_single_days(monkeypatch, weekly_rest):
    monkeypatch.setattr("hybrid.roster.graphs.block_network", too_large)
    assert_each_objective_is_right(SEEDS[:12], weekly_rest, method="branch-and-cut")


def test_branching_alone_enforces_connectivity(monkeypatch):
    monkeypatch.setattr("hybrid.roster.connectivity.Connectivity.cuts", lambda *_: [])
    assert_each_objective_is_right(SEEDS[:12], False, method="branch-and-cut")


@both_rests
@pytest.mark.parametrize("formulation", ["core", "ext1", "ext2"])
def test_cp_sat(weekly_rest, formulation):
    chosen = SEEDS[: len(SEEDS) * 3 // 4] if formulation == "ext2" else SEEDS[:5]
    assert_each_objective_is_right(chosen, weekly_rest, method="cp-sat", formulation=formulation)


@both_rests
@pytest.mark.parametrize("method", ["auto", "cp-sat"])
def test_orders_under_caps(weekly_rest, method):
    for seed in SEEDS:
        (roster, values), draw = tiny_roster(seed, weekly_rest), random.Random(seed)
        order = draw.sample(OBJECTIVES, 3)
        caps = {name: draw.choice(values)[name] for name in draw.sample(OBJECTIVES, 3)} if values else {}
        allowed = [[value[name] for name in order] for value in values if all(value[n] <= caps[n] for n in caps)]
        result = hybrid.solve(roster, objective=order, caps=caps, method=method)
        assert result.status == ("optimal" if allowed else "infeasible"), seed
        assert not allowed or [result.objectives[name] for name in order] == min(allowed), seed


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
def test_weighted_sums(method):
    for seed in SEEDS:
        (roster, values), draw = tiny_roster(seed, seed % 3 == 0), random.Random(seed)
        weights = {name: draw.choice([0.5, 1, 3, 1e-5]) for name in draw.sample(OBJECTIVES, draw.randint(1, 6))}
        result = hybrid.solve(roster, weights=weights, method=method)
        assert result.status == ("optimal" if values else "infeasible"), seed
        if values:
            least = min(sum(weight * value[name] for name, weight in weights.items()) for value in values)
            assert result.weighted_sum.bound == result.weighted_sum.value == pytest.approx(least, abs=1e-9), seed


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_fronts(count):
    for seed in SEEDS:
        (roster, values), names = tiny_roster(seed, seed % 3 == 0), random.Random(seed).sample(OBJECTIVES, count)
        front = hybrid.front(roster, objective=names, method="epsilon", threads=2)
        assert front.status == ("optimal" if values else "infeasible"), seed
        assert [tuple(point.objectives[name] for name in names) for point in front.points] == pareto(values, names), (
            seed
        )
        assert all(point.status == "optimal" for point in front.points), seed


@both_rests
def test_the_ideal_box_runs_from_the_best_roster_to_the_worst(weekly_rest):
    names = ["length_deviation", "working_weekends_night", "long_nights"]
    for seed in (1, 2, 3, 4, 6, 7):
        roster, values = tiny_roster(seed, weekly_rest)
        for name, side in hybrid.front(roster, objective=names, ideal_box=True).box.items():
            low, high = min(value[name] for value in values), max(value[name] for value in values)
            assert side == (low, max(high, low + 1)), (seed, name)


@both_rests
def test_the_relaxation_never_exceeds_the_optimum(weekly_rest):
    tight = 0
    for seed in SEEDS:
        roster, values = tiny_roster(seed, weekly_rest)
        for value in values[:2]:
            caps = {name: value[name] for name in ("weekend_gap", "weekend_spread")}
            least = min(v["length_deviation"] for v in values if all(v[name] <= caps[name] for name in caps))
            bound = hybrid.relax(roster, "circulation", caps=caps).bound
            assert bound <= least + 1e-6, seed
            tight += bound > least - 1
    assert tight > len(SEEDS) // 3


@both_rests
def test_annealing_keeps_the_rules_and_the_caps_and_claims_no_proof(weekly_rest):
    names, whole = ["length_deviation", "weekend_spread", "long_nights"], 0
    for seed in (seed for seed in SEEDS if seed % 5):
        roster, values = tiny_roster(seed, weekly_rest)
        cap = sorted(value["weekend_gap"] for value in values)[-2]
        front = hybrid.front(roster, objective=names, caps={"weekend_gap": cap}, method="annealing", iterations=20_000)
        found = [tuple(point.objectives[name] for name in names) for point in front.points]
        best = pareto([value for value in values if value["weekend_gap"] <= cap], names)
        assert front.status == "feasible" or found == best, seed
        assert all(point.objectives["weekend_gap"] <= cap for point in front.points)
        whole += found == best
    assert whole >= 0.6 * len(SEEDS)
