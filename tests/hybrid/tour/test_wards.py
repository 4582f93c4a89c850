"""Tours with several weeks, teams and contracts, as a planner meets them."""

import pytest

import hybrid
from hybrid.tour import Employee, Rules, Tour, TourPlan, generate, generate_ward
from tests.support.paths import STORED

DAY = 1440


def task(name, day, **fields):
    return {"name": name, "start": day * DAY + 480, "end": day * DAY + 540} | fields


def tour_of(*tasks, people=("Ann", "Bob"), **fields):
    employees = [{"name": person} if isinstance(person, str) else person for person in people]
    return Tour.parse({"tasks": list(tasks), "employees": employees} | fields)


@pytest.mark.parametrize(
    ("tasks", "fields", "message"),
    [
        ([task("A", 7)], {}, "/tasks/0/start: must be at most 10079.*in week 2.*raise weeks"),
        ([], {"people": [{"name": "Ann", "duties": [[20160, 20200]]}], "weeks": 2}, "/employees/0/duties/0: .*week 3"),
        ([task("A", 0, people=2, together="g")], {}, "/tasks/0/together: .*takes 2 people"),
        ([task("A", 0, people=0)], {}, "/tasks/0/people: must be at least 1"),
        ([], {"people": [{"name": "Ann", "rules": {"day_starts": 0}}]}, "/employees/0/rules: day_starts is the same"),
        ([], {"people": [{"name": "Ann", "rules": {"max_weekly": 5}}]}, "rules/max_weekly: .*'max_weekly_work'"),
        ([task("A", 0)], {"assignments": {"A": ["Ann", "Bob"]}}, "/assignments/A: 2 people are pinned"),
        ([task("A", 0, people=2)], {"assignments": {"A": ["Ann", "Ann"]}}, "/assignments/A: Ann is listed twice"),
        ([task("A", 0, people=2)], {"assignments": {"A": ["Anne"]}}, "did you mean 'Ann'"),
        ([task("A", 0)], {"previous": {"A": [3]}}, "/previous/A: expected an employee's name or a list"),
    ],
)
def test_bad_input_names_its_place_and_cause(tasks, fields, message):
    with pytest.raises(hybrid.InputError, match=message):
        tour_of(*tasks, **fields)


@pytest.mark.parametrize(
    ("assignments", "rule", "words"),
    [
        ({"Pair": ["Ann", "Ann"]}, "team_size", "Ann is given Pair twice"),
        ({"Sat": ["Ann", "Bob"]}, "team_size", "Sat takes 1 person, but is given 2"),
        ({"Pair": ["Bob"], "Sat": "Ann"}, "together", "Ann does Sat and nobody Sun"),
        ({"Pair": ["Ann"]}, "pinned_assignments", "Bob is pinned to Pair"),
    ],
)
def test_teams_and_groups_name_their_breach(assignments, rule, words):
    tasks = task("Pair", 0, people=2), task("Sat", 5, together="g"), task("Sun", 6, together="g")
    (breach,) = hybrid.check(
        tour_of(*tasks, assignments={"Pair": ["Bob"]}), TourPlan(assignments=assignments)
    ).violations
    assert breach.rule == rule
    assert words in breach.message


def test_own_rules_override_only_the_fields_that_were_set():
    person = Employee(name="Ann", rules=Rules(max_weekly_work=1200))
    tour = Tour(tasks=(), employees=(person,), rules=Rules(max_daily_work=300))
    assert tour.rules_of(person) == Rules(max_daily_work=300, max_weekly_work=1200)


@pytest.mark.parametrize("method", ["auto", "cp-sat", "search"])
def test_a_tour_with_nothing_to_give_out(method):
    for tour in (tour_of(weeks=2), tour_of(task("A", 0, skill="none"), previous={"A": "Ann"})):
        result = hybrid.solve(tour, method=method)
        assert (result.status, result.plan.given) == ("optimal", {})


def test_the_papers_search_refuses_teams_and_groups_by_name():
    with pytest.raises(hybrid.InputError, match="people, together"):
        hybrid.solve(tour_of(task("A", 0, people=2), task("B", 1, together="g")), method="search")


@pytest.mark.parametrize(
    ("rules", "duty"),
    [({"max_weekly_work": 120}, 3), ({"max_days_in_a_row": 2}, 2), ({"min_weekly_rest": 8000}, 1)],
)
@pytest.mark.parametrize("future", [{}, {"people": 2}, {"together": "g"}])
def test_a_later_task_never_crowds_out_the_frozen_past(rules, duty, future):
    """Ann's new duty leaves room for only one of her tasks. The later one is listed first, and only she can do it."""
    later = task("Later", 1 if duty == 2 else 2, qualified=["Ann"], **future)
    ann = {"name": "Ann", "duties": [[duty * DAY + 600, duty * DAY + 660]], "rules": rules}
    earlier = TourPlan(assignments={"Later": "Ann", "Past": "Ann"})
    if "min_weekly_rest" in rules:
        later |= {"start": 6 * DAY + 480, "end": 6 * DAY + 540}
        ann["rules"] = {"min_weekly_rest": 7500}
    tour = tour_of(later, task("Past", 0), people=[ann, "Bob"])
    assert not hybrid.check(tour, earlier).valid
    assert hybrid.solve(tour, start_from=earlier, freeze_until=DAY).plan.given == {"Past": "Ann"}


