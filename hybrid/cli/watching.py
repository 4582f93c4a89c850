"""While a search runs: its progress on the terminal, its time limit, and the signals that end it."""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

from formulations.core.errors import Fault, InputError
from hybrid.cli import STARTED

if TYPE_CHECKING:
    from formulations.core.records import Problem
    from formulations.core.wording import Wording
    from hybrid.results import Progress

# Kept back from the search, to check, print and save the plan.
_WRAP_UP_SHARE, _MOST_WRAP_UP_SECONDS = 0.05, 0.4


@contextmanager
def watched(time_limit: float, problem: "Problem[Any] | None" = None) -> Iterator[dict[str, Any]]:
    """The `time_limit`, `stop` and `progress` settings for a search inside the block."""
    if math.isnan(time_limit) or time_limit < 0:
        raise InputError(Fault("--time-limit", f"must be 0 seconds or more, not {time_limit:g}"))
    with _live_line(time_limit, problem) if sys.stderr.isatty() else nullcontext() as progress:
        spent = time.monotonic() - STARTED + min(_WRAP_UP_SHARE * time_limit, _MOST_WRAP_UP_SECONDS)
        yield {"time_limit": max(0.0, time_limit - spent), "stop": stop_on_signals(), "progress": progress}


def stop_on_signals() -> threading.Event:
    """An event that Ctrl-C sets. The handlers stay to the end, so that a late signal cannot cut the saving short."""
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):  # the last is Windows' Ctrl-Break
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop.set())
    return stop


@contextmanager
def _live_line(time_limit: float, problem: "Problem[Any] | None") -> Iterator[Callable[["Progress"], None]]:
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    from formulations.core.wording import Wording

    wording = Wording(problem)
    latest: dict[str, Progress] = {}

    def line() -> Text:
        clock = f"{time.monotonic() - STARTED:.0f} of {time_limit:g} s"
        parts = [progress_text(progress, wording) for progress in list(latest.values())] or ["searching"]
        return Text("  |  ".join([clock, *parts, "Ctrl-C keeps the best plan"]))

    with Live(console=Console(stderr=True), get_renderable=line, transient=True, redirect_stdout=False):
        yield lambda progress: latest.update({progress.objective: progress})


def progress_text(progress: "Progress", wording: "Wording") -> str:
    """One objective's best value and bound, in a few words."""
    name = progress.objective
    bound = wording.value(name, progress.bound)
    if progress.value is None:
        return f"{name}: no plan yet" + (f", bound {bound}" if progress.bound else "")
    value = wording.value(name, progress.value)
    if progress.value and not progress.bound:
        return f"{name} {value}"
    return f"{name} {value}, bound {bound}, gap {progress.gap:.1%}"
