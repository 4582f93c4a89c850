"""What the drivers need to know about a kind of problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from formulations.errors import Violation
from formulations.knobs import Knob
from formulations.objectives import Scale
from formulations.records import Problem, Record
from formulations.relaxation import LinkedLp
from hybrid.drivers.stage import Method
from hybrid.native import Library


@dataclass(frozen=True)
class Between:
    """The values of an option that takes any number in a range."""

    low: float
    high: float

    def __contains__(self, value: object) -> bool:
        return isinstance(value, int | float) and self.low <= value <= self.high


@dataclass(frozen=True)
class MethodEntry:
    build: Callable[..., Method]  # from the problem, and any options by name
    options: Mapping[str, Sequence[object] | Between] = field(default_factory=dict)  # with the values allowed
    libraries: Callable[[], Sequence[Library]] = tuple
    stand_in: Callable[[Any], Method] | None = None  # until the libraries are compiled
    stats: Sequence[str] = ()  # counts that its results always carry


@dataclass(frozen=True)
class Giving:
    """What `explain` may change."""

    knobs: Callable[[Any, Sequence[str]], Iterable[Knob]]  # given the groups that may give; the first are blamed least
    groups: tuple[str, ...]
    laws: tuple[str, ...] = ()  # groups that give only when allowed
    aside: tuple[str, ...] = ()  # groups whose own lightest repair is always shown
    method: Callable[..., Method] | None = None  # for a kind whose eased problem would lose some of its plans
    summable: tuple[str, ...] = ()  # groups whose total weight that method can minimise
    # A quick way to all repairs, where there is one. From the easing, the repairs so far and a budget, it gives the
    # plan of the lightest that holds none of those, again and again; and None when there are no more.
    lister: Callable[..., Iterable[Any]] = lambda *_: ()


@dataclass(frozen=True)
class Kind:
    name: str
    problem: type[Problem[Any]]
    plan: type[Record]
    objectives: tuple[str, ...]
    default_order: tuple[str, ...]
    scales: Callable[[Any], Mapping[str, Scale]]
    measure: Callable[[Any, Any], Mapping[str, int]]
    violations: Callable[[Any, Any], list[Violation]]
    methods: Mapping[str, MethodEntry]
    giving: Giving
    relax: Callable[[Any, str, str, Mapping[str, int]], LinkedLp | None]  # formulation, objective, caps
    by_ease: tuple[str, ...] = ()  # a step of a front minimises the first of these that it has, and caps the others
    ideal_box: Callable[..., Mapping[str, tuple[float, float]]] | None = None  # problem, names, ledger, budget
    summable: tuple[str, ...] = ()  # the objectives of which every method can minimise a weighted sum
    repaired: Callable[[Any, Any], Any] | None = None  # from an earlier plan that breaks a rule: a valid one, or None
    tidied: Callable[[Any, Any], Any] | None = None  # a plan made neater to show, and no worse
    frozen: Callable[[Any, Any, int], Any] | None = None  # the problem with an earlier plan fixed up to a time
    replanned: Callable[[Any, Any], Any] | None = None  # the problem, made to remember an earlier plan
    variants: Mapping[str, Callable[[Any, Any], Any]] = field(default_factory=dict)  # by setting, the problem with it
    advice: Callable[[Any, Any], Mapping[str, Any]] | None = None  # what a result says beside its plan


def later(path: str) -> Callable[..., Any]:
    """A function or class that is imported when it is first called, since some solvers take long to load."""
    module, _, name = path.rpartition(".")

    def call(*arguments: Any, **named: Any) -> Any:
        return getattr(import_module(module), name)(*arguments, **named)

    return call


def libraries(*packages: str) -> Callable[[], Sequence[Library]]:
    return lambda: [import_module(package).LIBRARY for package in packages]
