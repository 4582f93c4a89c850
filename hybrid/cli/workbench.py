"""`hybrid open`."""

import gc
import math
import threading
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from formulations.core.errors import Fault, InputError
from hybrid.cli import options
from hybrid.cli.output import say
from hybrid.cli.watching import stop_on_signals

if TYPE_CHECKING:
    from hybrid.workbench.workbench import Workbench

_POLL_SECONDS = 0.1  # on Windows, a wait with no timeout never sees Ctrl-C
_POLLS_PER_COLLECTION = 50


def open_workbench(
    problem_file: Annotated[
        Path | None, Argument(metavar="[PROBLEM]", help="The file to plan and watch. With none, drop one on the page.")
    ] = None,
    port: Annotated[int, Option(metavar="N", help="By default a free one.", show_default=False)] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For the first plan, Optimise and a front.")] = 60,
    replan_limit: Annotated[float, Option(metavar="SECONDS", help="For re-planning after each change.")] = 10,
    threads: options.Threads = None,
    seed: options.Seed = 0,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    instance: options.Instance = None,
) -> None:
    """Plan in the browser: try a change, see what it moves, and download the plan."""
    from formulations.core.records import whole_argument
    from hybrid.api.settings import budget_of
    from hybrid.kinds import kind_named
    from hybrid.workbench.params import Options
    from hybrid.workbench.server import serving

    whole_argument("--port", port, 0, 65535)
    for flag, seconds in {"--time-limit": time_limit, "--replan-limit": replan_limit}.items():
        if not 0 <= seconds < math.inf:
            raise InputError(Fault(flag, f"must be 0 seconds or more, and finite, not {seconds:g}"))
    budget_of({"threads": threads, "seed": seed})
    if kind is not None:
        kind_named(kind)
    if problem_file and not problem_file.exists():
        raise InputError("cannot read it: no such file or directory", source=str(problem_file))
    chosen = Options(
        time_limit=time_limit,
        replan_limit=replan_limit,
        threads=threads,
        seed=seed,
        kind=kind,
        encoding=encoding,
        instance=instance,
    )
    stop = stop_on_signals()
    with serving(problem_file, chosen, port) as served:
        say([served.address])
        say(["The workbench is at that address, for you alone. Ctrl-C ends it, and keeps your work."], error=True)
        if not no_browser:
            threading.Thread(target=_show, args=[served.address], daemon=True).start()
        _wait_for(stop, served.workbench)


def _wait_for(stop: threading.Event, workbench: "Workbench") -> None:
    """Wait, and meanwhile free what searches leave in cycles. The collector is tuned for commands that end soon."""
    collected_at = workbench.revision
    for polls in count(1):
        if stop.wait(_POLL_SECONDS):
            return
        if polls % _POLLS_PER_COLLECTION == 0 and workbench.revision != collected_at:
            collected_at = workbench.revision
            gc.collect()


def _show(address: str) -> None:
    import webbrowser

    if not webbrowser.open(address):
        say(["No browser could be started. Open the address in yours."], error=True)
