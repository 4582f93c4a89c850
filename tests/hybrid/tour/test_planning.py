import random

import pytest

import hybrid
from hybrid.tour import Tour, TourPlan, generate


def tour_of(*spans, skill=None, people=({},), **fields):
    tasks = [
        {"name": f"T{index}", "start": start, "end": end, "skill": skill} for index, (start, end) in enumerate(spans)
    ]
    return Tour.parse(
        {"tasks": tasks, "employees": [{"name": f"E{i}"} | more for i, more in enumerate(people)]} | fields
    )


def all_to_one(tour):
    plan = TourPlan(assignments={task.name: "E0" for task in tour.tasks})
    return [tuple(violation) for violation in hybrid.check(tour, plan).violations]


EACH_DAY = [(day * 1440 + 480, day * 1440 + 540) for day in range(7)]


@pytest.mark.parametrize(
    ("tour", "rule", "words"),
    [
        (tour_of((480, 540), (500, 600), rules=None), "one_at_a_time", "two things at once on Mon 08:20"),
        (tour_of((480, 540), skill="x"), "skills", "lacks the skill x"),
        (tour_of((480, 540), people=[{"unavailable": [[0, 481]]}], rules=None), "availability", "unavailable then"),
        (tour_of((480, 1081)), "daily_work", "works 10 h 1 min on Monday, over 10 h"),
        (tour_of((1100, 1141), people=[{"duties": [[480, 500]]}]), "daily_span", "a day of 11 h 1 min"),
        (tour_of((1700, 1790), (1900, 1950)), "daily_rest", "rests 1 h 50 min after Monday"),
        (tour_of(*EACH_DAY[:3], rules={"max_weekly_work": 179}), "weekly_work", "works 3 h in the week"),
        (tour_of(*EACH_DAY, rules={"max_days_in_a_row": 7}), "weekly_rest", "weekly rest of 23 h, under 35 h"),
        (tour_of(*EACH_DAY[:2], people=[{"days_worked_before": 5}]), "days_in_a_row", "works 7 days in a row"),
        (tour_of((480, 540), people=[{}, {}], assignments={"T0": "E1"}), "pinned_assignments", "E1 is pinned to T0"),
        (tour_of((480, 540), people=[{"available": [[0, 500], [501, 600]]}]), "availability", "not available for all"),
        (tour_of((480, 540), people=[{"rules": {"max_daily_work": 59}}]), "daily_work", "over 0 h 59 min"),
        (tour_of((9900, 10080), (10500, 10560), weeks=2), "daily_rest", "rests 7 h after Sunday of week 1"),
        (
            tour_of((10560, 10620), weeks=2, rules={"max_weekly_work": 59}, start_date="2027-03-01"),
            "weekly_work",
            "works 1 h in the week of Mon 8 Mar",
        ),
    ],
)
def test_each_rule_names_its_breach(tour, rule, words):
    ((name, message),) = all_to_one(tour)
    assert name == rule
    assert words in message


def test_null_rules_are_off_and_stay_off_in_a_file(tmp_path):
    tour = tour_of(*EACH_DAY, rules=None, people=[{"days_worked_before": 9}])
    hybrid.write(tour, tmp_path / "tour.json")
    assert hybrid.read(tmp_path / "tour.json") == tour
    assert not all_to_one(tour)


def test_duties_that_break_a_rule_are_the_reason_for_infeasibility():
    result = hybrid.solve(tour_of((480, 540), people=[{"duties": [[2000, 2700]]}]))
    assert result.status == "infeasible"
    assert "E0 works 11 h 40 min on Tuesday" in result.reason


def test_tasks_left_over_come_with_reasons_and_the_help_that_they_need():
    spans = (480, 600), (480, 600), (500, 560), (2000, 2060), (5000, 5700)
    tour = tour_of(*spans, skill="x", people=[{"skills": ["x"], "unavailable": [[1990, 2010]]}])
    advice = hybrid.solve(tour).advice
    reasons = {item["task"]: item["reason"] for item in advice["left_over"]}
    assert reasons["T3"] == "of 1 qualified person, 1 is away"
    assert "whoever does it works 11 h 40 min" in reasons["T4"]
    assert sum(reason.endswith("1 is busy") for reason in reasons.values()) == 2
    assert (advice["outside_help"]["people"], advice["outside_help"]["proven"]) == (2, True)
    assert {tuple(helper["skills"]) for helper in advice["outside_help"]["helpers"]} == {("x",)}


