import random
from itertools import product

import pytest

import hybrid
from formulations.workload.indexed import IndexedWorkload
from formulations.workload.windows import NestedModel
from hybrid.kernel import Solver, Stop
from hybrid.workload import generate
from relaxations.capacity import Limit, capacity_table
from tests.support.minimal_sets import assert_explains
from tests.support.seeds import seeds
from tests.support.tiny_workloads import shortest_makespan, tiny_makespan, tiny_workload

SEEDS = seeds(90)


@pytest.mark.parametrize("method", ["auto", "all-limits", "iterative", "unit"])
def test_every_method_finds_the_shortest_schedule(method):
    for seed in SEEDS:
        result = hybrid.solve(tiny_workload(seed), method=method, threads=1)
        assert (result.status, result.objectives) == ("optimal", {"makespan": tiny_makespan(seed)}), seed


@pytest.mark.parametrize("ordered", [False, True])
def test_the_nested_model_has_a_solution_exactly_when_there_is_a_schedule(ordered):
    for seed, shorter in product(SEEDS, (0, 1)):
        model = NestedModel(IndexedWorkload(tiny_workload(seed)), tiny_makespan(seed) - shorter, ordered=ordered)
        assert Solver(model.model).search(10**9) is (Stop.INFEASIBLE if shorter else Stop.SOLVED), seed


@pytest.mark.parametrize("tabled", [1, 400])
def test_the_provers_need_no_help_from_the_local_search_or_the_tables(monkeypatch, tabled):
    monkeypatch.setattr("hybrid.workload.dispatch.LocalSearch.advance", lambda *_: None)
    monkeypatch.setattr("formulations.workload.windows._MOST_TABLED", tabled)
    for seed in SEEDS[:80]:
        result = hybrid.solve(tiny_workload(seed), threads=1, time_limit=10)
        assert (result.status, result.objectives) == ("optimal", {"makespan": tiny_makespan(seed)}), seed


def test_the_two_models_agree_beyond_brute_force():
    for seed in seeds(15):
        workload = generate(jobs=5, operators=4, max_duration=8, global_density=0.4 * (seed % 3) / 2, seed=seed)
        ours, theirs = (hybrid.solve(workload, method=method) for method in ("auto", "iterative"))
        assert (ours.status, ours.objectives) == (theirs.status, theirs.objectives) == ("optimal", ours.bounds), seed


def test_the_capacity_table_is_the_most_work_that_the_limits_allow():
    for seed in range(40):
        draw = random.Random(seed)
        limits = [Limit(a := draw.randint(0, 6), b := draw.randint(a + 1, 9), draw.randint(0, b - a)) for _ in range(4)]
        allowed = [
            works for works in product([0, 1], repeat=9) if all(sum(works[a:b]) <= most for a, b, most in limits)
        ]
        times, cells = capacity_table(limits)
        for (i, start), (j, end) in product(list(enumerate(times))[1:-1], repeat=2):
            assert cells[i, j] == max(sum(works[start:end]) for works in allowed), seed


def test_the_relaxation_never_exceeds_the_optimum():
    for seed in SEEDS[:40]:
        assert hybrid.relax(tiny_workload(seed), "unit").bound <= tiny_makespan(seed) + 1e-6, seed


def test_the_limits_to_blame_for_a_missed_cap():
    checked = 0
    for seed in SEEDS:
        workload, cap = tiny_workload(seed), tiny_makespan(seed) - 1
        ranges = [range(limit.end - limit.start - limit.max_work + 1) for limit in workload.limits]
        if len(ranges) != 2 or workload.rolling_limits or shortest_makespan(workload.replace(limits=[])) > cap:
            continue
        needs = []
        for more in product(*ranges):
            eased = [limit.replace(max_work=limit.max_work + m) for limit, m in zip(workload.limits, more, strict=True)]
            late = max(0, shortest_makespan(workload.replace(limits=eased)) - cap)
            need = {f"/limits/{index}/max_work": m for index, m in enumerate(more)} | {"/caps/makespan": late}
            needs.append({path: amount for path, amount in need.items() if amount})
        assert_explains(hybrid.explain(workload, caps={"makespan": cap}, all=True), needs, seed)
        checked += 1
    assert checked >= 2
