"""`explain` on steps, ranges and hours, against enumeration."""

import random
from itertools import product

import pytest

import hybrid
from hybrid.roster import Roster
from hybrid.roster.patterns import roster_of_pattern
from tests.support.minimal_sets import as_needs, assert_explains, minimal_repairs
from tests.support.tiny_rosters import too_large
from tests.support.tiny_rotas import figures, runs, shift


@pytest.fixture
def one_repair(monkeypatch):
    """Save the time that further repairs take."""
    monkeypatch.setattr("hybrid.diagnosis.repairs.Repairs.find_others", lambda *_: None)


def needs_of(data, days):
    """How far each number must move for this cycle to be valid, or None if no moves would do."""
    period, need = 7 * data.get("step", 1), {}

    def within(low_path, high_path, bounds, values):
        need[low_path] = min([bounds[0], *values]) - bounds[0]
        need[high_path] = max([bounds[1], *values]) - bounds[1]

    def run(path, bounds, cycle, wanted):
        within(f"{path}/0", f"{path}/1", bounds, [length for value, length in runs(cycle) if value == wanted])

    for index, each in enumerate(data["shifts"]):
        run(f"/shifts/{index}/run", each["run"], days, each["name"])
        for day, fewest in enumerate(each["demand"]):
            counts = {days[first::period].count(each["name"]) for first in range(day, period, 7)}
            path = f"/shifts/{index}/demand/{day}"
            if "max_demand" in each:
                within(path, f"/shifts/{index}/max_demand/{day}", (fewest, each["max_demand"][day]), counts)
            elif len(counts) > 1:
                return None
            else:
                need[path] = counts.pop() - fewest
    run("/off_run", data["off_run"], days, "-")
    run("/work_run", data["work_run"], [day != "-" for day in days], True)
    rest, weeks, minutes = figures(data, days)
    need["/min_rest"] = min(0, rest - data.get("min_rest", 0))
    within("/days_per_week/0", "/days_per_week/1", data.get("days_per_week", (0, 7)), weeks)
    averages = minutes // len(weeks), -(-minutes // len(weeks))
    within("/average_week/0", "/average_week/1", data.get("average_week", (0, 10080)), averages)
    return {path: amount for path, amount in need.items() if amount} if rest >= 0 else None


def every_need(data):
    names = ["-", *(each["name"] for each in data["shifts"])]
    cycles = map("".join, product(names, repeat=7 * data["employees"] * data.get("step", 1)))
    needs = (needs_of(data, days) for days in cycles if 0 < days.count("-") < len(days))
    return [need for need in needs if need is not None]


def drawn(seed):
    """Two rows of one shift, or one row of two."""
    draw = random.Random(seed)
    people, step, names = [(1, 2, "D"), (1, 1, "DN"), (1, 1, "DN")][seed % 3]
    shifts = []
    for name, (start, length) in zip(names, [(420, 600), (1200, 720)], strict=False):
        demand = draw.choices([0, 0, 1], k=7)
        more = {"max_demand": [fewest or draw.choice([0, 1, 1]) for fewest in demand]} if draw.random() < 0.7 else {}
        shifts.append(shift(name, start, length, demand, [draw.randint(1, 2), draw.randint(3, 5)], **more))
    fewest, least = draw.randint(2, 5), draw.randrange(1500, 3500, 250)
    hours = {"min_rest": draw.choice([660, 800, 2400]), "days_per_week": [fewest, fewest]}
    hours["average_week"] = [least, least + 300]
    data = {"employees": people, "step": step, "shifts": shifts, "work_run": [2, 4], "off_run": [2, 3]}
    return data | dict(draw.sample(sorted(hours.items()), 2))


def is_about_hours(path):
    return path.startswith(("/min_rest", "/days_per_week", "/average_week"))


@pytest.mark.parametrize("seed", range(3))
def test_the_lightest_repair_with_hours_kept_and_allowed(seed):
    data = drawn(seed)
    needs = every_need(data)
    lawful = [need for need in needs if not any(map(is_about_hours, need))]
    for allow, possible in (([], lawful), ("hours", needs)):
        explanation = hybrid.explain(Roster.parse(data), allow=allow, threads=1)
        least = min((sum(map(abs, need.values())) for need in possible), default=None)
        assert [(r.weight, r.proven) for r in explanation.repairs[:1]] == [(least, True)] * bool(least)
        assert (explanation.repairable is False) == (least is None)
        assert all(as_needs(r) in minimal_repairs(near(possible, r)) for r in explanation.repairs)


def near(needs, repair):
    """The needs that move nothing but what the repair does."""
    return [need for need in needs if set(need) <= {change.path for change in repair.changes}]


