"""Re-planning: `moves`, `steady`, the list of changes, and the plans handed over while a search runs."""

import json
import math
import random
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hybrid
from hybrid.files.published import example
from hybrid.kinds import NAMES
from hybrid.reports.changes import change_lines
from hybrid.shop import Shop, ShopPlan
from tests.support import tiny_tours
from tests.support.drawn_problems import classical_shops, examples, machine_shops, parsed, tours, values_of_plans
from tests.support.frozen_shops import with_past
from tests.support.paths import STORED
from tests.support.shop_brute_force import front, optimum, within
from tests.support.shops import plan_of, workshop
from tests.support.tiny_machine_shops import objectives_in

QUICK = {"threads": 1, "time_limit": 20}  # each takes milliseconds; the limit keeps a failure from taking hours
SHOPS = st.one_of(classical_shops(), machine_shops(without=("previous", "past", "progress")))


def figures(result, names):
    return tuple(result.objectives[name] for name in names)


def drawn_replanning(draw):
    """A shop that has changed since its earlier plan, the options, and the values that the brute force leaves."""
    data = draw(SHOPS)
    earlier = hybrid.solve(parsed(data), objective=draw(st.sampled_from(objectives_in(data))), **QUICK).plan
    earlier = earlier or ShopPlan(starts={"J0": [2], "Gone": [1]})
    options = {"start_from": earlier, "method": draw(st.sampled_from(["auto", "cp-sat"]))} | QUICK
    until = draw(st.sampled_from([0, 0, 1, 3])) if "Gone" not in earlier.starts else 0
    jobs = [
        job | {"release": until + draw(st.integers(1, 3))}
        if min(earlier.starts.get(job["name"], [0])) >= until and draw(st.booleans())
        else job
        for job in data["jobs"]
    ]
    left = data = data | {"jobs": jobs}
    if until:
        options["freeze_until"], left = until, with_past(data, earlier.to_dict(), until)
    elif not data.get("assignments") and data.get("employees") and not data.get("pooled") and draw(st.booleans()):
        options["no_extras"], left = True, data | {"employees": [e for e in data["employees"] if not e.get("extra")]}
    values = values_of_plans(left | {"previous": earlier.to_dict()})
    capped = draw(st.lists(st.sampled_from([*objectives_in(data), "moves"]), max_size=1))
    caps = {name: draw(st.sampled_from([v[name] for v in values] or [5])) - draw(st.integers(0, 1)) for name in capped}
    return data, values, options | {"caps": caps}


def drawn_order(draw, names, least):
    return draw(
        st.permutations(["moves", *draw(st.lists(st.sampled_from(names), min_size=least, max_size=2, unique=True))])
    )


def assert_checked(shop, result, earlier):
    """The list of changes agrees with the count of moves, which the brute force has confirmed."""
    verdict, changes = hybrid.check(shop, result, start_from=earlier), result.changes
    assert (verdict.valid, verdict.objectives, verdict.changes) == (True, result.objectives, changes)
    assert (
        sum(change.before is not None for change in (*changes.operations, *changes.people))
        == result.objectives["moves"]
    )


@examples(40)
@given(data=st.data())
def test_a_shops_moves_work_in_orders_weights_and_fronts(data):
    plain, values, options = drawn_replanning(data.draw)
    shop, order = parsed(plain), drawn_order(data.draw, objectives_in(plain), least=1)
    way, allowed = data.draw(st.sampled_from(["order", "weights", "front"])), within(values, options["caps"])
    if way == "front":
        answer = hybrid.front(shop, objective=order, **options)
        assert [figures(point, order) for point in answer.points] == front(allowed, order)
    elif way == "weights":
        answer = hybrid.solve(shop, weights={name: 1 + rank for rank, name in enumerate(order)}, **options)
        sums = [sum((1 + rank) * value[name] for rank, name in enumerate(order)) for value in allowed]
        assert not sums or (answer.weighted_sum.value, answer.weighted_sum.bound) == pytest.approx((min(sums),) * 2)
    else:
        answer = hybrid.solve(shop, objective=order, **options)
        assert not allowed or figures(answer, order) == tuple(answer.bounds.values()) == optimum(allowed, order)
    assert answer.status == ("optimal" if allowed else "infeasible")
    for result in getattr(answer, "points", [answer]) if allowed else ():
        assert_checked(shop, result, options["start_from"])


def assert_steady(result, values, order, most_given_up):
    """`most_given_up` is a function of the first objective's best value."""
    assert result.status == ("optimal" if values else "infeasible")
    if values:
        first, rest = order[0], ["moves", *order[1:]]
        (best,) = optimum(values, [first])
        cap = {first: best + most_given_up(best) + 1e-9}
        assert within([result.objectives], cap)
        assert figures(result, rest) == tuple(result.bounds.values()) == optimum(values, rest, cap)


