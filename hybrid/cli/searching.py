"""The flags that every command that searches has, declared once."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Any

import typer

import hybrid
from hybrid.cli import options
from hybrid.cli.output import prepare
from hybrid.cli.watching import watched

if TYPE_CHECKING:
    from formulations.core.records import Problem

DEFAULT_TIME_LIMIT = 60


@dataclass(frozen=True)
class Search:
    """The shared flags. All but those for files are settings of the API, under the same names."""

    out: options.Out = None
    as_json: options.Json = False
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT
    no_extras: options.NoExtras = False
    start_from: options.StartFrom = None
    freeze_until: options.FreezeUntil = None
    break_after: options.BreakAfter = None
    break_length: options.BreakLength = None
    threads: options.Threads = None
    seed: options.Seed = 0
    strict: options.Strict = False
    kind: options.Kind = None
    encoding: options.Encoding = None
    instance: options.Instance = None
    method: options.Method = "auto"
    search: options.Search = None
    trigger: options.Trigger = None
    reduced_costs: options.ReducedCosts = None
    formulation: options.Formulation = None
    weight_update: options.WeightUpdate = None
    restart_after: options.RestartAfter = None
    generators: options.Generators = None
    iterations: options.Iterations = None
    variable_order: options.VariableOrder = None
    value_order: options.ValueOrder = None
    load_limit: options.LoadLimit = None
    min_duration: options.MinDuration = None
    min_density: options.MinDensity = None

    def shown(self, problem: "Problem[Any]") -> "Problem[Any]":
        """The problem to show a plan against: with the breaks that were asked for, and without those left out."""
        from hybrid.api.restrictions import with_variants

        return with_variants(problem, vars(self))

    @contextmanager
    def running(self, problem_file: options.ProblemFile) -> Iterator[tuple["Problem[Any]", dict[str, Any]]]:
        """The problem, and the API's settings for a search inside the block."""
        from hybrid.files.writing import FOR_ANSWERS, require_possible

        prepare(self.out, problem_file, formats=FOR_ANSWERS)
        problem = hybrid.read(
            problem_file, kind=self.kind, encoding=self.encoding, instance=self.instance, strict=self.strict
        )
        if self.out:
            require_possible(self.out, FOR_ANSWERS, problem)
        settings = {
            name: value
            for name, value in vars(self).items()
            if name not in ("out", "as_json", "kind", "encoding", "instance", "strict")
        }
        if self.start_from:
            settings["start_from"] = hybrid.read_result(self.start_from, problem=problem, strict=self.strict)
        with watched(self.time_limit, problem) as watching:
            yield problem, settings | watching


def searching(command: Callable[..., int]) -> Callable[..., None]:
    """Show Typer the command's own parameters and then the shared flags, which it gets as `flags`."""
    own = [parameter for name, parameter in inspect.signature(command).parameters.items() if name != "flags"]
    keyword = inspect.Parameter.KEYWORD_ONLY
    shared = [
        inspect.Parameter(field.name, keyword, default=field.default, annotation=field.type) for field in fields(Search)
    ]

    @wraps(command)
    def with_flags(**arguments: Any) -> None:
        flags = Search(**{parameter.name: arguments.pop(parameter.name) for parameter in shared})
        raise typer.Exit(command(flags=flags, **arguments))

    with_flags.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *shared)}
    return with_flags
