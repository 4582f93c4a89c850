"""Minimises an objective that a method can only cap."""

from collections.abc import Callable

from hybrid.drivers.budget import Budget
from hybrid.drivers.stage import Stage

_FIRST_SHARE = 0.3


def climb(stage: Stage, probe: Callable[[int, Budget], None]) -> None:
    """Try caps upwards from the bound, in doubling steps. One that stays undecided is tried again, for longer.

    `probe` looks for a plan within a cap, and records what it finds or proves in the ledger.
    """
    floor, step, share = stage.bound, 1, _FIRST_SHARE
    while stage.remaining:
        target = min(floor + step - 1, (floor + stage.limit) // 2 if stage.best else stage.limit)
        last = stage.bound == stage.limit
        budget = stage.time.share(1.0 if last else share)
        probe(target, budget)
        stage.refresh()
        if stage.bound > target:
            floor, step = stage.bound, 2 * step
        elif stage.limit >= target:
            if budget.remaining:  # the method has nothing more to try
                return
            floor = target + 1
        if floor > stage.limit:
            floor, step, share = stage.bound, 1, min(1.0, 2 * share)
