"""Problems drawn together with options, against brute force and against relations that need no oracle."""

import copy
import math
from itertools import combinations_with_replacement

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hybrid
from hybrid.kinds import kind_named
from tests.support import tiny_tours
from tests.support.drawn_problems import (
    PROBLEMS,
    classical_shops,
    examples,
    machine_shops,
    parsed,
    tours,
    values_of_plans,
    workloads,
)
from tests.support.shop_brute_force import front, optimum, within

each_kind = pytest.mark.parametrize("sort", PROBLEMS)
QUICK = {"threads": 1, "time_limit": 20}  # each takes milliseconds; the limit keeps a failure from taking hours


def objectives_of(problem):
    """But for `moves`, whose meaning an earlier plan changes."""
    return [name for name in kind_named(problem.kind).scales(problem) if name != "moves"]


def exact_methods(problem):
    entries = kind_named(problem.kind).methods.items()
    return [name for name, entry in entries if not entry.may_finish and not any(entry.unsupported(problem))]


def without_extras(data):
    """None if an extra is pinned, which the product refuses."""
    regulars = [person for person in data.get("employees", []) if not person.get("extra")]
    names = {person["name"] for person in regulars}
    return (
        data | {"employees": regulars} if all(row["employee"] in names for row in data.get("assignments", [])) else None
    )


def drawn_caps(draw, problem, values):
    """At a value that some plan reaches, or just below it."""
    names = draw(st.lists(st.sampled_from(objectives_of(problem)), max_size=2, unique=True))
    return {name: draw(st.sampled_from([v[name] for v in values] or [5])) - draw(st.integers(0, 1)) for name in names}


def drawn_earlier_plan(draw, sort, data):
    """One for this problem, for another whose names are alike, or for this one held back beyond its own horizon."""
    source = draw(st.sampled_from(["same", "other", "late"]))
    if source == "other":
        data = draw(PROBLEMS[sort])
    plan = hybrid.solve(parsed(data), objective=[], **QUICK).plan
    if plan is None or source != "late" or sort not in ("classical shop", "workload"):
        return plan
    if sort == "workload":
        pieces = {job: [[(a + 40, b + 40) for a, b in task] for task in tasks] for job, tasks in plan.pieces.items()}
        return plan.replace(pieces=pieces)
    return plan.replace(starts={job: [start + 40 for start in starts] for job, starts in plan.starts.items()})


def drawn_call(draw, sort):
    """A problem, the values of the plans that the options leave it, and those options."""
    data = draw(PROBLEMS[sort])
    problem, left = parsed(data), data
    options = {"method": draw(st.sampled_from(exact_methods(problem))), "seed": draw(st.integers(0, 3))} | QUICK
    if "shop" in sort and without_extras(data) and draw(st.booleans()):
        options["no_extras"], left = True, without_extras(data)
    if draw(st.booleans()):
        options["start_from"] = drawn_earlier_plan(draw, sort, data)
    values = values_of_plans(left)
    return problem, values, options | {"caps": drawn_caps(draw, problem, values)}


def drawn_order(draw, problem, least=0):
    return draw(st.lists(st.sampled_from(objectives_of(problem)), min_size=least, max_size=3, unique=True))


def figures(result, names):
    return tuple(result.objectives[name] for name in names)


def assert_valid(problem, answer):
    """The plans alone, since an earlier plan gives a result its own count of moves."""
    for result in getattr(answer, "points", [answer]):
        assert result.plan is None or hybrid.check(problem, result.plan).valid
    assert "handovers" not in answer.stats


@each_kind
@examples(25)
@given(data=st.data())
def test_solve_finds_the_optimum_under_any_options(sort, data):
    problem, values, options = drawn_call(data.draw, sort)
    order = drawn_order(data.draw, problem)
    slack = data.draw(st.sampled_from([None, 0, 50])) if len(order) > 1 else None
    result = hybrid.solve(problem, objective=order, slack=slack, **options)
    assert_valid(problem, result)
    caps, best = options["caps"], optimum(values, order, options["caps"])
    assert result.status == ("infeasible" if best is None else "optimal")
    if best is not None:
        if slack is not None:
            caps = caps | {order[0]: min(caps.get(order[0], math.inf), best[0] * (1 + slack / 100) + 1e-9)}
            order = order[1:]
        assert within([result.objectives], caps)
        assert figures(result, order) == tuple(result.bounds.values()) == optimum(values, order, caps)


