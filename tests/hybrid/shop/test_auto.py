"""`auto` on shops too large for brute force: against CP-SAT, and with its searches for large shops forced on."""

import random
import threading
from functools import cache

import pytest

import hybrid
from formulations.shop.variants import with_schedule
from hybrid.kernel.targets import TargetParams
from hybrid.shop import Shop, generate, params
from hybrid.shop.benders import search as benders
from hybrid.shop.lns import segment_search
from hybrid.shop.lns.window_search import WindowSearch
from relaxations.lp import LinearProgram
from tests.support.paths import EXAMPLE
from tests.support.tiny_shops import tiny_front, tiny_shop


def awkward_shop(seed, jobs=5, machines=4):
    """Few or no extras, cents, other limits, and every optional field."""
    draw = random.Random(seed)
    sizes = {"activities": 3, "max_activities": 2, "max_people": draw.randint(1, 2)} if seed % 2 else {}
    data = generate(seed=seed, jobs=jobs, machines=machines, max_duration=7, skills=2, **sizes).to_dict()
    data["shifts"] += 2
    regulars = [person for person in data["employees"] if not person.get("extra")]
    data["employees"] = regulars[: draw.randint(6, 12)] + data["employees"][len(regulars) :][: draw.randint(0, 2)]
    for person in regulars if seed % 3 == 0 else ():
        person["costs"] = {
            skill: [round(c + draw.random(), 2) for c in costs] for skill, costs in person["costs"].items()
        }
    data["work_limits"] = [{"window": 2, "max_shifts": 1}, {"window": 7, "max_shifts": 3}][: draw.randint(1, 2)]
    data["downtime"] = [{"machine": "M1", "start": (start := draw.randint(3, 25)), "end": start + 4}]
    data["jobs"][0]["release"], data["jobs"][1]["deadline"] = draw.randint(0, 9), 8 * data["shifts"] - 12
    data["jobs"][2]["operations"][0]["start"] = 1
    data["jobs"][3]["operations"][1]["duration"] = 0
    data["jobs"][4]["operations"][2]["machine"] = data["jobs"][4]["operations"][1]["machine"]
    return Shop.parse(data)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 6, 7, 8, 10, 12])
def test_it_agrees_with_cp_sat_and_the_decomposed_method(seed):
    shop = awkward_shop(seed)
    ours, *others = (hybrid.solve(shop, method=method, threads=2) for method in ("auto", "cp-sat", "decomposed"))
    assert ours.status in ("optimal", "infeasible")
    assert [(other.status, other.objectives) for other in others] == [(ours.status, ours.objectives)] * 2


def test_reinforcements_leave_the_proofs_right(monkeypatch):
    monkeypatch.setattr(
        benders,
        "PARAMS",
        benders.ProverParams(quick_slices=-1, targets=TargetParams(first_probe=-1, cycle=1, probing_slices=1)),
    )
    for seed in range(60):
        front = hybrid.front(Shop.parse(tiny_shop(seed)), threads=1 + seed % 2)
        assert [tuple(point.objectives.values()) for point in front.points] == tiny_front(seed), seed
        assert front.status == ("optimal" if tiny_front(seed) else "infeasible"), seed


def until_cost(shop, wanted, **settings):
    stop = threading.Event()

    def watch(progress):
        if progress.objective == "cost" and progress.value is not None and progress.value <= wanted:
            stop.set()

    return hybrid.solve(shop, progress=watch, stop=stop, **settings)


@cache
def proven(seed):
    """A shop, a question and its proven answer."""
    shop = awkward_shop(seed, jobs=9, machines=3)
    shortest = hybrid.solve(shop, objective="makespan", threads=1).objectives["makespan"]
    question = {"objective": "cost", "caps": {"makespan": shortest + 8}}
    optimum = hybrid.solve(shop, threads=1, **question)
    assert optimum.status == "optimal"
    return shop, question, optimum.objectives["cost"]


def left_to_neighbourhoods(monkeypatch, columns, seed):
    """The same. From then on, no prover takes part."""
    answer = proven(seed)
    monkeypatch.setattr(params, "PROVABLE_PAIRS", -1)
    monkeypatch.setattr(params, "LIKELY_PROVEN_PAIRS", -1)
    monkeypatch.setattr(segment_search, "_QUICK_COLUMNS", columns)
    return answer


