"""`explain`: why there is no plan, and what the smallest fix is."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar, Unpack

from formulations.errors import Fault, InputError, unknown
from formulations.knobs import CAPS, Knob
from formulations.objectives import plain
from formulations.records import Problem, Record, objective_faults
from hybrid.arguments import Settings, number
from hybrid.drivers.budget import Budget
from hybrid.drivers.easing import Easing, cap_knobs
from hybrid.drivers.inquiry import Inquiry
from hybrid.drivers.kind import Kind
from hybrid.drivers.repairs import Found
from hybrid.drivers.stage import Method
from hybrid.drivers.thresholds import relative_caps as thresholds
from hybrid.explanations import Explanation, Repair
from hybrid.run import Run

Plan = TypeVar("Plan", bound=Record)

_THRESHOLDS_SHARE = 0.4


def explain(
    problem: Problem[Plan],
    *,
    caps: Mapping[str, float] | None = None,
    relative_caps: Mapping[str, float] | None = None,
    keep: str | Sequence[str] = (),
    allow: str | Sequence[str] = (),
    weights: Mapping[str, float] | None = None,
    all: bool = False,
    **settings: Unpack[Settings],
) -> Explanation[Plan]:
    """A minimal conflict and a few repairs, lightest first; with `all`, every one that there is time for.

    `keep` takes groups of rules out of what may give, and `allow` lets in those that are usually law. `weights`
    are for one step of a group, or of the rules under a JSON Pointer. A relative cap is a factor from -1 to 1:
    0 is the objective's value when the sum of all is minimised, and -1 is its own best.
    """
    run = Run(problem, settings)
    kind, groups = run.kind, _groups(run.kind, keep, allow)
    values, factors = _cap_values(kind, caps or {}), _factors(kind, relative_caps or {}, caps or {})
    inquiry = Inquiry(_easing(kind, run.problem, values | dict.fromkeys(factors, Fraction(0)), groups, weights or {}))
    aside = Inquiry(_easing(kind, run.problem, values, kind.giving.aside, {}))

    def drive(build: Callable[[Any], Method], budget: Budget) -> None:
        nonlocal inquiry, aside
        if factors:
            values.update(thresholds(kind, run.problem, factors, build, budget.share(_THRESHOLDS_SHARE)))
            inquiry = Inquiry(_easing(kind, run.problem, values, groups, weights or {}, checking=False))
            aside = Inquiry(_easing(kind, run.problem, values, kind.giving.aside, {}))

        def look_aside(share: Budget) -> None:
            if aside.easing.knobs:
                aside.repairs.find_lightest(aside.method(build), share)

        inquiry.explain(inquiry.method(build), budget, look_aside, everything=all)

    run.drive_with(drive)
    return _explanation(run, inquiry, aside, groups)


def _groups(kind: Kind, keep: str | Sequence[str], allow: str | Sequence[str]) -> tuple[str, ...]:
    usual, known = (*kind.giving.groups, CAPS), (*kind.giving.groups, CAPS, *kind.giving.laws)
    kept, allowed = ([name.strip() for text in _listed(given) for name in text.split(",")] for given in (keep, allow))
    faults = [Fault("keep", unknown("group", name, known)) for name in kept if name not in known]
    faults += [Fault("allow", unknown("group", name, known)) for name in allowed if name not in known]
    faults += [Fault("allow", f"{name} is also to be kept") for name in allowed if name in kept]
    if faults:
        raise InputError(*faults)
    return tuple(name for name in known if name not in kept and (name in usual or name in allowed))


def _listed(given: str | Sequence[str]) -> Sequence[str]:
    return [given] if isinstance(given, str) else given


def _cap_values(kind: Kind, caps: Mapping[str, float]) -> dict[str, Fraction]:
    if faults := list(objective_faults(caps, kind.objectives, "cap")):
        raise InputError(*faults)
    return {name: number(f"cap {name}", cap) for name, cap in caps.items()}


def _factors(kind: Kind, given: Mapping[str, float], capped: Iterable[str]) -> dict[str, Fraction]:
    factors = _cap_values(kind, given)
    for name, factor in factors.items():
        if abs(factor) > 1:
            raise InputError(Fault(f"relative cap {name}", f"must be from -1 to 1, not {plain(factor)}"))
        if name in capped:
            raise InputError(Fault(f"relative cap {name}", "this objective already has a cap"))
    return factors


def _easing(
    kind: Kind,
    problem: Problem[Any],
    caps: Mapping[str, Fraction],
    groups: Sequence[str],
    weights: Mapping[str, float],
    *,
    checking: bool = True,
) -> Easing:
    knobs = [knob for knob in kind.giving.knobs(problem, groups) if knob.group in groups and knob.steps]
    if CAPS in groups and caps:
        loosest = Easing(kind, problem, {}, knobs).eased({knob.name: knob.steps for knob in knobs if knob.way != "-"})
        knobs += [knob for knob in cap_knobs(caps, kind.scales(loosest)) if knob.steps]
    known = (*kind.giving.groups, CAPS, *kind.giving.laws)
    for key in weights if checking else ():
        if key not in known and not any(_is_under(knob, key) for knob in knobs):
            cause = f"no rule that may give is under {key}" if key.startswith("/") else unknown("group", key, known)
            raise InputError(Fault("weight", cause))
        if number(f"weight {key}", weights[key]) <= 0:
            raise InputError(Fault(f"weight {key}", f"must be above 0, not {weights[key]:g}"))
    return Easing(kind, problem, dict(caps), [_weighed(knob, weights) for knob in knobs])


def _is_under(knob: Knob, path: str) -> bool:
    return path.startswith("/") and (knob.path + "/").startswith(path.rstrip("/") + "/")


def _weighed(knob: Knob, weights: Mapping[str, float]) -> Knob:
    """The longest pointer above a rule counts, or else its group."""
    key = max((key for key in weights if _is_under(knob, key)), key=len, default=knob.group)
    return replace(knob, weight=knob.weight * number(f"weight {key}", weights.get(key, 1)))


def _explanation(run: Run, inquiry: Inquiry, aside: Inquiry, groups: tuple[str, ...]) -> Explanation[Any]:
    easing, repairs, conflicts = inquiry.easing, inquiry.repairs, inquiry.conflicts
    caps = {name: plain(cap) for name, cap in easing.caps.items()}
    if inquiry.is_feasible:
        return Explanation(kind=run.kind.name, status="feasible", complete=True, caps=caps, seconds=run.seconds)
    hopeless = inquiry.is_infeasible and repairs.bound is None
    lightest = [
        found._replace(proven=found.proven and (index > 0 or repairs.has_lightest))
        for index, found in enumerate(repairs.found)
    ]
    listed = {path for conflict in conflicts.found for path in conflict.paths}
    return Explanation(
        kind=run.kind.name,
        status="infeasible" if inquiry.is_infeasible else "unknown",
        conflicts=tuple(conflict.paths for conflict in conflicts.found),
        conflicts_minimal=tuple(conflict.minimal for conflict in conflicts.found),
        repairs=tuple(_repair(easing, found) for found in lightest),
        repairable=True if repairs.found else False if hopeless else None,
        complete=hopeless or (repairs.complete and conflicts.complete),
        head_count=next((_repair(aside.easing, found) for found in aside.repairs.found), None),
        groups=groups,
        rules={knob.path: knob.rule for knob in easing.knobs if knob.path in listed},
        caps=caps,
        reason=inquiry.ledger.reason,
        seconds=run.seconds,
        interrupted=run.budget.interrupted,
    )


def _repair(easing: Easing, found: Found) -> Repair[Any]:
    changes = tuple(easing.changes(found.candidate.steps))
    touched = {change.path for change in changes}
    keeps = tuple(dict.fromkeys(knob.path for knob in easing.knobs if knob.path not in touched))
    repair = Repair(
        changes=changes, weight=plain(found.weight), proven=found.proven, plan=found.candidate.plan, keeps=keeps
    )
    if broken := easing.kind.violations(repair.apply(easing.problem), repair.plan):
        raise RuntimeError(f"a repair's plan breaks a rule: {broken[0].message}")
    return repair
