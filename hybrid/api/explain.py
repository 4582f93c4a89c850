"""`explain`: why there is no plan, and what the smallest fix is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar, Unpack

from formulations.core.objectives import plain
from formulations.core.records import Problem, Record
from formulations.core.soft_constraints import changed
from hybrid.api.gate import require_valid
from hybrid.api.run import Run
from hybrid.api.settings import GivenCaps, Settings, cap_values
from hybrid.api.soft_rules import cap_factors, elastic_problem, groups_that_give, require_known_weights
from hybrid.diagnosis import thresholds
from hybrid.diagnosis.conflicts import Conflict
from hybrid.diagnosis.diagnosis import Builder, Diagnosis
from hybrid.diagnosis.elastic import ElasticProblem
from hybrid.diagnosis.repairs import Found
from hybrid.explanations import Explanation, Repair
from hybrid.search.budget import Budget

Plan = TypeVar("Plan", bound=Record)

_THRESHOLDS_SHARE = 0.4  # of the time, to turn relative caps into values
_HINT_SHARE = 0.5  # of the time for what stands beside the repairs


def explain(
    problem: Problem[Plan],
    *,
    caps: GivenCaps | None = None,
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
    run = Run(problem, settings, asked=[*(caps or ()), *(relative_caps or ())])
    groups = groups_that_give(run.kind, keep, allow)
    values = cap_values(run.problem, caps)
    factors = cap_factors(run.problem, relative_caps or {}, values)
    search = _Search(run, groups, weights or {}, values, factors)
    run.drive_with(lambda build, budget: search.explain(build, budget, everything=all))
    return replace(search.explanation(), notices=run.notices)


class _Search:
    """The diagnosis that was asked for, and beside it that of the groups whose own repair is always shown."""

    def __init__(
        self,
        run: Run,
        groups: tuple[str, ...],
        weights: Mapping[str, float],
        caps: Mapping[str, Fraction],
        factors: Mapping[str, Fraction],
    ) -> None:
        self._run, self._groups, self._weights, self._caps, self._factors = run, groups, weights, caps, factors
        self._hint: str | None = None
        self._set_caps({**caps, **dict.fromkeys(factors, Fraction(0))})
        require_known_weights(self._main.elastic, weights)
        if factors:
            self._set_caps(caps)

    def _set_caps(self, caps: Mapping[str, Fraction]) -> None:
        run = self._run
        self._main = Diagnosis(elastic_problem(run, caps, self._groups, self._weights))
        self._aside = Diagnosis(elastic_problem(run, caps, run.kind.soft_rules.aside, {}))
        for earlier in run.archive.candidates:
            if self._main.elastic.can_admit(earlier.plan):
                self._main.archive.add(earlier.plan)

    def explain(self, build: Builder, budget: Budget, *, everything: bool) -> None:
        self._find_thresholds(build, budget, [earlier.plan for earlier in self._run.archive.candidates])
        self._diagnose(build, budget, everything=everything)
        if self._main.is_feasible and not self._has_all_caps:  # the first plan came too late to set the caps by
            unchanged = self._main.archive.within({soft.name: 0 for soft in self._main.elastic.soft_constraints})
            self._find_thresholds(build, budget, [candidate.plan for candidate in unchanged])
            self._diagnose(build, budget, everything=everything)

    @property
    def _has_all_caps(self) -> bool:
        return all(name in self._main.elastic.caps for name in self._factors)

    def _find_thresholds(self, build: Builder, budget: Budget, known: Sequence[Record]) -> None:
        if self._factors:
            kind, problem, share = self._run.kind, self._run.problem, budget.share(_THRESHOLDS_SHARE)
            self._set_caps(
                {**self._caps, **thresholds.relative_caps(kind, problem, self._factors, build, share, known)}
            )

    def _diagnose(self, build: Builder, budget: Budget, *, everything: bool) -> None:
        run = self._run

        def look_aside(share: Budget) -> None:
            self._hint = run.kind.soft_rules.hint(run.problem, self._main.elastic.caps, share.share(_HINT_SHARE))
            if self._aside.elastic.soft_constraints:
                self._aside.repairs.find_lightest(self._aside.method(build), share)

        self._main.explain(build, budget, look_aside, everything=everything, persist=run.persists)

    def explanation(self) -> Explanation[Any]:
        run, diagnosis = self._run, self._main
        elastic = diagnosis.elastic
        caps = {name: plain(cap) for name, cap in elastic.caps.items()}
        if diagnosis.is_feasible and self._has_all_caps:
            return Explanation(kind=run.kind.name, status="feasible", complete=True, caps=caps, seconds=run.seconds)
        repairs = () if diagnosis.is_feasible else self._repairs(diagnosis)
        conflicts = list(dict.fromkeys(_with_limited_rules(elastic, each) for each in diagnosis.conflicts.found))
        words = {soft.path: soft.rule for soft in (*elastic.soft_constraints, *elastic.limited)}
        hopeless = diagnosis.is_infeasible and diagnosis.repairs.bound is None and not elastic.limited
        all_found = diagnosis.repairs.complete and diagnosis.conflicts.complete and not elastic.limited
        reason = diagnosis.archive.reason
        return Explanation(
            kind=run.kind.name,
            status="infeasible" if diagnosis.is_infeasible else "unknown",
            conflicts=tuple(tuple(map(elastic.given_path, conflict.paths)) for conflict in conflicts),
            conflicts_minimal=tuple(conflict.minimal for conflict in conflicts),
            repairs=repairs,
            repairable=True if repairs else False if hopeless else None,
            complete=hopeless or all_found,
            head_count=next(iter(self._repairs(self._aside)), None),
            groups=self._groups,
            rules={elastic.given_path(path): words[path] for conflict in conflicts for path in conflict.paths},
            caps=caps,
            reason=f"{reason or 'no plan keeps all the rules'}; {self._hint}" if self._hint else reason,
            seconds=run.seconds,
            interrupted=run.budget.interrupted,
        )

    def _repairs(self, diagnosis: Diagnosis) -> tuple[Repair[Any], ...]:
        """The first is proven only if none is lighter, inside the ranges searched or beyond them."""
        found = list(diagnosis.repairs.found)
        if found and not (diagnosis.repairs.has_lightest and found[0].weight <= diagnosis.elastic.weight_beyond_range):
            found[0] = found[0]._replace(proven=False)
        return tuple(self._repair(diagnosis.elastic, each) for each in found)

    def _repair(self, elastic: ElasticProblem, found: Found) -> Repair[Any]:
        plan, levels = found.candidate
        changes = tuple(change._replace(path=elastic.given_path(change.path)) for change in elastic.changes(levels))
        searched = elastic.eased(levels)
        given = searched if self._run.problem is self._run.given else changed(self._run.given, changes)
        require_valid(plan, searched, given, elastic.eased_caps(levels, elastic.kind.scales(searched)), "a repair")
        touched = {change.path for change in changes}
        paths = dict.fromkeys(elastic.given_path(soft.path) for soft in elastic.soft_constraints)
        keeps = tuple(path for path in paths if path not in touched)
        return Repair(changes=changes, weight=plain(found.weight), proven=found.proven, plan=plan, keeps=keeps)


def _with_limited_rules(elastic: ElasticProblem, conflict: Conflict) -> Conflict:
    """A rule that was eased only within a limited range was never switched off, so it may be part of the conflict."""
    doubtful = dict.fromkeys(soft.path for soft in elastic.limited if soft.path not in conflict.paths)
    return Conflict((*doubtful, *conflict.paths), conflict.minimal and not doubtful)