@each_kind
@examples(8)
@given(data=st.data())
def test_a_weighted_sum_is_least_under_any_options(sort, data):
    problem, values, options = drawn_call(data.draw, sort)
    weights = {name: data.draw(st.sampled_from([1, 3, 0.5])) for name in drawn_order(data.draw, problem, least=1)}
    result = hybrid.solve(problem, weights=weights, **options)
    assert_valid(problem, result)
    sums = [sum(weight * value[name] for name, weight in weights.items()) for value in within(values, options["caps"])]
    assert result.status == ("optimal" if sums else "infeasible")
    if sums:
        assert (result.weighted_sum.value, result.weighted_sum.bound) == pytest.approx((min(sums), min(sums)))


@pytest.mark.parametrize("sort", [sort for sort in PROBLEMS if sort != "workload"])  # which has only one objective
@examples(10)
@given(data=st.data())
def test_a_front_is_complete_under_any_options(sort, data):
    problem, values, options = drawn_call(data.draw, sort)
    names = drawn_order(data.draw, problem, least=2)
    found = hybrid.front(problem, objective=names, **options)
    assert_valid(problem, found)
    assert [figures(point, names) for point in found.points] == front(values, names, options["caps"])
    assert found.status == ("optimal" if found.points else "infeasible")
    assert all(within([point.objectives], options["caps"]) for point in found.points)


@examples(20)
@given(data=st.data())
def test_a_frozen_tour_is_the_best_that_keeps_its_past(data):
    tour = parsed(data.draw(tours()))
    plans = list(tiny_tours.every_assignment(tour))
    if not plans:  # its pins or duties break the rules, so there is no past to keep
        assert hybrid.solve(tour, **QUICK).status == "infeasible"
        return
    earlier = data.draw(st.sampled_from(plans[::-1]))
    until = data.draw(st.sampled_from([task.start + 1 for task in tour.tasks]))
    past = [task.name for task in tour.tasks if task.start < until]
    kept = [teams for teams in plans if all({*earlier[task]} <= {*teams[task]} for task in past)]
    order = drawn_order(data.draw, tour, least=1)
    result = hybrid.solve(
        tour, objective=order, start_from=tiny_tours.as_plan(tour, earlier), freeze_until=until, **QUICK
    )
    assert figures(result, order) == optimum([tiny_tours.values_of(tour, teams) for teams in kept], order)


# What is reported as done or left overrides the earlier plan's past, so such shops are not drawn.
FROZEN = {"classical shop": classical_shops(), "machine shop": machine_shops(without=("progress",))}


@pytest.mark.parametrize("sort", FROZEN)
@examples(20)
@given(data=st.data())
def test_a_frozen_shop_keeps_its_past_and_does_no_worse_than_its_earlier_plan(sort, data):
    plain = data.draw(FROZEN[sort])
    shop = parsed(plain)
    options = {"no_extras": bool(without_extras(plain)) and data.draw(st.booleans())} | QUICK
    earlier = hybrid.solve(shop, objective=drawn_order(data.draw, shop), **options)
    if earlier.status == "infeasible":  # there is no past to keep
        assert not values_of_plans(without_extras(plain) if options["no_extras"] else plain)
        return
    order, until = drawn_order(data.draw, shop, least=1), plain.get("now", 0) + data.draw(st.integers(0, 8))
    result = hybrid.solve(shop, objective=order, start_from=earlier, freeze_until=until, **options)
    assert result.status == "optimal"
    assert_valid(shop, result)
    assert optimum(values_of_plans(plain), order) <= figures(result, order) <= figures(earlier, order)
    for job in shop.jobs:
        for operation, old, new in zip(
            job.operations, earlier.plan.starts[job.name], result.plan.starts[job.name], strict=True
        ):
            assert min(old, until) == min(new, until) or not operation.duration


