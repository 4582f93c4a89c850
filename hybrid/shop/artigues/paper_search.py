"""The branching of Artigues et al., Section 5."""

from collections.abc import Callable

import numpy as np

from formulations.modelling.literals import at_least, at_most, off, on
from formulations.shop.models.decomposed import DecomposedModel
from formulations.shop.models.integrated import IntegratedModel
from hybrid.kernel import Solver
from hybrid.native import Ints


class PaperBranching:
    """Rank the operations; fix their starts, or their intervals; assign the activities."""

    def __init__(self, model: IntegratedModel, solver: Solver) -> None:
        self._model, self._lower = model, solver.lower
        self._first, self._second, self._order = model.pairs.T
        slots = model.crew.slots
        self._cell = slots.activity * model.crew.shift_count + slots.shift
        self._steps: list[Callable[[], int | None]] = [self._rank, self._set_start, self._assign]
        if isinstance(model, DecomposedModel):
            self._steps[1] = lambda: self._choose_interval(model)

    def decision(self) -> int | None:
        """None at a solution. In the decomposed model the starts are then at their earliest, by Theorem 1."""
        return next((literal for step in self._steps if (literal := step()) is not None), None)

    def _is_open(self, terms: Ints) -> Ints:
        return self._lower[terms] + self._lower[terms ^ 1] < 0

    def _rank(self) -> int | None:
        """On the machine with the least slack, put the operation that can start first ahead of each rival."""
        pairs = np.flatnonzero(self._is_open(self._order))
        if not len(pairs):
            return None
        model, lower = self._model, self._lower
        unranked = np.flatnonzero(np.isin(model.starts, np.concatenate([self._first[pairs], self._second[pairs]])))
        starts, duration, machine = (
            model.starts[unranked],
            model.job_shop.duration[unranked],
            model.job_shop.machine[unranked],
        )
        earliest, latest = lower[starts], -lower[starts ^ 1]

        def slack(mine: Ints) -> int:
            return int((latest + duration)[mine].max() - earliest[mine].min() - duration[mine].sum())

        mine = min((np.flatnonzero(machine == m) for m in np.unique(machine)), key=slack)
        leader = starts[mine[np.lexsort([latest[mine], earliest[mine]])[0]]]
        pairs = pairs[(self._first[pairs] == leader) | (self._second[pairs] == leader)]
        pair = pairs[np.argmin(lower[self._first[pairs] + self._second[pairs] - leader])]
        return (on if self._first[pair] == leader else off)(int(self._order[pair]))

    def _set_start(self) -> int | None:
        """Every value may be needed: a later start can save a shift."""
        starts = self._model.starts[self._is_open(self._model.starts)]
        if not len(starts):
            return None
        start = int(starts[np.argmin(self._lower[starts])])
        return at_most(start, int(self._lower[start]))

    def _choose_interval(self, model: DecomposedModel) -> int | None:
        candidates = np.flatnonzero(self._is_open(model.chosen))
        if not len(candidates):
            return None
        return on(int(model.chosen[candidates[np.argmin(model.intervals.earliest[candidates])]]))

    def _assign(self) -> int | None:
        """The cheapest person for the first shift that is short. Once none is, propagation rests the others."""
        model, lower = self._model, self._lower
        assigned = np.bincount(self._cell, lower[model.works], len(model.demand))
        slots = np.flatnonzero(self._is_open(model.works) & (assigned < lower[model.demand])[self._cell])
        if not len(slots):
            return None
        _, activity, shift, cost, *_ = (column[slots] for column in model.crew.slots)
        works = int(model.works[slots[np.lexsort([cost, activity, shift])[0]]])
        return at_least(works, int(lower[works]) + 1)
