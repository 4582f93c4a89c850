"""Each propagator by itself, on small random models, with every explanation checked against all solutions."""

import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from formulations.modelling.constraint_model import (
    ConstraintModel,
    Cumulative,
    Energy,
    Pausable,
    PausableMode,
    PreemptiveDisjunctive,
    Setups,
    Stretch,
    Task,
    Window,
)
from formulations.modelling.literals import FALSE, TRUE, ZERO, at_least, at_most, negated, off, on
from hybrid.kernel import Stop
from hybrid.kernel.engine import propagators
from hybrid.kernel.engine.state import BY_ARC, BY_CLAUSE, BY_ROW
from relaxations.capacity import Limit, Rolling
from tests.support.explanations import CheckedSolver, UnsoundError


def precedences(model, draw):
    times, guards = [model.integer(0, 6) for _ in range(4)], [on(model.boolean()) for _ in range(3)]
    for guard in [TRUE, *guards, *map(negated, guards)]:
        model.precede(*draw.sample(times, 2), draw.randint(-1, 2), guard)


def clauses(model, draw):
    terms = [model.integer(0, 3) for _ in range(5)]
    for _ in range(14):
        model.any_of(
            *(draw.choice([at_least(term, 2), at_most(term, 1), at_least(term, 3)]) for term in draw.sample(terms, 3))
        )


def rows(model, draw):
    terms = [model.integer(-1, 4) for _ in range(5)]
    for _ in range(3):
        model.sum_at_most([(draw.randint(-4, 4), term) for term in draw.sample(terms, 4)], draw.randint(-3, 6))


def tasks_in(model, draw, count, horizon, largest=1):
    """One may have an end of its own and an extra length, and some are optional."""
    tasks = []
    for _ in range(count):
        duration, size = draw.randint(1, 3), draw.randint(1, largest)
        start = model.integer(draw.randint(0, 1), horizon - duration)
        task = Task(start, duration, present=draw.choice([TRUE, TRUE, FALSE]), size=size)
        tasks.append(task._replace(present=on(model.boolean())) if task.present == FALSE else task)
    if draw.random() < 0.5:
        tasks[0] = tasks[0]._replace(end=model.integer(horizon - 4, horizon), extra=model.boolean())
        model.precede(tasks[0].start, tasks[0].end, tasks[0].duration)
        model.precede(tasks[0].start, tasks[0].end, tasks[0].duration + 1, on(tasks[0].extra))
    return tasks


def stretches_in(model, draw, horizon, most_staff):
    edges = [0, *sorted(draw.sample(range(1, horizon), 3)), horizon]
    spans = draw.sample(list(pairwise(edges)), 3)
    return tuple(Stretch(start, end, model.integer(0, most_staff)) for start, end in sorted(spans))


def disjunctive(model, draw):
    model.disjunctives.append(tasks_in(model, draw, 4, 9))


def staffed_time(model, draw):
    start, end, first = model.integer(0, 10), model.integer(1, 12), model.boolean()
    modes = [PausableMode(x, draw.randint(0, 5), stretches_in(model, draw, 12, 1)) for x in (on(first), off(first))]
    model.pausables.append(Pausable(start, end, modes, model.integer(0, 2)))


def setups(model, draw):
    present, earlier = [TRUE, TRUE, TRUE, on(model.boolean())], np.full((4, 4), FALSE)
    for i, j in combinations(range(3), 2):
        earlier[i, j] = on(model.boolean())
        earlier[j, i] = negated(earlier[i, j])
    for i in range(3):
        earlier[i, 3], earlier[3, i] = on(model.boolean()), on(model.boolean())
    times = np.array([[draw.randint(0, 2) for _ in range(4)] for _ in range(5)])
    model.setups.append(Setups(present, [model.integer(0, 2) for _ in range(4)], earlier, times))


def cumulative(model, draw):
    tasks = tasks_in(model, draw, 4, 6, largest=3)
    spans = [(draw.choice([0, 0, 2]), draw.choice([4, 6, 6])) for _ in tasks]
    model.cumulatives.append(Cumulative(tasks, spans, model.integer(1, 3), unit=2))


