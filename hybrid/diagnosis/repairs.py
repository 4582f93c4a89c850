"""Minimal repairs: the lightest, a few unlike it, or all."""

import time
from bisect import insort
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any, NamedTuple

from formulations.core.soft_constraints import SoftConstraint
from hybrid.multiobjective.boxes import search_in, shrink
from hybrid.multiobjective.cheapest import Cheapest
from hybrid.multiobjective.hitting_sets import Price
from hybrid.multiobjective.weighted import prices_of
from hybrid.search.archive import Archive, Candidate, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Method

_FEW = 3  # repairs to show by default
_SECONDS_FOR_ANOTHER = 3.0
_SECONDS_FOR_ANOTHER_BY_SUM = 1.0  # where the method minimises the whole weight in one search
_SPARING_SHARE = 0.5  # of the time left, for the lightest repair that leaves the background alone


class Found(NamedTuple):
    """A repair: a plan with the levels that it needs, and their weight."""

    candidate: Candidate
    weight: Fraction
    proven: bool  # no part of it suffices


class Repairs:
    """The repairs found so far, lightest first. One of them leaves the `background` groups alone, if any can."""

    def __init__(
        self, archive: Archive, soft_constraints: Sequence[SoftConstraint], background: Collection[str] = ()
    ) -> None:
        self._background = [soft.name for soft in soft_constraints if soft.group in background]
        self._archive, self._soft_constraints = archive, soft_constraints
        self._each: Mapping[str, Price] = {soft.name: partial(mul, soft.weight) for soft in soft_constraints}
        self._by_weighted_sum = prices_of({soft.name: soft.weight for soft in soft_constraints}, archive)
        self.found: list[Found] = []
        self.bound: Fraction | None = Fraction(0)  # on the weight of any repair; None when there is none
        self.complete = False
        self._seconds = 0.0

    def _cheapest(self, caps: Caps, method: Method, budget: Budget) -> Cheapest:
        """Minimise the weighted sum in one search if the method can, and else one soft constraint at a time."""
        search = Cheapest(self._archive, self._by_weighted_sum, caps)
        if self._archive.sum_weights:
            search.search(method, budget)
        if not search.proven and budget.remaining:
            search = Cheapest(self._archive, self._each, caps)
            self._minimal_within(caps, method, budget)
            search.search(method, budget)
        return search

    def _minimal_within(self, caps: Caps, method: Method, budget: Budget) -> None:
        """Some minimal repair, so that the search for the lightest knows how far to look."""
        box, names = self._archive.box(caps), list(self._each)
        if search_in(self._archive, box, names[0], method, budget).best:
            shrink(self._archive, box, names, method, budget)

    def _is_minimal(self, steps: Caps) -> bool:
        box = {name: steps[name] for name in self._each}
        return all(self._archive.is_infeasible(box | {name: level - 1}) for name, level in box.items() if level)

    def _record(self, search: Cheapest) -> None:
        """Add the search's best repair, in place of any that is the same or holds all its changes."""
        if not (best := search.best):
            return
        if any(found.proven and found.candidate.steps == best.steps for found in self.found):
            return
        self.found = [
            found
            for found in self.found
            if not all(best.steps[name] <= found.candidate.steps[name] for name in self._each)
        ]
        self._add(Found(best, search.price(best.steps), search.proven or self._is_minimal(best.steps)))

    def _add(self, found: Found) -> None:
        insort(self.found, found, key=lambda each: (each.weight, not each.proven))

    @property
    def has_lightest(self) -> bool:
        """Whether the first repair is proven lightest, within the ranges of the soft constraints."""
        return bool(self.found) and self.found[0].weight == self.bound

    def find_lightest(self, method: Method, budget: Budget) -> None:
        """Search for the lightest repair. A later call goes on from what the archive knows."""
        if not self._soft_constraints:
            self.bound, self.complete = None, True
            return
        began = time.monotonic()
        search = self._cheapest({}, method, budget)
        self._seconds = time.monotonic() - began
        self.bound = None if search.bound is None or self.bound is None else max(self.bound, search.bound)
        self._record(search)
        self.complete = self.bound is None

    def find_others(self, method: Method, budget: Budget) -> None:
        """Search for a few repairs unlike the lightest. They are extras, so most get only a few seconds."""
        if any(found.candidate.steps[name] for found in self.found[:1] for name in self._background):
            self._record(self._cheapest(dict.fromkeys(self._background, 0), method, budget.share(_SPARING_SHARE)))
        least = _SECONDS_FOR_ANOTHER_BY_SUM if self._archive.sum_weights else _SECONDS_FOR_ANOTHER
        seconds = max(least, min(2 * self._seconds, 5 * least))
        for kept in self._ways_to_differ():
            if len(self.found) >= _FEW:
                return
            search = self._cheapest(dict.fromkeys(kept, 0), method, budget.at_most(seconds))
            if search.best and (search.proven or self._is_minimal(search.best.steps)):
                self._record(search)

    def _ways_to_differ(self) -> Iterator[list[str]]:
        """The soft constraints to leave alone: all but one group's, and then those that a repair already changes."""
        for group in dict.fromkeys(soft.group for soft in reversed(self._soft_constraints)):
            yield [soft.name for soft in self._soft_constraints if soft.group != group]
        for _ in range(_FEW - 1):
            moves = (max(self._each, key=lambda name: bool(found.candidate.steps[name])) for found in self.found)
            yield list(moves)

    def find_all(
        self, method: Method, budget: Budget, lister: Callable[[Sequence[Caps], Budget], Iterable[Any]]
    ) -> None:
        """MARCO over steps, lightest first, unless the `lister` gets to the end by itself."""
        self.found = [found for found in self.found if found.proven]
        taken = [found.candidate.steps for found in self.found]
        for plan in lister(taken, budget):
            if plan is None:
                self.complete = True
                return
            taken.append((candidate := self._archive.add(plan)).steps)
            self._add(Found(candidate, Cheapest(self._archive, self._each, {}).price(candidate.steps), proven=True))
        while budget.remaining:
            search = Cheapest(self._archive, self._each, {}, taken)
            search.search(method, budget)
            if not (search.proven and search.best):
                self.complete = search.bound is None
                return
            self._record(search)
            taken.append(search.best.steps)
