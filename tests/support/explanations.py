"""The kernel's checking mode: every explanation and conflict must follow from one constraint alone.

The kernel runs as plain Python. After each step of propagation, each new bound is explained, and so is a weaker one,
as conflict analysis may ask. A table of all the constraint's solutions must then have no row in which the antecedents
hold and the conclusion does not. The tables come from `MEANINGS`, which shares no code with the propagators.
"""

from collections import Counter
from functools import reduce
from itertools import combinations, product

import numpy as np

from formulations.modelling.literals import at_least, negated, term_of, value_of
from hybrid.kernel import LIBRARY, Solver
from hybrid.kernel.engine import propagators, search
from hybrid.kernel.engine.propagators.clauses import LITERALS, SIZE
from hybrid.kernel.engine.state import BY_ARC, BY_CLAUSE, BY_ROW, KIND_BITS, KIND_MASK


class UnsoundError(AssertionError):
    """An explanation does not imply its conclusion."""


class Table:
    """Every assignment of a small model's variables, one to a row."""

    def __init__(self, model):
        ranges = [np.arange(low, high + 1) for low, high in map(model.bounds, range(0, len(model.lower), 2))]
        self.columns = [grid.ravel().astype(np.int16) for grid in np.meshgrid(*ranges, indexing="ij", sparse=False)]

    def __len__(self):
        return len(self.columns[0])

    def __getitem__(self, term):
        return -self.columns[term >> 1] if term & 1 else self.columns[term >> 1]

    def holds(self, literal):
        return self[term_of(literal)].astype(np.int64) >= value_of(literal)

    def every(self, conditions):
        return reduce(np.logical_and, conditions, np.ones(len(self), bool))

    def where(self, kept):
        part = object.__new__(Table)
        part.columns = [column[kept] for column in self.columns]
        return part


def _end(table, task):
    return table[task.start] + task.duration if task.end is None else table[task.end]


def _length(table, task):
    return (task.duration + table[task.extra]) * table.holds(task.present)


def _long_enough(table, tasks):
    return [
        (_end(table, task) - table[task.start] >= _length(table, task)) | ~table.holds(task.present) for task in tasks
    ]


def _windows(table, tasks):
    """Each pair of times between which the tasks lie."""
    first = min(table[task.start].min() for task in tasks)
    return combinations(range(first, max(_end(table, task).max() for task in tasks) + 1), 2)


def _precedences(table, arcs):
    return table.every(
        ~table.holds(guard) | (table[after] >= table[before] + delay) for before, after, delay, guard in arcs
    )


def _row(table, row):
    return sum(weight * table[term] for weight, term in zip(row.weights, row.terms, strict=True)) <= row.limit


def _disjunctive(table, tasks):
    apart = [
        (_end(table, a) <= table[b.start])
        | (_end(table, b) <= table[a.start])
        | (_length(table, a) * _length(table, b) == 0)
        for a, b in combinations(tasks, 2)
    ]
    return table.every(apart + _long_enough(table, tasks))


def _pausable(table, work):
    start, end = table[work.start], table[work.end]
    fits = [end >= start, ~table.every(~table.holds(mode.present) for mode in work.modes)]
    for present, duration, stretches in work.modes:
        time = sum(
            (np.minimum(end, b) - np.maximum(start, a)).clip(0) * (table[staff] > 0) for a, b, staff in stretches
        )
        fits.append(~table.holds(present) | (time >= duration + table[work.extra]))
    return table.every(fits)


def _setups(table, machine):
    """Some order of the tasks that are present agrees with the literals, and gives each its set-up."""
    count, allowed = len(machine.present), np.zeros(len(table), bool)
    for places in product(range(count + 1), repeat=count):
        order = sorted((i for i in range(count) if places[i] < count), key=places.__getitem__)
        if [places[i] for i in order] == list(range(len(order))):
            conditions = [table.holds(machine.present[i]) == (i in order) for i in range(count)]
            for before, j in zip([count, *order], order, strict=False):
                conditions += [table.holds(machine.earlier[i, j]) == (places[i] < places[j]) for i in range(count)]
                conditions.append(table[machine.lengths[j]] >= machine.times[before, j])
            allowed |= table.every(conditions)
    return allowed


