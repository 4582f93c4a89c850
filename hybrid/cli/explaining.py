"""`hybrid explain`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import hybrid
from formulations.core.errors import InputError
from formulations.core.wording import Wording
from hybrid.cli import options
from hybrid.cli.output import EXIT_BY_STATUS, deliver, prepare, say
from hybrid.cli.searching import Search, searching

if TYPE_CHECKING:
    from formulations.core.records import Problem
    from hybrid.explanations import Repair


@searching
def explain(
    flags: Search,
    problem_file: options.ProblemFile,
    cap: options.Caps = None,
    relative_cap: Annotated[
        list[str] | None,
        options.papers_option(
            metavar="NAME=FACTOR", help="A cap from -1, the objective's best, through 0, its value in a compromise."
        ),
    ] = None,
    keep: Annotated[list[str] | None, Option(metavar="GROUP", help="Rules that must not change.")] = None,
    allow: Annotated[
        list[str] | None, Option(metavar="GROUP", help="Rules that may change, though usually law.")
    ] = None,
    weight: Annotated[
        list[str] | None, Option(metavar="GROUP=WEIGHT", help="Of a step in a group, or under a JSON Pointer.")
    ] = None,
    everything: Annotated[bool, Option("--all", help="List every minimal conflict and repair.")] = False,
    apply: Annotated[
        int | None, Option(metavar="N", help="Write the problem to --out with repair N made, from 0.")
    ] = None,
) -> int:
    """Say why there is no plan, and what the smallest fix is."""
    if apply is not None and not flags.out:
        raise InputError("--apply needs --out, the file for the repaired problem")
    prepare(flags.out if apply is not None else None)
    with flags.running(problem_file) as (problem, settings):
        answer = hybrid.explain(
            problem,
            caps=options.caps_of(cap),
            relative_caps=options.numbers_of("--relative-cap", relative_cap),
            keep=keep or (),
            allow=allow or (),
            weights=options.numbers_of("--weight", weight),
            all=everything,
            **settings,
        )
    out = flags.out if apply is None else None
    deliver(answer, problem, out, as_json=flags.as_json)
    if answer.status == "unknown" and not answer.repairs:
        return EXIT_BY_STATUS["unknown"]
    if apply is not None and flags.out:
        repair = options.numbered("repair", apply, answer.repairs)
        hybrid.write(repair.apply(problem), flags.out)
        caps = list(_cap_flags(problem, repair))
        say(
            [f"Saved the repaired problem to {flags.out}" + (f"; solve it with {' '.join(caps)}" if caps else "")],
            error=flags.as_json,
        )
    return 0


def _cap_flags(problem: "Problem[Any]", repair: "Repair[Any]") -> Iterator[str]:
    """The flags for the caps that a repair has moved, as they are typed."""
    for change in repair.changes:
        if change.path.startswith("/caps/"):
            name = change.path.removeprefix("/caps/")
            cap = f"{name}={Wording(problem).quoted(name, change.after)}"
            yield f'--cap "{cap}"' if " " in cap else f"--cap {cap}"
