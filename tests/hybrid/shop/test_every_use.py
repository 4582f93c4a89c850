"""Comparing, freezing and explaining shops with every field, against brute force."""

import copy
import random

import pytest

import hybrid
from formulations.shop import relaxed
from formulations.shop.features import extensions
from formulations.shop.variants import frozen
from hybrid.shop import Shop, ShopPlan
from tests.support.frozen_shops import with_past
from tests.support.gear_shop import gear_shop
from tests.support.shop_brute_force import optimum, pareto_set
from tests.support.tiny_machine_shops import EXACT_METHODS, tiny_machine_shop, tiny_pareto_set

each_method = pytest.mark.parametrize("name", EXACT_METHODS)


def feasible_seeds(count, **groups):
    return [seed for seed in range(count) if tiny_pareto_set(seed, **groups)]


@each_method
def test_compare_goes_by_the_shops_own_order(name):
    groups = {"always": ("crew", "due"), "without": ("previous",)}
    staffed = 0
    for seed in feasible_seeds(12, **groups):
        data = tiny_machine_shop(seed, **groups)
        first = "tardiness" if any("due" in job for job in data["jobs"]) else "makespan"
        answer = hybrid.compare(Shop.parse(data), method=name, threads=1)
        best = optimum(tiny_pareto_set(seed, **groups), [first, "cost"])
        assert (answer.integrated.objectives[first], answer.integrated.objectives["cost"]) == best, seed
        if answer.sequential.plan:
            staffed += 1
            fixed = with_past(data, answer.sequential.plan.to_dict() | {"assignments": []}, 99)
            (cheapest,) = optimum(pareto_set(fixed | {"employees": data["employees"]}), ["cost"])
            assert (answer.sequential.status, answer.sequential.objectives["cost"]) == ("optimal", cheapest), seed
            assert answer.sequential.objectives[first] == best[0], seed
    assert staffed > 1


@each_method
def test_a_frozen_past_stays_and_the_rest_is_planned_afresh(name):
    groups = {"always": ("crew", "pauses"), "without": ("previous",)}
    for seed in feasible_seeds(14, **groups):
        data, settings = tiny_machine_shop(seed, **groups), {"method": name, "threads": 1}
        shop, until = Shop.parse(data), max(data.get("now", 0), random.Random(seed).randint(1, 8))
        cheapest = hybrid.solve(shop, objective="cost", **settings)
        result = hybrid.solve(shop, objective="makespan,cost", start_from=cheapest, freeze_until=until, **settings)
        expected = optimum(pareto_set(with_past(data, cheapest.plan.to_dict(), until)), ["makespan", "cost"])
        assert (result.status, result.objectives["makespan"], result.objectives["cost"]) == ("optimal", *expected), seed


def broken_lathe(stop, **turning):
    shaft = [{"machine": "Lathe", "duration": 4, **turning}, {"machine": "Mill", "duration": 2}]
    jobs = [
        {"name": "Shaft", "operations": shaft},
        {"name": "Bush", "operations": [{"machine": "Lathe", "duration": 3}]},
    ]
    return Shop(jobs=jobs, downtime=[{"machine": "Lathe", "start": stop[0], "end": stop[1]}])


BEFORE_THE_BREAKDOWN = ShopPlan(starts={"Shaft": (0, 4), "Bush": (4,)})


@each_method
@pytest.mark.parametrize(
    ("stop", "until", "pausable", "shaft", "makespan"),
    [
        ((2, 5), 2, False, None, 12),
        ((2, 5), 2, True, ((0, 2), (5, 7)), 10),
        ((2, 5), 1, True, ((0, 2), (5, 7)), 10),
        ((2, 3), 6, True, ((0, 2), (3, 5)), 9),
        ((2, 3), 5, False, None, 13),
    ],
)
def test_interrupted_work_goes_on_or_starts_again(name, stop, until, pausable, shaft, makespan):
    shop = broken_lathe(stop, pausable=pausable)
    result = hybrid.solve(shop, start_from=BEFORE_THE_BREAKDOWN, freeze_until=until, method=name)
    assert (result.status, result.objectives["makespan"]) == ("optimal", makespan)
    assert (
        result.plan.pieces["Shaft"][0] == shaft if pausable else result.plan.starts["Shaft"][0] >= max(until, stop[1])
    )


def test_a_classical_shop_stays_classical_when_frozen():
    assert not extensions(frozen(broken_lathe((2, 5)), BEFORE_THE_BREAKDOWN, 2))


@each_method
def test_a_repair_after_a_breakdown_can_be_applied(name):
    shop = broken_lathe((2, 5))
    shop = shop.replace(jobs=[shop.jobs[0].replace(deadline=10), shop.jobs[1]])
    settings = {"start_from": BEFORE_THE_BREAKDOWN, "freeze_until": 2, "method": name}
    repairs = hybrid.explain(shop, **settings).repairs
    assert {change.path for repair in repairs for change in repair.changes} == {"/jobs/0/deadline", "/downtime/0"}
    assert all(hybrid.solve(repair.apply(shop), **settings).plan for repair in repairs)


def one_job(costs, *, shifts, **job):
    operations = [{"machine": "M", "duration": 5, "needs": {"a": 1}}]
    employees = [{"name": f"E{index}", "costs": {"a": rate}, "extra": bool(index)} for index, rate in enumerate(costs)]
    return Shop(
        shifts=shifts, shift_length=5, jobs=[{"name": "J", "operations": operations, **job}], employees=employees
    )


