"""Times as dates and durations: in messages, and back again from arguments."""

import random
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction

import pytest

import hybrid
from formulations.core.time_arguments import end_in_units, length_in_units
from formulations.core.wording import Wording
from hybrid.kinds import kind_named
from hybrid.reports.explanations import explanation_lines
from hybrid.shop import Shop
from hybrid.tour import Tour, TourPlan
from hybrid.workload import Workload, WorkloadPlan
from tests.support.dated import bare_numbers
from tests.support.gear_shop import gear_shop
from tests.support.paths import EXAMPLES
from tests.support.shops import plan_of, workshop

MONDAY = "2027-03-01"
IN_QUARTERS = workshop(start_date="2027-03-03T06:00", time_unit=15, time_zone="Europe/Vienna")  # from a Wednesday


def tour(**fields):
    tasks = [{"name": "Desk", "start": 480, "end": 1200}]
    return Tour.parse({"tasks": tasks, "employees": [{"name": "Ann", "unavailable": [[0, 600]]}]} | fields)


def workload(**fields):
    jobs = [{"name": "Pump", "tasks": [{"operator": "Noor", "duration": 9}, {"operator": "Noor", "duration": 2}]}]
    limits = [{"operator": "Noor", "start": 0, "end": 6, "max_work": 2}]
    rolling = [{"operator": "Noor", "window": 7, "max_work": 5}]
    return Workload.parse({"jobs": jobs, "limits": limits, "rolling_limits": rolling} | fields)


def test_with_a_start_date_numbers_become_dates_and_durations():
    wording = Wording(IN_QUARTERS)
    assert wording.time(2) == "Wed 3 Mar 06:30"
    assert wording.time(4 * 24 * 365) == "Thu 2 Mar 2028 06:00"
    assert wording.interval(64, 96) == "Wed 3 Mar 22:00-06:00"
    assert wording.interval(0, 80) == "Wed 3 Mar 06:00 to Thu 4 Mar 02:00"
    assert wording.between(0, 80) == "from Wed 3 Mar 06:00 to Thu 4 Mar 02:00"
    assert (wording.duration(202), wording.elapsed(202), wording.elapsed(0)) == (
        "50 h 30 min",
        "2 d 2 h 30 min",
        "0 min",
    )
    assert wording.value("makespan", 14, in_full=True) == "Wed 3 Mar 09:30 (3 h 30 min)"
    assert (wording.value("tardiness", 14), wording.value("cost", 14.5)) == ("3 h 30 min", "14.50")
    assert IN_QUARTERS.shift_name(1) == "the shift from Wed 3 Mar 07:00"
    assert Shop.parse(gear_shop()).shift_name(3) == "the Late shift of Tue 2 Mar"
    assert wording.time(10**11) == "100000000000"  # beyond the calendar


def test_with_none_they_stay_numbers():
    wording = Wording(workshop())
    said = wording.time(2), wording.between(1, 3), wording.duration(90), wording.value("makespan", 7, in_full=True)
    assert (*said, workshop().shift_name(1)) == ("2", "from 1 to 3", "90", "7", "shift 1")
    assert Wording(workshop(time_unit=30)).value("makespan", 7, in_full=True) == "7 (3 h 30 min)"


@pytest.mark.parametrize("problem", [IN_QUARTERS, workload(start_date="2027-12-20"), tour(start_date="2027-03-03")])
def test_what_is_said_is_read_back(problem):
    wording, draw = Wording(problem), random.Random(0)
    for number in (draw.randrange(10**size) for size in range(1, 7) for _ in range(20)):
        assert end_in_units(problem, wording.time(number)) == number
        assert length_in_units(problem, wording.duration(number)) == number
        assert length_in_units(problem, wording.elapsed(number)) == number


@pytest.mark.parametrize(
    ("problem", "given", "units"),
    [
        (IN_QUARTERS, "2027-03-03T07:10", Fraction(14, 3)),
        (IN_QUARTERS, "2027-03-03", 72),  # the whole day counts
        (IN_QUARTERS, date(2027, 3, 3), 72),
        (IN_QUARTERS, "March 4, 2027 06:00", 96),
        (IN_QUARTERS, "Mon 06:00", 5 * 96),
        (IN_QUARTERS, "Wed 05:00", 7 * 96 - 4),
        (IN_QUARTERS, datetime(2027, 3, 3, 6, tzinfo=UTC), 4),
        (IN_QUARTERS, timedelta(hours=1.5), 6),
        (IN_QUARTERS, "1.5h", 6),
        (workshop(start_date="2027-12-20"), "3 Jan 00:00", 14 * 24),
        (workshop(), "1:30", Fraction(3, 2)),
        (tour(), "Tuesday", 2880),
        (tour(), "week 2 Mon 06:00", 10080 + 360),
    ],
)
def test_a_time_is_read(problem, given, units):
    assert end_in_units(problem, given) == units