def test_freezing_adds_to_a_pinned_team_and_lets_the_absent_go():
    people = ["Ann", "Bob", {"name": "Cy", "unavailable": [[0, DAY]]}, "Di"]
    tour = tour_of(task("Trio", 0, people=3), people=people, assignments={"Trio": "Ann"})
    earlier = TourPlan(assignments={"Trio": ["Bob", "Cy", "Gone"]})
    result = hybrid.solve(tour, start_from=earlier, freeze_until=DAY, objective="employees_used")
    assert (result.plan.given, result.objectives["moves"]) == ({"Trio": ("Ann", "Bob")}, 2)


def test_advice_counts_places_and_keeps_groups_whole():
    tasks = task("Trio", 0, people=3), task("Sat", 12, together="g"), task("Sun", 13, together="g")
    advice = hybrid.solve(tour_of(*tasks, people=[{"name": "Ann", "available": [[0, 13 * DAY]]}], weeks=2)).advice
    assert advice["left_over"][:2] == [
        {"task": "Trio", "reason": "of 1 qualified person, 1 is on it already", "places": 2},
        {"task": "Sat", "reason": "it goes together with 1 other task, and of 1 qualified person, 1 is away"},
    ]
    assert [helper["tasks"] for helper in advice["outside_help"]["helpers"]] == [["Trio", "Sat", "Sun"], ["Trio"]]
    assert advice["outside_help"]["proven"]


def test_explain_moves_an_own_rule_as_far_as_the_weeks_need():
    ann = {"name": "Ann", "days_worked_before": 2, "rules": {"max_days_in_a_row": 3, "min_weekly_rest": 0}}
    tour = tour_of(*(task(f"T{day}", day) for day in range(21)), people=[ann], weeks=3)
    (repair, *_) = hybrid.explain(tour, caps={"unassigned": 0}, keep="caps", allow="rules").repairs
    assert [change[:3] for change in repair.changes] == [("/employees/0/rules/max_days_in_a_row", 3, 23)]
    assert repair.proven


def test_explain_unpins_one_of_a_team():
    people = ["Ann", {"name": "Bob", "available": []}]
    tour = tour_of(task("Pair", 0, people=2), people=people, assignments={"Pair": ["Ann", "Bob"]})
    answer = hybrid.explain(tour, allow="pins", all=True)
    assert [set(conflict) for conflict in answer.conflicts] == [{"/employees/1/available", "/assignments/Pair/1"}]
    assert {str(repair.apply(tour).assignments["Pair"]) for repair in answer.repairs} == {"('Ann',)", "('Ann', 'Bob')"}


@pytest.mark.parametrize("seed", range(3))
def test_a_generated_ward_is_filled_and_meets_every_target(seed):
    ward = generate_ward(employees=14, weeks=3, seed=seed)
    assert ward == generate_ward(employees=14, weeks=3, seed=seed)
    result = hybrid.solve(ward, threads=1)
    assert (result.status, result.bounds) == ("optimal", {"unassigned": 0, "equity": 0})
    assert "handovers" not in result.stats


def test_generated_tasks_spread_over_the_weeks():
    assert {task.start // (7 * DAY) for task in generate(tasks=60, weeks=3).tasks} == {0, 1, 2}


@pytest.mark.parametrize("seed", range(4))
def test_leave_is_covered_with_as_few_moves_as_the_whole_model_needs(seed):
    ward = generate_ward(employees=9, weeks=3, seed=seed)
    away = [p.replace(unavailable=[[8 * DAY, 12 * DAY]]) if i < 2 else p for i, p in enumerate(ward.employees)]
    tour = ward.replace(employees=away, previous=hybrid.solve(ward, threads=1).plan.given)
    ours, whole = (hybrid.solve(tour, objective="unassigned,moves", method=m, threads=1) for m in ("auto", "cp-sat"))
    assert (ours.status, ours.bounds) == ("optimal", whole.bounds)


def test_the_page_and_the_calendar_hold_every_week_and_every_member(tmp_path):
    tour = tour_of(task("<b>Pair", 8, people=3), weeks=2, start_date="2027-03-01")
    result = hybrid.solve(tour)
    for name in ("plan.html", "plan.ics"):
        hybrid.write(result, tmp_path / name, problem=tour)
    page = (tmp_path / "plan.html").read_text()
    assert page.count("<div>08:00-09:00 &lt;b&gt;Pair</div>") == 2
    assert "<th>Tue 9 Mar</th>" in page
    assert "Left over: 1 place" in page
    assert (tmp_path / "plan.ics").read_text().count("DTSTART:20270309T080000") == 2


@pytest.mark.parametrize("form", [".json", ".xlsx"])
def test_a_stored_ward_and_its_plan_open_whole(form):
    folder = STORED.parent / "ward"
    tour = hybrid.read(folder / f"ward{form}")
    assert tour == Tour.model_validate_json((folder / "ward.json").read_text())
    verdict = hybrid.check(tour, hybrid.read_result(folder / f"ward-solve{form}", problem=tour))
    assert (verdict.valid, verdict.objectives["unassigned"]) == (True, 0)
