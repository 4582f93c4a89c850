"""The arguments that the API's functions share, checked and put in the drivers' terms."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any, Literal, TypedDict

from formulations.core.errors import Fault, InputError, unknown
from formulations.core.objectives import MOVES, exact
from formulations.core.records import Problem, Record, objective_faults, whole_argument
from formulations.core.time_arguments import Spelt, end_in_units, length_in_units
from formulations.core.wording import DURATION_OBJECTIVES, TIME_OBJECTIVES
from hybrid.kinds import kind_named
from hybrid.results import Answer, Comparison, Progress, Result
from hybrid.search.budget import Budget
from hybrid.search.kind import AnyKind, Between, MethodEntry

GivenCaps = Mapping[str, float | Spelt]

DEFAULT_TIME_LIMIT = 60.0
_MOST_DEFAULT_THREADS = 4
_MOST_THREADS = 1024
_LARGEST_SEED = 2**31 - 1


class Settings(TypedDict, total=False):
    """How to search. `docs/python.md` describes each; None stands for the default."""

    method: str | None
    time_limit: float | None
    threads: int | None
    seed: int | None
    progress: Callable[[Progress], None] | None
    on_plan: Callable[[Result[Any]], None] | None
    stop: threading.Event | None
    no_extras: bool | None
    start_from: Answer[Any] | Record | None
    freeze_until: int | Spelt | None
    break_after: int | None
    break_length: int | None
    search: Literal["learning", "paper"] | None
    trigger: Literal["demand", "assignment", "interval"] | None
    reduced_costs: bool | None
    formulation: Literal["direct", "decomposed", "core", "ext1", "ext2"] | None
    weight_update: Literal["random", "weight", "violation"] | None
    restart_after: int | None
    generators: int | None
    iterations: int | None
    variable_order: Literal["lw", "mw", "all"] | None
    value_order: Literal["id", "bo", "ln", "bt", "mx", "all"] | None
    load_limit: int | None
    min_duration: int | None
    min_density: float | None


VARIANTS = ("no_extras", "break_after", "break_length")  # they change the problem
_FOR_ALL_METHODS = (
    "method",
    "time_limit",
    "threads",
    "seed",
    "progress",
    "on_plan",
    "stop",
    "start_from",
    "freeze_until",
    *VARIANTS,
)


def kind_of(problem: object) -> AnyKind:
    """The registration of a problem's kind."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a problem, such as hybrid.read returns, not a {type(problem).__name__}")
    return kind_named(problem.kind)


def number(place: str, value: Any, least: float = -math.inf) -> Fraction:
    """An argument as an exact number, or an `InputError` if it is none, infinite or too small."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or value != value or abs(value) == math.inf:
        raise InputError(Fault(place, f"expected a number, not {value!r}"))
    if value < least:
        raise InputError(Fault(place, f"must be at least {least}, not {value}"))
    return exact(value)


def spelt_number(place: str, value: object, read: Callable[[Spelt], Fraction]) -> Fraction:
    """Like `number`, for an argument that may also be a date or a duration, which `read` turns into units."""
    if not isinstance(value, Spelt):
        return number(place, value)
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    try:
        return number(place, value) if isinstance(value, float) else read(value)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(Fault(place, str(error))) from None


def objective_value(problem: Problem[Any], place: str, objective: str, value: object) -> Fraction:
    """A value of an objective: a makespan may be a date or a duration, and a tardiness or an equity a duration."""
    if objective in TIME_OBJECTIVES:
        return spelt_number(place, value, partial(end_in_units, problem))
    if objective in DURATION_OBJECTIVES:
        return spelt_number(place, value, partial(length_in_units, problem))
    return number(place, value)


def names_in(given: str | Sequence[str] | None) -> tuple[str, ...]:
    """The objectives in a list, or in a text with commas."""
    return tuple(name.strip() for name in (given.split(",") if isinstance(given, str) else given or ()))


def require_objectives(problem: Problem[Any], names: Iterable[str], place: str) -> None:
    """Refuse a name that is not one of the problem's objectives, or is listed twice."""
    kind, listed = kind_of(problem), list(names)
    known = kind.scales(problem)
    if MOVES in listed and MOVES not in known and kind.replanned:
        raise InputError(Fault(place, "moves counts the changes to an earlier plan, so it needs one to start from"))
    if faults := list(objective_faults(listed, known, place)):
        raise InputError(*faults)


def objective_order(kind: AnyKind, problem: Problem[Any], given: str | Sequence[str] | None) -> tuple[str, ...]:
    """The objectives that were given, each checked against the problem's own; or else its default order."""
    if given is None:
        return kind.order_of(problem)
    require_objectives(problem, names_in(given), "objective")
    return names_in(given)


def cap_values(problem: Problem[Any], caps: GivenCaps | None) -> dict[str, Fraction]:
    """The caps as exact numbers."""
    require_objectives(problem, caps or (), "cap")
    return {name: objective_value(problem, f"cap {name}", name, cap) for name, cap in (caps or {}).items()}


