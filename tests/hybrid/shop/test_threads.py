"""Sixteen threads: each has a search of its own, and the answers stay right."""

import random
import threading

import pytest

import hybrid
from formulations.modelling.constraint_model import ConstraintModel
from hybrid.kernel import Solver
from hybrid.search import portfolio
from hybrid.shop import Shop, generate
from hybrid.shop.benders import search as benders
from hybrid.shop.heuristics.ruin_recreate.search import RuinRecreate
from tests.support.shop_brute_force import optimum
from tests.support.tiny_machine_shops import tiny_machine_shop, tiny_pareto_set
from tests.support.tiny_shops import tiny_front, tiny_shop


def test_the_answers_are_those_of_brute_force(monkeypatch):
    monkeypatch.setattr(RuinRecreate, "begin", lambda _: iter(()))  # or the first cooling would leave nothing to find
    monkeypatch.setattr(benders, "PARAMS", benders.ProverParams(quick_slices=-1))
    for seed in range(25):
        points = tiny_pareto_set(seed)
        order = list(points[0])[::-1] if points else ["cost"]
        result = hybrid.solve(Shop.parse(tiny_machine_shop(seed)), objective=order, threads=16)
        assert result.status == ("optimal" if points else "infeasible"), seed
        assert (tuple(result.objectives[name] for name in order) if result.plan else None) == optimum(points, order)
        classical = hybrid.solve(Shop.parse(tiny_shop(seed)), threads=16)
        assert [tuple(classical.objectives.values())] * bool(classical.plan) == tiny_front(seed)[:1], seed


def job_shop(alternatives):
    draw = random.Random(1)

    def operation(machine):
        others = [{"machine": f"M{(machine + 1) % 15}"}] * alternatives
        return {"machine": f"M{machine}", "duration": draw.randint(1, 99), "alternatives": others}

    routes = [[operation(machine) for machine in draw.sample(range(15), 15)] for _ in range(20)]
    return Shop.parse({"jobs": [{"name": f"J{job}", "operations": route} for job, route in enumerate(routes)]})


@pytest.mark.parametrize(
    ("shop", "objective"),
    [
        (lambda: generate("machine-shop", jobs=30, seed=1), "cost"),
        (lambda: generate(jobs=14, machines=10, seed=1), "makespan,cost"),
        (lambda: job_shop(alternatives=1), "makespan"),
    ],
    ids=["machine shop", "classical", "flexible"],
)
def test_every_thread_gets_a_search(monkeypatch, shop, objective):
    stop, take = threading.Event(), portfolio._Portfolio._take

    def counting(self):
        if len(self._waiting) + self._running >= 16:
            stop.set()
        return take(self)

    monkeypatch.setattr(portfolio._Portfolio, "_take", counting)
    monkeypatch.setattr(benders, "PARAMS", benders.ProverParams(quick_slices=0))
    hybrid.solve(shop(), objective=objective, threads=16, stop=stop)
    assert stop.is_set()


def test_no_two_provers_search_alike():
    def style(index):
        solver = Solver(ConstraintModel())
        solver.diversify(index)
        branching = solver.kernel.branching
        return branching.decay, branching.restart_unit, branching.saves_phase

    assert len({style(index) for index in range(1, 8)}) == 7
