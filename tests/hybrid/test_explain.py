import random
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, groupby, product

import pytest

import hybrid
from formulations.roster.rules import weekly_rest
from hybrid.diagnosis.thresholds import threshold
from hybrid.roster import Roster, RosterPlan
from hybrid.shop import Shop
from tests.support.minimal_sets import as_needs, assert_explains, minimal_repairs
from tests.support.paths import EXAMPLES
from tests.support.shops import workshop, workshop_data
from tests.support.tiny_rosters import every_plan, tiny_roster
from tests.support.tiny_shops import cheapest_timetable, demand_of, schedules, tiny_shop


def run_lengths(values, wanted):
    cut = next(day for day in range(len(values)) if values[day] != values[day - 1])
    return [len(list(run)) for value, run in groupby(values[cut:] + values[:cut]) if value == wanted]


def roster_needs(roster, days):
    need = {}
    runs = {f"/shifts/{i}/run": (shift.run, run_lengths(days, shift.name)) for i, shift in enumerate(roster.shifts)}
    runs["/off_run"] = roster.off_run, run_lengths(days, "-")
    runs["/work_run"] = roster.work_run, run_lengths([day != "-" for day in days], True)
    for path, ((shortest, longest), lengths) in runs.items():
        need[f"{path}/0"], need[f"{path}/1"] = min([shortest, *lengths]) - shortest, max([longest, *lengths]) - longest
    for (i, shift), weekday in product(enumerate(roster.shifts), range(7)):
        need[f"/shifts/{i}/demand/{weekday}"] = days[weekday::7].count(shift.name) - shift.demand[weekday]
    for i, sequence in enumerate(roster.forbidden):
        need[f"/forbidden/{i}"] = int("".join(sequence) in "".join(days * 2))
    return {path: amount for path, amount in need.items() if amount}


def one_row(seed):
    draw = random.Random(seed)
    runs = [sorted([draw.randint(1, 4), draw.randint(2, 5)]) for _ in range(3)]
    shift = {"name": "D", "start": 0, "length": 60, "run": runs[0], "demand": draw.choices([0, 1, 1], k=7)}
    forbidden = [draw.choices("D-", k=4)]
    return Roster.parse(
        {"employees": 1, "shifts": [shift], "work_run": runs[1], "off_run": runs[2], "forbidden": forbidden}
    )


@pytest.mark.parametrize("seed", [0, 2, 3, 5])
def test_every_repair_and_conflict_of_a_roster(seed):
    roster = one_row(seed)
    needs = [roster_needs(roster, list(days)) for days in product("D-", repeat=7) if len(set(days)) > 1]
    if seed % 2:
        needs = [need for need in needs if "/forbidden/0" not in need]
    assert_explains(hybrid.explain(roster, allow=[] if seed % 2 else "forbidden", all=True), needs)


def test_every_repair_of_two_rows():
    roster = one_row(1).replace(employees=2, forbidden=[])
    needs = [roster_needs(roster, list(days)) for days in product("D-", repeat=14) if len(set(days)) > 1]
    assert_explains(hybrid.explain(roster, all=True), needs)


def tightened(seed):
    roster, _ = tiny_roster(seed)
    return roster.replace(work_run=[4, 5], off_run=[2, 2], forbidden=[])


def test_every_way_to_widen_the_runs():
    checked = 0
    for roster in (roster for roster in map(tightened, range(1, 40)) if roster.employees <= 2):
        wide = {"work_run": [1, 99], "off_run": [1, 99], "shifts": [s.replace(run=[1, 99]) for s in roster.shifts]}
        needs = [roster_needs(roster, plan.days) for plan in every_plan(roster.replace(**wide), 10**6)]
        assert_explains(hybrid.explain(roster, keep="demand", all=True), needs, roster)
        checked += 1
        if checked == 4:
            break
    assert checked == 4


def test_the_lightest_repair_under_the_users_weights():
    for seed in range(4):
        roster, weights = one_row(seed).replace(forbidden=[]), {"demand": 2.5, "/shifts/0/demand/2": 1, "/off_run": 4}
        needs = [roster_needs(roster, list(days)) for days in product("D-", repeat=7) if len(set(days)) > 1]

        def weight(path):
            return 1 if path.endswith("demand/2") else 2.5 if "demand" in path else 4 if "off" in path else 1

        least = min(sum(abs(amount) * weight(path) for path, amount in need.items()) for need in needs)
        repairs = hybrid.explain(roster, weights=weights).repairs
        assert [(repair.weight, repair.proven) for repair in repairs[:1]] == [(least, True)] * bool(least), seed
        assert {as_needs(repair) for repair in repairs} <= minimal_repairs(needs), seed


