"""The fields of a machine shop: what is refused, and each rule of the checker."""

import random

import pytest

import hybrid
from hybrid import InputError
from hybrid.shop import Shop, ShopPlan
from tests.support.dated import bare_numbers
from tests.support.gear_shop import gear_plan, gear_shop
from tests.support.shop_brute_force import BruteForce, moments_of
from tests.support.tiny_machine_shops import tiny_machine_shop

GEAR = "/jobs/0/operations/0"
UNIFORM = {"/calendar": None, "/shifts": 4, "/shift_length": 8}


def verdict(shop_changes=None, plan_changes=None):
    return hybrid.check(Shop.parse(gear_shop(shop_changes)), ShopPlan.parse(gear_plan(plan_changes)))


def work(job, step, *pieces):
    return {f"/starts/{job}/{step}": pieces[0][0], f"/pieces/{job}/{step}": pieces}


def crew(employee, shift, activity):
    return {"/assignments/1": {"employee": employee, "shift": shift, "activity": activity}}


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        ({"/shifts": 4}, None, "a calendar stands in place of"),
        ({"/calendar/shifts/1/starts/0": 7}, None, "may not overlap: Late starts at Mon 1 Mar 13:00, during"),
        (
            {"/calendar/shifts/1/length": 17},
            "/calendar/shifts/0/starts/0",
            "Early starts at Tue 2 Mar 06:00, during Late",
        ),
        ({"/calendar/shifts/1/starts/0": 24}, None, "must be below the period, 24"),
        ({"/calendar/shifts": []}, None, "no shift starts before the horizon"),
        ({"/calendar/horizon": 10**6}, None, "at most 10000"),
        ({"/employees/0/costs/turning/Erly": 1}, None, "unknown shift 'Erly'; did you mean 'Early'?"),
        (UNIFORM, "/employees/0/costs/turning", "costs by shift name need a calendar"),
        (UNIFORM, "/employees/0/max_shifts", "needs a calendar"),
        ({"/calendar": None}, "/downtime/0/every", "needs a horizon"),
        ({"/calendar/horizon": 110_000, "/downtime/0/every": 1}, "/downtime", "at most 100000"),
        ({f"{GEAR}/alternatives/0/machine": "Lathe"}, None, "Lathe is named twice"),
        ({f"{GEAR}/needs/turning": 0.125}, None, "at most 2 decimals"),
        ({f"{GEAR}/needs/turning": -0.5}, None, "must be at least 0"),
        ({f"{GEAR}/pausable": 1}, None, "expected true or false"),
        ({f"{GEAR}/pinned_machine": "Bench"}, None, "unknown machine of this operation 'Bench'"),
        ({f"{GEAR}/left": 1, f"{GEAR}/done": True}, None, "done has no time left"),
        ({f"{GEAR}/worked": [[2, 4]], "/now": 3}, None, "must end by the shop's now, Mon 1 Mar 09:00"),
        ({f"{GEAR}/worked": [[2, 4], [3, 5]], "/now": 9}, f"{GEAR}/worked/1", "follow the one before"),
        ({"/jobs/0/weight": 0}, None, "must be at least 1"),
        ({"/jobs/0/weight": 10**9, "/calendar/horizon": 999}, "/jobs", "the tardiness can add up to over"),
        ({"/jobs/2/operations/2/after/1": 2}, None, "can only follow an earlier one"),
        ({"/jobs/2/after/0": "Geer"}, None, "did you mean 'Gear'?"),
        ({"/jobs/0/after": ["Box"]}, None, "a cycle: Gear after Box after Gear"),
        ({"/setups/1/to": "steal"}, None, "unknown family 'steal'; did you mean 'steel'?"),
        ({"/setups/0/machine": "Lath"}, None, "unknown machine 'Lath'"),
        ({"/setups/0/form": "steel"}, None, "did you mean 'from'?"),
        ({"/initial_families/Mill": "tin"}, None, "unknown family 'tin'"),
        ({"/initial_families/Saw": "steel"}, None, "unknown machine 'Saw'"),
        ({"/pooled/0": "fiting"}, None, "unknown activity 'fiting'"),
        ({"/objective": ["moves"]}, None, "moves needs an earlier plan"),
        ({"/objective": ["tardiness"], "/jobs/0/due": None}, None, "tardiness needs a job with a due date"),
        (
            {"/assignments": [{"employee": "Bo", "shift": 0, "activity": "fitting"}]},
            "/assignments/0/shift",
            "no cost for fitting in Early shifts",
        ),
    ],
)
def test_a_fault_names_its_place_and_its_cause(changes, place, cause):
    with pytest.raises(InputError) as caught:
        Shop.parse(gear_shop(changes))
    assert [f for f in caught.value.faults if f.place == (place or next(iter(changes))) and cause in f.cause]


def test_a_shop_and_its_plan_survive_their_own_format():
    assert Shop.parse(gear_shop()).to_dict() == gear_shop()
    assert ShopPlan.parse(gear_plan()).to_dict() == gear_plan()


def test_a_valid_plan_has_its_exact_objectives():
    assert verdict().objectives == {"makespan": 12, "cost": 17.5, "tardiness": 2, "late_jobs": 1}


def test_moves_count_other_starts_other_machines_and_dropped_people():
    previous = gear_plan({"/starts/Case/0": 1, "/machines/Gear/0": "Mill"} | crew("Bo", 3, "fitting"))
    assert verdict({"/previous": previous}).objectives["moves"] == 3


