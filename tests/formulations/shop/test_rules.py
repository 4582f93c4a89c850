import pytest

import hybrid
from hybrid.shop import ShopPlan
from tests.support.shops import plan_of, workshop, workshop_data

SAWING = ("Ada", 0, "sawing")
CREW = (SAWING, ("Bo", 1, "turning"))


def test_a_valid_plan_has_its_exact_objectives():
    verdict = hybrid.check(workshop(), plan_of())
    assert verdict.valid
    assert verdict.objectives == {"makespan": 7, "cost": 1.3}


@pytest.mark.parametrize(
    ("rule", "plan", "words"),
    [
        ("completeness", plan_of(table=[1]), "Table has 2 operations, but 1 start"),
        ("completeness", ShopPlan(starts={"Tabel": (1, 4)}), "unknown job 'Tabel'; did you mean 'Table'?"),
        ("release", plan_of(table=[-3, 4]), "Table starts at -3, before its release at 1"),
        ("precedence", plan_of(table=[1, 2]), "starts at 2, before the job's previous operation ends at 3"),
        ("deadline", plan_of(table=[1, 10]), "Table ends at 13, after its deadline at 12"),
        ("pins", plan_of(chair=[3]), "Chair (operation 0, on Saw) is pinned at 0, but starts at 3"),
        ("horizon", plan_of(table=[1, 10**15]), "after the last shift ends at 16"),
        ("machine_overlap", plan_of(chair=[2]), "Saw runs Table and Chair at once, from 2 to 3"),
        ("downtime", plan_of(table=[1, 6]), "runs from 6 to 9, but the machine is down from 8 to 9"),
        ("cover", plan_of(crew=[SAWING]), "shift 1 needs 1 person for turning (on Lathe), but has 0"),
        ("skills", plan_of(crew=[("Bo", 0, "sawing")]), "Bo is given sawing in shift 0, but lacks that skill"),
        ("skills", plan_of(crew=[("Adda", 0, "sawing")]), "unknown employee 'Adda'; did you mean 'Ada'?"),
        ("availability", plan_of(crew=[*CREW, ("Ada", 3, "sawing")]), "Ada works in shift 3, but is unavailable"),
        ("availability", plan_of(crew=[*CREW, ("Temp", 4, "sawing")]), "but the shop has 4 shifts"),
        ("one_activity", plan_of(crew=[*CREW, ("Ada", 0, "turning")]), "Ada is given 2 activities in shift 0"),
        ("work_limits", plan_of(crew=[SAWING, ("Ada", 1, "turning")]), "Ada works in shifts 0, 1, but may work only 1"),
    ],
)
def test_each_rule_speaks_for_itself(rule, plan, words):
    assert [v for v in hybrid.check(workshop(), plan).violations if v.rule == rule and words in v.message]


def test_pinned_assignments_and_an_operations_release():
    data = workshop_data() | {"assignments": [{"employee": "Temp", "shift": 3, "activity": "sawing"}]}
    data["jobs"][0]["operations"][1]["release"] = 5
    assert [v.message for v in hybrid.check(workshop(**data), plan_of()).violations] == [
        "Table (operation 1, on Lathe) starts at 4, before its release at 5",
        "Temp is pinned to sawing in shift 3, but is not given it",
    ]


def test_machines_needs_add_up_but_one_machines_do_not():
    jobs = workshop_data()["jobs"]
    jobs[0]["operations"][1]["needs"] = {"sawing": 1}
    (breach,) = hybrid.check(
        workshop(jobs=jobs), plan_of(table=[1, 3], crew=[SAWING, ("Temp", 1, "sawing")])
    ).violations
    assert breach.message == "shift 0 needs 2 people for sawing (on Saw, Lathe), but has 1"


@pytest.mark.parametrize(
    ("status", "objectives", "bounds", "words"),
    [
        ("feasible", {"cost": 1.2}, {}, "the plan's cost is 1.3, but the result says 1.2"),
        ("feasible", {}, {"makespan": 8}, "the bound on makespan, 8, is above the plan's own 7"),
        ("optimal", {}, {"makespan": 6}, "says optimal"),
    ],
)
def test_a_results_figures_must_match_its_plan(status, objectives, bounds, words):
    result = hybrid.Result(kind="shop", status=status, objectives=objectives, bounds=bounds, plan=plan_of(), seconds=0)
    (breach,) = hybrid.check(workshop(), result).violations
    assert words in breach.message
