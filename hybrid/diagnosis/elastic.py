"""A problem whose rules can give, seen as one whose objectives are the levels of its soft constraints.

Then a repair is a plan, a minimal repair is a point of the front, and a conflict is an infeasible region.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from formulations.core.errors import pointer
from formulations.core.objectives import EvenScale, Scale, exact, plain
from formulations.core.records import Problem
from formulations.core.soft_constraints import CAPS, Change, SoftConstraint, changed
from formulations.core.wording import Wording
from hybrid.search.archive import WEIGHTED_SUM, Archive, Caps
from hybrid.search.budget import Budget
from hybrid.search.kind import AnyKind
from hybrid.search.probing import bound_destructively
from hybrid.search.stage import Method, Stage, run_stage

_UNEVEN_STEP = Fraction(1, 100)  # by which a cap moves, where its objective's own steps differ in size
_ENDLESS = 2**60  # steps of a cap that take it beyond any plan


@dataclass(frozen=True)
class ElasticProblem:
    """A problem, caps on the values of its objectives, and the ways in which both can give.

    `limited` lists the soft constraints for which a level beyond the highest searched might help. `given_paths` leads
    from a path in this problem to the same rule in the user's, where settings have made the two differ.
    """

    kind: AnyKind
    problem: Problem[Any]
    caps: Mapping[str, Fraction]
    soft_constraints: Sequence[SoftConstraint]
    limited: Sequence[SoftConstraint] = ()
    given_paths: Mapping[str, str] = field(default_factory=dict)

    def given_path(self, path: str) -> str:
        """Where the user's problem has the rule that this one has at `path`."""
        return self.given_paths.get(path, path)

    @property
    def weight_beyond_range(self) -> Fraction | float:
        """No repair that leaves the ranges searched is lighter than this."""
        return min(((soft.steps + 1) * soft.weight for soft in self.limited), default=math.inf)

    def can_admit(self, plan: Any) -> bool:
        """Whether a plan that keeps the problem's rules is also within each cap that cannot give."""
        soft = {_capped(soft) for soft in self.soft_constraints if soft.group == CAPS}
        scales, steps = self.kind.scales(self.problem), self.kind.measure(self.problem, plan)
        return all(name in soft or steps[name] <= scales[name].steps_within(cap) for name, cap in self.caps.items())

    def changes(self, levels: Caps) -> list[Change]:
        """What changes at these levels."""
        return merged(
            [soft.change(levels[soft.name]) for soft in self.soft_constraints if levels.get(soft.name, 0) > 0]
        )

    def eased(self, levels: Caps) -> Problem[Any]:
        """The problem at these levels."""
        return changed(self.problem, self.changes(levels))

    def eased_caps(self, levels: Caps, scales: Mapping[str, Scale]) -> dict[str, int]:
        """The caps at these levels, in steps of these scales."""
        caps = dict(self.caps)
        for soft in self.soft_constraints:
            if soft.group == CAPS and (level := levels[soft.name]):
                caps[_capped(soft)] = exact(soft.after(level))
        return {name: max(-1, scales[name].steps_within(cap)) for name, cap in caps.items()}

    def levels(self, plan: Any) -> dict[str, int]:
        """The lowest levels at which a plan is valid."""
        levels = {
            soft.name: 0 if soft.group == CAPS else max(0, int(soft.needed(plan))) for soft in self.soft_constraints
        }
        if caps := [soft for soft in self.soft_constraints if soft.group == CAPS]:
            problem = self.eased(levels)
            scales, steps = self.kind.scales(problem), self.kind.measure(problem, plan)
            levels |= {soft.name: soft.needed(scales[_capped(soft)].value(steps[_capped(soft)])) for soft in caps}
        return levels


def merged(changes: Sequence[Change]) -> list[Change]:
    """Soft constraints that share a path each add an item to its list."""
    by_path: dict[str, Change] = {}
    for change in changes:
        if (first := by_path.setdefault(change.path, change)) is not change and isinstance(change.after, list):
            words = f"{first.words} and {change.words}"
            by_path[change.path] = first._replace(after=[*first.after, change.after[-1]], words=words)
    return list(by_path.values())


def soft_caps(caps: Mapping[str, Fraction], scales: Mapping[str, Scale], wording: Wording) -> Iterator[SoftConstraint]:
    """Caps that can rise by the steps of these scales. Their `needed` takes a plan's value, and not the plan.

    They can rise without end: a scale's highest value holds for one problem, and easing another rule may change it.
    """
    return (_soft_cap(name, cap, scales[name], wording) for name, cap in caps.items())


def _soft_cap(name: str, cap: Fraction, scale: Scale, wording: Wording) -> SoftConstraint:
    step = scale.step if isinstance(scale, EvenScale) else _UNEVEN_STEP

    def needed(value: float) -> int:
        return math.ceil(exact(value) / step) - cap // step if exact(value) > cap else 0

    return SoftConstraint(
        pointer(CAPS, name),
        CAPS,
        f"{name} is capped at {wording.quoted(name, plain(cap))}",
        plain(cap),
        steps=_ENDLESS,
        after=lambda level: plain((cap // step + level) * step),
        words=lambda value: f"{name} up to {wording.quoted(name, value)}",
        needed=needed,
        weight=step,
    )


def _capped(soft: SoftConstraint) -> str:
    return soft.path.rpartition("/")[2]


def minimise_by_checks(stage: Stage, check: Callable[[Stage], None]) -> None:
    """`check` decides a stage that takes any plan. Destructive bounding finds a soft constraint's lowest level."""

    def probe(level: int, budget: Budget) -> None:
        if (part := stage.part(stage.objective, {stage.objective: level}, 0, budget)).remaining:
            check(part)

    probe(stage.cutoff, stage.budget)
    bound_destructively(stage, probe)


class ElasticSolving:
    """The way for any kind whose eased problem keeps all its plans: solve that problem, with no objective."""

    def __init__(self, elastic: ElasticProblem, build: Callable[[Any], Method]) -> None:
        self._elastic, self._build = elastic, build

    def minimise(self, stage: Stage) -> None:
        """Find the lowest level of the stage's soft constraint at which there is a plan."""
        minimise_by_checks(stage, self._check)

    def _check(self, stage: Stage) -> None:
        kind, levels = self._elastic.kind, {name: cap for name, cap in stage.caps.items() if name != WEIGHTED_SUM}
        problem = self._elastic.eased(levels)
        archive = Archive(kind.scales(problem), lambda plan: kind.measure(problem, plan))
        inner = Stage(
            archive, next(iter(archive.scales)), self._elastic.eased_caps(levels, archive.scales), stage.time, share=0
        )
        run_stage(self._build(problem), inner)
        if inner.best:
            stage.offer(inner.best.plan)
        elif inner.settled:
            stage.prove_infeasible(None if any(levels.values()) else archive.reason)
