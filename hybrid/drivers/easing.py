"""A problem whose rules can give, seen as one whose objectives are the levels of its knobs.

Then a repair is a plan, a minimal repair is a point of the front, and a conflict is an empty box.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from formulations.errors import pointer
from formulations.knobs import CAPS, Change, Knob, changed
from formulations.objectives import EvenScale, Scale, exact, plain
from formulations.records import Problem
from hybrid.drivers.budget import Budget
from hybrid.drivers.climbing import climb
from hybrid.drivers.kind import Kind
from hybrid.drivers.ledger import BLEND, Caps, Ledger
from hybrid.drivers.lexicographic import run_stage
from hybrid.drivers.stage import Method, Stage

_UNEVEN_STEP = Fraction(1, 100)


@dataclass(frozen=True)
class Easing:
    kind: Kind
    problem: Problem[Any]
    caps: Mapping[str, Fraction]  # in values
    knobs: Sequence[Knob]

    def changes(self, levels: Caps) -> list[Change]:
        return merged([knob.change(levels[knob.name]) for knob in self.knobs if levels.get(knob.name, 0) > 0])

    def eased(self, levels: Caps) -> Problem[Any]:
        return changed(self.problem, self.changes(levels))

    def eased_caps(self, levels: Caps, scales: Mapping[str, Scale]) -> dict[str, int]:
        """In steps of these scales."""
        caps = dict(self.caps)
        for knob in self.knobs:
            if knob.group == CAPS and (level := levels[knob.name]):
                caps[_capped(knob)] = exact(knob.after(level))
        return {name: max(-1, scales[name].steps_within(cap)) for name, cap in caps.items()}

    def levels(self, plan: Any) -> dict[str, int]:
        """The lowest at which a plan is valid."""
        levels = {knob.name: 0 if knob.group == CAPS else max(0, int(knob.needed(plan))) for knob in self.knobs}
        if caps := [knob for knob in self.knobs if knob.group == CAPS]:
            problem = self.eased(levels)
            scales, steps = self.kind.scales(problem), self.kind.measure(problem, plan)
            levels |= {knob.name: knob.needed(scales[_capped(knob)].value(steps[_capped(knob)])) for knob in caps}
        return levels


def merged(changes: Sequence[Change]) -> list[Change]:
    """Knobs that share a path each add an item to its list."""
    by_path: dict[str, Change] = {}
    for change in changes:
        if (first := by_path.setdefault(change.path, change)) is not change and isinstance(change.after, list):
            words = f"{first.words} and {change.words}"
            by_path[change.path] = first._replace(after=[*first.after, change.after[-1]], words=words)
    return list(by_path.values())


def cap_knobs(caps: Mapping[str, Fraction], scales: Mapping[str, Scale]) -> Iterator[Knob]:
    """`scales` are those of the loosest problem. These knobs take a plan's value, and not the plan."""
    return (_cap_knob(name, cap, scales[name]) for name, cap in caps.items())


def _cap_knob(name: str, cap: Fraction, scale: Scale) -> Knob:
    step = scale.step if isinstance(scale, EvenScale) else _UNEVEN_STEP

    def needed(value: float) -> int:
        return math.ceil(exact(value) / step) - cap // step if exact(value) > cap else 0

    return Knob(
        pointer(CAPS, name),
        CAPS,
        f"{name} is capped at {plain(cap)}",
        plain(cap),
        steps=needed(scale.value(scale.highest)),
        after=lambda level: plain((cap // step + level) * step),
        words=lambda value: f"{name} up to {value}",
        needed=needed,
        weight=step,
    )


def _capped(knob: Knob) -> str:
    return knob.path.rpartition("/")[2]


def minimise_by_checks(stage: Stage, check: Callable[[Stage], None]) -> None:
    """`check` decides a stage that takes any plan. One knob's lowest level is found by climbing to it."""

    def probe(level: int, budget: Budget) -> None:
        if (part := stage.part(stage.objective, {stage.objective: level}, 0, budget)).remaining:
            check(part)

    probe(stage.limit, stage.budget)
    climb(stage, probe)


class EasedSolving:
    """The way for any kind whose eased problem keeps all its plans: solve that problem, with no objective."""

    def __init__(self, easing: Easing, build: Callable[[Any], Method]) -> None:
        self._easing, self._build = easing, build

    def minimise(self, stage: Stage) -> None:
        minimise_by_checks(stage, self._check)

    def _check(self, stage: Stage) -> None:
        kind, levels = self._easing.kind, {name: cap for name, cap in stage.caps.items() if name != BLEND}
        problem = self._easing.eased(levels)
        ledger = Ledger(kind.scales(problem), lambda plan: kind.measure(problem, plan))
        inner = Stage(ledger, kind.objectives[0], self._easing.eased_caps(levels, ledger.scales), stage.time, share=0)
        run_stage(self._build(problem), inner)
        if inner.best:
            stage.offer(inner.best.plan)
        elif inner.settled:
            stage.exhaust(None if any(levels.values()) else ledger.reason)