def single_steps(data, caps, keep):
    """The pointer of each change of weight 1, and whether it removes its item or adds 1 to it."""
    steps = {"caps": [(("caps", name), False) for name in caps]}
    if data["kind"] == "workload":
        fields = ("limits", "rolling_limits")
        steps["limits"] = [((field, i, "max_work"), False) for field in fields for i in range(len(data[field]))]
    else:
        jobs = list(enumerate(data["jobs"]))
        operations = [(("jobs", i, "operations", j), op) for i, job in jobs for j, op in enumerate(job["operations"])]
        absences = [(i, j) for i, e in enumerate(data.get("employees", [])) for j in range(len(e["unavailable"]))]
        steps["horizon"] = [(path, False) for path in (("shifts",), ("calendar", "horizon")) if path[0] in data]
        steps["deadlines"] = [(("jobs", i, "deadline"), False) for i, job in jobs if "deadline" in job]
        steps["pins"] = [
            ((*path, pin), True) for path, op in operations for pin in ("start", "pinned_machine") if pin in op
        ]
        steps["pins"] += [(("assignments", i), True) for i in range(len(data.get("assignments", [])))]
        steps["downtime"] = [(("downtime", i), True) for i in range(len(data.get("downtime", [])))]
        steps["availability"] = [(("employees", i, "unavailable", j), True) for i, j in absences]
    return [step for group, mine in steps.items() if group not in keep for step in mine]


def has_plan_after(steps, data, caps, no_extras):
    data = copy.deepcopy(data | {"caps": caps})
    for (*parents, last), removes in sorted({step for step in steps if step[1]}, key=str, reverse=True) + [
        s for s in steps if not s[1]
    ]:
        holder = data
        for parent in parents:
            holder = holder[parent]
        if removes:
            del holder[last]
        else:
            holder[last] += 1
    caps = data.pop("caps")
    return bool(within(values_of_plans(without_extras(data) if no_extras else data), caps))


HEAVIEST = 2  # of the repairs that are enumerated


REPAIRED = {
    "classical shop": classical_shops(),
    "machine shop": machine_shops(without=("past",)),
    "workload": workloads(),
}


@pytest.mark.parametrize("sort", REPAIRED)
@examples(20)
@given(data=st.data())
def test_no_lighter_repair_exists_than_one_called_lightest(sort, data):
    plain = data.draw(REPAIRED[sort])
    problem = parsed(plain)
    no_extras = problem.kind == "shop" and bool(without_extras(plain)) and data.draw(st.booleans())
    reached = min((value["makespan"] for value in values_of_plans(plain)), default=None)
    caps = {} if reached is None else {"makespan": reached - data.draw(st.integers(1, 3))}
    if "employees" in plain and data.draw(st.booleans()):
        caps = {"cost": data.draw(st.integers(0, 3))}
    groups = [*kind_named(problem.kind).soft_rules.groups, "caps"]
    keep = data.draw(st.lists(st.sampled_from(groups), max_size=2, unique=True))
    answer = hybrid.explain(problem, caps=caps, keep=keep, no_extras=no_extras, **QUICK)
    steps = single_steps(plain, caps, keep)
    lightest = next(
        (
            weight
            for weight in range(HEAVIEST + 1)
            if any(
                has_plan_after(some, plain, caps, no_extras) for some in combinations_with_replacement(steps, weight)
            )
        ),
        math.inf,
    )
    assert answer.status == ("feasible" if lightest == 0 else "infeasible")
    if answer.repairs:
        assert hybrid.check(problem, answer).valid
        assert answer.repairs[0].weight <= lightest  # a cap on cost may move by less than 1
    else:
        assert lightest in (0, math.inf)
    pointers = {"/" + "/".join(map(str, path)) for path, _ in steps}
    assert {change.path for repair in answer.repairs for change in repair.changes} <= pointers
    for conflict in answer.conflicts:  # no change outside it gives a plan
        assert set(conflict) <= pointers
        others = [step for step in steps if "/" + "/".join(map(str, step[0])) not in conflict]
        assert not has_plan_after(others * 2, plain, caps, no_extras)


