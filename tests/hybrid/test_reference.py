"""Known optima, and a second checker, when the benchmark data is beside the project."""

import json
import subprocess
import sys

import pytest

import hybrid
from tests.support.paths import SHARED, needs_shared

pytestmark = needs_shared


def reference(key):
    return json.loads((SHARED / "reference.json").read_text())[key]


def read(folder, name, **arguments):
    return hybrid.read(SHARED / "data" / folder / name, **arguments)


def test_auto_reaches_every_known_shop_optimum():
    for name, optimum in reference("shop").items():
        result = hybrid.solve(read("shop", f"{name}.json"))
        assert (result.status, result.objectives) == ("optimal", optimum), name


def test_known_costs_with_slack():
    for name, cost in reference("shop_cost_with_5_percent_slack").items():
        result = hybrid.solve(read("shop", f"{name}.json"), slack=5)
        assert (result.status, result.bounds) == ("optimal", {"cost": cost}), name


def test_classical_job_shops():
    for name in ["ft06", "ft10", "ft20", "abz5", "orb07", *(f"la{number:02}" for number in range(1, 21))]:
        result = hybrid.solve(read("jobshop", f"{name}.txt"))
        assert (result.status, result.objectives["makespan"]) == ("optimal", reference("jobshop_makespan")[name]), name


def test_both_layouts_of_one_taillard_instance_are_one_shop():
    folder = SHARED / "data" / "jobshop"
    assert hybrid.read(folder / "ta01.txt") == hybrid.read(folder / "ta01-taillard-layout.txt")


def test_the_verdicts_on_a_sample_of_generated_rosters():
    for number in range(201, 601, 9):
        expected = "infeasible" if number in reference("roster_generated_infeasible") else "optimal"
        assert hybrid.solve(read("roster-generated", f"Example{number}.txt")).status == expected, number


@pytest.mark.parametrize("number", ["1", "4", "10", "16"])
def test_each_objective_of_a_real_roster(number):
    for name, best in reference("roster_best")[number].items():
        result = hybrid.solve(read("roster", f"Example{number}.txt"), objective=name)
        assert (result.status, round(result.objectives[name], 2)) == ("optimal", best), name


def test_known_roster_fronts():
    for number, known in reference("roster_fronts").items():
        front = hybrid.front(read("roster", f"Example{number}.txt"), objective="length_deviation,working_weekends")
        points = [[point.objectives[name] for name in front.objective_names] for point in front.points]
        assert (front.status, points) == ("optimal", known["front"]), number


def test_the_case_study_of_the_thesis():
    roster = read("roster", "case-study.json")
    lightest = hybrid.explain(roster).repairs[0]
    assert (lightest.weight, lightest.proven) == (2, True)
    assert hybrid.explain(roster, keep="demand").repairable is False


def test_known_workloads():
    for name, makespan in reference("workload_makespan").items():
        assert hybrid.solve(read("workload", f"{name}.json")).bounds == {"makespan": makespan}, name
    for name in ["ft06", "ft10", "la04", "la16", "la19"]:
        result = hybrid.solve(read("jobshop", f"{name}.txt", kind="workload"))
        known = reference("preemptive_makespan")["optimal"][name]
        assert (result.status, result.objectives["makespan"]) == ("optimal", known), name


def test_known_smptsp_optima():
    for name, employees in reference("smptsp_employees").items():
        result = hybrid.solve(read("smptsp", name))
        assert (result.status, result.bounds) == ("optimal", {"unassigned": 0, "employees_used": employees}), name


@pytest.mark.parametrize(
    ("ask", "name", "words"),
    [
        (hybrid.solve, "shop/6x4-replan.json", "'makespan': 55, 'cost': 23"),
        (hybrid.front, "shop/6x4-replan.json", "'makespan': 55, 'cost': 23"),
        (hybrid.compare, "shop/6x4-replan.json", "'makespan': 55, 'cost': 23"),
        (hybrid.solve, "roster/Example7.txt", "weekend_spread"),
        (hybrid.solve, "roster-dzn/Example103.dzn", "weekend_spread"),
        (hybrid.solve, "workload/ft06-five-in-seven.json", "'makespan': 71"),
        (hybrid.solve, "tour/100-t800.json", "'unassigned': 0"),
    ],
)
def test_the_referee_accepts_our_answers(tmp_path, ask, name, words):
    hybrid.write(problem := hybrid.read(SHARED / "data" / name), tmp_path / "problem.json")
    hybrid.write(ask(problem), tmp_path / "answer.json")
    command = [sys.executable, "-B", SHARED / "referee.py", tmp_path / "problem.json", tmp_path / "answer.json"]
    assert words in subprocess.run(command, capture_output=True, text=True, check=True).stdout