@pytest.mark.parametrize("directly", [False, True])
def test_every_repair_and_conflict_of_ranges_over_two_weeks(monkeypatch, directly):
    if directly:
        monkeypatch.setattr("hybrid.roster.graphs.Graphs.steps", too_large)
    shifts = [shift("D", 360, 480, [1, 1, 0, 0, 0, 0, 0], max_demand=[1, 1, 1, 1, 0, 0, 0])]
    data = {"employees": 1, "step": 2, "shifts": shifts, "work_run": [3, 5], "off_run": [1, 2], "days_per_week": [3, 4]}
    needs = [need for need in every_need(data) if not any("run" in path for path in need)]
    assert_explains(hybrid.explain(Roster.parse(data), keep="runs", allow="hours", all=True, threads=1), needs)


@pytest.mark.usefixtures("one_repair")
def test_a_repair_always_has_some_work():
    shifts = [shift("D", 360, 480, [1, 0, 0, 0, 0, 0, 0], [2, 7])]
    roster = Roster.parse({"employees": 3, "shifts": shifts, "work_run": [4, 7], "off_run": [2, 30]})
    repair = hybrid.explain(roster).repairs[0]
    assert (repair.weight, repair.proven) == (3, True)


@pytest.mark.usefixtures("one_repair")
def test_a_cycle_with_no_work_puts_no_rule_in_a_conflict():
    shifts = [shift("D", 360, 480, [1] * 7, [1, 4])]
    roster = Roster.parse({"employees": 2, "shifts": shifts, "work_run": [1, 4], "off_run": [1, 4]})
    explanation = hybrid.explain(roster, caps={"length_deviation": 0})
    assert explanation.conflicts_minimal == (True,)
    assert not any(path.startswith("/off_run") for path in explanation.conflicts[0])


@pytest.mark.usefixtures("one_repair")
def test_a_long_break_is_not_charged_as_a_short_one():
    shifts = [shift("D", 360, 480, [1, 1, 0, 0, 0, 0, 0], [3, 3])]
    roster = Roster.parse({"employees": 2, "shifts": shifts, "work_run": [1, 7], "off_run": [9, 99]})
    repair = hybrid.explain(roster, weights={"demand": 5}).repairs[0]
    assert ([change[:3] for change in repair.changes], repair.proven) == ([("/shifts/0/run/0", 3, 2)], True)


@pytest.mark.usefixtures("one_repair")
def test_a_short_staffed_ward_has_a_minimal_conflict():
    shifts = [shift("E", 420, 480, [3] * 7, [2, 5]), shift("N", 1320, 570, [1] * 7, [2, 4])]
    roster = Roster.parse({"employees": 5, "shifts": shifts, "work_run": [2, 5], "off_run": [2, 4]})
    explanation = hybrid.explain(roster, threads=1)
    assert (explanation.conflicts_minimal, explanation.repairs[0].proven) == ((True,), True)
    assert {"/work_run/1", "/off_run/0"} == {path for path in explanation.conflicts[0] if "run" in path}


@pytest.mark.parametrize(("name", "weeks"), [("4-on-4-off", 8), ("five-shift", 10)])
def test_a_larger_step_is_suggested(monkeypatch, name, weeks):
    monkeypatch.setattr("hybrid.roster.longer_cycle.Budget.at_most", lambda budget, _: budget)
    explanation = hybrid.explain(roster_of_pattern(name).replace(step=1), keep="demand,runs")
    assert explanation.reason.endswith(f"but with step 2 (now 1), a cycle of {weeks} weeks, a roster exists")


def test_no_step_is_suggested_where_people_are_lacking():
    assert "step" not in hybrid.explain(roster_of_pattern("4-on-4-off").replace(employees=3), keep="demand,runs").reason


def test_the_head_count_reaches_as_far_as_the_hours_need():
    shifts = [shift("D", 360, 600, [1, 1, 1, 1, 1, 0, 0], [5, 5])]
    data = {"employees": 1, "shifts": shifts, "work_run": [5, 5], "off_run": [2, 999], "average_week": [0, 300]}
    explanation = hybrid.explain(Roster.parse(data), keep="demand,runs")
    assert explanation.head_count.changes[0][:3] == ("/employees", 1, 10)


def test_a_range_of_head_counts_that_is_not_proven_enough_rules_nothing_out():
    data = {"employees": 1, "shifts": [shift("D", 0, 60, [1] + [0] * 6)], "work_run": [1, 1], "off_run": [1, 2]}
    roster = Roster.parse(data | {"forbidden": [["D"]]})
    assert hybrid.explain(roster, keep="demand", allow="employees").repairable is False
    assert hybrid.explain(roster, allow="employees").repairable is None


@pytest.mark.usefixtures("one_repair")
def test_one_person_on_two_shifts_over_two_weeks_has_a_minimal_conflict():
    shifts = [shift("D", 360, 480, [1, 1, 1, 0, 0, 0, 0]), shift("N", 1320, 480, [0, 0, 1, 1, 0, 0, 0])]
    roster = Roster.parse({"employees": 1, "step": 2, "shifts": shifts, "work_run": [2, 8], "off_run": [2, 3]})
    explanation = hybrid.explain(roster, threads=1)
    assert explanation.conflicts == (("/shifts/0/demand/2", "/shifts/1/demand/2"),)
    assert explanation.conflicts_minimal == (True,)
