"""Minimal repairs: the lightest, a few unlike it, or all."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import mul
from typing import NamedTuple

from formulations.knobs import Knob
from hybrid.drivers.budget import Budget
from hybrid.drivers.cheapest import Cheapest
from hybrid.drivers.hitting_sets import Price
from hybrid.drivers.ledger import BLEND, Candidate, Caps, Ledger
from hybrid.drivers.stage import Method
from hybrid.drivers.weighted import prices_of

_FEW = 3
_LEAST_SECONDS_FOR_ANOTHER = 1.0
_ROUNDS = (0, 1, 2, 4)  # of the enumeration, by how much heavier than the lightest their repairs may be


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
        search.search(method, budget)
        if not search.proven and budget.remaining and self._ledger.blend:
            search = Cheapest(self._ledger, self._each, caps)
            search.search(method, budget)
        return search

    def _record(self, search: Cheapest) -> None:
        if (best := search.best) and all(best.steps != found.candidate.steps for found in self.found):
            self.found.append(Found(best, search.price(best.steps), search.proven))
            self.found.sort(key=lambda found: (found.weight, not found.proven))

    def find_lightest(self, method: Method, budget: Budget) -> None:
        """It can be called again, to go on."""
        if not self._knobs:
            self.bound, self.complete = None, True
            return
        began, search = time.monotonic(), self._cheapest({}, method, budget)
        self.bound, self._seconds = search.bound, time.monotonic() - began
        self.found = [found for found in self.found if found.proven]
        self._record(search)
        self.complete = search.bound is None

    def find_others(self, method: Method, budget: Budget) -> None:
        """They are extras, so each gets about as long as the lightest took."""
        for kept in self._ways_to_differ():
            if len(self.found) >= _FEW:
                return
            deadline = time.monotonic() + max(_LEAST_SECONDS_FOR_ANOTHER, 2 * self._seconds)
            brief = replace(budget, deadline=min(budget.deadline, deadline))
            if (search := self._cheapest(dict.fromkeys(kept, 0), method, brief)).proven:
                self._record(search)

    def _ways_to_differ(self) -> Iterator[list[str]]:
        """The knobs to leave alone: all but one group's, and then those that a repair already turns."""
        for group in dict.fromkeys(knob.group for knob in reversed(self._knobs)):
            yield [knob.name for knob in self._knobs if knob.group != group]
        for _ in range(_FEW - 1):
            moves = (max(self._each, key=lambda name: bool(found.candidate.steps[name])) for found in self.found)
            yield list(moves)

    def find_all(self, method: Method, budget: Budget) -> None:
        """MARCO over steps, lightest first. Capping the blend in the first rounds keeps their checks small."""
        self.found = [found for found in self.found if found.proven]
        lightest = self.found[0].candidate.steps.get(BLEND) if self.found else None
        for most in [*(() if lightest is None else (lightest + more for more in _ROUNDS)), None]:
            caps = {} if most is None else {BLEND: most}
            while True:
                search = Cheapest(self._ledger, self._each, caps, [found.candidate.steps for found in self.found])
                search.search(method, budget, ceiling=None if most is None else self._blended[BLEND](most))
                if search.bound is None or not search.proven:
                    break
                self._record(search)
        self.complete = search.bound is None