def caps_in_steps(problem: Problem[Any], caps: GivenCaps | None) -> dict[str, int]:
    """Caps on values as caps on steps. One that no plan can meet becomes -1."""
    scales = kind_of(problem).scales(problem)
    return {name: max(-1, scales[name].steps_within(cap)) for name, cap in cap_values(problem, caps).items()}


def weights_of(problem: Problem[Any], weights: Mapping[str, float]) -> dict[str, Fraction]:
    """The weights above 0, as exact numbers."""
    require_objectives(problem, weights, "weight")
    exact_weights = {name: number(f"weight {name}", weight, 0) for name, weight in weights.items()}
    if not any(exact_weights.values()):
        raise InputError("a weighted sum needs a weight above 0")
    return {name: weight for name, weight in exact_weights.items() if weight}


def box_sides(names: Sequence[str], box: Mapping[str, tuple[float, float]] | None) -> dict[str, tuple[float, float]]:
    """The given sides of a hypervolume's box, checked."""
    if faults := list(objective_faults(box or (), names, "box")):
        raise InputError(*faults)
    for name, (low, high) in (box or {}).items():
        if number(f"box {name}", low) >= number(f"box {name}", high):
            raise InputError(Fault(f"box {name}", f"the low side, {low:g}, must be below the high side, {high:g}"))
    return dict(box or {})


def plan_in(kind: AnyKind, answer: object, purpose: str) -> Record:
    """The plan in an answer, or the plan itself. `purpose` ends the message if there is none."""
    answer = answer.integrated if isinstance(answer, Comparison) else answer
    plan = answer.plan if isinstance(answer, Result) else answer
    if plan is None:
        raise InputError(f"the result holds no plan to {purpose}")
    if not isinstance(plan, kind.plan):
        raise InputError(
            f"expected one result or plan for a {kind.name} to {purpose}, not a {type(plan).__name__.lower()}"
        )
    return plan


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def budget_of(settings: Settings) -> Budget:
    """The time limit, threads, seed and stop event, counting from now."""
    limit, threads, seed = settings.get("time_limit"), settings.get("threads"), settings.get("seed")
    if limit is not None and limit != math.inf:
        number("time limit", limit, least=0)
    return Budget(
        deadline=time.monotonic() + (DEFAULT_TIME_LIMIT if limit is None else min(float(limit), 1e9)),
        threads=min(cores(), _MOST_DEFAULT_THREADS)
        if threads is None
        else whole_argument("threads", threads, 1, _MOST_THREADS),
        seed=whole_argument("seed", seed or 0, 0, _LARGEST_SEED),
        stops=(threading.Event(), *filter(None, [settings.get("stop")])),
    )


# Settings give a problem these fields, so the user may never have seen their names.
_IN_WORDS = {
    "previous": "moves from an earlier plan (previous, --steady)",
    "now": "a frozen past (now, --freeze-until)",
}


def require_supported(kind: AnyKind, method: str, problem: Problem[Any]) -> None:
    """Refuse a problem that uses what the method cannot model, and name the methods that can."""
    unsupported = list(dict.fromkeys(kind.methods[method].unsupported(problem)))
    if not unsupported:
        return
    faults = [item for item in unsupported if isinstance(item, Fault)]
    fields = [_IN_WORDS.get(item, item) for item in unsupported if isinstance(item, str)]
    takers = [name for name, entry in kind.methods.items() if not any(entry.unsupported(problem))]
    refusal = f"the method {method} cannot model {', '.join(fields) or 'this problem'}"
    raise InputError(*faults, f"{refusal}; these can: {', '.join(takers)}" if takers else refusal)


def method_of(kind: AnyKind, settings: Settings) -> tuple[str, MethodEntry[Any], dict[str, object]]:
    """The method's name, its entry and its options."""
    name = settings.get("method") or "auto"
    if name not in kind.methods:
        raise InputError(unknown("method", name, kind.methods))
    entry = kind.methods[name]
    options = {key: value for key, value in settings.items() if value is not None and key not in _FOR_ALL_METHODS}
    for option, value in options.items():
        if option not in Settings.__annotations__:
            raise InputError(unknown("argument", option, Settings.__annotations__))
        allowed = [each.options[option] for each in kind.methods.values() if option in each.options]
        if not allowed:
            raise InputError(f"{option.replace('_', ' ')} is not an option of any method for a {kind.name}")
        if isinstance(allowed[0], range):
            whole_argument(option.replace("_", " "), value, allowed[0][0], allowed[0][-1])
        if isinstance(allowed[0], Between) and value not in allowed[0]:
            raise InputError(
                Fault(option.replace("_", " "), f"must be from {allowed[0].low} to {allowed[0].high}, not {value}")
            )
        if value in entry.options.get(option, ()):
            continue
        if takers := [other for other, each in kind.methods.items() if value in each.options.get(option, ())]:
            setting = option.replace("_", " ") + (f" {value}" if isinstance(value, str) else "")
            raise InputError(f"{setting} is not an option of the method {name}, but of: {', '.join(takers)}")
        raise InputError(
            unknown(option, str(value), [str(choice) for each in allowed if isinstance(each, tuple) for choice in each])
        )
    return name, entry, options
