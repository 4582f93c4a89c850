"""The commands that search."""

import math
from functools import partial
from typing import Annotated, Any

import typer

import hybrid
from hybrid.cli import options
from hybrid.cli.output import EXIT_BY_STATUS, deliver, prepare, say
from hybrid.cli.watching import watched

DEFAULT_TIME_LIMIT = 60


def solve(
    problem_file: options.ProblemFile,
    objective: Annotated[
        str | None, typer.Option(metavar="A,B", help="What to minimise, in order. For a shop: makespan,cost.")
    ] = None,
    cap: options.Caps = None,
    slack: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="Let the first objective exceed its best by this much.")
    ] = None,
    out: options.Out = None,
    as_json: options.Json = False,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    threads: options.Threads = None,
    seed: options.Seed = 0,
    kind: options.Kind = None,
    method: options.Method = "auto",
    search: options.Search = None,
    trigger: options.Trigger = None,
    reduced_costs: options.ReducedCosts = None,
    formulation: options.Formulation = None,
) -> None:
    """Find the best plan, and prove how good it is."""
    from hybrid.reports.answers import result_lines

    prepare(out, problem_file)
    problem, solve_problem = hybrid.read(problem_file, kind=kind), hybrid.solve
    settings: dict[str, Any] = {"method": method, "threads": threads, "seed": seed}
    settings |= {"search": search, "trigger": trigger, "reduced_costs": reduced_costs, "formulation": formulation}
    with watched(time_limit) as watching:
        result = solve_problem(
            problem, objective=objective, caps=options.caps_of(cap), slack=slack, **settings, **watching
        )
    deliver(result, partial(result_lines, problem, result), out, as_json=as_json)
    raise typer.Exit(EXIT_BY_STATUS[result.status])


def compile_search() -> None:
    """Compile the search code now, so that the first solve need not."""
    from hybrid.drivers.budget import Budget
    from hybrid.drivers.compiling import compile_within
    from hybrid.kinds import all_libraries

    libraries = all_libraries()
    with watched(math.inf) as watching:
        if not compile_within(libraries, Budget(math.inf, stops=(watching["stop"],))):
            raise KeyboardInterrupt
    say([f"The search code is compiled, in {libraries[0].path.parent}"])