@pytest.mark.parametrize(
    ("problem", "arguments", "words"),
    [
        (workshop(), {"caps": {"makespan": MONDAY}}, "cap makespan: a date needs a start date"),
        (IN_QUARTERS, {"caps": {"makespan": "Mon 4 Mar"}}, "2027-03-04 is a Thursday, not 'Mon'"),
        (IN_QUARTERS, {"caps": {"makespan": "30 Feb"}}, "there is no such date"),
        (IN_QUARTERS, {"caps": {"makespan": "27 Feb"}}, "27 Feb is before the start"),
        (IN_QUARTERS, {"caps": {"makespan": "3/4/2027"}}, "a date such as 2027-03-02T14:30"),
        (IN_QUARTERS, {"caps": {"makespan": "14:30"}}, "may be a time of day or a duration"),
        (IN_QUARTERS, {"caps": {"makespan": "Thu 25:00"}}, "not a time of day"),
        (IN_QUARTERS, {"caps": {"makespan": "nan"}}, "expected a number"),
        (IN_QUARTERS, {"caps": {"cost": "3 h"}}, "cap cost: expected a number"),
        (tour(), {"caps": {"equity": "Tue 06:00"}}, "or a duration such as 90 min"),
        (IN_QUARTERS, {"start_from": plan_of(), "freeze_until": "-2"}, "must be a whole number from 0"),
        (IN_QUARTERS, {"start_from": plan_of(), "freeze_until": "soon"}, "freeze until: expected a number, a date"),
    ],
)
def test_a_time_that_is_not_clear_is_refused(problem, arguments, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.solve(problem, **arguments)


def test_a_cap_is_rounded_down_and_a_freezing_time_up():
    assert hybrid.solve(IN_QUARTERS).objectives["makespan"] == 6
    statuses = [hybrid.solve(IN_QUARTERS, caps={"makespan": cap}).status for cap in ("3 Mar 07:30", "89 min")]
    assert statuses == ["optimal", "infeasible"]
    shop = Shop(jobs=[{"name": "J", "operations": [{"machine": "M", "duration": 1}]}], start_date=MONDAY)
    late = hybrid.shop.ShopPlan(starts={"J": [5]})
    plans = [hybrid.solve(shop, start_from=late, freeze_until=until).plan for until in ("Mon 01:00", "Mon 01:01")]
    assert [plan.starts["J"] for plan in plans] == [(1,), (2,)]


DATED = {
    "classical shop": workshop(start_date=MONDAY, assignments=[{"employee": "Bo", "shift": 1, "activity": "turning"}]),
    "machine shop": Shop.parse(
        gear_shop({"/jobs/0/deadline": 30, "/jobs/0/due": 5, "/jobs/0/weight": 1, "/jobs/1/operations/0/start": 0})
    ),
    "workload": workload(start_date=MONDAY),
    "tour": tour(start_date=MONDAY),
}


@pytest.mark.parametrize("sort", DATED)
def test_no_rule_that_may_give_has_a_bare_number(sort):
    rules = kind_named(DATED[sort].kind).soft_rules
    softs = list(rules.soft_constraints(DATED[sort], (*rules.groups, *rules.laws)))
    texts = [text for soft in softs for text in (soft.rule, soft.change(1).words)]
    assert len(texts) > 3
    assert [text for text in texts if bare_numbers(text)] == []


@pytest.mark.parametrize(
    ("sort", "caps", "words"),
    [
        ("classical shop", {"makespan": 4}, "makespan up to Mon 1 Mar 06:00 (now Mon 1 Mar 04:00)"),
        ("machine shop", {"tardiness": 0}, "tardiness is capped at 0 min, but would be 1 h"),
        ("workload", {"makespan": 10}, "even with no limits the work takes 11 h"),
    ],
)
def test_an_explanation_speaks_in_dates(sort, caps, words):
    problem = DATED[sort]
    lines = list(explanation_lines(hybrid.explain(problem, caps=caps, threads=1), problem))
    assert words in "\n".join(lines)
    assert [line for line in lines if bare_numbers(line)] == []


def test_the_other_kinds_breaches_speak_in_dates():
    plans = {
        "workload": WorkloadPlan(pieces={"Pump": [[(0, 8)], [(7, 9)]]}),
        "tour": TourPlan(assignments={"Desk": "Ann"}),
    }
    messages = [message for sort, plan in plans.items() for _, message in hybrid.check(DATED[sort], plan).violations]
    assert "Noor works 6 h from Mon 1 Mar 00:00 to 06:00, but may work 2 h" in messages
    assert "Ann is given Desk on Mon 1 Mar 08:00, but is unavailable then" in messages
    assert [message for message in messages if bare_numbers(message)] == []


def test_a_dated_rosters_repairs_speak_in_hours():
    roster = hybrid.read(EXAMPLES["roster"]).replace(min_rest=660, start_date=MONDAY)
    softs = kind_named("roster").soft_rules.soft_constraints(roster, ["hours"])
    assert "as little as 10 h 30 min of rest between shifts" in [s.change(30).words for s in softs if s.steps > 30]


@pytest.mark.parametrize(
    ("build", "fields", "undated", "dated"),
    [
        (workshop, {"downtime": [{"start": 9, "end": 8}]}, "start, 9, not 8", "Mon 1 Mar 09:00, not Mon 1 Mar 08:00"),
        (tour, {"employees": [{"name": "A", "duties": [[90, 60]]}]}, "the end, 60, must", "the end, Mon 1 Mar 01:00,"),
        (tour, {"tasks": [{"name": "T", "start": 10080, "end": 10090}]}, "not 10080;", "not Mon 8 Mar 00:00;"),
    ],
)
def test_an_error_speaks_in_dates(build, fields, undated, dated):
    for start, words in ((None, undated), (MONDAY, dated), ("some day", undated)):
        with pytest.raises(hybrid.InputError, match=words):
            build(start_date=start, **fields)
