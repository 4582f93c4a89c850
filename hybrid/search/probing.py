"""Minimises an objective that a method can only cap."""

from collections.abc import Callable

from hybrid.search.budget import Budget
from hybrid.search.stage import Stage

_FIRST_SHARE = 0.3


def bound_destructively(stage: Stage, probe: Callable[[int, Budget], None]) -> None:
    """Try caps upwards from the bound, in doubling steps. One that stays undecided is tried again, for longer.

    `probe` looks for a plan within a cap, and records what it finds or proves in the archive.
    """
    floor, step, share = stage.bound, 1, _FIRST_SHARE
    while stage.remaining:
        target = min(floor + step - 1, (floor + stage.cutoff) // 2 if stage.best else stage.cutoff)
        last = stage.bound == stage.cutoff
        budget = stage.time.share(1.0 if last else share)
        probe(target, budget)
        stage.refresh()
        if stage.bound > target:
            floor, step = stage.bound, 2 * step
        elif stage.cutoff >= target:
            if budget.remaining:  # the method has nothing more to try
                return
            floor = target + 1
        if floor > stage.cutoff:
            floor, step, share = stage.bound, 1, min(1.0, 2 * share)
