"""The plan whose objectives cost least at given prices, by implicit hitting sets.

The cheapest point outside every infeasible region bounds the price. Either a plan lies there, or an infeasible
region around the point is grown as far as it will go. The method never sees the prices, which need not be linear.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from hybrid.multiobjective.boxes import grow
from hybrid.multiobjective.hitting_sets import OutOfTimeError, Price, cheapest_point
from hybrid.search.archive import WEIGHTED_SUM, Archive, Candidate, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage


class Cheapest:
    """The search for the cheapest plan. Plans at or above a `taken` one on every priced objective do not count."""

    def __init__(self, archive: Archive, prices: Mapping[str, Price], caps: Caps, taken: Sequence[Caps] = ()) -> None:
        self._archive, self._prices, self._caps, self._taken = archive, prices, archive.box(caps), taken
        self.bound: Fraction | None = Fraction(0)  # None when there is no plan
        self._blamed: set[str] = set()

    def price(self, steps: Caps) -> Fraction:
        """The total price of these steps."""
        return sum((price(steps[name]) for name, price in self._prices.items() if steps[name]), Fraction(0))

    @property
    def best(self) -> Candidate | None:
        """The cheapest plan known."""

        def is_new(steps: Caps) -> bool:
            return all(any(steps[name] < old[name] for name in self._prices) for old in self._taken)

        allowed = (candidate for candidate in self._archive.within(self._caps) if is_new(candidate.steps))
        return min(allowed, key=lambda candidate: self.price(candidate.steps), default=None)

    @property
    def proven(self) -> bool:
        """Whether it is proven that no plan is cheaper than the best, or that there is none."""
        return self.bound is None or ((best := self.best) is not None and self.price(best.steps) <= self.bound)

    def search(self, method: Method, budget: Budget) -> None:
        """Raise the bound and look for plans, until the two meet or time is up."""
        while point := self._cheapest_point(budget):
            self.bound = self.price(point)
            if self.proven or not budget.remaining:
                return
            first, tops = next(iter(self._prices)), self._affordable(point)
            # The weighted sum is minimised outright; for any other first objective, the point alone is checked.
            caps, share = (point | {first: tops[first]}, 1.0) if first == WEIGHTED_SUM else (point, 0.0)
            run_stage(method, Stage(self._archive, first, caps, budget, share, quiet=True))
            if self._archive.is_infeasible(point):
                self._grow(point, tops, method, budget)
            elif not self._archive.within(point):
                return

    def _grow(self, box: dict[str, int], tops: Caps, method: Method, budget: Budget) -> None:
        """The objectives that no box has blamed so far are likely to open all at once."""
        if self._blamed:
            blameless = {name: tops[name] for name in self._prices if name not in self._blamed}
            grow(self._archive, box, [blameless], method, budget, gradual=False)
        grow(self._archive, box, [{name: tops[name]} for name in self._prices], method, budget)
        self._blamed |= {name for name in self._prices if box[name] < tops[name]}

    def _cheapest_point(self, budget: Budget) -> dict[str, int] | None:
        archive, names = self._archive, list(self._prices)
        columns, boxes = [archive.columns[name] for name in names], archive.infeasible_regions
        boxes = boxes[(archive.row(self._caps | dict.fromkeys(names, -1)) <= boxes).all(axis=1)][:, columns]
        taken = np.array([[steps[name] for name in names] for steps in self._taken], np.int64).reshape(-1, len(names))
        try:
            point = cheapest_point(list(self._prices.values()), archive.row(self._caps)[columns], boxes, taken, budget)
        except OutOfTimeError:
            return None
        if point is None or min(self._caps.values()) < 0:
            self.bound = None
            return None
        return self._caps | dict(zip(names, point.tolist(), strict=True))

    def _affordable(self, point: Caps) -> dict[str, int]:
        """The most steps that each objective can take in a plan cheaper than the best."""
        if not (best := self.best):
            return self._caps
        bounds = {name: self._archive.bound(name, self._caps) for name in self._prices}
        spare, tops = self.price(best.steps) - self.price(bounds), dict(self._caps)
        for name, price in self._prices.items():
            dear = bisect_left(range(self._caps[name] + 1), price(bounds[name]) + spare, key=price)
            tops[name] = max(point[name], dear - 1)
        return tops
