"""Steps, ranges, hours and wildcards: the checker and every method against enumeration."""

import random

import pytest

import hybrid
from formulations.roster.indexed import IndexedRoster
from formulations.roster.prechecks import precheck
from formulations.roster.problem import OBJECTIVES
from hybrid.roster import Roster, RosterPlan
from tests.support.tiny_rosters import pareto, too_large
from tests.support.tiny_rotas import is_valid, objectives, shift, tiny_rota

SEEDS = range(25)


def case(seed):
    data, cycles = tiny_rota(seed)
    return Roster.parse(data), [objectives(data, days) for days in cycles]


def test_the_cases_have_every_field_and_both_verdicts():
    cases = [tiny_rota(seed) for seed in SEEDS]
    for field in ("forbidden", "min_rest", "days_per_week", "average_week", "weekly_rest"):
        assert sum(field in data and data["step"] > 1 and bool(cycles) for data, cycles in cases) >= 2, field
    assert sum(not cycles for _, cycles in cases) >= 3


def test_the_checker_agrees_on_cycles_and_their_neighbours():
    verdicts = []
    for seed in SEEDS:
        (data, cycles), draw = tiny_rota(seed), random.Random(seed)
        roster = Roster.parse(data)
        assert not (cycles and precheck(IndexedRoster.of(roster))), seed
        for days in draw.choices(cycles, k=20) if cycles else ():
            day, name = draw.randrange(len(days)), draw.choice(["-", *(shift.name for shift in roster.shifts)])
            edited = days[:day] + name + days[day + 1 :]
            verdict = hybrid.check(roster, RosterPlan.of(edited))
            assert verdict.valid == is_valid(data, edited), (seed, edited)
            assert not verdict.valid or verdict.objectives == objectives(data, edited), (seed, edited)
            verdicts.append(verdict.valid)
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


@pytest.mark.parametrize(
    ("settings", "by_days"),
    [
        ({"method": "auto"}, False),
        ({"method": "branch-and-cut"}, False),
        ({"method": "branch-and-cut"}, True),
        ({"method": "cp-sat", "formulation": "core"}, False),
        ({"method": "cp-sat", "formulation": "ext2"}, False),
    ],
    ids=["auto", "blocks", "days", "core", "ext2"],
)
def test_orders_under_caps(monkeypatch, settings, by_days):
    if by_days:
        monkeypatch.setattr("hybrid.roster.graphs.block_network", too_large)
    for seed in SEEDS:
        (roster, values), draw = case(seed), random.Random(f"{seed} {settings} {by_days}")
        order = draw.sample(OBJECTIVES, 3)
        caps = {name: draw.choice(values)[name] for name in draw.sample(OBJECTIVES, seed % 3)} if values else {}
        allowed = [[value[name] for name in order] for value in values if all(value[n] <= caps[n] for n in caps)]
        result = hybrid.solve(roster, objective=order, caps=caps, threads=1, **settings)
        assert result.status == ("optimal" if allowed else "infeasible"), seed
        assert not allowed or [result.objectives[name] for name in order] == min(allowed), seed
        assert "handovers" not in result.stats, seed


def test_fronts_and_relaxations():
    for seed in SEEDS[::2]:
        (roster, values), names = case(seed), random.Random(seed).sample(OBJECTIVES, 3)
        front = hybrid.front(roster, objective=names, threads=1)
        assert front.status == ("optimal" if values else "infeasible"), seed
        assert [tuple(p.objectives[name] for name in names) for p in front.points] == pareto(values, names), seed
        if values:
            assert hybrid.relax(roster, "circulation").bound <= min(v["length_deviation"] for v in values) + 1e-6, seed


def test_annealing_keeps_the_new_rules():
    names, improved = ["length_deviation", "weekend_spread", "long_nights"], 0
    for seed in (seed for seed in SEEDS if seed % 5):
        data, cycles = tiny_rota(seed)
        start, end = (
            hybrid.front(Roster.parse(data), objective=names, method="annealing", search="paper", iterations=count)
            for count in (0, 1000)
        )
        assert {"".join(point.plan.days) for point in end.points} <= set(cycles), seed
        improved += [p.objectives for p in start.points] != [p.objectives for p in end.points]
    assert improved >= 3


