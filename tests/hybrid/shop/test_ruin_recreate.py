"""The annealer alone, tidying and the greedy repair, against brute force and the checker."""

import math
import random
from fractions import Fraction
from functools import partial
from itertools import islice

import pytest

import hybrid
from formulations.shop import rules
from formulations.shop.data.indexed import IndexedShop
from formulations.shop.data.timeline import joined
from formulations.shop.prechecks import precheck
from formulations.shop.runs import all_runs
from hybrid.native import ints
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage
from hybrid.shop import Shop, ShopPlan, generate
from hybrid.shop.heuristics.replanning import constructed, repaired
from hybrid.shop.heuristics.ruin_recreate.editor import PlanEditor
from hybrid.shop.heuristics.ruin_recreate.search import TOTALS, RuinRecreate, first_keys, set_weights
from hybrid.shop.heuristics.ruin_recreate.weighted import WeightedRuinRecreate
from hybrid.shop.heuristics.tidying import tidied
from hybrid.shop.params import FOR_COST
from tests.support.shop_brute_force import BruteForce, optimum
from tests.support.tiny_machine_shops import tiny_machine_shop, tiny_pareto_set

FEASIBLE_SEEDS = [seed for seed in range(110) if tiny_pareto_set(seed)]  # a heuristic has no answer for the others


def annealed(shop, objective, caps=(), slices=60):
    indexed = IndexedShop(shop)
    stage = Stage(Archive(rules.scales(shop), partial(rules.measure, shop)), objective, dict(caps), Budget(math.inf))
    search = RuinRecreate(indexed, indexed.within(stage.caps), stage, seed=0).search(back_off=False)
    for _ in zip(range(slices), search, strict=False):
        pass
    search.close()
    return stage


def test_it_makes_only_valid_plans_and_nearly_always_a_best_one():
    missed = []
    for seed in FEASIBLE_SEEDS:
        shop, points = Shop.parse(tiny_machine_shop(seed)), tiny_pareto_set(seed)
        objective = random.Random(seed).choice(list(points[0]))
        stage = annealed(shop, objective, slices=40)
        assert [
            rules.violations(shop, each.plan) for each in stage.archive.candidates if rules.violations(shop, each.plan)
        ] == []
        value = stage.archive.scales[objective].value(stage.best.steps[objective]) if stage.best else None
        if (value,) != optimum(points, [objective]):
            missed.append(seed)
    assert len(missed) <= len(FEASIBLE_SEEDS) // 20, missed


@pytest.mark.parametrize("trail", [1 << 16, 8], ids=["roomy", "overflowing"])
@pytest.mark.parametrize("preset", ["machine-shop", "machine-shop-plain"])
def test_its_running_totals_are_the_plans_objectives(preset, trail):
    shop = generate(preset, jobs=25, seed=3)
    shop = shop.replace(previous=constructed(IndexedShop(shop)))
    editor = PlanEditor(indexed := IndexedShop(shop), indexed.network)
    editor.search.trail.word, editor.search.trail.old = ints(trail), ints(trail)
    set_weights(editor, {"cost": 1, "tardiness": 0.1, "moves": 0.05}, FOR_COST)
    list(editor.construct(first_keys(editor)))
    first_cost = editor.search.accepted[TOTALS["cost"]]
    editor.search.objective, editor.search.temperature = TOTALS["cost"], 0.1
    for _ in range(10):
        editor.anneal(50_000)
        plan = editor.best_plan()
        assert rules.violations(shop, plan) == []
        assert rules.measure(shop, plan) == {name: editor.search.best_totals[total] for name, total in TOTALS.items()}
    assert editor.search.best_totals[TOTALS["cost"]] < 0.9 * first_cost


def test_a_cap_that_the_first_plan_breaks_is_reached_and_then_kept():
    shop = generate("machine-shop", jobs=25, seed=5)
    greedy = rules.measure(shop, constructed(IndexedShop(shop)))
    cap = annealed(shop, "tardiness", slices=30).best.steps["tardiness"] + 200
    assert cap < greedy["tardiness"]
    best = annealed(shop, "cost", {"tardiness": cap}, slices=70).best
    assert best.steps["tardiness"] <= cap
    assert best.steps["cost"] < greedy["cost"]


