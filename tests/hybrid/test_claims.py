"""No false claim and no giving up: the right value for each way in which an answer could be wrong."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import highspy
import pytest
from jsonschema import Draft202012Validator

import hybrid
from formulations.core.errors import Fault
from hybrid.files.published import example, schema
from hybrid.kinds import NAMES, kind_named
from hybrid.reports.answers import front_lines
from hybrid.reports.explanations import explanation_lines
from hybrid.search.budget import Budget
from hybrid.search.kind import MethodEntry
from hybrid.shop import Shop, ShopPlan
from hybrid.tour import Tour
from hybrid.workload import Workload
from relaxations.lp import LinearProgram, LpStatus
from tests.support.shops import workshop


def job(name, duration, needs=None, **fields):
    return {"name": name, "operations": [{"machine": "Saw", "duration": duration, "needs": needs or {}}]} | fields


def with_method(monkeypatch, kind, minimise, **fields):
    """Register a made-up method as `trial`."""
    method = type("Trial", (), {"minimise": staticmethod(minimise)})()
    monkeypatch.setitem(kind_named(kind).methods, "trial", MethodEntry(lambda _: method, **fields))


def with_kind(monkeypatch, kind, **changes):
    monkeypatch.setattr(f"hybrid.{kind}.kind.{kind.upper()}", replace(kind_named(kind), **changes))


@pytest.mark.parametrize("method", kind_named("shop").methods)
def test_deadlines_that_clash_are_proven_to(method):
    shop = Shop.parse({"jobs": [job("Oak", 4, deadline=6), job("Elm", 3, deadline=6)]})
    assert hybrid.solve(shop, method=method).status == "infeasible"
    assert hybrid.front(shop, objective="makespan,cost", method=method).status == "infeasible"
    assert hybrid.compare(shop, method=method).integrated.status == "infeasible"
    assert hybrid.explain(shop, method=method).conflicts == (("/jobs/0/deadline", "/jobs/1/deadline"),)


@pytest.mark.parametrize("kind", NAMES)
def test_a_method_that_gives_up_hands_over(kind, monkeypatch):
    with_method(monkeypatch, kind, lambda _: None)
    result = hybrid.solve(example(kind), objective=[], method="trial", threads=1)
    assert (result.status, result.stats["handovers"]) == ("optimal", 1)


def test_every_driver_goes_on_when_its_method_gives_up(monkeypatch):
    with_method(monkeypatch, "shop", lambda _: None)
    assert hybrid.solve(workshop(), weights={"makespan": 1, "cost": 2}, method="trial").status == "optimal"
    assert hybrid.front(workshop(), method="trial").status == "optimal"
    assert hybrid.explain(workshop(), caps={"makespan": 3}, method="trial").repairs[0].proven


def test_with_no_successor_a_method_is_tried_with_other_seeds_until_it_is_stopped(monkeypatch):
    seeds, stop = [], threading.Event()

    def give_up(stage):
        seeds.append(stage.budget.seed)
        if len(seeds) == 3:
            stop.set()

    with_method(monkeypatch, "shop", give_up)
    monkeypatch.setitem(kind_named("shop").methods, "cp-sat", kind_named("shop").methods["trial"])
    result = hybrid.solve(workshop(), method="trial", stop=stop)
    assert (result.status, result.interrupted, seeds) == ("unknown", True, [0, 1, 2])


def test_explain_claims_nothing_and_does_not_wait_when_its_checks_cannot_be_decided(monkeypatch):
    undecided = type("Undecided", (), {"minimise": lambda *_: None})()
    with_kind(monkeypatch, "shop", soft_rules=replace(kind_named("shop").soft_rules, method=lambda *_: undecided))
    answer = hybrid.explain(Shop.parse({"jobs": [job("Oak", 4, deadline=3)]}), time_limit=1e6)
    assert (answer.status, answer.repairs, answer.repairable, answer.complete) == ("infeasible", (), None, False)


def test_a_papers_heuristic_may_end_with_time_left(monkeypatch):
    with_method(monkeypatch, "shop", lambda _: None, may_finish=True)
    for command in (hybrid.solve, hybrid.front, hybrid.explain):
        assert command(workshop(), method="trial", time_limit=1e6).status == "unknown"


def test_a_method_refuses_by_name_what_it_cannot_model(monkeypatch):
    with_method(monkeypatch, "shop", pytest.fail, unsupported=lambda _: ["pools", Fault("/jobs/0", "it is odd")])
    with pytest.raises(
        hybrid.InputError, match="/jobs/0: it is odd\nthe method trial cannot model pools; these can: auto"
    ):
        hybrid.solve(workshop(), method="trial")


def test_a_bound_on_one_objective_is_not_taken_for_another(monkeypatch):
    with_method(monkeypatch, "shop", lambda stage: stage.prove(5, objective="makespan"))
    with pytest.raises(RuntimeError, match="a bound on makespan"):
        hybrid.solve(workshop(), objective="cost", method="trial")


@pytest.mark.parametrize("command", [hybrid.solve, hybrid.front, hybrid.explain])
def test_a_plan_that_breaks_the_users_problem_is_never_an_answer(command, monkeypatch):
    """The setting here drops a rule, which none may do."""
    shop = Shop.parse({"jobs": [job("Oak", 4, release=3)]})
    with_kind(monkeypatch, "shop", variants={"no_extras": lambda *_: Shop.parse({"jobs": [job("Oak", 4)]})})
    with pytest.raises(RuntimeError, match="before its release"):
        command(shop, no_extras=True, **({"caps": {"makespan": 1}} if command is hybrid.explain else {}))


@pytest.mark.parametrize(("start", "objective", "expected"), [(6, "makespan", 2), (0, "makespan", 2), (6, "cost", 6)])
def test_tidying_never_worsens_what_was_asked_or_breaks_a_rule(start, objective, expected, monkeypatch):
    with_kind(monkeypatch, "shop", tidied=lambda *_: ShopPlan(starts={"Oak": [start]}))
    shop = Shop.parse({"shifts": 2, "shift_length": 8, "jobs": [job("Oak", 4, release=2)]})
    result = hybrid.solve(shop, objective=objective)
    assert (result.status, list(result.plan.starts["Oak"])) == ("optimal", [expected])
    assert hybrid.solve(shop, objective="cost", caps={"makespan": 6}).objectives["makespan"] == 6


@pytest.mark.parametrize("objective", ["cost", "makespan", []])
def test_an_earlier_plan_beyond_the_horizon_does_not_pass_for_one_within_the_cap(objective):
    earlier = hybrid.solve(Shop.parse({"jobs": [job("Oak", 4, release=20)]}))
    result = hybrid.solve(
        Shop.parse({"jobs": [job("Oak", 4)]}), start_from=earlier, objective=objective, caps={"makespan": 7}
    )
    assert result.status == "optimal"
    assert result.objectives["makespan"] <= 7


def test_a_cap_gives_beyond_the_horizon_of_the_loosest_problem():
    limits = [{"operator": "Noor", "window": 5, "max_work": 3}, {"operator": "Noor", "window": 6, "max_work": 4}]
    jobs = [{"name": "Pump", "tasks": [{"operator": "Noor", "duration": 6}]}]
    repair = hybrid.explain(Workload.parse({"jobs": jobs, "rolling_limits": limits}), caps={"makespan": 7}).repairs[0]
    assert ([change[:3] for change in repair.changes], repair.proven) == ([("/caps/makespan", 7, 8)], True)


def test_a_longer_horizon_reaches_a_cheap_shift():
    person = {"name": "Ada", "costs": {"sawing": [50, 50, 50, 50, 50, 2]}}
    shop = Shop.parse({"shifts": 1, "shift_length": 4, "jobs": [job("Oak", 4, {"sawing": 1})], "employees": [person]})
    for keep in ([], ["caps"]):
        repair = hybrid.explain(shop, caps={"cost": 2}, keep=keep).repairs[0]
        assert [change[:3] for change in repair.changes] == [("/shifts", 1, 6)]


def test_a_limited_range_supports_no_claim_beyond_it(monkeypatch):
    rules = kind_named("shop").soft_rules

    def narrowed(shop, groups):
        for soft in rules.soft_constraints(shop, groups):
            yield replace(soft, steps=1, exhaustive=False) if soft.group == "deadlines" else soft

    with_kind(monkeypatch, "shop", soft_rules=replace(rules, soft_constraints=narrowed))
    stop = {"machine": "Saw", "start": 0, "end": 3}
    shop = Shop.parse({"jobs": [job("Oak", 4, deadline=4)], "downtime": [stop]})
    assert hybrid.explain(shop, weights={"downtime": 2}).repairs[0].proven
    heavy = hybrid.explain(shop, weights={"downtime": 9}, all=True)
    assert (heavy.repairs[0].weight, heavy.repairs[0].proven, heavy.complete) == (9, False, False)
    assert (set(heavy.conflicts[0]), heavy.conflicts_minimal) == ({"/jobs/0/deadline", "/downtime/0"}, (False,))
    stuck = hybrid.explain(shop, keep="downtime")
    assert (stuck.status, stuck.repairable) == ("infeasible", None)
    assert "No repair exists" not in "".join(explanation_lines(stuck))


@pytest.mark.parametrize("unit", [1_111_111, 111_111_111])
def test_cp_sat_proves_no_false_optimum_on_large_times(unit):
    jobs = [job("Oak", 4 * unit), job("Elm", unit), job("Ash", 4 * unit, {"sawing": 1})]
    jobs[1]["operations"].append({"machine": "Saw", "duration": 6 * unit})
    crew = [{"name": "Ada", "costs": {"sawing": [7, 4]}}]
    shop = Shop.parse({"shifts": 2, "shift_length": 8 * unit, "jobs": jobs, "employees": crew})
    assert hybrid.solve(shop, method="cp-sat", threads=2).objectives == {"makespan": 15 * unit, "cost": 4}


def with_agency(**fields):
    people = [
        {"name": "Agency", "costs": {"sawing": 1}, "extra": True},
        {"name": "Ada", "costs": {"sawing": 3}} | fields,
    ]
    return Shop.parse({"shifts": 2, "shift_length": 4, "jobs": [job("Oak", 8, {"sawing": 1})], "employees": people})


def test_pointers_lead_into_the_users_file_when_extras_are_left_out(run, tmp_path):
    shop = with_agency(unavailable=[1])
    answer = hybrid.explain(shop, no_extras=True, keep="horizon", weights={"/employees/1": 4})
    assert (answer.conflicts, answer.repairs[0].weight) == ((("/employees/1/unavailable/0",),), 4)
    hybrid.write(shop, tmp_path / "shop.json")
    told = run("explain", "shop.json", "--no-extras", "--keep", "horizon", "--json", "--apply", 0, "--out", "new.json")
    assert json.loads(told.stdout)["conflicts"] == [["/employees/1/unavailable/0"]]
    assert hybrid.read(tmp_path / "new.json") == with_agency()


def test_someone_stands_in_for_an_extra_in_the_frozen_past():
    result = hybrid.solve(with_agency(), start_from=hybrid.solve(with_agency()), freeze_until=4, no_extras=True)
    assert (result.objectives["makespan"], result.objectives["cost"]) == (8, 6)


def test_the_frozen_past_cannot_give():
    shop = Shop.parse({"jobs": [job("Oak", 4), job("Elm", 2, release=1)]})
    earlier = ShopPlan(starts={"Oak": [0], "Elm": [4]})
    hurried = shop.replace(jobs=[job("Oak", 4), job("Elm", 2, release=1, deadline=3)])
    answer = hybrid.explain(hurried, start_from=earlier, freeze_until=1, all=True)
    assert [[change[:3] for change in repair.changes] for repair in answer.repairs] == [[("/jobs/1/deadline", 3, 6)]]
    assert hybrid.check(hurried, answer).valid


def test_moves_can_be_capped_and_weighed_once_there_is_an_earlier_plan():
    tasks = [{"name": "Rounds", "start": 480, "end": 540}]
    earlier = hybrid.solve(Tour.parse({"tasks": tasks, "employees": [{"name": "Ada"}]}))
    tour = Tour.parse({"tasks": tasks, "employees": [{"name": "Ada", "unavailable": [[0, 600]]}, {"name": "Ben"}]})
    answer = hybrid.explain(tour, start_from=earlier, caps={"moves": 0})
    assert set(answer.conflicts[0]) == {"/employees/0/unavailable/0", "/caps/moves"}
    assert hybrid.solve(tour, start_from=earlier, weights={"moves": 2, "unassigned": 1}).weighted_sum.value == 2


def test_an_explanation_fits_a_screen_and_points_past_the_closed_nights():
    nights = [{"machine": "Saw", "start": 10 * day + 2, "end": 10 * day + 10} for day in range(15)]
    jobs = [job("Oak", 3, deadline=150), *(job(f"Offcut {index}", 1, deadline=900) for index in range(3))]
    answer = hybrid.explain(Shop.parse({"jobs": jobs, "downtime": nights}), threads=1)
    lines = list(explanation_lines(answer))
    assert (len(answer.conflicts[0]), len(lines) <= 20) == (16, True)
    assert "Oak" in lines[3]
    assert lines[6] == "  and 13 more spells of downtime"
    sparing = [repair.changes[0].path for repair in answer.repairs].index("/jobs/0/deadline")
    assert all(any(words in line for line in lines) for words in (f"Look at repair {sparing}", "--keep downtime"))


def test_a_conflict_does_without_downtime_where_it_can():
    jobs = [job("Oak", 4, deadline=6), job("Elm", 3, deadline=6)]
    shop = Shop.parse({"jobs": jobs, "downtime": [{"machine": "Saw", "start": 2, "end": 4}]})
    assert hybrid.explain(shop).conflicts == (("/jobs/0/deadline", "/jobs/1/deadline"),)


def test_a_bound_of_zero_is_not_shown():
    names = "length_deviation,working_weekends"
    start = hybrid.solve(example("roster"))
    found = hybrid.front(example("roster"), objective=names, start_from=start, time_limit=0)
    assert (len(found.points), "at least" in "".join(front_lines(example("roster"), found))) == (1, False)


def test_highs_works_after_and_before_a_run_with_several_threads():
    def run_with_threads():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        return highs.run()

    def run_ours():
        lp = LinearProgram()
        lp.add_columns([1], [2], [3])
        return lp.solve(Budget(float("inf")))

    relax = partial(hybrid.relax, workshop(), "direct")
    with ThreadPoolExecutor(1) as one_thread:
        steps = [one_thread.submit(step).result() for step in (relax, run_with_threads, relax, run_ours)]
    assert steps[1:] == [highspy.HighsStatus.kOk, steps[0], LpStatus.OPTIMAL]


def test_a_schema_enforces_its_limits():
    assert not any(f'"{word}":' in json.dumps(schema(kind)) for kind in NAMES for word in ("le", "ge"))
    roster = example("roster").to_dict()
    roster["shifts"][0]["start"] = 1440
    assert [error.validator for error in Draft202012Validator(schema("roster")).iter_errors(roster)] == ["maximum"]
