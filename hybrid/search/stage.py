"""One objective under caps: all that a method needs to know, and all that it can say."""

from dataclasses import replace
from typing import Any, Protocol

from hybrid.search.archive import WEIGHTED_SUM, Archive, Candidate, Caps
from hybrid.search.budget import Budget


class Stage:
    """The task of minimising one objective within caps and a budget. It is safe to use from several threads.

    Once it has a plan, it ends with its `share` of the budget. Until then it may use all of it.
    `caps` has an entry for every objective. `followed` says that a later stage will work on another objective,
    and `quiet` that this one is no part of what the user asked for.
    """

    def __init__(
        self,
        archive: Archive,
        objective: str,
        caps: Caps,
        budget: Budget,
        share: float = 1.0,
        *,
        followed: bool = False,
        quiet: bool = False,
    ) -> None:
        self.archive, self.objective, self.caps, self.budget = archive, objective, archive.box(caps), budget
        self.share, self.followed, self._quiet = share, followed, quiet
        self._allowance = budget.share(share)
        self._abandoned = False
        self._whole: Stage | None = None
        self._version = -1
        self.best: Candidate | None = None
        self.cutoff = self.caps[objective]  # the most steps that a plan worth finding can take; it only falls
        self.bound = -1
        self.refresh()

    @property
    def settled(self) -> bool:
        """Whether it is proven that the best plan is optimal, or that there is none."""
        return self.bound > self.cutoff

    @property
    def time(self) -> Budget:
        """The budget that holds now: the whole until there is a plan, and then the stage's share."""
        return self._allowance if self.best else self.budget

    @property
    def remaining(self) -> float:
        """The seconds left, which are none once the stage is settled."""
        if self._version != self.archive.version:  # another stage has found something
            self.refresh()
        over = self.settled or self._abandoned or (self._whole and not self._whole.remaining)
        return 0.0 if over else self.time.remaining

    @property
    def wanted(self) -> dict[str, int]:
        """The caps on a plan worth finding."""
        return self.caps | {self.objective: self.cutoff}

    def is_capped(self, objective: str) -> bool:
        """Whether a cap rules out some values of this objective."""
        return self.caps[objective] < self.archive.scales[objective].highest

    @property
    def takes_any_plan(self) -> bool:
        """It ends with its first plan, so the objective is only a guide."""
        return not self.share

    def involves(self, objective: str) -> bool:
        """Whether a model for this stage needs the objective: it is minimised or capped, alone or in the sum."""
        if objective in self.archive.sum_weights and self.involves(WEIGHTED_SUM):
            return True
        return self.is_capped(objective) or (objective == self.objective and not self.takes_any_plan)

    def part(self, objective: str, caps: Caps, share: float = 1.0, budget: Budget | None = None) -> "Stage":
        """A stage on the way, with some caps changed. It ends with this one at the latest."""
        return self.within(self.archive, objective, self.caps | dict(caps), share, budget)

    def within(
        self, archive: Archive, objective: str, caps: Caps, share: float = 1.0, budget: Budget | None = None
    ) -> "Stage":
        """Like a `part`, but of any problem."""
        budget = budget or self.budget
        share *= min(1.0, self._allowance.remaining / max(budget.remaining, 1e-9))
        inner = Stage(archive, objective, caps, budget, share, quiet=True)
        inner._whole = self
        return inner

    def offer(self, plan: Any) -> None:
        """Record any valid plan, whether or not it is within the caps."""
        self.archive.add(plan)
        self.refresh()

    def prove(self, bound: float, *, objective: str) -> None:
        """Record that no plan worth finding takes fewer steps. The proof may rest on any `cutoff` so far.

        `objective` names what the caller has bounded, so that a bound on one is never recorded for another.
        """
        if objective != self.objective:
            raise RuntimeError(f"a bound on {objective} was offered to a stage that minimises {self.objective}")
        if bound > self.bound:
            self.archive.rule_out(self.caps | {self.objective: int(min(bound - 1, self.cutoff))})
            self.refresh()

    def prove_infeasible(self, reason: str | None = None) -> None:
        """Record that there is no plan worth finding."""
        self.archive.reason = reason or self.archive.reason
        self.prove(self.cutoff + 1, objective=self.objective)

    def reseed(self) -> None:
        """Move on to the next seed, so that another attempt differs from the last."""
        seed = (self.budget.seed + 1) % 2**31
        self.budget = replace(self.budget, seed=seed)
        self._allowance = replace(self._allowance, seed=seed)

    def abandon(self) -> None:
        """End the stage now, with no proof."""
        self._abandoned = True

    def refresh(self) -> None:
        """Take the best plan, the cutoff and the bound from the archive, and report any progress."""
        archive = self.archive
        with archive.lock:
            before, self._version = (self.cutoff, self.bound), archive.version
            self.best = archive.best([self.objective], self.caps)
            value = self.best.steps[self.objective] if self.best else None
            self.cutoff = self.caps[self.objective] if value is None else value - 1
            self.bound = (
                self.cutoff + 1 if archive.is_infeasible(self.wanted) else archive.bound(self.objective, self.caps)
            )
            if archive.on_progress and not self._quiet and before != (self.cutoff, self.bound):
                archive.on_progress(self.objective, value, self.bound)


class OpenStage(Stage):
    """A stage that lasts for its time even if its objective is proven, for a search that weighs others too."""

    @property
    def settled(self) -> bool:
        return self.archive.is_infeasible(self.caps)


class Method(Protocol):
    """A way to solve one problem. It may keep what it learns from one stage for the next."""

    def minimise(self, stage: Stage) -> None:
        """Offer plans and prove bounds, until the stage has no time `remaining`."""


def run_stage(method: Method, stage: Stage) -> None:
    """Give a stage to a method, unless it is already settled or out of time."""
    if stage.remaining:
        method.minimise(stage)