@pytest.mark.parametrize("method", ["auto", "branch-and-cut", "cp-sat"])
def test_shifts_never_overlap(method):
    shifts = [shift("D", 480, 540, [0, 1, 0, 0, 0, 0, 0]), shift("N", 1020, 960, [1, 0, 0, 0, 0, 0, 0])]
    roster = Roster.parse({"employees": 2, "shifts": shifts, "work_run": [1, 5], "off_run": [1, 14]})
    assert hybrid.solve(roster, objective="length_deviation", method=method).objectives["length_deviation"] == 32
    (breach,) = hybrid.check(roster, RosterPlan.of("ND" + "-" * 12)).violations
    assert breach.message == "N on Monday of week 1 overlaps the next day's D by 1 h"


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
@pytest.mark.parametrize(("start", "long_nights", "spoilt"), [(0, 2, 0), (179, 2, 0), (180, 0, 0), (1320, 2, 1)])
def test_a_shift_before_three_is_a_night_that_spoils_no_weekend(method, start, long_nights, spoilt):
    shifts = [shift("N", start, 480, [1, 1, 1, 1, 1, 0, 0])]
    roster = Roster.parse({"employees": 1, "shifts": shifts, "work_run": [1, 7], "off_run": [1, 7]})
    result = hybrid.solve(roster, objective=["long_nights", "working_weekends_night"], method=method)
    assert result.bounds == {"long_nights": long_nights, "working_weekends_night": spoilt}


@pytest.mark.parametrize("method", ["auto", "branch-and-cut", "cp-sat"])
def test_a_cycle_with_no_work_is_no_plan(method):
    shifts = [shift("D", 360, 480, [0] * 7, max_demand=[1] * 7)]
    roster = Roster.parse({"employees": 4, "shifts": shifts, "work_run": [2, 3], "off_run": [1, 99]})
    assert hybrid.solve(roster, objective="length_deviation", method=method).objectives["length_deviation"] == 4


def test_a_star_is_a_shift_if_one_has_that_name():
    shifts = [shift("*", 360, 480, [1, 0, 0, 0, 0, 0, 0]), shift("D", 360, 480, [0, 0, 1, 1, 0, 0, 0])]
    data = {"employees": 1, "shifts": shifts, "work_run": [1, 7], "off_run": [1, 7], "forbidden": [["D", "*"]]}
    assert hybrid.solve(Roster.parse(data)).status == "optimal"
    assert hybrid.solve(Roster.parse(data | {"shifts": shifts[1:]})).status == "infeasible"


def test_auto_takes_wildcards_that_no_automaton_can_hold(monkeypatch):
    monkeypatch.setattr("formulations.roster.network.require_room.__defaults__", (5000,))
    shifts = [shift("D", 360, 480, [2] * 7)]
    data = {
        "employees": 4,
        "shifts": shifts,
        "work_run": [2, 4],
        "off_run": [2, 4],
        "forbidden": [[*"D", *"*" * 41, "D"]],
    }
    result = hybrid.solve(Roster.parse(data), threads=1)
    assert is_valid(data, "".join(result.plan.days))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"days_per_week": [0, 4]}, "a week has 14 days of work, but at 0 to 4 days each, 3 employees work 0 to 12"),
        ({"average_week": [0, 2200]}, "a week needs 112 h of work, but 3 employees may average at most 36 h 40 min"),
        ({"average_week": [2250, 2400]}, "a week has at most 112 h of work, but 3 employees must average 37 h 30 min"),
    ],
)
def test_hours_that_miss_the_demand_are_told_with_their_numbers(changes, words):
    data = {"employees": 3, "shifts": [shift("D", 360, 480, [2] * 7)], "work_run": [1, 7], "off_run": [1, 7]}
    assert words in hybrid.solve(Roster.parse(data | changes)).reason


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"step": 0}, "/step: must be at least 1"),
        ({"step": 10_000}, "/step: employees x step must be at most 20000"),
        ({"days_per_week": [5, 8]}, "/days_per_week: a week has 7 days, not 8"),
        ({"average_week": [2400, 2250]}, "/average_week: the most, 2250, must be at least the least, 2400"),
        ({"employees": 20_001}, "/employees: must be at most 20000"),
        ({"shifts": [shift("D", 1440, 60, [2] * 7)]}, "/shifts/0/start: must be at most 1439"),
        ({"shifts": [shift("D", 0, 1441, [2] * 7)]}, "/shifts/0/length: must be at most 1440"),
        ({"min_rest": 10**6}, "/min_rest: must be at most 40320"),
        ({"shifts": [shift("D", 0, 60, [2] * 7, max_demand=[2, 1, 2, 2, 2, 2, 2])]}, "/max_demand/1: .* Tuesday's"),
    ],
)
def test_a_bad_field_is_refused(changes, words):
    data = {"employees": 3, "shifts": [shift("D", 360, 480, [2] * 7)], "work_run": [1, 7], "off_run": [1, 7]}
    with pytest.raises(hybrid.InputError, match=words):
        Roster.parse(data | changes)
