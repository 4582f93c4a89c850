import pytest

import hybrid
from hybrid.roster import generate
from tests.support.paths import EXAMPLES


@pytest.mark.parametrize(("employees", "shifts"), [(1, 1), (3, 2), (20, 3), (40, 6), (500, 3)])
def test_a_generated_roster_is_repeatable_and_has_a_plan(employees, shifts):
    roster = generate(employees=employees, shifts=shifts, seed=1)
    assert roster == generate(employees=employees, shifts=shifts, seed=1)
    assert hybrid.check(roster, hybrid.solve(roster)).valid


@pytest.mark.parametrize("name", ["length_deviation", "working_weekends_night", "weekend_gap", "weekend_spread"])
def test_both_solvers_of_the_circulation_agree_beyond_brute_force(name):
    for seed in range(3):
        roster = generate(employees=14, seed=seed, weekly_rest=seed == 1)
        tuned, plain = (hybrid.solve(roster, objective=name, method=method) for method in ("auto", "branch-and-cut"))
        assert (tuned.status, tuned.bounds) == (plain.status, plain.bounds), seed
        assert tuned.status != "feasible"


def test_runs_with_no_limit_do_not_blow_up_the_graph():
    roster = generate(employees=30, seed=2)
    loose = roster.replace(work_run=[3, 999], off_run=[2, 999], shifts=[s.replace(run=[2, 999]) for s in roster.shifts])
    assert hybrid.solve(loose, method="branch-and-cut").status == "optimal"


def test_auto_takes_a_span_that_is_too_long_to_remember(monkeypatch):
    monkeypatch.setattr("formulations.roster.network.require_room.__defaults__", (0,))
    roster = hybrid.read(EXAMPLES["roster"])
    assert hybrid.solve(roster).status == "optimal"
    with pytest.raises(hybrid.InputError, match="too large for branch-and-cut"):
        hybrid.solve(roster, method="branch-and-cut")


def test_an_error_in_a_callback_leaves_scip(monkeypatch):
    monkeypatch.setattr("hybrid.roster.connectivity.Connectivity.holds", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        hybrid.solve(generate(seed=1), method="branch-and-cut")


@pytest.mark.parametrize("weight_update", ["random", "weight", "violation"])
def test_annealing_is_repeatable_and_improves_on_its_start(weight_update):
    roster, names = generate(employees=30, seed=1), ["length_deviation", "weekend_spread"]
    settings = {"method": "annealing", "search": "paper", "weight_update": weight_update, "restart_after": 2000}
    start, one, other = (hybrid.front(roster, objective=names, iterations=n, **settings) for n in (0, 20_000, 20_000))
    assert [point.plan for point in one.points] == [point.plan for point in other.points]
    assert one.points[-1].objectives["weekend_spread"] < start.points[-1].objectives["weekend_spread"]
    assert (one.status, one.stats["iterations"]) == ("feasible", 20_000)
