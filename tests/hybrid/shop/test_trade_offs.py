"""Fronts, comparisons, extras and re-planning, against brute force."""

import random

import pytest

import hybrid
from hybrid.shop import Shop
from tests.support.paths import EXAMPLE
from tests.support.shops import plan_of, workshop, workshop_data
from tests.support.tiny_shops import (
    cheapest_timetable,
    demand_of,
    makespan_of,
    pareto_front,
    schedules,
    tiny_front,
    tiny_shop,
)

METHODS = ["auto", "direct", "decomposed", "cp", "cp-sat"]


def point(result):
    return (result.objectives["makespan"], result.objectives["cost"]) if result.plan else None


def flat_starts(plan):
    return [start for starts in plan.starts.values() for start in starts]


@pytest.mark.parametrize("method", METHODS)
def test_the_front_is_complete(method):
    for seed in range(100 if method == "auto" else 25):
        shop = Shop.parse(tiny_shop(seed))
        front = hybrid.front(shop, objective=["makespan", "cost"][:: (-1) ** seed], method=method, threads=1)
        assert [point(result) for result in front.points][:: (-1) ** seed] == tiny_front(seed), seed
        assert front.status == ("optimal" if front.points else "infeasible"), seed
        assert not front.points or hybrid.check(shop, front).valid
        assert all(result.status == "optimal" for result in front.points)


def test_compare_staffs_a_shortest_bare_schedule_at_its_cheapest():
    unstaffable = 0
    for seed in range(100):
        data = tiny_shop(seed)
        both, bare = hybrid.compare(Shop.parse(data), threads=1), list(schedules(data))
        assert point(both.integrated) == next(iter(tiny_front(seed)), None), seed
        if both.sequential.plan:
            starts = flat_starts(both.sequential.plan)
            cheapest = float(cheapest_timetable(data, demand_of(data, starts)))
            assert point(both.sequential) == (min(makespan_of(data, other) for other in bare), cheapest), seed
            assert both.sequential.status == "optimal"
            assert both.saving == pytest.approx(cheapest - both.integrated.objectives["cost"])
        elif bare:
            assert (both.sequential.status, both.saving) == ("infeasible", None)
            assert "cannot be staffed" in both.sequential.reason
            unstaffable += bool(both.integrated.plan)
    assert unstaffable > 3


def test_no_extras_is_the_shop_without_them():
    for seed in range(80):
        data = tiny_shop(seed)
        front = pareto_front(data | {"employees": [person for person in data["employees"] if not person["extra"]]})
        assert point(hybrid.solve(Shop.parse(data), no_extras=True, threads=1)) == next(iter(front), None), seed


def test_an_optimal_plan_to_start_from_comes_back_unchanged():
    shop = hybrid.read(EXAMPLE)
    earlier = hybrid.solve(shop, seed=1)
    assert hybrid.solve(shop, start_from=earlier, seed=2).plan == earlier.plan


def test_a_plan_is_repaired_with_no_time_to_search():
    data = workshop_data()
    data["jobs"].append({"name": "Stool", "operations": [{"machine": "Saw", "duration": 1, "needs": {"sawing": 1}}]})
    data["employees"][1]["unavailable"] = [1]
    result = hybrid.solve(workshop(**data), start_from=plan_of(), time_limit=0)
    assert result.status == "feasible"
    assert result.plan.starts == {"Table": (1, 4), "Chair": (0,), "Stool": (3,)}


@pytest.mark.parametrize("method", METHODS)
def test_freezing_keeps_the_past_and_optimises_the_rest(method):
    moved = 0
    for seed in (seed for seed in range(70) if tiny_front(seed)):
        data, shop = tiny_shop(seed), Shop.parse(tiny_shop(seed))
        earlier = hybrid.solve(shop, objective="cost", threads=1).plan
        old, until = flat_starts(earlier), random.Random(seed).randint(0, 6)
        result = hybrid.solve(shop, start_from=earlier, freeze_until=until, method=method, threads=1)
        assert result.status == "optimal", seed
        assert hybrid.check(shop, result).valid
        assert all(
            new == was if was < until else new >= until for new, was in zip(flat_starts(result.plan), old, strict=True)
        )
        past = [
            {row for row in plan.assignments if row.shift * shop.shift_length < until}
            for plan in (earlier, result.plan)
        ]
        assert past[0] == past[1], seed
        assert point(result) == best_after(data, old, past[0], until), seed
        moved += flat_starts(result.plan) != old
    assert moved > 5


def best_after(data, old, kept, until):
    """Brute force: the kept work becomes a demand that only its own person can meet."""
    begun = [shift for shift in range(data["shifts"]) if shift * data["shift_length"] < until]
    staff = [
        person
        | {
            "costs": person["costs"]
            | {
                (row.employee, a): c
                for row in kept
                for a, c in person["costs"].items()
                if row.employee == person["name"]
            }
        }
        for person in data["employees"]
    ]
    points = set()
    for starts in schedules(data):
        demand = list(demand_of(data, starts))
        if any(new != was if was < until else new < until for new, was in zip(starts, old, strict=True)):
            continue
        present = [[row.activity for row in kept if row.shift == shift] for shift in begun]
        if all(demand[s].count(activity) <= present[s].count(activity) for s in begun for activity in demand[s]):
            demand[: len(begun)] = [
                tuple((row.employee, row.activity) for row in kept if row.shift == s) for s in begun
            ]
            points.add((makespan_of(data, starts), tuple(demand)))
    costs = ((makespan, cheapest_timetable(data | {"employees": staff}, demand)) for makespan, demand in points)
    return min((makespan, float(cost)) for makespan, cost in costs if cost is not None)


def test_a_shift_that_has_begun_replaces_someone_who_has_fallen_ill():
    data = workshop_data()
    data["employees"][0]["unavailable"] = [0]
    result = hybrid.solve(workshop(**data), start_from=plan_of(), freeze_until=2)
    assert result.plan.starts["Table"][0] == 1
    assert ("Temp", 0, "sawing") in [(row.employee, row.shift, row.activity) for row in result.plan.assignments]


def test_work_under_a_breakdown_starts_again():
    shop = workshop(downtime=[{"machine": "Saw", "start": 2, "end": 5}])
    result = hybrid.solve(shop, start_from=plan_of(), freeze_until=2)
    assert (result.status, result.plan.starts["Table"][0], result.plan.starts["Chair"]) == ("optimal", 5, (0,))


@pytest.mark.parametrize("method", METHODS)
def test_pinned_people_are_paid_even_after_the_work_is_done(method):
    shop = workshop(assignments=[{"employee": "Temp", "shift": 3, "activity": "turning"}])
    assert point(hybrid.solve(shop, method=method)) == (
        6,
        pytest.approx(hybrid.solve(workshop()).objectives["cost"] + 9),
    )
