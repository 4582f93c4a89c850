import math

import pytest

import hybrid
from formulations.roster.indexed import IndexedRoster
from formulations.roster.prechecks import precheck
from hybrid.roster import Roster, RosterPlan
from tests.support.tiny_rosters import tiny_roster

WEEKS = "DDDDD--", "-NNNN--", "DD--NND"


def roster_of(weeks=WEEKS, **changes):
    times = {"D": 360, "N": 1320}
    shifts = [
        {
            "name": name,
            "start": start,
            "length": 480,
            "run": [1, 6],
            "demand": [day.count(name) for day in zip(*weeks, strict=True)],
        }
        for name, start in times.items()
    ]
    return Roster.parse({"employees": len(weeks), "shifts": shifts, "work_run": [2, 8], "off_run": [1, 3]} | changes)


def broken(roster, weeks=WEEKS):
    return [
        tuple(violation) for violation in hybrid.check(roster, RosterPlan(rows=tuple(map(tuple, weeks)))).violations
    ]


def test_the_objectives_wrap_around_the_cycle():
    assert hybrid.check(roster_of(), RosterPlan.of("".join(WEEKS))).objectives == {
        "length_deviation": 3**2 + 1 + 3**2,
        "working_weekends": 1,
        "working_weekends_night": 2,
        "weekend_gap": 2,
        "weekend_spread": math.sqrt((1 + 9) / 3),
        "long_nights": 1,
    }


@pytest.mark.parametrize(
    ("changes", "rule", "words"),
    [
        ({"work_run": [2, 7]}, "work_blocks", "from Friday of week 3 lasts 8 days, but must last 2 to 7"),
        ({"off_run": [1, 2]}, "days_off", "from Saturday of week 1 lasts 3 days"),
        ({"forbidden": [["N", "D", "D"]]}, "forbidden", "N D D is forbidden, but begins on Saturday of week 3"),
        ({"employees": 4}, "completeness", "3 rows, but there are 4 employees"),
        (
            {"weekly_rest": {"minutes": 5000, "reduced_minutes": 0, "exceptions": 1, "span": 3}},
            "weekly_rest",
            "reduced 2 times",
        ),
        (
            {"weekly_rest": {"minutes": 4000, "reduced_minutes": 3000, "exceptions": 1, "span": 1}},
            "weekly_rest",
            "week 2 has no rest of 50 h",
        ),
    ],
)
def test_each_rule_names_its_breach(changes, rule, words):
    found = broken(roster_of(**changes))
    assert {name for name, _ in found} == {rule}
    assert words in found[0][1]


def test_demand_runs_and_names():
    assert ("demand", "Monday needs 0 on N, but has 1") in broken(roster_of(), ["DDDDD--", "NNNNN--", "DD--NND"])
    assert ("shift_runs", "the run of D never ends") in broken(roster_of(["DDDDDDD"]), ["DDDDDDD"])
    assert "unknown shift 'd'; did you mean 'D'" in broken(roster_of(), ["dDDDD--", *WEEKS[1:]])[0][1]


def test_the_papers_infeasible_fluctuation_is_told_with_its_numbers():
    shift = {"name": "D", "start": 0, "length": 1, "run": [3, 4], "demand": [5, 5, 5, 5, 5, 2, 2]}
    reason = precheck(IndexedRoster.of(roster_of(employees=9, shifts=[shift])))
    assert "at least 3 must start on Monday and 3 end on Friday" in reason
    assert "all hold Wednesday, which has only 5 on D" in reason


def test_an_instant_test_never_fires_on_a_roster_with_a_plan():
    fired = [(precheck(IndexedRoster.of(roster)), values) for roster, values in map(tiny_roster, range(0, 500, 5))]
    assert not any(reason and values for reason, values in fired)
    assert sum(bool(reason) for reason, _ in fired) > 5


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"work_run": [5, 4]}, "/work_run: the longest run, 4, must be at least 5"),
        ({"off_run": [2]}, "/off_run: expected 2 numbers"),
        ({"forbidden": [["N", "d"]]}, "/forbidden/0/1: unknown shift 'd'; did you mean 'D'"),
        ({"forbidden": ["ND"]}, "/forbidden/0: expected a list of shifts"),
        ({"weekly_rest": {"minutes": 60}}, "/weekly_rest/span: this field is required"),
        ({"shifts": []}, "at least one shift"),
    ],
)
def test_a_bad_roster_is_refused(changes, words):
    with pytest.raises(hybrid.InputError, match=words):
        roster_of(**changes)
