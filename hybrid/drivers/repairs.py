"""Minimal repairs: the lightest, a few unlike it, or all."""

import time
from bisect import insort
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any, NamedTuple

from formulations.knobs import Knob
from hybrid.drivers.boxes import search_in, shrink
from hybrid.drivers.budget import Budget
from hybrid.drivers.cheapest import Cheapest
from hybrid.drivers.hitting_sets import Price
from hybrid.drivers.ledger import Candidate, Caps, Ledger
from hybrid.drivers.stage import Method
from hybrid.drivers.weighted import prices_of

_FEW = 3
_SECONDS_FOR_ANOTHER = 3.0, 1.0  # knob by knob, and by the blend


class Found(NamedTuple):
    candidate: Candidate
    weight: Fraction
    proven: bool  # no part of it suffices


class Repairs:
    def __init__(self, ledger: Ledger, knobs: Sequence[Knob]) -> None:
        self._ledger, self._knobs = ledger, knobs
        self._each: Mapping[str, Price] = {knob.name: partial(mul, knob.weight) for knob in knobs}
        self._blended = prices_of({knob.name: knob.weight for knob in knobs}, ledger)
        self.found: list[Found] = []
        self.bound: Fraction | None = Fraction(0)  # on the weight of any repair; None when there is none
        self.complete = False
        self._seconds = 0.0

    def _cheapest(self, caps: Caps, method: Method, budget: Budget) -> Cheapest:
        """A method that can minimise the blend does so in one search. Knob by knob is slower, and always works."""
        search = Cheapest(self._ledger, self._blended, caps)
        if self._ledger.blend:
            search.search(method, budget)
        if not search.proven and budget.remaining:
            search = Cheapest(self._ledger, self._each, caps)
            self._minimal_within(caps, method, budget)
            search.search(method, budget)
        return search

    def _minimal_within(self, caps: Caps, method: Method, budget: Budget) -> None:
        """Some minimal repair, so that the search for the lightest knows how far to look."""
        box, names = self._ledger.box(caps), list(self._each)
        if search_in(self._ledger, box, names[0], method, budget).best:
            shrink(self._ledger, box, names, method, budget)

    def _is_minimal(self, steps: Caps) -> bool:
        box = {name: steps[name] for name in self._each}
        return all(self._ledger.is_empty(box | {name: level - 1}) for name, level in box.items() if level)

    def _record(self, search: Cheapest) -> None:
        if (best := search.best) and all(best.steps != found.candidate.steps for found in self.found):
            self._add(Found(best, search.price(best.steps), search.proven or self._is_minimal(best.steps)))

    def _add(self, found: Found) -> None:
        insort(self.found, found, key=lambda each: (each.weight, not each.proven))

    @property
    def has_lightest(self) -> bool:
        return bool(self.found) and self.found[0].weight == self.bound

    def find_lightest(self, method: Method, budget: Budget) -> None:
        """It can be called again, to go on."""
        if not self._knobs:
            self.bound, self.complete = None, True
            return
        began, search = time.monotonic(), self._cheapest({}, method, budget)
        self.bound, self._seconds = search.bound, time.monotonic() - began
        self.found = []
        self._record(search)
        self.complete = search.bound is None

    def find_others(self, method: Method, budget: Budget) -> None:
        """They are extras, so each gets only a few seconds."""
        for kept in self._ways_to_differ():
            if len(self.found) >= _FEW:
                return
            seconds = _SECONDS_FOR_ANOTHER[bool(self._ledger.blend)]
            deadline = min(budget.deadline, time.monotonic() + max(seconds, min(2 * self._seconds, 5 * seconds)))
            search = self._cheapest(dict.fromkeys(kept, 0), method, replace(budget, deadline=deadline))
            if search.best and (search.proven or self._is_minimal(search.best.steps)):
                self._record(search)

    def _ways_to_differ(self) -> Iterator[list[str]]:
        """The knobs to leave alone: all but one group's, and then those that a repair already turns."""
        for group in dict.fromkeys(knob.group for knob in reversed(self._knobs)):
            yield [knob.name for knob in self._knobs if knob.group != group]
        for _ in range(_FEW - 1):
            moves = (max(self._each, key=lambda name: bool(found.candidate.steps[name])) for found in self.found)
            yield list(moves)

    def find_all(
        self, method: Method, budget: Budget, lister: Callable[[Sequence[Caps], Budget], Iterable[Any]]
    ) -> None:
        """MARCO over steps, lightest first, unless the `lister` gets to the end by itself."""
        taken = [found.candidate.steps for found in self.found]
        for plan in lister(taken, budget):
            if plan is None:
                self.complete = True
                return
            taken.append((candidate := self._ledger.add(plan)).steps)
            self._add(Found(candidate, Cheapest(self._ledger, self._each, {}).price(candidate.steps), proven=True))
        while budget.remaining:
            search = Cheapest(self._ledger, self._each, {}, taken)
            search.search(method, budget)
            if not (search.proven and search.best):
                self.complete = search.bound is None
                return
            self._record(search)
            taken.append(search.best.steps)