def test_a_long_day_with_no_gap_earns_a_warning_under_the_users_break_rule():
    tour = tour_of((480, 700), (720, 900))
    assert hybrid.solve(tour).advice["no_break"] == [{"employee": "E0", "start": 480, "end": 900, "longest_gap": 20}]
    assert not hybrid.solve(tour, break_length=20).advice["no_break"]
    assert not hybrid.solve(tour, break_after=420).advice["no_break"]


def test_after_an_absence_only_the_absentees_tasks_move():
    tour = generate(tasks=60, tightness=600, seed=1)
    before = hybrid.solve(tour, objective="unassigned")
    absentee = next(iter(before.plan.given.values()))
    people = [p.replace(unavailable=[[0, 10080]]) if p.name == absentee else p for p in tour.employees]
    after = hybrid.solve(tour.replace(employees=people), start_from=before, objective="moves,unassigned")
    moved = {task for task, person in before.plan.given.items() if after.plan.given.get(task) != person}
    assert moved == {task for task, person in before.plan.given.items() if person == absentee}
    assert (after.status, after.objectives["moves"]) == ("optimal", len(moved))
    assert list(hybrid.solve(tour, start_from=before, time_limit=0).bounds) == ["unassigned", "moves", "equity"]


def test_freezing_keeps_the_past():
    tour = generate(tasks=40, seed=2)
    before = hybrid.solve(tour, objective="unassigned")
    after = hybrid.solve(tour, start_from=before, freeze_until=5000, objective="unassigned,moves")
    past = [task.name for task in tour.tasks if task.start < 5000 and task.name in before.plan.given]
    assert [after.plan.given[name] for name in past] == [before.plan.given[name] for name in past]


def test_laws_give_only_when_allowed():
    tour = tour_of((480, 1100), (3000, 3060), skill="x", people=[{"skills": ["y"]}], rules={"max_daily_span": 600})
    explanation = hybrid.explain(tour, caps={"unassigned": 0}, keep="caps", allow="rules,skills")
    assert {change[:1] + change[2:3] for change in explanation.repairs[0].changes if "rules" in change.path} == {
        ("/rules/max_daily_work", 620),
        ("/rules/max_daily_span", 620),
    }
    assert explanation.repairs[0].apply(tour).employees[0].skills == ("y", "x")
    assert hybrid.explain(tour, caps={"unassigned": 0}, keep="caps").repairable is False


def test_a_generated_week_is_covered_and_balanced_with_a_proof():
    tour = generate(tasks=200, seed=3)
    one, other = (hybrid.solve(tour, threads=1) for _ in range(2))
    assert (one.status, one.plan) == ("optimal", other.plan)
    assert one.objectives["equity"] <= 1


def test_the_smptsp_format(tmp_path):
    text = "# a comment\nType = 1\nJobs = 2\n 0 10\n 5 20\nQualifications = 2\n 2: 0 1\n 1: 1\n"
    (path := tmp_path / "tasks.dat").write_text(text)
    tour = hybrid.read(path)
    assert (tour.rules, [task.qualified for task in tour.tasks]) == (None, [("E0",), ("E0", "E1")])
    assert hybrid.solve(tour).bounds == {"unassigned": 0, "employees_used": 2}
    path.write_text(text.replace("1: 1", "1: 2"))
    with pytest.raises(hybrid.InputError, match="line 8: there is no task 2"):
        hybrid.read(path)


def planted_shifts(seed, used=15, spare=4):
    """Some people's days are cut into tasks with little idle time. Each task also suits a few others."""
    draw, names, tasks = random.Random(seed), [f"E{index}" for index in range(used + spare)], []
    for name in draw.sample(names, used):
        start = draw.randrange(30)
        while start < 1400:
            end, qualified = start + draw.randint(50, 200), {name, *draw.sample(names, len(names) // 5)}
            tasks.append({"name": f"T{len(tasks)}", "start": start, "end": end, "qualified": sorted(qualified)})
            start = end + draw.randrange(25)
    return Tour.parse({"rules": None, "tasks": tasks, "employees": [{"name": name} for name in names]})


def test_a_tight_cover_with_the_fewest_people_is_found():
    result = hybrid.solve(planted_shifts(0, used=30, spare=6), objective="unassigned,employees_used", threads=1)
    assert (result.status, result.bounds) == ("optimal", {"unassigned": 0, "employees_used": 30})


def test_the_equity_is_proven_where_only_a_few_tasks_can_be_the_one_left_over():
    result = hybrid.solve(generate(tasks=100, tightness=1000, rare_skills=True, seed=101), threads=1)
    assert (result.status, result.bounds) == ("optimal", {"unassigned": 1, "equity": 1})