@pytest.mark.parametrize(
    ("rule", "shop", "plan", "words"),
    [
        ("completeness", {}, {"/pieces/Box": [[]]}, "Box has 3 operations, but 1 list of pieces"),
        ("machine_choice", {}, {"/machines/Gear/0": "Bench"}, "cannot run on Bench, only on Lathe, Mill"),
        ("pins", {f"{GEAR}/pinned_machine": "Mill"}, {}, "is pinned to Mill"),
        ("pieces", {}, work("Gear", 0, [2, 4], [5, 7]), "takes 5, but its pieces add up to 4"),
        ("pieces", {}, {"/starts/Gear/0": 3}, "starts at 3, but its first piece at 2"),
        ("pieces", {}, work("Gear", 0, [5, 8], [2, 4]), "follow each other"),
        ("pieces", {f"{GEAR}/left": 2}, {}, "takes 2, but its pieces add up to 5"),
        ("pauses", {}, work("Gear", 0, [2, 4], [6, 9]), "a pause begins and ends at the edge"),
        ("pauses", {}, work("Case", 0, [3, 4], [5, 6]), "is not pausable"),
        ("open_time", {}, work("Box", 1, [14, 15]), "not all within shifts"),
        ("horizon", {}, {"/starts/Box/2": 49}, "after the horizon at 48"),
        ("downtime", {}, work("Case", 0, [27, 29]), "the machine is down from 28 to 29"),
        ("precedence", {}, work("Box", 0, [9, 10]), "before the wait after Gear (operation 0, on Lathe) ends at 10"),
        ("precedence", {}, work("Box", 0, [12, 13]), "before Box (operation 0, on Bench) ends at 13"),
        (
            "machine_overlap",
            {"/downtime/0/end": 7},
            {"/machines/Gear/0": "Mill"} | work("Gear", 0, [2, 4], [24, 28]) | work("Case", 0, [8, 10]),
            "Mill runs Gear and Case at once",
        ),
        ("setups", {}, {"/setups/Gear/0": []}, "needs a set-up of 2 after brass, but has 0"),
        ("setups", {"/initial_families": None, "/setups/1/from": None}, {"/setups/Gear/0": [[0, 1]]}, "of 2, but"),
        ("setups", {"/initial_families/Lathe": "steel", "/setups/1/from": None}, {}, "needs a set-up of 0"),
        ("setups", {}, {"/setups/Gear/0": [[1, 3]]}, "must lie between 0 and 2"),
        ("setups", {}, {"/setups/Box/2": [[11, 12]]}, "occupies nothing"),
        ("past", {"/now": 1}, {}, "before 1, Case (operation 0, on Mill) was worked not at all"),
        ("cover", {f"{GEAR}/needs/turning": 0.51}, {}, "shift 0 needs 2 people for turning"),
        ("cover", {}, work("Box", 1, [10, 11]), "shift 1 needs 2 people for fitting"),
        ("cover", {"/pooled": None}, {}, "shift 1 needs 2 people for fitting"),
        ("cover", {}, work("Gear", 0, [24, 28], [29, 30]) | {"/setups/Gear/0": [[8, 10]]}, "shift 1 needs 1 person"),
        ("skills", {}, crew("Bo", 2, "fitting"), "does not do that in Early shifts"),
        ("min_rest", {}, crew("Ada", 1, "fitting"), "Ada rests 0 between shifts 0 and 1, but needs 11"),
        ("max_shifts", {}, crew("Ada", 1, "fitting"), "Ada works 2 shifts in period 0, but may work only 1"),
    ],
)
def test_each_rule_speaks_for_itself(rule, shop, plan, words):
    undated = verdict(shop | {"/start_date": None}, plan).violations
    assert [v for v in undated if v.rule == rule and words in v.message]
    assert [bare_numbers(v.message) for v in verdict(shop, plan).violations] == [[]] * len(undated)


def is_a_schedule(brute_force, plan):
    """By the brute force, the crew aside."""
    entries = [{field: plan[field][step.job["name"]][step.index] for field in plan} for step in brute_force.steps]
    wanted = [(entry["machines"], entry["starts"], moments_of(entry["pieces"])) for entry in entries]
    for schedule in brute_force.schedules():
        if [(placed.machine, placed.start, placed.moments) for placed in schedule] == wanted:
            gaps = zip(entries, brute_force.setup_gaps(schedule), strict=True)
            return all(moments_of(entry["setups"]) in brute_force.setup_ways(*gap) for entry, gap in gaps)
    return False


def test_the_checker_agrees_with_brute_force_on_mixtures_of_two_schedules():
    verdicts = []
    for seed in range(120):
        data, draw = tiny_machine_shop(seed, always=("calendar",), without=("crew",)), random.Random(seed)
        brute_force = BruteForce(data)
        if plan := brute_force.some_plan(draw):
            other, job = brute_force.some_plan(draw), draw.choice(data["jobs"])["name"]
            for field in draw.choice([plan, ["setups"], ["starts", "pieces"]]):
                plan[field][job] = other[field][job]
            verdicts.append(hybrid.check(Shop.parse(data), ShopPlan.parse(plan)).valid)
            assert verdicts[-1] == is_a_schedule(brute_force, plan), seed
    assert min(verdicts.count(True), verdicts.count(False)) > 10