def test_a_pinned_extra_cannot_be_left_out():
    shop = one_job([1, 5], shifts=1).replace(assignments=[{"employee": "E1", "shift": 0, "activity": "a"}])
    with pytest.raises(hybrid.InputError, match="E1 is an extra, but is pinned to shift 0"):
        hybrid.solve(shop, no_extras=True)


@pytest.mark.parametrize("keep", [(), ("caps",)])
def test_the_horizon_reaches_a_cheap_shift(keep):
    repair = hybrid.explain(one_job([[50, 50, 50, 50, 50, 2]], shifts=1), caps={"cost": 2}, keep=keep).repairs[0]
    assert (repair.weight, repair.proven, repair.changes[0][:3]) == (5, True, ("/shifts", 1, 6))


def test_the_horizon_stops_at_the_limit_on_costs():
    shop = one_job([[2_000_000.0001, 7], 5], shifts=4, deadline=3)
    assert hybrid.explain(shop).repairs[0].changes[0][:3] == ("/jobs/0/deadline", 3, 5)


def single_steps(data):
    """Each shop that a change of weight 1 gives, the groups that are usually law included."""

    def step(path, by):
        holder = other = copy.deepcopy(data)
        for key in path[:-1]:
            holder = holder[key]
        if by:
            holder[path[-1]] += by
        else:
            del holder[path[-1]]
        return other

    moves = [(("calendar", "horizon"), 1)] * ("calendar" in data) + [(("shifts",), 1)] * ("shifts" in data)
    moves += [(("min_rest",), -1)] * ("min_rest" in data)
    moves += [((field, i), 0) for field in ("downtime", "assignments") for i in range(len(data.get(field, [])))]
    moves += [(("work_limits", i, "max_shifts"), 1) for i in range(len(data.get("work_limits", [])))]
    for i, person in enumerate(data.get("employees", [])):
        moves += [(("employees", i, "unavailable", k), 0) for k in range(len(person["unavailable"]))]
        moves += [(("employees", i, "max_shifts"), 1)] * ("max_shifts" in person)
    for i, job in enumerate(data["jobs"]):
        moves += [(("jobs", i, "deadline"), 1)] * ("deadline" in job)
        for k, op in enumerate(job["operations"]):
            moves += [(("jobs", i, "operations", k, field), 0) for field in ("start", "pinned_machine") if field in op]
    return [step(*move) for move in moves]


@each_method
def test_explain_finds_a_repair_of_one_step_wherever_there_is_one(name):
    groups = {"always": ("crew_limits", "dates"), "without": ("past", "progress")}
    weights = []
    for seed in [seed for seed in range(30) if not tiny_pareto_set(seed, **groups)]:
        data = tiny_machine_shop(seed, **groups)
        answer = hybrid.explain(Shop.parse(data), allow="work_limits", method=name, threads=1)
        assert answer.status == "infeasible", seed
        assert all(hybrid.check(r.apply(Shop.parse(data)), r.plan).valid for r in answer.repairs)
        weights.append(answer.repairs[0].weight if answer.repairs else None)
        assert (weights[-1] == 1) == any(map(pareto_set, single_steps(data))), seed
    assert 1 < weights.count(1) < len(weights)


def test_a_conflict_in_a_calendar_is_minimal_where_no_horizon_could_help():
    shop = Shop.parse(
        gear_shop({"/jobs/0/deadline": 8, "/jobs/1/deadline": 2, "/jobs/1/operations/0/machine": "Lathe"})
    )
    answer = hybrid.explain(shop, keep="downtime", threads=1)
    assert (answer.conflicts, answer.conflicts_minimal) == ((("/jobs/1/deadline",),), (True,))


def test_no_repair_is_ruled_out_beyond_the_horizons_range():
    """Only every seventieth shift is cheap, and the range is shorter."""
    shop = one_job([[9] * 69 + [1]], shifts=1, due=5)
    answer = hybrid.explain(shop, caps={"cost": 1}, keep="caps", threads=1, time_limit=2)
    assert (answer.status, answer.repairs, answer.repairable) == ("infeasible", (), None)


def test_downtime_that_a_plan_pauses_at_is_kept():
    """The long operation must free the pool from 2 to 3, and the stop gives it the edges for that."""
    long = {"machine": "Bench", "duration": 3, "needs": {"a": 1}, "pausable": True, "start": 0}
    short = {"machine": "Saw", "duration": 1, "needs": {"a": 1}, "start": 2}
    shop = Shop(
        shifts=1,
        shift_length=6,
        jobs=[{"name": "Long", "deadline": 3, "operations": [long]}, {"name": "Short", "operations": [short]}],
        employees=[{"name": "Ada", "costs": {"a": 1}}],
        downtime=[{"machine": "Bench", "start": 2, "end": 3}],
        pooled=["a"],
    )
    repair = hybrid.explain(shop, keep="pins,horizon", threads=1).repairs[0]
    assert (repair.proven, [change[:3] for change in repair.changes]) == (True, [("/jobs/0/deadline", 3, 4)])


def test_the_relaxed_shops_keep_a_plan_of_those_that_they_stand_for():
    groups, lost = {"always": ("calendar", "dates", "downtime"), "without": ("previous",)}, 0
    for seed in range(50):
        data = tiny_machine_shop(seed, **groups)
        shorter = Shop.parse(data | {"calendar": data["calendar"] | {"horizon": 9}, "assignments": []})
        for easier in (relaxed.for_any_horizon(shorter, {}), relaxed.for_any_downtime(shorter.replace(downtime=()))):
            if easier and not pareto_set(easier.to_dict()):
                lost += 1
                stands_for = data if easier.downtime else shorter.to_dict()
                assert not pareto_set(stands_for), seed
    assert lost > 5
