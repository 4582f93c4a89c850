"""`explain`: why there is no plan, and what the smallest fix is."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar, Unpack

from formulations.core.errors import Fault, InputError, unknown
from formulations.core.objectives import plain
from formulations.core.records import Problem, Record, objective_faults
from formulations.core.soft_constraints import CAPS, SoftConstraint
from hybrid.api.run import Run
from hybrid.api.settings import Settings, number
from hybrid.diagnosis.diagnosis import Diagnosis
from hybrid.diagnosis.elastic import ElasticProblem, soft_caps
from hybrid.diagnosis.repairs import Found
from hybrid.diagnosis.thresholds import relative_caps as thresholds
from hybrid.explanations import Explanation, Repair
from hybrid.search.budget import Budget
from hybrid.search.kind import AnyKind
from hybrid.search.stage import Method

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
    values, factors = _cap_values(run, caps or {}), _factors(run, relative_caps or {}, caps or {})
    diagnosis = Diagnosis(
        _elastic(kind, run.problem, values | dict.fromkeys(factors, Fraction(0)), groups, weights or {})
    )
    aside = Diagnosis(_elastic(kind, run.problem, values, kind.soft_rules.aside, {}))

    def drive(build: Callable[[Any], Method], budget: Budget) -> None:
        nonlocal diagnosis, aside
        if factors:
            values.update(thresholds(kind, run.problem, factors, build, budget.share(_THRESHOLDS_SHARE)))
            diagnosis = Diagnosis(_elastic(kind, run.problem, values, groups, weights or {}, checking=False))
            aside = Diagnosis(_elastic(kind, run.problem, values, kind.soft_rules.aside, {}))

        def look_aside(share: Budget) -> None:
            if aside.elastic.soft_constraints:
                aside.repairs.find_lightest(aside.method(build), share)

        diagnosis.explain(diagnosis.method(build), budget, look_aside, everything=all)

    run.drive_with(drive)
    return _explanation(run, diagnosis, aside, groups)


def _groups(kind: AnyKind, keep: str | Sequence[str], allow: str | Sequence[str]) -> tuple[str, ...]:
    usual, known = (*kind.soft_rules.groups, CAPS), (*kind.soft_rules.groups, CAPS, *kind.soft_rules.laws)
    kept, allowed = ([name.strip() for text in _listed(given) for name in text.split(",")] for given in (keep, allow))
    faults = [Fault("keep", unknown("group", name, known)) for name in kept if name not in known]
    faults += [Fault("allow", unknown("group", name, known)) for name in allowed if name not in known]
    faults += [Fault("allow", f"{name} is also to be kept") for name in allowed if name in kept]
    if faults:
        raise InputError(*faults)
    return tuple(name for name in known if name not in kept and (name in usual or name in allowed))


def _listed(given: str | Sequence[str]) -> Sequence[str]:
    return [given] if isinstance(given, str) else given


def _cap_values(run: Run, caps: Mapping[str, float]) -> dict[str, Fraction]:
    if faults := list(objective_faults(caps, run.archive.scales, "cap")):
        raise InputError(*faults)
    return {name: number(f"cap {name}", cap) for name, cap in caps.items()}


def _factors(run: Run, given: Mapping[str, float], capped: Iterable[str]) -> dict[str, Fraction]:
    factors = _cap_values(run, given)
    for name, factor in factors.items():
        if abs(factor) > 1:
            raise InputError(Fault(f"relative cap {name}", f"must be from -1 to 1, not {plain(factor)}"))
        if name in capped:
            raise InputError(Fault(f"relative cap {name}", "this objective already has a cap"))
    return factors


def _elastic(
    kind: AnyKind,
    problem: Problem[Any],
    caps: Mapping[str, Fraction],
    groups: Sequence[str],
    weights: Mapping[str, float],
    *,
    checking: bool = True,
) -> ElasticProblem:
    soft_constraints = [
        soft for soft in kind.soft_rules.soft_constraints(problem, groups) if soft.group in groups and soft.steps
    ]
    if CAPS in groups and caps:
        loosest = ElasticProblem(kind, problem, {}, soft_constraints).eased(
            {soft.name: soft.steps for soft in soft_constraints if soft.way != "-"}
        )
        soft_constraints += [soft for soft in soft_caps(caps, kind.scales(loosest)) if soft.steps]
    known = (*kind.soft_rules.groups, CAPS, *kind.soft_rules.laws)
    for key in weights if checking else ():
        if key not in known and not any(_is_under(soft, key) for soft in soft_constraints):
            cause = f"no rule that may give is under {key}" if key.startswith("/") else unknown("group", key, known)
            raise InputError(Fault("weight", cause))
        if number(f"weight {key}", weights[key]) <= 0:
            raise InputError(Fault(f"weight {key}", f"must be above 0, not {weights[key]:g}"))
    return ElasticProblem(kind, problem, dict(caps), [_weighed(soft, weights) for soft in soft_constraints])


def _is_under(soft: SoftConstraint, path: str) -> bool:
    return path.startswith("/") and (soft.path + "/").startswith(path.rstrip("/") + "/")


def _weighed(soft: SoftConstraint, weights: Mapping[str, float]) -> SoftConstraint:
    """The longest pointer above a rule counts, or else its group."""
    key = max((key for key in weights if _is_under(soft, key)), key=len, default=soft.group)
    return replace(soft, weight=soft.weight * number(f"weight {key}", weights.get(key, 1)))


def _explanation(run: Run, diagnosis: Diagnosis, aside: Diagnosis, groups: tuple[str, ...]) -> Explanation[Any]:
    elastic, repairs, conflicts = diagnosis.elastic, diagnosis.repairs, diagnosis.conflicts
    caps = {name: plain(cap) for name, cap in elastic.caps.items()}
    if diagnosis.is_feasible:
        return Explanation(kind=run.kind.name, status="feasible", complete=True, caps=caps, seconds=run.seconds)
    hopeless = diagnosis.is_infeasible and repairs.bound is None
    lightest = [
        found._replace(proven=found.proven and (index > 0 or repairs.has_lightest))
        for index, found in enumerate(repairs.found)
    ]
    listed = {path for conflict in conflicts.found for path in conflict.paths}
    return Explanation(
        kind=run.kind.name,
        status="infeasible" if diagnosis.is_infeasible else "unknown",
        conflicts=tuple(conflict.paths for conflict in conflicts.found),
        conflicts_minimal=tuple(conflict.minimal for conflict in conflicts.found),
        repairs=tuple(_repair(elastic, found) for found in lightest),
        repairable=True if repairs.found else False if hopeless else None,
        complete=hopeless or (repairs.complete and conflicts.complete),
        head_count=next((_repair(aside.elastic, found) for found in aside.repairs.found), None),
        groups=groups,
        rules={soft.path: soft.rule for soft in elastic.soft_constraints if soft.path in listed},
        caps=caps,
        reason=diagnosis.archive.reason,
        seconds=run.seconds,
        interrupted=run.budget.interrupted,
    )


def _repair(elastic: ElasticProblem, found: Found) -> Repair[Any]:
    changes = tuple(elastic.changes(found.candidate.steps))
    touched = {change.path for change in changes}
    keeps = tuple(dict.fromkeys(soft.path for soft in elastic.soft_constraints if soft.path not in touched))
    repair = Repair(
        changes=changes, weight=plain(found.weight), proven=found.proven, plan=found.candidate.plan, keeps=keeps
    )
    if broken := elastic.kind.violations(repair.apply(elastic.problem), repair.plan):
        raise RuntimeError(f"a repair's plan breaks a rule: {broken[0].message}")
    return repair
