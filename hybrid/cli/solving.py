"""The commands that search."""

import math
from typing import Annotated

from typer import Exit, Option

import hybrid
from hybrid.cli import options
from hybrid.cli.output import EXIT_BY_STATUS, NOT_COMPILED, deliver, say
from hybrid.cli.searching import Search, searching
from hybrid.cli.watching import watched


@searching
def solve(
    flags: Search,
    problem_file: options.ProblemFile,
    objective: Annotated[
        str | None, Option(metavar="A,B", help="What to minimise, in order, such as makespan,cost.")
    ] = None,
    cap: options.Caps = None,
    slack: Annotated[
        float | None, Option(metavar="PERCENT", help="Let the first objective exceed its best by this much.")
    ] = None,
    weight: Annotated[
        list[str] | None, Option(metavar="NAME=WEIGHT", help="Minimise a weighted sum, in place of an order.")
    ] = None,
    steady: options.Steady = False,
) -> int:
    """Find the best plan, and prove how good it is."""
    with flags.running(problem_file) as (problem, settings):
        caps, weights = options.caps_of(cap), options.numbers_of("--weight", weight)
        result = hybrid.solve(
            problem, objective=objective, caps=caps, slack=slack, weights=weights, steady=steady, **settings
        )
    deliver(result, flags.shown(problem), flags.out, as_json=flags.as_json)
    return EXIT_BY_STATUS[result.status]


@searching
def front(
    flags: Search,
    problem_file: options.ProblemFile,
    objective: Annotated[
        str | None, Option(metavar="A,B[,C...]", help="The objectives to trade, such as makespan,cost.")
    ] = None,
    cap: options.Caps = None,
    box: Annotated[
        list[str] | None, options.papers_option(metavar="NAME=LOW:HIGH", help="A side of the hypervolume's box.")
    ] = None,
    ideal_box: Annotated[
        bool, options.papers_option("--ideal-box", help="Take the box from the best to the worst of all rosters.")
    ] = False,
) -> int:
    """Find every trade-off worth having between objectives."""
    with flags.running(problem_file) as (problem, settings):
        caps, sides = options.caps_of(cap), options.box_of(box)
        answer = hybrid.front(problem, objective=objective, caps=caps, box=sides, ideal_box=ideal_box, **settings)
    deliver(answer, flags.shown(problem), flags.out, as_json=flags.as_json)
    return EXIT_BY_STATUS[answer.status]


@searching
def compare(flags: Search, problem_file: options.ProblemFile) -> int:
    """Show what planning a shop's crew with its machines saves."""
    with flags.running(problem_file) as (problem, settings):
        answer = hybrid.compare(problem, **settings)
    deliver(answer, flags.shown(problem), flags.out, as_json=flags.as_json)
    return EXIT_BY_STATUS[answer.integrated.status]


def compile_search() -> None:
    """Compile the search code now, so that the first solve need not."""
    from hybrid.kinds import all_libraries
    from hybrid.search.budget import Budget
    from hybrid.search.compiling import compile_within

    libraries = all_libraries()
    with watched(math.inf) as watching:
        done = compile_within(libraries, Budget(math.inf, stops=(watching["stop"],)))
    if error := next((library.error for library in libraries if library.error), None):
        say(str(error).splitlines()[1:], error=True)
        raise Exit(NOT_COMPILED)
    if not done:
        raise KeyboardInterrupt
    places = dict.fromkeys(str(library.path.parent) for library in libraries if library.path)
    say([f"The search code is compiled, in {' and '.join(places)}" if places else "No compiled code is kept."])