NAMES = ("name", "machine", "pinned_machine", "operator", "employee", "skill", "skills", "qualified", "together")
ORDERLESS = ("jobs", "employees", "downtime", "limits", "rolling_limits", "forbidden")


def renamed(item, names):
    """Every text that is one of the names, as a key or as a value."""
    if isinstance(item, dict):
        return {renamed(key, names): renamed(value, names) for key, value in item.items()}
    if isinstance(item, list):
        return [renamed(value, names) for value in item]
    return names.get(item, item) if isinstance(item, str) else item


def names_in(item, field=None):
    if isinstance(item, dict):
        return [name for key, value in item.items() for name in names_in(value, key)]
    if isinstance(item, list):
        return [name for value in item for name in names_in(value, field)]
    return [item] if field in NAMES and isinstance(item, str) else []


def best_values(data, order, **options):
    result = hybrid.solve(parsed(data), objective=order, **options | QUICK)
    assert result.status in ("optimal", "infeasible")
    return figures(result, order) if result.plan else None


@each_kind
@examples(8)
@given(data=st.data())
def test_renaming_and_reordering_change_no_optimum(sort, data):
    plain = data.draw(PROBLEMS[sort])
    order = drawn_order(data.draw, parsed(plain), least=1)
    other = renamed(plain, {name: f"{99 - rank}/~é" for rank, name in enumerate(sorted(set(names_in(plain))))})
    for field in (*ORDERLESS, "shifts", "tasks"):
        if isinstance(other.get(field), list):
            other[field] = data.draw(st.permutations(other[field]))
    assert best_values(other, order) == best_values(plain, order)


TIMES = ("duration", "release", "deadline", "start", "end", "shift_length")


def scaled(item, times, money, field=None):
    if isinstance(item, dict):
        return {key: scaled(value, times, money, "costs" if field == "costs" else key) for key, value in item.items()}
    if isinstance(item, list):
        return [scaled(value, times, money, field) for value in item]
    return item * times if field in TIMES else item * money if field == "costs" else item


@examples(30)
@given(
    classical_shops(),
    st.sampled_from([7, 1001, 111_111, 77_777_777]),
    st.sampled_from([1, 10, 100_000]),
    st.sampled_from(["auto", "cp-sat"]),
)
def test_other_units_of_time_and_money_change_no_optimum_of_a_shop(shop, times, money, method):
    best = best_values(shop, ["makespan", "cost"])
    assert best_values(scaled(shop, times, money), ["makespan", "cost"], method=method) == (
        best and (best[0] * times, best[1] * money)
    )


GENERATED = {
    "shop": lambda seed: hybrid.shop.generate("ejs", seed=seed),
    "roster": lambda seed: hybrid.roster.generate(employees=11, seed=seed),
    "workload": lambda seed: hybrid.workload.generate(jobs=5, operators=5, max_duration=9, seed=seed),
    "tour": lambda seed: hybrid.tour.generate(tasks=25, tightness=1300, seed=seed),
}


@pytest.mark.parametrize("kind", GENERATED)
@examples(3)
@given(data=st.data())
def test_no_runs_bound_passes_another_runs_plan(kind, data):
    """This holds wherever the clock cuts the runs short, on problems too large for a brute force."""
    problem = GENERATED[kind](data.draw(st.integers(0, 1000)))
    name = data.draw(st.sampled_from(objectives_of(problem)))
    methods = ["auto", *data.draw(st.lists(st.sampled_from(list(kind_named(kind).methods)), min_size=2, max_size=2))]
    runs = [
        hybrid.solve(problem, objective=name, method=m, seed=s, time_limit=0.25, threads=1)
        for s, m in enumerate(methods)
    ]
    assert max(run.bounds.get(name, math.inf) for run in runs) <= min(
        run.objectives.get(name, math.inf) for run in runs
    )