@pytest.mark.parametrize("columns", [30, 3500], ids=["segments", "windows"])
@pytest.mark.parametrize("seed", [0, 2, 3, 4, 6, 8])
def test_neighbourhoods_alone_come_near_the_optimum_and_bound_it_truly(monkeypatch, columns, seed):
    shop, question, cost = left_to_neighbourhoods(monkeypatch, columns, seed)
    result = until_cost(shop, cost * 1.05, threads=1, **question)  # only one thread repeats its path
    assert hybrid.check(shop, result).valid
    assert result.bounds["cost"] <= cost <= result.objectives["cost"] <= cost * 1.05


@pytest.mark.parametrize("columns", [30, 3500], ids=["segments", "windows"])
@pytest.mark.parametrize("seed", [0, 2, 6])
def test_neighbourhoods_in_several_threads_keep_the_plan_valid_and_the_bound_true(monkeypatch, columns, seed):
    shop, question, cost = left_to_neighbourhoods(monkeypatch, columns, seed)
    start = hybrid.solve(shop, objective="makespan", threads=1)
    result = hybrid.solve(shop, threads=3, start_from=start, time_limit=0.7, **question)
    assert hybrid.check(shop, result).valid
    assert result.bounds["cost"] <= cost <= result.objectives["cost"]


@pytest.mark.parametrize(("jobs", "machines"), [(40, 15), (70, 20)])
def test_a_tight_crew_is_never_priced_by_one_large_simplex(monkeypatch, jobs, machines):
    """Such a solve can outlast the whole run, with no neighbourhood searched."""
    sizes, stop, solve = [], threading.Event(), LinearProgram.solve
    monkeypatch.setattr(LinearProgram, "solve", lambda lp, *rest: sizes.append(len(lp.costs)) or solve(lp, *rest))
    monkeypatch.setattr(WindowSearch, "step", lambda _: stop.set() or ())
    hybrid.solve(generate(seed=24, jobs=jobs, machines=machines), threads=1, stop=stop)
    assert stop.is_set()
    assert max(sizes) < 3000


def test_a_shop_beyond_a_likely_proof_gets_neighbourhoods_unasked(monkeypatch):
    stop = threading.Event()
    monkeypatch.setattr(benders, "PARAMS", benders.ProverParams(quick_slices=10**9))
    monkeypatch.setattr(WindowSearch, "step", lambda _: stop.set() or ())
    hybrid.solve(generate(seed=38, jobs=20, machines=10), threads=1, stop=stop)
    assert stop.is_set()


def test_a_large_shop_gets_a_plan_with_both_bounds_and_then_a_cheaper_one():
    shop, seen = generate(seed=1, jobs=40, machines=12), []
    stop = threading.Event()

    def watch(progress):
        seen.append(progress)
        costs = [p.value for p in seen if p.objective == "cost"]
        if costs and costs[-1] < 0.8 * costs[0]:
            stop.set()

    result = hybrid.solve(shop, progress=watch, stop=stop, threads=1)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert result.bounds["makespan"] == result.objectives["makespan"]
    assert 0.5 * result.objectives["cost"] < result.bounds["cost"] < result.objectives["cost"]


def test_one_thread_and_a_seed_repeat_the_whole_result():
    shop = generate("ejs8x8", seed=2)
    first, second = (hybrid.solve(shop, slack=3, threads=1, seed=7) for _ in range(2))
    assert (first.status, first.plan, first.stats) == ("optimal", second.plan, second.stats)


def test_the_makespan_alone_still_gets_a_careful_timetable():
    shop = generate("ejs8x8", seed=1)
    result = hybrid.solve(shop, objective="makespan", threads=1)
    cheapest = hybrid.solve(with_schedule(shop, result.plan), objective="cost")
    assert list(result.bounds) == ["makespan"]
    assert result.objectives["cost"] < 1.05 * cheapest.objectives["cost"]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"shifts": 3}, "Kitchen cannot end before 26, but the last shift ends at 24"),
        ({"employees": []}, "Kitchen needs 1 person for sawing, but nobody has that skill"),
    ],
)
def test_a_precheck_names_an_obvious_cause(change, reason):
    result = hybrid.solve(hybrid.read(EXAMPLE).replace(**change))
    assert (result.status, result.plan, result.bounds) == ("infeasible", None, {})
    assert result.reason.startswith(reason)
