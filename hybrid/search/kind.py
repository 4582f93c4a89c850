"""What the API needs to know about a kind of problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Generic, Protocol, TypeVar

from formulations.core.changes import PlanChanges
from formulations.core.errors import Fault, Violation
from formulations.core.objectives import Scale
from formulations.core.records import Problem, Record
from formulations.core.soft_constraints import SoftConstraint
from formulations.modelling.relaxation import LinkedLp
from hybrid.native import Library
from hybrid.search.archive import Archive, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Method

ProblemT = TypeVar("ProblemT", bound=Problem[Any])
ProblemT_contra = TypeVar("ProblemT_contra", bound=Problem[Any], contravariant=True)
PlanT = TypeVar("PlanT", bound=Record)

COMPLETE_METHOD = "cp-sat"  # every kind has it; it takes any problem, needs no compiled code, and ends in a proof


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

    build: Callable[..., Method]
    """Makes the method from the problem, and from any options by name."""

    options: Mapping[str, Sequence[object] | Between] = field(default_factory=dict)
    """The options that it takes, each with the values allowed."""

    libraries: Callable[[], Sequence[Library]] = tuple
    """The compiled code that it calls."""

    fallback: Callable[[ProblemT], Method] | None = None
    """Makes a method that needs no compiled code, to run while the libraries are compiled, or if they cannot be."""

    stats: Sequence[str] = ()
    """The counts that its results always carry."""

    unsupported: Callable[[ProblemT], Iterable[str | Fault]] = lambda _: ()
    """Lists what a problem uses and the method cannot model: fields by name, or faults in full. It is then refused."""

    may_finish: bool = False
    """It is a paper's heuristic, which ends when its iterations or strategies do, with time left and no proof."""


@dataclass(frozen=True)
class SoftRules(Generic[ProblemT]):
    """What `explain` may change."""

    soft_constraints: Callable[[ProblemT, Sequence[str]], Iterable[SoftConstraint]]
    """Lists them, given the groups that may give. A conflict avoids the earlier ones where it can."""

    groups: tuple[str, ...]
    """The groups that may give by default."""

    laws: tuple[str, ...] = ()
    """The groups that give only when allowed."""

    aside: tuple[str, ...] = ()
    """The groups whose own lightest repair is always shown."""

    background: tuple[str, ...] = ("availability", "downtime")
    """The groups of many like items that a planner can seldom change. Conflicts and a repair avoid them if they can."""

    hint: Callable[[ProblemT, Mapping[str, Fraction], Budget], str | None] = lambda *_: None
    """From an infeasible problem and its caps' values, a way out that no group covers, to end the reason with."""

    method: Callable[..., Method] | None = None
    """Makes the method for an elastic problem, in a kind whose eased problem would lose some of its plans."""

    summable: tuple[str, ...] = ()
    """The groups whose total weight that method can minimise."""

    lister: Callable[..., Iterable[Any]] = lambda *_: ()
    """A quick way to all repairs, where there is one. From the elastic problem, the repairs so far and a budget, it
    yields the plan of the lightest repair that holds none of those, again and again, and None when none is left."""


class Relaxer(Protocol[ProblemT_contra]):
    """Builds a formulation's LP relaxation within the caps, or returns None if propagation shows that it is empty."""

    def __call__(
        self, problem: ProblemT_contra, formulation: str, objective: str, caps: Caps, /
    ) -> LinkedLp | None: ...


class IdealBox(Protocol[ProblemT_contra]):
    """Finds the best and the worst value of each named objective over all plans."""

    def __call__(
        self, problem: ProblemT_contra, names: Sequence[str], archive: Archive, budget: Budget, /
    ) -> Mapping[str, tuple[float, float]]: ...


class Tidier(Protocol[ProblemT_contra, PlanT]):
    """Makes a valid plan neater to show.

    `caps` holds the plan's own steps for each objective that was asked for or capped, and the problem holds the pins
    and the frozen past. A plan that exceeds those caps or breaks a rule is set aside for the untidied one.
    """

    def __call__(self, problem: ProblemT_contra, plan: PlanT, caps: Caps, /) -> PlanT: ...


@dataclass(frozen=True)
class Kind(Generic[ProblemT, PlanT]):
    """A kind of problem: its records, rules, objectives and methods."""

    name: str
    problem: type[ProblemT]
    plan: type[PlanT]

    objectives: tuple[str, ...]
    """The objectives that the kind names. Those of one problem are the keys of its `scales`."""

    default_order: tuple[str, ...] | Callable[[ProblemT], tuple[str, ...]]
    """The order of objectives where neither the caller nor the problem gives one."""

    scales: Callable[[ProblemT], Mapping[str, Scale]]
    """A problem's own objectives, each with the map from its steps to its values."""

    measure: Callable[[ProblemT, PlanT], Mapping[str, int]]
    """The steps that a valid plan takes in each of those objectives."""

    violations: Callable[[ProblemT, PlanT], list[Violation]]
    """The solver-free checker: every rule that a plan breaks."""

    methods: Mapping[str, MethodEntry[ProblemT]]
    """By name. Each kind has `auto` and the `COMPLETE_METHOD`."""

    soft_rules: SoftRules[ProblemT]
    relax: Relaxer[ProblemT]

    changes: Callable[[ProblemT, PlanT, PlanT], PlanChanges]
    """From the problem, an earlier plan and a valid new one, what differs."""

    by_ease: tuple[str, ...] = ()
    """Objectives, the easiest to minimise first. A search for a front minimises the first that it has."""

    ideal_box: IdealBox[ProblemT] | None = None

    summable: tuple[str, ...] = ()
    """The objectives of which every method can minimise a weighted sum."""

    repaired: Callable[[ProblemT, PlanT], PlanT | None] | None = None
    """Makes a valid plan from an earlier one that no longer fits the problem, or returns None."""

    tidied: Tidier[ProblemT, PlanT] | None = None

    frozen: Callable[[ProblemT, PlanT, int], ProblemT] | None = None
    """Adds the rules that keep an earlier plan as it is up to a time."""

    replanned: Callable[[ProblemT, PlanT], ProblemT] | None = None
    """Makes the problem remember an earlier plan, so that changes to it can be counted."""

    previous: Callable[[ProblemT], PlanT | None] = lambda _: None
    """The earlier plan that a problem remembers."""

    moves_on_request: bool = False
    """Counting changes slows the search, so a problem is `replanned` only if the caller asks for `moves`."""

    stores_changes: Callable[[ProblemT], bool] = lambda _: False
    """Whether a result's JSON lists its changes even without `steady`. For other problems its keys are fixed."""

    least_steady_slack: Callable[[ProblemT, str], int] = lambda *_: 0
    """The steps of an objective that a steady plan may give up, however small its best value is."""

    variants: Mapping[str, Callable[[ProblemT, Any], ProblemT]] = field(default_factory=dict)
    """For each setting that changes the problem, the function that does so, given the setting's value."""

    advice: Callable[[ProblemT, PlanT], Mapping[str, Any]] | None = None
    """What a result says beside its plan."""

    def order_of(self, problem: ProblemT) -> tuple[str, ...]:
        """The order of objectives for a caller who gives none: the problem's own, or else the kind's."""
        if problem.objective:
            return problem.objective
        return self.default_order(problem) if callable(self.default_order) else self.default_order


AnyKind = Kind[Any, Any]
