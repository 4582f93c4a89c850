"""What may give in one call of `explain`: its groups, caps and weights, checked and made into an elastic problem."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from formulations.core.errors import Fault, InputError, unknown
from formulations.core.objectives import plain
from formulations.core.records import Problem
from formulations.core.soft_constraints import CAPS, SoftConstraint
from formulations.core.wording import Wording
from hybrid.api.run import Run
from hybrid.api.settings import number, require_objectives
from hybrid.diagnosis.elastic import ElasticProblem, soft_caps
from hybrid.diagnosis.locating import given_paths
from hybrid.search.kind import AnyKind


def groups_that_give(kind: AnyKind, keep: str | Sequence[str], allow: str | Sequence[str]) -> tuple[str, ...]:
    """The kind's usual groups less those to keep, and those allowed."""
    known = _all_groups(kind)
    kept, allowed = _names_in(keep), _names_in(allow)
    faults = [Fault("keep", unknown("group", name, known)) for name in kept if name not in known]
    faults += [Fault("allow", unknown("group", name, known)) for name in allowed if name not in known]
    faults += [Fault("allow", f"{name} is also to be kept") for name in allowed if name in kept]
    if faults:
        raise InputError(*faults)
    return tuple(name for name in known if name in allowed or name not in (*kept, *kind.soft_rules.laws))


def _all_groups(kind: AnyKind) -> tuple[str, ...]:
    return (*kind.soft_rules.groups, CAPS, *kind.soft_rules.laws)


def _names_in(given: str | Sequence[str]) -> list[str]:
    texts = [given] if isinstance(given, str) else given
    return [name.strip() for text in texts for name in text.split(",")]


def cap_factors(problem: Problem[Any], given: Mapping[str, float], capped: Iterable[str]) -> dict[str, Fraction]:
    """The relative caps as exact numbers."""
    require_objectives(problem, given, "cap")
    factors = {name: number(f"cap {name}", factor) for name, factor in given.items()}
    for name, factor in factors.items():
        if abs(factor) > 1:
            raise InputError(Fault(f"relative cap {name}", f"must be from -1 to 1, not {plain(factor)}"))
        if name in capped:
            raise InputError(Fault(f"relative cap {name}", "this objective already has a cap"))
    return factors


def elastic_problem(
    run: Run, caps: Mapping[str, Fraction], groups: Sequence[str], weights: Mapping[str, float]
) -> ElasticProblem:
    """The run's problem with the rules of these groups made soft. Pointers in `weights` are the user's."""

    def soft_constraints_of(problem: Problem[Any]) -> list[SoftConstraint]:
        listed = run.kind.soft_rules.soft_constraints(problem, groups) if groups else ()
        return [soft for soft in listed if soft.group in groups]

    softs = soft_constraints_of(run.problem)
    paths = {soft.path: soft.path for soft in softs}
    if softs and run.problem is not run.given:
        paths = given_paths(run.given, softs, soft_constraints_of, run.restrict)
    softs = [_weighed(soft, paths[soft.path], weights) for soft in softs if soft.path in paths]
    limited = [soft for soft in softs if not soft.is_exhaustive_under(caps)]
    elastic = ElasticProblem(run.kind, run.problem, dict(caps), [soft for soft in softs if soft.steps], limited, paths)
    if CAPS not in groups or not caps:
        return elastic
    # A longer horizon may bring in rates with cents, so a cap moves in the steps of the loosest problem.
    loosest = elastic.eased({soft.name: soft.steps for soft in softs if soft.way != "-"})
    softened = soft_caps(caps, run.kind.scales(loosest), Wording(run.problem))
    moving_caps = [_weighed(soft, soft.path, weights) for soft in softened]
    return replace(elastic, soft_constraints=[*elastic.soft_constraints, *moving_caps])


def require_known_weights(elastic: ElasticProblem, weights: Mapping[str, float]) -> None:
    """Refuse a weight that is not above 0, or whose key is neither a group nor above a rule that may give."""
    known = _all_groups(elastic.kind)
    paths = [elastic.given_path(soft.path) for soft in elastic.soft_constraints]
    for key, weight in weights.items():
        if key not in known and not any(_is_under(path, key) for path in paths):
            cause = f"no rule that may give is under {key}" if key.startswith("/") else unknown("group", key, known)
            raise InputError(Fault("weight", cause))
        if number(f"weight {key}", weight) <= 0:
            raise InputError(Fault(f"weight {key}", f"must be above 0, not {weight:g}"))


def _is_under(path: str, key: str) -> bool:
    return key.startswith("/") and (path + "/").startswith(key.rstrip("/") + "/")


def _weighed(soft: SoftConstraint, path: str, weights: Mapping[str, float]) -> SoftConstraint:
    """The longest pointer above a rule counts, or else its group."""
    key = max((key for key in weights if _is_under(path, key)), key=len, default=soft.group)
    return replace(soft, weight=soft.weight * number(f"weight {key}", weights.get(key, 1)))