def energy(model, draw):
    if draw.random() < 0.5:
        model.energies.append(Energy(tasks_in(model, draw, 3, 9), stretches_in(model, draw, 9, 1)))
    else:
        model.energies.append(Energy(tasks_in(model, draw, 3, 6, largest=3), stretches_in(model, draw, 6, 2), 2, 3))


def windows_in(model, draw, count, horizon):
    windows = [
        Window(model.integer(0, 4), model.integer(horizon - 4, horizon), draw.randint(1, 2)) for _ in range(count)
    ]
    for window in windows:
        model.precede(window.start, window.end, window.duration)
    return windows


def preemptive_disjunctive(model, draw):
    limits, rolling = draw.choice([([], []), ([Limit(1, 4, 2)], []), ([], [Rolling(3, 2)])])
    ordered = draw.random() < 0.5
    windows, orders = windows_in(model, draw, 2 if ordered else 3, 7), ()
    if ordered:
        orders = tuple(np.full((2, 2, 2), FALSE))
        for square in orders:
            square[0, 1] = on(model.boolean())
            square[1, 0] = negated(square[0, 1])
        for i, j in permutations(range(2)):
            model.precede(windows[i].end, windows[j].end, 1, orders[0][i, j])
            model.precede(windows[j].start, windows[i].start, 1, orders[1][i, j])
    else:
        windows[0] = windows[0]._replace(extra=draw.choice([ZERO, model.boolean()]))
    model.preemptive_disjunctives.append(PreemptiveDisjunctive(windows, orders, limits, rolling))


def shared_limits(model, draw):
    """Work in the overlap of two limits counts against both, and leaves less for a window that spans them."""
    windows = [
        Window(model.integer(0, 1), model.integer(7, 8), draw.randint(2, 3), model.boolean()),
        Window(model.integer(2, 3), model.integer(5, 6), 1, model.boolean()),
    ]
    limits = [Limit(0, 5, draw.randint(2, 3)), Limit(3, 8, 2)]
    model.preemptive_disjunctives.append(PreemptiveDisjunctive(windows, limits=limits))


# A maker of models, the kind that it exercises, and how many models to try.
CASES = [
    (precedences, BY_ARC, 8),
    (clauses, BY_CLAUSE, 8),
    (rows, BY_ROW, 8),
    (disjunctive, propagators.DISJUNCTIVE, 16),
    (staffed_time, propagators.STAFFED_TIME, 12),
    (setups, propagators.SETUPS, 5),
    (cumulative, propagators.CUMULATIVE, 16),
    (energy, propagators.ENERGY, 20),
    (preemptive_disjunctive, propagators.PREEMPTIVE_DISJUNCTIVE, 12),
    (shared_limits, propagators.SHARED_LIMITS, 24),
]
DIVES = 14


def dive_at_random(make, models, monkeypatch, forgetful=None):
    """Narrow random bounds until a conflict or a solution, again and again. Count the inferences by kind."""
    checked = []
    for seed in range(models):
        model, draw = ConstraintModel(), random.Random(seed)
        make(model, draw)
        solver = CheckedSolver(model, monkeypatch, seed, forgetful)
        solver.kernel.manual, solver.kernel.learning = 1, 0
        for _ in range(DIVES):
            solver.restart()
            fails = solver.kernel.fails
            while solver.search(0) is Stop.PAUSED and solver.kernel.fails == fails:
                free = [term for term in range(len(solver.lower)) if solver.bounds(term)[0] < solver.bounds(term)[1]]
                if not free:
                    break
                term = draw.choice(free)
                low, high = solver.bounds(term)
                solver.decide(at_least(term, draw.randint(low + 1, high)))
        checked.append(solver.checked)
    return checked


@pytest.mark.parametrize(("make", "kind", "models"), CASES)
def test_every_explanation_follows_from_its_constraint(monkeypatch, make, kind, models):
    assert sum(checked[kind] for checked in dive_at_random(make, models, monkeypatch)) >= 40


@pytest.mark.parametrize(("make", "kind", "models"), CASES)
def test_a_reason_with_a_literal_left_out_is_caught(monkeypatch, make, kind, models):
    with pytest.raises(UnsoundError, match=f"kind {kind}: a solution"):
        dive_at_random(make, models, monkeypatch, forgetful=kind)
