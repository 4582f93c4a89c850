"""Objectives in order: each is minimised without making an earlier one worse."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from formulations.core.objectives import exact
from hybrid.search.archive import Archive, Candidate, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Method, Stage, run_stage

# On a second pass, an unproven objective takes this much of what is left, in case the later ones must be redone.
_SECOND_PASS_SHARE = 0.75


@dataclass(frozen=True)
class Outcome:
    """The best plan of a search, with a bound in steps on each objective that was asked for."""

    best: Candidate | None
    bounds: dict[str, int]
    proven: bool  # the plan is optimal, or there is none


@dataclass(frozen=True)
class Goal:
    """Objectives in order, within caps; with none, any plan will do. `slack` is a percentage on the first."""

    order: Sequence[str]
    caps: Caps
    slack: Fraction | None = None
    share: float = 1.0  # of the budget; only the search for a first plan may take more
    least_slack: int = 0  # in steps: with a `slack`, the first objective may give up this much in any case

    def caps_by_stage(self, archive: Archive) -> list[dict[str, int]]:
        """Each objective's caps, given the best values known for those before it."""
        stages, caps = [], archive.box(self.caps)
        for position, name in enumerate(self.order):
            stages.append(caps)
            if best := archive.best([name], caps):
                reached, scale = best.steps[name], archive.scales[name]
                if self.slack is not None and not position:
                    allowed = scale.steps_within(exact(scale.value(reached)) * (100 + self.slack) / 100)
                    reached = max(reached + self.least_slack, allowed)
                caps = caps | {name: min(caps[name], reached)}
        return stages

    def outcome(self, archive: Archive) -> Outcome:
        """What the archive has found and proven for this goal."""
        if archive.is_infeasible(self.caps):
            return Outcome(None, {}, proven=True)
        stages = list(zip(self.order, self.caps_by_stage(archive), strict=True))
        bounds = {name: archive.bound(name, caps) for name, caps in stages}
        leaders = [archive.best([name], caps) for name, caps in stages]
        best = archive.best([*self.order[-1:], *self.order], stages[-1][1] if stages else self.caps)
        proven = best is not None and all(
            leader and leader.steps[name] == bounds[name] for name, leader in zip(self.order, leaders, strict=True)
        )
        if self.slack is not None:
            del bounds[self.order[0]]
        return Outcome(best, bounds, proven)


def minimise_in_order(
    goal: Goal, method: Method, archive: Archive, budget: Budget, on_stage: Callable[[int], None] = lambda _: None
) -> Outcome:
    """The objectives share the time evenly. What a later one does not need goes back to an unproven earlier one.

    `on_stage` gets each objective's position in the order, as its turn comes.
    """
    if not goal.order:
        run_stage(method, Stage(archive, next(iter(archive.scales)), goal.caps, budget, share=0))
        return goal.outcome(archive)
    first_pass, allowance = True, budget.share(goal.share)
    while (first_pass or allowance.remaining) and not goal.outcome(archive).proven:
        cut_short = False
        for position, name in enumerate(goal.order):
            on_stage(position)
            later = len(goal.order) - position - 1
            share = 1 / (later + 1) if first_pass or not later else _SECOND_PASS_SHARE
            share *= min(1.0, allowance.remaining / max(budget.remaining, 1e-9))
            stage = Stage(archive, name, goal.caps_by_stage(archive)[position], budget, share, followed=later > 0)
            run_stage(method, stage)
            cut_short |= not stage.settled and not stage.remaining
        if not cut_short:  # the method has nothing more to try
            break
        first_pass = False
    return goal.outcome(archive)