@examples(40)
@given(data=st.data())
def test_a_steady_shop_has_the_fewest_moves_near_the_best(data):
    plain, values, options = drawn_replanning(data.draw)
    order = [name for name in drawn_order(data.draw, objectives_in(plain), least=1) if name != "moves"]
    slack = data.draw(st.sampled_from([None, None, 0, 60]))
    durations = [operation["duration"] for job in plain["jobs"] for operation in job["operations"]]
    least = sum(durations) // len(durations) if order[0] == "tardiness" and slack is None else 0
    shop, share = parsed(plain), (5 if slack is None else slack) / 100
    result = hybrid.solve(shop, objective=order, steady=True, slack=slack, **options)
    assert_steady(result, within(values, options["caps"]), order, lambda best: max(least, best * share))
    if result.plan:
        assert_checked(shop, result, options["start_from"])


@examples(25)
@given(data=st.data())
def test_a_steady_tour_has_the_fewest_moves_near_the_best(data):
    plain = data.draw(tours())
    person = random.Random(data.draw(st.integers(0, 9))).choice(plain["employees"])["name"]
    earlier = {task["name"]: person for task in plain["tasks"][1:]}
    order = data.draw(st.permutations(["unassigned", "equity"]))
    slack = data.draw(st.sampled_from([None, 100]))
    start = hybrid.tour.TourPlan(assignments=earlier)
    result = hybrid.solve(parsed(plain), objective=order, start_from=start, steady=True, slack=slack, **QUICK)
    remembering = parsed(plain | {"previous": earlier})
    values = [tiny_tours.values_of(remembering, teams) for teams in tiny_tours.every_assignment(remembering)]
    assert_steady(result, values, order, lambda best: best * (slack or 5) / 100)
    if result.plan:
        assert (
            sum(person in task.before and person not in task.after for task in result.changes.tasks)
            == result.objectives["moves"]
        )


def two_orders(stop=None):
    """Bush is urgent, but planned second."""
    jobs = [
        {"name": "Shaft", "due": 4, "operations": [{"machine": "Lathe", "duration": 4, "needs": {"turning": 1}}]},
        {"name": "Bush", "due": 5, "weight": 9, "operations": [{"machine": "Lathe", "duration": 2, "step": 10}]},
    ]
    crew = [
        {"name": "Ada", "costs": {"turning": 1}, "unavailable": [0] if stop else []},
        {"name": "Bo", "costs": {"turning": 2}},
    ]
    return Shop(
        shifts=1, shift_length=12, jobs=jobs, employees=crew, downtime=[stop] if stop else [], start_date="2027-03-01"
    )


EARLIER = ShopPlan(
    starts={"Shaft": [0], "Bush": [4]}, assignments=[{"employee": "Ada", "shift": 0, "activity": "turning"}]
)
STOPPED = two_orders({"machine": "Lathe", "start": 2, "end": 3})


def test_the_changes_name_operations_people_and_orders(tmp_path):
    result = hybrid.solve(STOPPED, start_from=EARLIER)
    assert "moves" not in result.objectives
    assert [" ".join(line.split()) for line in change_lines(STOPPED, result.changes)] == [
        "Changes from the earlier plan: "
        "2 operations moved, 2 assignments changed, 1 order now late, 1 order now on time",
        "order due ended now ends so it is",
        "Shaft Mon 1 Mar 04:00 Mon 1 Mar 04:00 Mon 1 Mar 07:00 late by 3 h",
        "Bush Mon 1 Mar 05:00 Mon 1 Mar 06:00 Mon 1 Mar 02:00 on time",
        "operation was now starts",
        "Bush step 10 Lathe, Mon 1 Mar 04:00-06:00 Lathe, Mon 1 Mar 00:00-02:00 4 h sooner",
        "Shaft step 0 Lathe, Mon 1 Mar 00:00-04:00 Lathe, Mon 1 Mar 03:00-07:00 3 h later",
        "person shift was now",
        "Ada shift from Mon 1 Mar 00:00 turning off",
        "Bo shift from Mon 1 Mar 00:00 off turning",
    ]
    hybrid.write(result, tmp_path / "plan.json")
    assert hybrid.read_result(tmp_path / "plan.json").changes == result.changes


@pytest.mark.parametrize("kind", NAMES)
def test_starting_from_a_plan_adds_no_key_to_the_json(kind):
    problem = example(kind)
    first = hybrid.solve(problem, objective=[], threads=1)
    again = hybrid.solve(problem, objective=[], start_from=first, threads=1)
    assert (first.changes, again.changes, again.plan) == (None, hybrid.PlanChanges(), first.plan)
    assert again.to_dict().keys() == first.to_dict().keys()
    assert again.objectives.keys() - first.objectives.keys() == ({"moves"} if kind == "tour" else set())


def test_a_roster_and_a_workload_list_their_changes():
    roster = example("roster")
    plan = hybrid.solve(roster, threads=1).plan
    week = ("X", *plan.rows[0][1:])
    (day,) = hybrid.check(roster, plan, start_from=plan.replace(rows=[week, *plan.rows[1:]])).changes.days
    assert (day.row, day.day, day.before, day.after) == (0, 0, "X", plan.rows[0][0])
    workload = hybrid.workload.Workload(jobs=[{"name": "J", "tasks": [{"operator": "Noor", "duration": 2}]}])
    result = hybrid.solve(workload, start_from=hybrid.workload.WorkloadPlan(pieces={"J": [[(1, 2), (4, 5)]]}))
    (task,) = result.changes.to_dict()["operations"]
    assert [tuple(task[when].values()) for when in ("before", "after")] == [("Noor", 1, 5), ("Noor", 0, 2)]


