"""Hypothesis strategies for tiny problems of each kind, as plain JSON, and the brute forces that judge them.

`HYBRID_EXAMPLES=20` draws twenty times as many, and at random, to look for new failures.
"""

import json
import os
from functools import cache

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from hybrid.kinds import kind_named
from tests.support import shop_brute_force, tiny_machine_shops, tiny_rosters, tiny_tours, tiny_workloads

_EFFORT = int(os.environ.get("HYBRID_EXAMPLES", "1"))


def examples(count):
    """The same examples on every run and every machine."""
    return settings(
        max_examples=count * _EFFORT,
        derandomize=_EFFORT == 1,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )


def parsed(data):
    return kind_named(data["kind"]).problem.parse(data)


def _record(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


def _named(prefix, items):
    return [{"name": f"{prefix}{index}"} | item for index, item in enumerate(items)]


@st.composite
def classical_shops(draw):
    """Those that the paper's methods take. Some have no shifts, so that their horizon is ours to choose."""
    shifts = draw(st.sampled_from([0, 1, 2, 3, 4]))
    needs = {"needs": st.dictionaries(st.sampled_from("aab"), st.integers(1, 1), max_size=1)} if shifts else {}
    operation = _record({"machine": st.sampled_from("MN"), "duration": st.sampled_from([1, 2, 3, 0])} | needs)
    job = _record(
        {"operations": st.lists(operation, min_size=1, max_size=2)},
        release=st.integers(0, 3),
        deadline=st.integers(3, 7),
    )
    jobs = _named("J", draw(st.lists(job, min_size=1, max_size=2)))
    operations = [operation for job in jobs for operation in job["operations"]]
    if draw(st.integers(0, 3)) == 3:
        draw(st.sampled_from(operations))["start"] = draw(st.integers(0, 4))
    stops = draw(st.lists(st.tuples(st.sampled_from(operations), st.integers(0, 5), st.integers(1, 3)), max_size=2))
    downtime = [{"machine": op["machine"], "start": start, "end": start + length} for op, start, length in stops]
    shop = {"kind": "shop", "jobs": jobs, "downtime": downtime}
    if not shifts:
        return shop
    rates = st.lists(st.sampled_from([1, 2, 5, 0.5]), min_size=1, max_size=4)
    away = st.lists(st.integers(0, shifts - 1), max_size=1)
    person = _record({"costs": _record({"a": rates}, b=rates), "unavailable": away}, extra=st.booleans())
    crew = {"employees": _named("E", draw(st.lists(person, min_size=1, max_size=3)))}
    limits = draw(st.sampled_from([[], [], [{"window": 2, "max_shifts": 1}]]))
    return shop | crew | {"shifts": shifts, "shift_length": draw(st.sampled_from([3, 2])), "work_limits": limits}


@st.composite
def machine_shops(draw, without=()):
    """A failure shrinks towards fewer groups of fields."""
    groups = [group for group in tiny_machine_shops.GROUPS if group not in without and draw(st.integers(0, 3))]
    absent = tuple(group for group in tiny_machine_shops.GROUPS if group not in groups)
    return tiny_machine_shops.tiny_machine_shop(draw(st.integers(0, 10**6)), without=absent)


@st.composite
def workloads(draw):
    task = _record({"operator": st.sampled_from("AB"), "duration": st.sampled_from([1, 2, 4, 0])})
    jobs = _named(
        "J", draw(st.lists(_record({"tasks": st.lists(task, min_size=1, max_size=2)}), min_size=1, max_size=2))
    )
    operators = st.sampled_from(sorted({task["operator"] for job in jobs for task in job["tasks"]}))
    spans = draw(st.lists(st.tuples(operators, st.integers(0, 4), st.integers(2, 5), st.integers(0, 2)), max_size=2))
    windows = draw(st.lists(st.tuples(operators, st.integers(1, 3), st.integers(1, 2)), max_size=2))
    return {
        "kind": "workload",
        "jobs": jobs,
        "limits": [{"operator": who, "start": at, "end": at + span, "max_work": most} for who, at, span, most in spans],
        "rolling_limits": [{"operator": who, "window": most + rest, "max_work": most} for who, most, rest in windows],
    }


@st.composite
def tours(draw):
    """A failure shrinks towards fewer tasks."""
    make = draw(st.sampled_from([tiny_tours.tiny_tour, tiny_tours.tiny_ward]))
    tour = make(draw(st.integers(0, 10**6))).to_dict()
    return tour | {"tasks": tour["tasks"][: draw(st.integers(2, 5))]}


def rosters():
    """From few seeds, since each takes long to enumerate."""
    return st.integers(0, 11).map(lambda seed: tiny_rosters.tiny_roster(seed)[0].to_dict())


PROBLEMS = {
    "classical shop": classical_shops(),
    "machine shop": machine_shops(),
    "roster": rosters(),
    "workload": workloads(),
    "tour": tours(),
}


def values_of_plans(data):
    """The objectives of every plan, or at least of each that no other beats in all of them."""
    return _values(json.dumps(data, sort_keys=True))


@cache
def _values(text):
    data = json.loads(text)
    if data["kind"] == "shop":
        return shop_brute_force.pareto_set(data)
    problem = parsed(data)
    if data["kind"] == "workload":
        return [{"makespan": tiny_workloads.shortest_makespan(problem)}]
    if data["kind"] == "tour":
        return [tiny_tours.values_of(problem, teams) for teams in tiny_tours.every_assignment(problem)]
    return next(values for roster, values in map(tiny_rosters.tiny_roster, range(12)) if roster == problem)
