"""The arguments and flags that commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Argument, Option

from formulations.errors import Fault, InputError

Value = TypeVar("Value")

ProblemFile = Annotated[Path, Argument(metavar="PROBLEM", help="JSON, or a job shop in OR-Library or Taillard layout.")]
Kind = Annotated[str | None, Option("--kind", metavar="KIND", help="The kind of problem, if the file does not say.")]
Out = Annotated[Path | None, Option("--out", metavar="FILE", help="Save the answer, as .json.")]
Json = Annotated[bool, Option("--json", help="Print the answer as JSON, and nothing else.")]

Caps = Annotated[list[str] | None, Option("--cap", metavar="NAME=VALUE", help="Keep an objective within a value.")]
TimeLimit = Annotated[float, Option("--time-limit", metavar="SECONDS", help="For the whole command.")]
Threads = Annotated[int | None, Option("--threads", metavar="N", help="By default the cores, up to 4.")]
Seed = Annotated[int, Option("--seed", metavar="N", help="For random choices.")]

NoExtras = Annotated[bool, Option("--no-extras", help="Leave out the employees marked extra.")]
StartFrom = Annotated[
    Path | None, Option("--start-from", metavar="RESULT", help="Begin from an earlier plan, repaired if need be.")
]
FreezeUntil = Annotated[
    int | None, Option("--freeze-until", metavar="TIME", help="With --start-from, keep whatever began before then.")
]

Method = Annotated[str, Option("--method", metavar="METHOD", help="auto, direct, decomposed, cp or cp-sat.")]
Search = Annotated[str | None, Option("--search", metavar="learning|paper", help="For direct, decomposed and cp.")]
Trigger = Annotated[
    str | None,
    Option("--trigger", metavar="EVENT", help="When the LP runs: demand, assignment, or for decomposed interval."),
]
ReducedCosts = Annotated[
    bool | None,
    Option("--reduced-costs/--no-reduced-costs", help="Filter by the LP's reduced costs, in direct and decomposed."),
]
Formulation = Annotated[str | None, Option("--formulation", metavar="direct|decomposed", help="The model of cp.")]


def by_name(flag: str, form: str, given: list[str] | None, parse: Callable[[str], Value]) -> dict[str, Value]:
    """The values of a flag that is repeated as `NAME=...`."""
    values = {}
    for text in given or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if name in values:
            raise InputError(Fault(flag, f"{name} is given twice"))
        try:
            values[name] = parse(value)
        except ValueError:
            raise InputError(Fault(flag, f"expected {form}, not {text!r}")) from None
    return values


def caps_of(given: list[str] | None) -> dict[str, float]:
    return by_name("--cap", "NAME=VALUE with a number", given, float)


def box_of(given: list[str] | None) -> dict[str, tuple[float, float]]:
    def side(text: str) -> tuple[float, float]:
        low, high = text.split(":")
        return float(low), float(high)

    return by_name("--box", "NAME=LOW:HIGH with two numbers", given, side)
