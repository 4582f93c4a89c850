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


def test_auto_reaches_every_known_shop_optimum():
    for name, optimum in reference("shop").items():
        result = hybrid.solve(hybrid.read(SHARED / "data" / "shop" / f"{name}.json"))
        assert (result.status, result.objectives) == ("optimal", optimum), name


def test_known_costs_with_slack():
    for name, cost in reference("shop_cost_with_5_percent_slack").items():
        result = hybrid.solve(hybrid.read(SHARED / "data" / "shop" / f"{name}.json"), slack=5)
        assert (result.status, result.bounds) == ("optimal", {"cost": cost}), name


def test_classical_job_shops():
    for name in ["ft06", "ft10", "ft20", "abz5", "orb07", *(f"la{number:02}" for number in range(1, 21))]:
        result = hybrid.solve(hybrid.read(SHARED / "data" / "jobshop" / f"{name}.txt"))
        assert (result.status, result.objectives["makespan"]) == ("optimal", reference("jobshop_makespan")[name]), name


def test_both_layouts_of_one_taillard_instance_are_one_shop():
    folder = SHARED / "data" / "jobshop"
    assert hybrid.read(folder / "ta01.txt") == hybrid.read(folder / "ta01-taillard-layout.txt")


@pytest.mark.parametrize("ask", [hybrid.solve, hybrid.front, hybrid.compare])
def test_the_referee_accepts_our_answers(tmp_path, ask):
    problem = SHARED / "data" / "shop" / "6x4-replan.json"
    hybrid.write(ask(hybrid.read(problem)), tmp_path / "answer.json")
    words = [sys.executable, "-B", SHARED / "referee.py", problem, tmp_path / "answer.json"]
    assert "'makespan': 55, 'cost': 23" in subprocess.run(words, capture_output=True, text=True, check=True).stdout
