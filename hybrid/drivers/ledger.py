"""What a run has found and proven so far, for every later stage to start from."""

import threading
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from formulations.objectives import EvenScale, Scale

Caps = Mapping[str, int]  # the most steps allowed, by objective

BLEND = "blend"  # the name of a further objective, which is a weighted sum of others


class Candidate(NamedTuple):
    plan: Any
    steps: Mapping[str, int]

    def within(self, caps: Caps) -> bool:
        return all(self.steps[name] <= cap for name, cap in caps.items())


class Ledger:
    """Plans that no other beats on every objective, and *empty boxes*: caps proven to admit no plan."""

    def __init__(
        self,
        scales: Mapping[str, Scale],
        measure: Callable[[Any], Mapping[str, int]],
        on_progress: Callable[[str, int | None, int], None] | None = None,
    ) -> None:
        self.scales, self._measure, self.on_progress = scales, measure, on_progress
        self.blend: Mapping[str, int] = {}
        self.candidates: list[Candidate] = []
        self._empty: list[Caps] = []
        self.reason: str | None = None
        self.stats: Counter[str] = Counter()
        self.lock = threading.RLock()

    def add_blend(self, weights: Mapping[str, int]) -> None:
        """Before anything is proven."""
        highest = sum(weight * self.scales[name].highest for name, weight in weights.items())
        self.scales, self.blend = {**self.scales, BLEND: EvenScale(highest)}, weights
        self.candidates = [self._measured(candidate.plan) for candidate in self.candidates]

    def _measured(self, plan: Any) -> Candidate:
        steps = self._measure(plan)
        blended = {BLEND: sum(weight * steps[name] for name, weight in self.blend.items())} if self.blend else {}
        return Candidate(plan, {**steps, **blended})

    def box(self, caps: Caps) -> dict[str, int]:
        return {name: min(scale.highest, caps.get(name, scale.highest)) for name, scale in self.scales.items()}

    def add(self, plan: Any) -> None:
        new = self._measured(plan)
        with self.lock:
            if not any(old.within(new.steps) for old in self.candidates):
                self.candidates = [old for old in self.candidates if not new.within(old.steps)] + [new]

    def rule_out(self, caps: Caps) -> None:
        box = self.box(caps)
        with self.lock:
            if not self.is_empty(box):
                self._empty = [old for old in self._empty if not _inside(old, box)] + [box]

    def count(self, **amounts: int) -> None:
        with self.lock:
            self.stats.update(amounts)

    def is_empty(self, caps: Caps) -> bool:
        box = self.box(caps)
        return min(box.values()) < 0 or any(_inside(box, empty) for empty in self._empty)

    def best(self, order: Sequence[str], caps: Caps) -> Candidate | None:
        """Ties go to the plan that is better on the objectives not listed."""
        ranking = [*order, *self.scales]
        allowed = (candidate for candidate in self.candidates if candidate.within(caps))
        return min(allowed, key=lambda candidate: [candidate.steps[name] for name in ranking], default=None)

    def bound(self, objective: str, caps: Caps) -> int:
        """No plan within the caps takes fewer steps."""
        others = self.box(caps) | {objective: -1}
        return max((empty[objective] + 1 for empty in self._empty if _inside(others, empty)), default=0)


def _inside(inner: Caps, outer: Caps) -> bool:
    return all(cap <= outer[name] for name, cap in inner.items())
