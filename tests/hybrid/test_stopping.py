"""Each command and method ends when it is told to, on a problem that it could not finish, and keeps what it has."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import product
from types import SimpleNamespace

import pytest

import hybrid
from hybrid.backends.watcher import stopped_by
from hybrid.files.published import example
from hybrid.kinds import NAMES, kind_named

# Two methods are left out, which are other names for `branch-and-cut` and a workload's `cp-sat`.
METHODS = [(kind, method) for kind in NAMES for method in kind_named(kind).methods if method not in ("epsilon", "unit")]
TRADED = {
    "shop": "makespan,cost",
    "roster": "weekend_spread,length_deviation,long_nights",
    "tour": "employees_used,equity,unassigned",
}


@cache
def hard(kind):
    """With a plan to start from."""
    sizes = {
        "shop": {"jobs": 20, "machines": 15},
        "roster": {"employees": 300, "weekly_rest": True, "seed": 2},
        "workload": {"jobs": 20, "operators": 20},
        "tour": {"tasks": 500, "tightness": 1500, "rare_skills": True},
    }
    problem = getattr(hybrid, kind).generate(**sizes[kind])
    return problem, hybrid.solve(problem, objective=[])


@pytest.mark.parametrize(("kind", "method"), METHODS)
def test_a_stop_keeps_the_best_plan_and_ends_every_thread(kind, method, capfd):
    (problem, start), stop, before = hard(kind), threading.Event(), set(threading.enumerate())
    threading.Timer(0.3, stop.set).start()
    objective = "unassigned,equity" if kind == "tour" else TRADED.get(kind)
    result = hybrid.solve(problem, objective=objective, method=method, start_from=start, stop=stop, time_limit=1e6)
    assert (result.status, result.interrupted, hybrid.check(problem, result).valid) == ("feasible", True, True)
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("kind", "method"), [pair for pair in METHODS if pair[0] in TRADED])
def test_a_front_that_runs_out_of_time_claims_no_proof(kind, method):
    problem, start = hard(kind)
    front = hybrid.front(problem, objective=TRADED[kind], method=method, start_from=start, time_limit=0.5)
    assert (front.status, hybrid.check(problem, front).valid) == ("feasible", True)


def test_a_solver_that_refuses_to_stop_is_asked_again():
    refusals, stopped = [RuntimeError("not at this stage")], threading.Event()

    def stop():
        if refusals:
            raise refusals.pop()
        stopped.set()

    with stopped_by(SimpleNamespace(remaining=0), stop):
        assert stopped.wait(30)


def test_a_comparison_that_runs_out_of_time_claims_no_proof():
    both = hybrid.compare(hard("shop")[0], time_limit=1)
    assert {both.sequential.status, both.integrated.status} <= {"feasible", "unknown"}


def test_all_kinds_at_once_in_one_program_agree_with_each_alone():
    problems = [example(kind) for kind in NAMES * 2]
    with ThreadPoolExecutor(len(problems)) as pool:
        together = list(pool.map(lambda problem: hybrid.solve(problem, threads=1).plan, problems))
    assert together == [hybrid.solve(example(kind), threads=1).plan for kind in NAMES] * 2


def middling(kind):
    """Problems that take some search, each with an objective."""
    if kind == "shop":
        return [(hybrid.shop.generate("ejs", seed=seed), name) for seed in (1, 2) for name in ("makespan", "cost")]
    if kind == "roster":
        names = ("length_deviation", "weekend_gap", "weekend_spread", "working_weekends_night")
        return [
            (hybrid.roster.generate(employees=13, seed=seed), name)
            for seed, name in zip((1, 2, 3, 1), names, strict=True)
        ]
    if kind == "workload":
        return [(hybrid.workload.generate(jobs=6, operators=6, max_duration=9, seed=s), "makespan") for s in range(3)]
    return [(hybrid.tour.generate(tasks=30, tightness=1300, seed=seed), "unassigned") for seed in range(3)]


@cache
def solved(kind):
    return [(p, name, hybrid.solve(p, objective=name, time_limit=2).objectives[name]) for p, name in middling(kind)]


@pytest.mark.parametrize(("kind", "method"), METHODS)
def test_a_search_that_is_cut_short_at_any_finding_keeps_its_bound_true(kind, method):
    for (problem, name, reached), findings in product(solved(kind), (1, 2, 4)):
        stop, seen = threading.Event(), []

        def count(progress, findings=findings, stop=stop, seen=seen):
            seen += [progress] * (progress.value is not None)
            if len(seen) >= findings:
                stop.set()

        result = hybrid.solve(problem, objective=name, method=method, stop=stop, progress=count, time_limit=0.2)
        assert result.bounds[name] <= reached
