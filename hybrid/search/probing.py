"""Minimises an objective that a method can only cap."""

from collections.abc import Callable

from hybrid.search.budget import Budget
from hybrid.search.stage import Stage

_FIRST_SHARE = 0.3  # of the time left, for each probe of the first pass


def bound_destructively(stage: Stage, probe: Callable[[int, Budget], None]) -> None:
    """Try caps upwards from the bound, in doubling strides. One that stays undecided is tried again, for longer.

    `probe` looks for a plan within a cap, and records what it finds or proves in the archive.
    """
    lowest_untried, stride, share = stage.bound, 1, _FIRST_SHARE
    while stage.remaining:
        highest = (lowest_untried + stage.cutoff) // 2 if stage.best else stage.cutoff
        target = min(lowest_untried + stride - 1, highest)
        is_last = stage.bound == stage.cutoff
        budget = stage.time.share(1.0 if is_last else share)
        probe(target, budget)
        stage.refresh()
        if stage.bound > target:
            lowest_untried = stage.bound
            stride *= 2
        elif stage.cutoff >= target:
            if budget.remaining:  # the method has nothing more to try
                return
            lowest_untried = target + 1
        if lowest_untried > stage.cutoff:
            lowest_untried, stride, share = stage.bound, 1, min(1.0, 2 * share)