def test_caps_that_clash():
    names, clashes = ["length_deviation", "working_weekends_night", "weekend_gap", "long_nights"], 0
    for seed in (1, 2, 3, 4, 6):
        roster, values = tiny_roster(seed)
        caps = {name: min(value[name] for value in values) - (name == names[seed % 6 % 4]) for name in names}
        needs = [{f"/caps/{n}": value[n] - cap for n, cap in caps.items() if value[n] > cap} for value in values]
        assert_explains(hybrid.explain(roster, caps=caps, keep=["demand", "runs"], all=True), needs, seed)
        clashes += len(minimal_repairs(needs)) > 1
    assert clashes


def test_every_repair_and_conflict_of_a_shop():
    """Each subset of the absences, stops and pins is taken out, and the rest is solved by enumeration."""
    checked = 0
    for seed in range(400):
        data = tiny_shop(seed)
        items = [
            (f"/employees/{i}/unavailable", j)
            for i, e in enumerate(data["employees"])
            for j in range(len(e["unavailable"]))
        ]
        items += [("/downtime", i) for i in range(len(data.get("downtime", [])))]
        if not 2 <= len(items) <= 4 or has_plan(data):
            continue  # it has too few or too many subsets, or nothing to repair
        subsets = [chosen for size in range(len(items) + 1) for chosen in combinations(items, size)]
        needs = [{f"{path}/{i}": 1 for path, i in chosen} for chosen in subsets if has_plan(without(data, chosen))]
        assert_explains(hybrid.explain(Shop.parse(data), keep="horizon,deadlines,pins", all=True), needs, seed)
        checked += bool(needs)
        if checked == 6:
            break
    assert checked == 6


def has_plan(shop):
    timetable = cache(partial(cheapest_timetable, shop))
    return any(timetable(demand_of(shop, starts)) is not None for starts in schedules(shop))


def without(data, chosen):
    def kept(path, items):
        return [item for index, item in enumerate(items) if (path, index) not in chosen]

    people = [
        e | {"unavailable": kept(f"/employees/{i}/unavailable", e["unavailable"])}
        for i, e in enumerate(data["employees"])
    ]
    return data | {"employees": people, "downtime": kept("/downtime", data.get("downtime", []))}


def lightest(problem, **arguments):
    explanation = hybrid.explain(problem, **arguments)
    assert hybrid.check(problem, explanation).valid
    assert explanation.repairs[0].proven
    return [change[:3] for change in explanation.repairs[0].changes]


def test_each_group_of_a_shop_can_give():
    table, chair = workshop_data()["jobs"]
    assert lightest(workshop(jobs=[table | {"deadline": 4}, chair])) == [("/jobs/0/deadline", 4, 6)]
    assert lightest(workshop(jobs=[table, chair | {"release": 1}])) == [("/jobs/1/operations/0/start", 0, None)]
    assert lightest(workshop(shifts=1, downtime=[])) == [("/shifts", 1, 2)]
    assert lightest(workshop(), caps={"cost": 1}) == [("/caps/cost", 1, 1.3)]
    assert lightest(workshop(), caps={"makespan": 3}) == [("/caps/makespan", 3, 6)]
    idle = workshop(work_limits=[{"window": 2, "max_shifts": 0}])
    assert hybrid.explain(idle).repairable is False
    assert lightest(idle, allow="work_limits") == [("/work_limits/0/max_shifts", 0, 1)]


def test_a_skill_that_nobody_has():
    shop = workshop(employees=[{"name": "Ada", "costs": {"sawing": [1, 2]}}], work_limits=[])
    refused = hybrid.explain(shop)
    assert (refused.repairable, refused.repairs) == (False, ())
    assert "nobody has that skill" in refused.reason
    assert lightest(shop, allow="skills") == [("/employees/0/costs/turning", None, 2)]


