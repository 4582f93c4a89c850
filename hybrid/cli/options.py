"""The arguments and flags that commands share."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from typer import Argument, Option

from formulations.core.errors import Fault, InputError
from hybrid.cli import panels

if TYPE_CHECKING:
    from formulations.core.records import Problem

Value = TypeVar("Value")

_reading = partial(Option, rich_help_panel=panels.READING)
_replanning = partial(Option, rich_help_panel=panels.REPLANNING)
_search = partial(Option, rich_help_panel=panels.SEARCH)
papers_option = partial(Option, rich_help_panel=panels.PAPERS)

ProblemFile = Annotated[
    Path, Argument(metavar="PROBLEM", help="JSON, a workbook, a folder of CSV files, or a public format.")
]
Kind = Annotated[str | None, _reading("--kind", metavar="KIND", help="The kind of problem, if the file does not say.")]
ResultFile = Annotated[Path, Argument(metavar="RESULT", help="An answer as JSON, or a plan as a workbook or CSV.")]
KindArgument = Annotated[str, Argument(metavar="KIND", help="shop, roster, workload or tour.")]
Encoding = Annotated[
    str | None, _reading("--encoding", metavar="NAME", help="The problem's code page, such as cp1251.")
]
Instance = Annotated[
    str | None,
    _reading(
        "--instance", metavar="NAME", help="Of a text file with many job shops, the one with this name or number."
    ),
]
Strict = Annotated[bool, _reading("--strict", help="Treat each notice on how a file was read as an error.")]
Out = Annotated[
    Path | None,
    Option("--out", metavar="FILE", help=".json, .xlsx, or a folder for CSV; for a plan also .html, .csv or .ics."),
]
Json = Annotated[bool, Option("--json", help="Print the answer as JSON, and nothing else.")]

Caps = Annotated[
    list[str] | None,
    Option(
        "--cap",
        metavar="NAME=VALUE",
        help="Keep an objective within a value: cost=900, tardiness=8h or makespan=2027-03-05.",
    ),
]
TimeLimit = Annotated[float, Option("--time-limit", metavar="SECONDS", help="For the whole command.")]
Threads = Annotated[int | None, _search("--threads", metavar="N", help="By default the cores, up to 4.")]
Seed = Annotated[int, _search("--seed", metavar="N", help="For random choices.")]

NoExtras = Annotated[bool, Option("--no-extras", help="Leave out the employees marked extra.")]
StartFrom = Annotated[
    Path | None, _replanning("--start-from", metavar="RESULT", help="Begin from an earlier plan, repaired if need be.")
]
FreezeUntil = Annotated[
    str | None,
    _replanning(
        "--freeze-until",
        metavar="TIME",
        help="Keep whatever began before then: a number, a date such as 2027-03-02T14:30, or a duration.",
    ),
]
Steady = Annotated[
    bool, _replanning("--steady", help="Move as little as can be, within 5% of the first objective's best value.")
]

Method = Annotated[
    str,
    papers_option(
        "--method",
        metavar="METHOD",
        help="auto or cp-sat. Shop: direct, decomposed, cp. Roster: branch-and-cut, epsilon, annealing. "
        "Workload: all-limits, iterative, unit. Tour: search.",
    ),
]
Search = Annotated[
    str | None,
    papers_option(
        "--search", metavar="learning|paper", help="For direct, decomposed and cp; paper also for annealing."
    ),
]
Trigger = Annotated[
    str | None,
    papers_option(
        "--trigger", metavar="EVENT", help="When the LP runs: demand, assignment, or for decomposed interval."
    ),
]
ReducedCosts = Annotated[
    bool | None,
    papers_option(
        "--reduced-costs/--no-reduced-costs", help="Filter by the LP's reduced costs, in direct and decomposed."
    ),
]
Formulation = Annotated[
    str | None,
    papers_option(
        "--formulation",
        metavar="MODEL",
        help="For cp: direct or decomposed. For a roster's cp-sat: core, ext1 or ext2.",
    ),
]
WeightUpdate = Annotated[
    str | None, papers_option("--weight-update", metavar="RULE", help="For annealing: random, weight or violation.")
]
RestartAfter = Annotated[
    int | None, papers_option("--restart-after", metavar="N", help="For annealing: idle iterations, or 0 for never.")
]
Generators = Annotated[
    int | None, papers_option("--generators", metavar="N", help="For annealing: generating solutions.")
]
Iterations = Annotated[
    int | None, papers_option("--iterations", metavar="N", help="For annealing: stop after this many.")
]
VariableOrder = Annotated[
    str | None, papers_option("--variable-order", metavar="ORDER", help="For search: lw, mw or all.")
]
ValueOrder = Annotated[
    str | None, papers_option("--value-order", metavar="ORDER", help="For search: id, bo, ln, bt, mx or all.")
]
LoadLimit = Annotated[
    int | None, papers_option("--load-limit", metavar="MINUTES", help="For mw: how far over target to fill.")
]
MinDuration = Annotated[
    int | None, papers_option("--min-duration", metavar="MINUTES", help="For bt and mx: what is a big task.")
]
MinDensity = Annotated[
    float | None, papers_option("--min-density", metavar="CHANGE", help="For id and mx: from -1 to 1.")
]
BreakAfter = Annotated[
    int | None, Option("--break-after", metavar="MINUTES", help="For a tour: a longer day needs a break.")
]
BreakLength = Annotated[int | None, Option("--break-length", metavar="MINUTES", help="For a tour: the break's length.")]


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


def numbers_of(flag: str, given: list[str] | None) -> dict[str, float]:
    """The values of a flag that is repeated as `NAME=NUMBER`."""
    return by_name(flag, "NAME=VALUE with a number", given, float)


def number_or_text(text: str) -> float | str:
    """A number, or else text that the API will read as a date or a duration."""
    if not text.strip():
        raise ValueError
    try:
        return float(text)
    except ValueError:
        return text


def caps_of(given: list[str] | None) -> dict[str, float | str]:
    """The values that `--cap` gives."""
    return by_name("--cap", "NAME=VALUE", given, number_or_text)


def with_fields(problem: "Problem[Any]", people: str | None, **fields: object) -> "Problem[Any]":
    """The problem with the fields that flags have given."""
    fields["people"] = [name.strip() for name in people.split(",")] if people else None
    return problem.replace(**{name: value for name, value in fields.items() if value is not None})


def box_of(given: list[str] | None) -> dict[str, tuple[float, float]]:
    """The sides that `--box` gives."""

    def side(text: str) -> tuple[float, float]:
        low, high = text.split(":")
        return float(low), float(high)

    return by_name("--box", "NAME=LOW:HIGH with two numbers", given, side)


def numbered(what: str, number: int, items: Sequence[Value]) -> Value:
    """The item that the user has picked by its number."""
    if not 0 <= number < len(items):
        known = f"they are numbered 0 to {len(items) - 1}" if items else "there are none"
        raise InputError(f"there is no {what} {number}: {known}")
    return items[number]
