"""What a run has found and proven so far, for every later stage to start from."""

import threading
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from formulations.core.objectives import EvenScale, Scale
from relaxations.lp import Ints

Caps = Mapping[str, int]  # the most steps allowed, by objective

WEIGHTED_SUM = "weighted_sum"  # the name of a further objective, which is a weighted sum of others


class Candidate(NamedTuple):
    """A valid plan, and the steps that it takes in each objective."""

    plan: Any
    steps: Mapping[str, int]

    def within(self, caps: Caps) -> bool:
        """Whether it keeps these caps."""
        return all(self.steps[name] <= cap for name, cap in caps.items())


class Archive:
    """Plans that no other beats on every objective, and infeasible regions: caps proven to admit no plan."""

    def __init__(
        self,
        scales: Mapping[str, Scale],
        measure: Callable[[Any], Mapping[str, int]],
        on_progress: Callable[[str, int | None, int], None] | None = None,
        sum_weights: Mapping[str, int] | None = None,
    ) -> None:
        self._measure, self.on_progress, self.sum_weights = measure, on_progress, sum_weights or {}
        highest = sum(weight * scales[name].highest for name, weight in self.sum_weights.items())
        self.scales = {**scales, WEIGHTED_SUM: EvenScale(highest)} if self.sum_weights else scales
        self.columns = {name: column for column, name in enumerate(self.scales)}
        self._highest = {name: scale.highest for name, scale in self.scales.items()}
        self.candidates: list[Candidate] = []
        self._steps = self.infeasible_regions = np.zeros((0, len(self.scales)), np.int64)  # a row for each
        self.version = 0  # it rises with every finding
        self.reason: str | None = None
        self.stats: Counter[str] = Counter()
        self.lock = threading.RLock()

    def box(self, caps: Caps) -> dict[str, int]:
        """The caps with an entry for every objective, none above the end of its scale."""
        return {name: min(highest, caps.get(name, highest)) for name, highest in self._highest.items()}

    def row(self, caps: Caps) -> Ints:
        """The caps as a vector, in the order of `columns`."""
        return np.array(list(self.box(caps).values()), np.int64)

    def measured(self, plan: Any) -> Candidate:
        """A valid plan with its steps."""
        steps = dict(self._measure(plan))
        if self.sum_weights:
            steps[WEIGHTED_SUM] = sum(weight * steps[name] for name, weight in self.sum_weights.items())
        return Candidate(plan, steps)

    def add(self, plan: Any) -> Candidate:
        """Keep a valid plan, unless another is as good in everything. One beyond a scale's end is within no caps."""
        new = self.measured(plan)
        row = np.array([min(new.steps[name], highest + 1) for name, highest in self._highest.items()], np.int64)
        with self.lock:
            if not (self._steps <= row).all(axis=1).any():
                kept = np.flatnonzero((self._steps < row).any(axis=1))
                self.candidates = [*(self.candidates[index] for index in kept.tolist()), new]
                self._steps = np.vstack([self._steps[kept], row])
                self.version += 1
        return new

    def rule_out(self, caps: Caps) -> None:
        """Record the proof that no plan is within these caps."""
        row = self.row(caps)
        with self.lock:
            if not self.is_infeasible(caps):
                self.infeasible_regions = np.vstack(
                    [self.infeasible_regions[(self.infeasible_regions > row).any(axis=1)], row]
                )
                self.version += 1

    def count(self, **amounts: int) -> None:
        """Add to the counts that the result reports."""
        with self.lock:
            self.stats.update(amounts)

    def is_infeasible(self, caps: Caps) -> bool:
        """Whether it is proven that no plan is within these caps."""
        row = self.row(caps)
        return bool(row.min() < 0 or (row <= self.infeasible_regions).all(axis=1).any())

    def within(self, caps: Caps) -> list[Candidate]:
        """The plans known within these caps."""
        with self.lock:
            allowed = np.flatnonzero((self._steps <= self.row(caps)).all(axis=1))
            return [self.candidates[index] for index in allowed.tolist()]

    def best(self, order: Sequence[str], caps: Caps) -> Candidate | None:
        """The first plan within the caps by this order. Ties go to the one that is better on the other objectives."""
        ranking = [*order, *self.scales]
        return min(self.within(caps), key=lambda candidate: [candidate.steps[name] for name in ranking], default=None)

    def bound(self, objective: str, caps: Caps) -> int:
        """The proven least steps of an objective, over the plans within the caps."""
        boxes = self.infeasible_regions
        covering = boxes[(self.row({**caps, objective: -1}) <= boxes).all(axis=1)]
        return int(covering[:, self.columns[objective]].max(initial=-1)) + 1
