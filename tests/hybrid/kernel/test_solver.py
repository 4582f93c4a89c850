import random
from itertools import combinations, product

import pytest

from formulations.modelling.constraint_model import ConstraintModel, Task
from formulations.modelling.literals import TRUE, at_least, at_most, off, on, term_of, value_of
from hybrid.kernel import Solver, Stop, allocation

WORK = 10**9


def random_model(draw):
    model = ConstraintModel()
    starts = [model.integer(low := draw.randint(-2, 3), low + draw.randint(1, 5)) for _ in range(4)]
    booleans = [model.boolean() for _ in range(3)]
    terms = starts + booleans

    def literal():
        term = draw.choice(terms)
        return draw.choice([at_least, at_most])(term, draw.randint(*model.bounds(term)))

    for _ in range(draw.randint(0, 6)):
        model.any_of(literal(), literal(), literal())
    for _ in range(draw.randint(0, 3)):
        model.precede(
            *draw.sample(starts, 2), draw.randint(-2, 2), draw.choice([TRUE, on(booleans[0]), off(booleans[1])])
        )
    for _ in range(draw.randint(0, 2)):
        model.sum_at_most([(draw.randint(-4, 4), term) for term in draw.sample(terms, 4)], draw.randint(-3, 9))
    tasks = [Task(start, draw.randint(1, 2)) for start in starts[: draw.randint(2, 4)]]
    plain = [model.clauses[:], model.precedences[:]]
    model.no_overlap(tasks)
    return model, terms, tasks, plain


def solutions(model, terms, tasks, plain):
    for values in product(*(range(low, high + 1) for low, high in map(model.bounds, terms))):
        of = {0: 0, 1: 0} | dict(zip(terms, values, strict=True))
        of |= {term ^ 1: -value for term, value in of.items()}
        if (
            all(
                of[a.start] + a.duration <= of[b.start] or of[b.start] + b.duration <= of[a.start]
                for a, b in combinations(tasks, 2)
            )
            and all(any(of[term_of(x)] >= value_of(x) for x in clause) for clause in plain[0])
            and all(of[term_of(p.guard)] < value_of(p.guard) or of[p.after] >= of[p.before] + p.delay for p in plain[1])
            and all(sum(w * of[t] for w, t in zip(r.weights, r.terms, strict=True)) <= r.limit for r in model.rows)
        ):
            yield values


@pytest.mark.parametrize("learning", [0, 1])
def test_it_finds_exactly_the_solutions_of_random_models(learning):
    total = 0
    for seed in range(60):
        model, terms, *rest = random_model(random.Random(seed))
        solver, found = Solver(model, seed), set()
        solver.kernel.learning = learning
        while solver.search(WORK) is Stop.SOLVED:
            found.add(values := tuple(solver.lower[terms].tolist()))
            pairs = zip(terms, values, strict=True)
            solver.add_clauses([[x for t, v in pairs for x in (at_most(t, v - 1), at_least(t, v + 1))]])
        assert found == set(solutions(model, terms, *rest)), seed
        total += len(found)
    assert total > 500


def one_machine(windows):
    model = ConstraintModel()
    tasks = [Task(model.integer(opens, closes - length), length) for opens, closes, length in windows]
    model.no_overlap(tasks)
    return Solver(model), tasks


def test_edge_finding_puts_a_task_after_a_set_that_no_pair_forces():
    solver, tasks = one_machine([(0, 20, 4), (1, 10, 3), (1, 10, 4)])
    assert solver.propagate()
    assert solver.bounds(tasks[0].start) == (8, 16)


def test_edge_finding_works_on_tails_too():
    solver, tasks = one_machine([(0, 20, 4), (10, 19, 3), (10, 19, 4)])
    assert solver.propagate()
    assert solver.bounds(tasks[0].start) == (0, 8)


def test_an_overloaded_machine_fails_with_no_search():
    solver, _ = one_machine([(0, 29, 3)] * 10)
    assert not solver.propagate()


def test_a_cycle_of_precedences_fails_at_once_on_a_vast_horizon():
    model = ConstraintModel()
    a, b, closed = model.integer(0, 10**11), model.integer(0, 10**11), model.boolean()
    model.precede(a, b, 1)
    model.precede(b, a, 1, on(closed))
    solver = Solver(model)
    solver.assume([on(closed)])
    assert solver.search(WORK) is Stop.REFUTED
    assert solver.kernel.work < 100
    solver.assume([])
    assert solver.search(WORK) is Stop.SOLVED


@pytest.mark.parametrize(("pigeons", "expected"), [(7, Stop.SOLVED), (8, Stop.INFEASIBLE)])
def test_it_stays_right_while_it_outgrows_its_memory_and_forgets_clauses(monkeypatch, pigeons, expected):
    monkeypatch.setattr(allocation, "INITIAL_ROOM", 2)
    model = ConstraintModel()
    sits = [[model.boolean() for _ in range(7)] for _ in range(pigeons)]
    for holes in sits:
        model.any_of(*map(on, holes))
    for rivals in zip(*sits, strict=True):
        model.sum_at_most([(1, term) for term in rivals], 1)
    solver = Solver(model)
    solver.kernel.clauses.learnt_limit = 64
    assert solver.search(WORK) is expected
    assert len(solver.kernel.clauses.watches.pool) > 16
