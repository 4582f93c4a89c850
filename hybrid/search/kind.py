"""What the API needs to know about a kind of problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from formulations.core.errors import Violation
from formulations.core.objectives import Scale
from formulations.core.records import Problem, Record
from formulations.core.soft_constraints import SoftConstraint
from formulations.modelling.relaxation import LinkedLp
from hybrid.native import Library
from hybrid.search.stage import Method

ProblemT = TypeVar("ProblemT", bound=Problem[Any])
PlanT = TypeVar("PlanT", bound=Record)


@dataclass(frozen=True)
class Between:
    """The values of an option that takes any number in a range."""

    low: float
    high: float

    def __contains__(self, value: object) -> bool:
        return isinstance(value, int | float) and self.low <= value <= self.high


@dataclass(frozen=True)
class MethodEntry(Generic[ProblemT]):
    """A method as `--method` names it: how to build it, and what it needs."""

    build: Callable[..., Method]  # from the problem, and any options by name
    options: Mapping[str, Sequence[object] | Between] = field(default_factory=dict)  # with the values allowed
    libraries: Callable[[], Sequence[Library]] = tuple
    fallback: Callable[[ProblemT], Method] | None = None  # until the libraries are compiled
    stats: Sequence[str] = ()  # counts that its results always carry


@dataclass(frozen=True)
class SoftRules(Generic[ProblemT]):
    """What `explain` may change."""

    soft_constraints: Callable[
        [ProblemT, Sequence[str]], Iterable[SoftConstraint]
    ]  # given the groups that may give; the first are blamed least
    groups: tuple[str, ...]
    laws: tuple[str, ...] = ()  # groups that give only when allowed
    aside: tuple[str, ...] = ()  # groups whose own lightest repair is always shown
    method: Callable[..., Method] | None = None  # for a kind whose eased problem would lose some of its plans
    summable: tuple[str, ...] = ()  # groups whose total weight that method can minimise
    # A quick way to all repairs, where there is one. From the elastic problem, the repairs so far and a budget, it
    # gives the plan of the lightest that holds none of those, again and again; and None when there are no more.
    lister: Callable[..., Iterable[Any]] = lambda *_: ()


@dataclass(frozen=True)
class Kind(Generic[ProblemT, PlanT]):
    """A kind of problem: its records, rules, objectives and methods."""

    name: str
    problem: type[ProblemT]
    plan: type[PlanT]
    objectives: tuple[str, ...]
    default_order: tuple[str, ...]
    scales: Callable[[ProblemT], Mapping[str, Scale]]
    measure: Callable[[ProblemT, PlanT], Mapping[str, int]]
    violations: Callable[[ProblemT, PlanT], list[Violation]]
    methods: Mapping[str, MethodEntry[ProblemT]]
    soft_rules: SoftRules[ProblemT]
    relax: Callable[[ProblemT, str, str, Mapping[str, int]], LinkedLp | None]  # formulation, objective, caps
    by_ease: tuple[str, ...] = ()  # a step of a front minimises the first of these that it has, and caps the others
    ideal_box: Callable[..., Mapping[str, tuple[float, float]]] | None = None  # problem, names, archive, budget
    summable: tuple[str, ...] = ()  # the objectives of which every method can minimise a weighted sum
    # From an earlier plan that breaks a rule: a valid one, or None.
    repaired: Callable[[ProblemT, PlanT], PlanT | None] | None = None
    tidied: Callable[[ProblemT, PlanT], PlanT] | None = None  # a plan made neater to show, and no worse
    frozen: Callable[[ProblemT, PlanT, int], ProblemT] | None = None  # with an earlier plan fixed up to a time
    replanned: Callable[[ProblemT, PlanT], ProblemT] | None = None  # the problem, made to remember an earlier plan
    variants: Mapping[str, Callable[[ProblemT, Any], ProblemT]] = field(default_factory=dict)  # by setting
    advice: Callable[[ProblemT, PlanT], Mapping[str, Any]] | None = None  # what a result says beside its plan


AnyKind = Kind[Any, Any]