def earlier_variants(shop, plan):
    """Each plan that differs in one operation alone, which ends sooner, or at the same time from a sooner start."""
    for run in all_runs(shop, plan):
        open_time = shop.timeline.open_time(run.machine)
        for start in range(run.end):
            parts = open_time.parts(start, run.end)
            for skipped in range(1 << len(parts)) if run.operation.pausable and len(parts) < 6 else [0]:
                pieces, left = [], run.mode.duration
                for number, (opens, closes, _) in enumerate(parts):
                    if left and not skipped >> number & 1:
                        pieces.append((opens, min(closes, opens + left)))
                        left -= pieces[-1][1] - opens
                end = pieces[-1][1] if pieces else start
                if not left and (end, start) < (run.end, run.start):
                    data = plan.to_dict()
                    data["starts"][run.job.name][run.step] = start
                    if plan.pieces:
                        data["pieces"][run.job.name][run.step] = joined(pieces)
                    yield type(plan).parse(data)


def test_a_tidied_plan_has_no_operation_that_could_be_earlier_and_nobody_to_spare():
    changed = 0
    for seed in FEASIBLE_SEEDS[:70]:
        shop = Shop.parse(tiny_machine_shop(seed))
        drifting = ShopPlan.parse(BruteForce(tiny_machine_shop(seed)).some_plan(random.Random(seed)))
        late = hybrid.solve(shop.replace(previous=drifting), objective="moves", threads=1).plan
        plan = tidied(shop, late, [])
        changed += plan != late
        assert rules.violations(shop, plan) == [], seed
        assert all(
            steps <= rules.measure(shop, late)[name]
            for name, steps in rules.measure(shop, plan).items()
            if name != "moves"
        )
        assert not any(hybrid.check(shop, other).valid for other in earlier_variants(shop, plan)), seed
        for row in plan.assignments:
            fewer = plan.replace(assignments=[other for other in plan.assignments if other != row])
            assert not hybrid.check(shop, fewer).valid, seed
    assert changed >= 30


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
def test_work_does_not_drift_and_free_people_stay_at_home(method):
    jobs = [{"name": "A", "operations": [{"machine": "M", "duration": 2, "needs": {"x": 1}}]}]
    people = [{"name": name, "costs": {"x": 0}} for name in ("Ada", "Bo")]
    shop = Shop.parse({"shifts": 2, "shift_length": 8, "jobs": jobs, "employees": people})
    drifted = ShopPlan.parse(
        {
            "starts": {"A": [14]},
            "assignments": [{"employee": name, "shift": 1, "activity": "x"} for name in ("Ada", "Bo")],
        }
    )
    plan = hybrid.solve(shop, objective="cost", start_from=drifted, method=method).plan
    assert (plan.starts, len(plan.assignments)) == ({"A": (8,)}, 1)


def test_a_repair_keeps_what_it_can_of_the_earlier_plan():
    shop = generate("machine-shop", jobs=25, seed=2)
    plan = constructed(IndexedShop(shop))
    run = max(all_runs(shop, plan), key=lambda run: run.start)
    broken = shop.replace(downtime=[*shop.downtime, {"machine": run.machine, "start": run.start, "end": run.start + 5}])
    assert not hybrid.check(broken, plan).valid
    mended = repaired(broken, plan)
    assert hybrid.check(broken, mended).valid
    assert sum(a.start != b.start for a, b in zip(all_runs(shop, plan), all_runs(shop, mended), strict=True)) <= 3


def test_a_precheck_never_refuses_a_shop_that_has_a_plan():
    refused = 0
    for seed in range(150):
        points = tiny_pareto_set(seed)
        shop = IndexedShop(Shop.parse(tiny_machine_shop(seed)))
        refused += bool(precheck(shop, {}))
        for point in points:
            assert precheck(shop, {name: value for name, value in point.items() if name != "cost"}) is None, seed
    assert refused > 10


def test_a_weighted_sum_ends_below_the_best_plans_for_each_of_its_terms():
    shop = generate("machine-shop", jobs=25, seed=5)
    stage = annealed(shop, "tardiness", slices=30)
    stage.offer(annealed(shop, "cost", slices=30).best.plan)
    rates = {"tardiness": Fraction(1), "cost": shop.cost_step}

    def least():
        return min(sum(rate * each.steps[name] for name, rate in rates.items()) for each in stage.archive.candidates)

    corners, indexed = least(), IndexedShop(shop)
    search = WeightedRuinRecreate(indexed, indexed.network, stage, 0, rates).search(back_off=False)
    list(islice(search, 45))
    search.close()
    assert least() < 0.9 * corners
    assert not any(rules.violations(shop, each.plan) for each in stage.archive.candidates)
