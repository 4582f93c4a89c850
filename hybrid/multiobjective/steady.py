"""Steady re-planning: the fewest moves among the plans that are nearly as good as the best in the first objective."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from formulations.core.objectives import MOVES
from hybrid.multiobjective.lexicographic import Goal, Outcome, minimise_in_order
from hybrid.search.archive import Archive, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage


@dataclass(frozen=True)
class SteadyParams:
    """How much a steady plan may give up, and how its search shares the time."""

    slack: Fraction = Fraction(5)  # percent of the first objective's best value
    nearest_share: float = 0.1  # of the time, for the plan nearest to the earlier one, whatever it gives up
    nearest_seconds: float = 1.0  # and at most this long


PARAMS = SteadyParams()


def steady_goal(order: Sequence[str], caps: Caps, slack: Fraction | None, least_slack: int) -> Goal:
    """Put `moves` right after the first objective, which gets some slack. A `slack` that is given is all it gets."""
    if not order or order[0] == MOVES:
        return Goal(order or [MOVES], caps, slack)
    steady_order = [order[0], MOVES, *(name for name in order[1:] if name != MOVES)]
    if slack is not None:
        return Goal(steady_order, caps, slack)
    return Goal(steady_order, caps, PARAMS.slack, least_slack=least_slack)


class SteadySearch:
    """Finds the plan nearest to the earlier one, then the first objective's best value, and then the goal's plan.

    The second step moves much, so until it is over the nearest plan is the answer.
    """

    def __init__(self, goal: Goal, archive: Archive) -> None:
        self._goal, self._archive = goal, archive
        self._has_best_value = False

    def minimise(self, method: Method, budget: Budget) -> None:
        """Go on until there is a proof or no time."""
        goal, archive = self._goal, self._archive
        share = min(PARAMS.nearest_share, PARAMS.nearest_seconds / max(budget.remaining, 1e-9))
        run_stage(method, Stage(archive, MOVES, goal.caps, budget, share, followed=True, quiet=True))

        def note_stage(position: int) -> None:
            self._has_best_value |= position > 0 and not budget.interrupted

        minimise_in_order(goal, method, archive, budget, note_stage)

    def outcome(self) -> Outcome:
        """The best plan so far, and its bounds."""
        outcome = self._goal.outcome(self._archive)
        if self._has_best_value or outcome.proven:
            return outcome
        nearest = self._archive.best([MOVES, *self._goal.order], self._goal.caps)
        bounds = {MOVES: self._archive.bound(MOVES, self._goal.caps)}
        return replace(outcome, best=nearest, bounds=bounds)