def _cumulative(table, resource):
    fits = [(_end(table, task) > table[task.start]) | ~table.holds(task.present) for task in resource.tasks]
    for time in range(min(a for a, _ in resource.spans), max(b for _, b in resource.spans)):
        load = sum(
            task.size * (table.holds(task.present) & (table[task.start] <= time) & (time < _end(table, task)))
            for task, (a, b) in zip(resource.tasks, resource.spans, strict=True)
            if a <= time < b
        )
        fits.append(load <= resource.unit * table[resource.capacity])
    return table.every(fits)


def _energy(table, resource):
    fits = _long_enough(table, resource.tasks)
    for opens, closes in _windows(table, resource.tasks):
        room = sum(
            max(0, min(closes, b) - max(opens, a)) * np.minimum(resource.ceiling, resource.unit * table[staff])
            for a, b, staff in resource.stretches
        )
        outside = [
            (opens - table[task.start]).clip(0) + (_end(table, task) - closes).clip(0) for task in resource.tasks
        ]
        work = sum(
            task.size * (_length(table, task) - out).clip(0) for task, out in zip(resource.tasks, outside, strict=True)
        )
        fits.append(work <= room)
    return table.every(fits)


def _preemptive(table, resource):
    """Under some choice of the hours worked that keeps the limits, each span has hours enough for its windows."""
    windows, allowed = resource.windows, np.zeros(len(table), bool)
    hours = max(table[window.end].max() for window in windows)
    spans = list(combinations(range(hours + 1), 2))
    loads = [
        sum((w.duration + table[w.extra]) * ((table[w.start] >= a) & (table[w.end] <= b)) for w in windows)
        for a, b in spans
    ]
    limits = [*resource.limits, *((t, t + window, most) for window, most in resource.rolling for t in range(hours))]
    lawful = {
        worked for worked in product((0, 1), repeat=hours) if all(sum(worked[a:b]) <= most for a, b, most in limits)
    }
    for worked in lawful:
        if not any((*worked[:t], 1, *worked[t + 1 :]) in lawful for t in range(hours) if not worked[t]):
            allowed |= table.every(load <= sum(worked[a:b]) for load, (a, b) in zip(loads, spans, strict=True))
    agree = [table[window.end] > table[window.start] for window in windows]
    for (i, one), (j, other) in product(enumerate(windows), repeat=2) if resource.orders else ():
        agree.append(table.holds(resource.orders[0][i, j]) == (table[one.end] < table[other.end]))
        agree.append(table.holds(resource.orders[1][i, j]) == (table[one.start] > table[other.start]))
    return allowed & table.every(agree)


# By kind of propagator: the model's list of such constraints, and the rows of a table that satisfy one.
MEANINGS = {
    BY_ROW: ("rows", _row),
    propagators.STAFFED_TIME: ("pausables", _pausable),
    propagators.SETUPS: ("setups", _setups),
    propagators.CUMULATIVE: ("cumulatives", _cumulative),
    propagators.DISJUNCTIVE: ("disjunctives", _disjunctive),
    propagators.ENERGY: ("energies", _energy),
    propagators.PREEMPTIVE_DISJUNCTIVE: ("preemptive_disjunctives", _preemptive),
    propagators.SHARED_LIMITS: ("preemptive_disjunctives", _preemptive),
}