def test_explain_takes_a_cap_on_a_shops_moves():
    answer = hybrid.explain(STOPPED, start_from=EARLIER, caps={"moves": 1}, keep="downtime,availability")
    assert [(change.path, change.after) for change in answer.repairs[0].changes] == [("/caps/moves", 2)]


def test_check_holds_moves_to_the_earlier_plan_only_when_it_is_given():
    result = hybrid.solve(STOPPED, start_from=EARLIER, objective="moves")
    assert hybrid.check(STOPPED, result).valid
    (breach,) = hybrid.check(STOPPED, result, start_from=result).violations
    assert breach.message == "the plan's moves is 0, but the result says 2"


def test_a_page_takes_moves_that_count_from_another_plan_than_the_shops_own(tmp_path):
    shop = STOPPED.replace(previous=ShopPlan(starts={}))
    for answer in (
        hybrid.solve(shop, start_from=EARLIER),
        hybrid.front(shop, objective="moves,tardiness", start_from=EARLIER),
    ):
        hybrid.write(answer, tmp_path / "page.html", problem=STOPPED)
        hybrid.write(answer, tmp_path / "page.html", problem=shop)
    assert [figures(point, ["moves", "tardiness"]) for point in answer.points] == [(2, 15), (3, 3)]


@pytest.mark.parametrize(
    ("problem", "arguments", "words"),
    [
        (workshop(), {"steady": True}, "steady keeps close to an earlier plan, so it needs one"),
        (workshop(), {"objective": "moves"}, "objective: moves counts the changes to an earlier plan"),
        (workshop(), {"steady": True, "start_from": plan_of(), "weights": {"cost": 1}}, "give moves a weight"),
        (example("roster"), {"steady": True}, "steady is for a shop or a tour"),
    ],
)
def test_what_cannot_be_steady_is_refused(problem, arguments, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.solve(problem, **arguments)


def test_a_steady_search_that_is_stopped_early_keeps_the_nearest_plan():
    stop = threading.Event()

    def stop_at_the_best(progress):
        if (progress.objective, progress.value) == ("tardiness", 3):
            stop.set()

    result = hybrid.solve(
        STOPPED, start_from=EARLIER, steady=True, stop=stop, progress=stop_at_the_best, threads=1, time_limit=math.inf
    )
    assert (result.status, result.objectives["moves"], result.bounds) == ("feasible", 2, {"moves": 2})
    assert figures(hybrid.solve(STOPPED, start_from=EARLIER, steady=True), ["tardiness", "moves"]) == (3, 3)


@pytest.mark.parametrize("kind", NAMES)
def test_each_better_plan_is_handed_over_checked(kind):
    problem, seen = example(kind), []
    order = ["length_deviation"] if kind == "roster" else None
    result = hybrid.solve(problem, objective=order, on_plan=seen.append, threads=1)
    values = [figures(each, result.bounds) for each in seen]
    assert values == sorted(values, reverse=True)
    assert values[-1] == figures(result, result.bounds)
    assert all(each.status == "feasible" and hybrid.check(problem, each).valid for each in seen)


def test_a_front_and_a_weighted_sum_hand_over_their_plans():
    seen = []
    names = ["moves", "tardiness"]
    hybrid.front(STOPPED, objective=names, start_from=EARLIER, on_plan=seen.append)
    assert {(2, 15), (3, 3)} <= {figures(each, names) for each in seen}
    hybrid.solve(STOPPED, weights={"moves": 99, "tardiness": 1}, start_from=EARLIER, on_plan=seen.append)
    assert figures(seen[-1], names) == (2, 15)


def test_a_plan_arrives_during_the_search_and_an_error_there_ends_it():
    def fail(_):
        raise KeyError("the caller's own")

    with pytest.raises(KeyError, match="the caller's own"):
        hybrid.solve(hybrid.shop.generate(jobs=20, machines=15), on_plan=fail, time_limit=math.inf, threads=1)


def test_a_plan_that_breaks_a_rule_is_never_handed_over(monkeypatch):
    seen = []
    monkeypatch.setattr("hybrid.shop.auto.Auto.minimise", lambda _, stage: stage.offer(plan_of(table=(0, 0))))
    with pytest.raises(RuntimeError, match="breaks a rule"):
        hybrid.solve(workshop(), on_plan=seen.append, time_limit=math.inf)
    assert seen == []


def test_a_stored_replan_opens_whole():
    folder = STORED.parent / "replanned"
    result = hybrid.read_result(folder / "lathe-steady.json")
    assert result.to_dict().items() >= json.loads((folder / "lathe-steady.json").read_text()).items()
    earlier = hybrid.read_result(folder / "lathe-earlier.json")
    assert hybrid.check(hybrid.read(folder / "lathe.json"), result, start_from=earlier).changes == result.changes
    assert (len(result.notices), len(result.changes.orders)) == (1, 2)
