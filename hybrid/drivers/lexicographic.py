"""Objectives in order: each is minimised without making an earlier one worse."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from formulations.objectives import exact
from hybrid.drivers.budget import Budget
from hybrid.drivers.ledger import Candidate, Caps, Ledger
from hybrid.drivers.stage import Method, Stage

# On a second pass, an unproven objective takes this much of what is left, in case the later ones must be redone.
_SECOND_PASS_SHARE = 0.75


@dataclass(frozen=True)
class Outcome:
    best: Candidate | None
    bounds: dict[str, int]
    proven: bool  # the plan is optimal, or there is none


@dataclass(frozen=True)
class Goal:
    """With no objectives, any plan will do. `slack` is a percentage on the first objective's best value."""

    order: Sequence[str]
    caps: Caps
    slack: Fraction | None = None
    share: float = 1.0  # of the budget; only the search for a first plan may take more

    def caps_by_stage(self, ledger: Ledger) -> list[dict[str, int]]:
        """Each objective's caps, given the best values known for those before it."""
        stages, caps = [], ledger.box(self.caps)
        for position, name in enumerate(self.order):
            stages.append(caps)
            if best := ledger.best([name], caps):
                reached, scale = best.steps[name], ledger.scales[name]
                if self.slack is not None and not position:
                    reached = max(reached, scale.steps_within(exact(scale.value(reached)) * (100 + self.slack) / 100))
                caps = caps | {name: min(caps[name], reached)}
        return stages

    def outcome(self, ledger: Ledger) -> Outcome:
        if ledger.is_empty(self.caps):
            return Outcome(None, {}, proven=True)
        stages = list(zip(self.order, self.caps_by_stage(ledger), strict=True))
        bounds = {name: ledger.bound(name, caps) for name, caps in stages}
        leaders = [ledger.best([name], caps) for name, caps in stages]
        best = ledger.best([*self.order[-1:], *self.order], stages[-1][1] if stages else self.caps)
        proven = best is not None and all(
            leader and leader.steps[name] == bounds[name] for name, leader in zip(self.order, leaders, strict=True)
        )
        if self.slack is not None:
            del bounds[self.order[0]]
        return Outcome(best, bounds, proven)


def minimise_in_order(goal: Goal, method: Method, ledger: Ledger, budget: Budget) -> Outcome:
    """The objectives share the time evenly. What a later one does not need goes back to an unproven earlier one."""
    if not goal.order:
        run_stage(method, Stage(ledger, next(iter(ledger.scales)), goal.caps, budget, share=0))
        return goal.outcome(ledger)
    first_pass, allowance = True, budget.share(goal.share)
    while (first_pass or allowance.remaining) and not goal.outcome(ledger).proven:
        cut_short = False
        for position, name in enumerate(goal.order):
            later = len(goal.order) - position - 1
            share = 1 / (later + 1) if first_pass or not later else _SECOND_PASS_SHARE
            share *= min(1.0, allowance.remaining / max(budget.remaining, 1e-9))
            stage = Stage(ledger, name, goal.caps_by_stage(ledger)[position], budget, share, followed=later > 0)
            run_stage(method, stage)
            cut_short |= not stage.settled and not stage.remaining
        if not cut_short:  # the method has nothing more to try
            break
        first_pass = False
    return goal.outcome(ledger)


def run_stage(method: Method, stage: Stage) -> None:
    if stage.remaining:
        method.minimise(stage)