class CheckedSolver(Solver):
    """A solver for a small model, which raises `UnsoundError` at the first inference that does not follow.

    `checked` counts the inferences by kind. With `forgetful`, a kind, those of that kind lose their last antecedent.
    """

    def __init__(self, model, monkeypatch, seed=0, forgetful=None):
        monkeypatch.setattr(LIBRARY, "interpreted", True)
        self.model, self.table, self.forgetful, self.checked = model, Table(model), forgetful, Counter()
        self._solutions = {}
        for name, step in (
            ("run_propagator", self._run_propagator),
            ("propagate_arcs", self._run_arcs),
            ("propagate_clauses", self._run_clauses),
        ):
            monkeypatch.setattr(search, name, step)
        super().__init__(model, seed)

    def solutions(self, kind, index=0):
        """The rows that satisfy one constraint. The precedences count as one, since a cycle takes several."""
        if (kind, index) not in self._solutions:
            if kind == BY_ARC:
                kept = _precedences(self.table, self.model.precedences)
            else:
                field, meaning = MEANINGS[kind]
                kept = meaning(self.table, getattr(self.model, field)[index])
            self._solutions[kind, index] = self.table.where(kept)
        return self._solutions[kind, index]

    def _run_propagator(self, _, propagator):
        kind, index = propagator & KIND_MASK, propagator >> KIND_BITS
        self._check_step(kind, lambda _: self.solutions(kind, index), propagators.run_propagator, propagator)

    def _run_arcs(self, _, arcs, term):
        self._check_step(BY_ARC, lambda _: self.solutions(BY_ARC), propagators.precedences.propagate_arcs, arcs, term)

    def _run_clauses(self, k, clauses, term):
        def satisfying(event):
            """The clause that gave a bound, or else the one that failed."""
            starts, at = [], 0
            while at < clauses.used:
                starts.append(at)
                at += LITERALS + clauses.arena[at + SIZE]
            for clause in starts if event is None else [k.trail.reason[event] >> KIND_BITS]:
                literals = clauses.arena[clause + LITERALS :][: clauses.arena[clause + SIZE]].tolist()
                if event is not None or all(k.lower[term_of(negated(x))] >= value_of(negated(x)) for x in literals):
                    yield self.table.where(~self.table.every(~self.table.holds(x) for x in literals))

        self._check_step(
            BY_CLAUSE, lambda event: list(satisfying(event)), propagators.clauses.propagate_clauses, clauses, term
        )

    def _check_step(self, kind, solutions_of, step, *arguments):
        k, trail = self.kernel, self.kernel.trail
        root, first = k.root.copy(), trail.size
        step(k, *arguments)
        if not k.level:  # nothing is explained at the root, where each bound becomes a fact at once
            return
        if k.failed:
            conflict = self._antecedents()
            self._check(kind, solutions_of(None), root, conflict, None, trail.size)
        for event in range(first, trail.size):
            for value in {int(trail.new[event]), int(trail.old[event]) + 1}:
                k.analysis.antecedent_count = 0
                propagators.explain(k, event, value)
                conclusion = at_least(int(trail.term[event]), value)
                self._check(kind, solutions_of(event), root, self._antecedents(), conclusion, event)
        if k.failed:
            k.analysis.antecedents[: len(conflict)], k.analysis.antecedent_count = conflict, len(conflict)

    def _antecedents(self):
        return self.kernel.analysis.antecedents[: self.kernel.analysis.antecedent_count].tolist()

    def _check(self, kind, tables, root, antecedents, conclusion, event):
        trail, before = self.kernel.trail, self.kernel.lower.copy()
        for later in range(trail.size - 1, event - 1, -1):
            before[trail.term[later]] = trail.old[later]
        if any(before[term_of(literal)] < value_of(literal) for literal in antecedents):
            raise UnsoundError(f"an antecedent of kind {kind} did not hold yet")
        given = antecedents[:-1] if kind == self.forgetful else antecedents
        facts = [at_least(term, value) for term, value in enumerate(root.tolist()) if value > self.model.lower[term]]
        against = [*facts, *given, *([] if conclusion is None else [negated(conclusion)])]
        if all(
            table.every(map(table.holds, against)).any() for table in (tables if isinstance(tables, list) else [tables])
        ):
            pairs = [(term_of(literal), value_of(literal)) for literal in against]
            raise UnsoundError(f"kind {kind}: a solution has all of these bounds, as (term, value): {pairs}")
        self.checked[kind] += 1