def test_the_nearest_head_count_stands_beside_the_repairs():
    roster = hybrid.read(EXAMPLES["roster"]).replace(employees=9)
    nearest = next(n for n in range(10, 20) if hybrid.solve(roster.replace(employees=n)).plan)
    explanation = hybrid.explain(roster, keep="demand,runs")
    assert explanation.head_count.changes[0][:3] == ("/employees", 9, nearest)
    assert lightest(roster, keep="demand,runs", allow="employees") == [("/employees", 9, nearest)]


def test_weekly_rest_gives_only_when_allowed():
    days = list("DDDDDD-")
    shift = {"name": "D", "start": 0, "length": 1400, "run": [1, 7], "demand": [int(day == "D") for day in days]}
    rest = {"minutes": 2160, "reduced_minutes": 2160, "exceptions": 0, "span": 1}
    roster = Roster.parse(
        {"employees": 1, "shifts": [shift], "work_run": [1, 7], "off_run": [1, 7], "weekly_rest": rest}
    )
    assert hybrid.explain(roster, keep="demand").repairable is False
    explanation = hybrid.explain(roster, keep="demand", allow="weekly_rest")
    assert (explanation.conflicts, explanation.repairs[0].plan) == ((("/weekly_rest",),), RosterPlan.of(days))


def test_relative_thresholds():
    assert threshold(Fraction(5), Fraction(17), Fraction(-1, 2)) == 11  # the thesis's Example 5.4
    assert threshold(Fraction(7), Fraction(7), Fraction(1, 5)) == 8
    roster, values = tiny_roster(3)
    compromise = min(values, key=lambda value: sum(value.values()))
    caps = hybrid.explain(roster, relative_caps={"length_deviation": -1, "weekend_spread": 0}).caps
    assert caps["length_deviation"] == min(value["length_deviation"] for value in values)
    assert caps["weekend_spread"] == compromise["weekend_spread"]


def test_an_undecided_check_is_no_conflict():
    explanation = hybrid.explain(one_row(0), time_limit=0)
    assert (explanation.status, explanation.conflicts, explanation.repairable) == ("unknown", (), None)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"keep": "demands"}, "did you mean 'demand'"),
        ({"keep": "forbidden", "allow": "forbidden"}, "also to be kept"),
        ({"weights": {"runs": 0}}, "must be above 0"),
        ({"weights": {"/shifts/7": 2}}, "no rule that may give is under /shifts/7"),
        ({"relative_caps": {"weekend_gap": 2}}, "from -1 to 1"),
    ],
)
def test_a_bad_argument_is_an_input_error(arguments, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.explain(one_row(0), **arguments)


@pytest.mark.parametrize("seed", range(1, 4))
def test_the_lightest_repair_that_keeps_the_weekly_rest(seed):
    rest = {"minutes": 4500, "reduced_minutes": 2000, "exceptions": 1, "span": 2}
    roster = one_row(seed).replace(employees=2, forbidden=[], weekly_rest=rest)
    plans = [list(days) for days in product("D-", repeat=14) if len(set(days)) > 1]
    by_weight = sorted((sum(map(abs, roster_needs(roster, days).values())), days) for days in plans)
    weight = next(weight for weight, days in by_weight if not any(weekly_rest(roster, RosterPlan.of(days))))
    repairs = hybrid.explain(roster).repairs
    assert [(repair.weight, repair.proven) for repair in repairs[:1]] == [(weight, True)] * bool(weight)


def test_the_horizon_is_no_part_of_a_pausable_pin_in_downtime():
    operation = {"machine": "Lathe", "duration": 6, "pausable": True, "start": 2}
    shop = hybrid.shop.Shop.parse(
        {
            "calendar": {"horizon": 48, "period": 24, "shifts": [{"name": "Day", "starts": [0], "length": 8}]},
            "jobs": [{"name": "Shaft", "operations": [operation | {"needs": {"turning": 1}}]}],
            "employees": [{"name": "Ada", "costs": {"turning": 1}, "max_shifts": 1}],
            "min_rest": 2,
            "downtime": [{"start": 1, "end": 3}],
        }
    )
    explanation = hybrid.explain(shop, threads=1)
    assert [set(conflict) for conflict in explanation.conflicts] == [{"/downtime/0", "/jobs/0/operations/0/start"}]
    assert explanation.conflicts_minimal == (True,)
