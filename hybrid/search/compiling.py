"""The first run on a machine: compile, say so, and still keep to the time limit."""

import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from hybrid.native import Library
from hybrid.search.budget import Budget

_log = logging.getLogger("hybrid")


def with_compiled(
    libraries: Sequence[Library], budget: Budget, work: Callable[[], None], fallback: Callable[[Budget], None] | None
) -> None:
    """Do the work once the libraries are built. When time is too short to count on that, the stand-in goes first."""
    if not (usual := _usual_seconds(libraries)):
        work()
    elif fallback and budget.remaining < 0.7 * usual:
        _log.info("The search code is not compiled yet, so CP-SAT stands in. Run `hybrid compile` once, for speed.")
        fallback(budget)
    else:
        meanwhile = fallback if budget.remaining < 2.5 * usual else None
        if compile_within(libraries, budget, meanwhile):
            work()


def _usual_seconds(libraries: Sequence[Library]) -> int:
    """They are built side by side."""
    return max((library.usual_seconds for library in libraries if not library.is_built), default=0)


def compile_within(
    libraries: Sequence[Library], budget: Budget, meanwhile: Callable[[Budget], None] | None = None
) -> bool:
    """False if the budget ran out first."""
    if not (missing := [library for library in libraries if not library.is_built]):
        return True
    usual = _usual_seconds(missing)
    _log.info("Compiling the search code. This happens once, and takes about %d s.", usual)
    with ThreadPoolExecutor(len(missing)) as pool:
        builds = [pool.submit(library.build, lambda: not budget.remaining) for library in missing]
        if meanwhile:
            meanwhile(replace(budget, deadline=min(budget.deadline, time.monotonic() + 1.5 * usual)))
        done = all([build.result() for build in builds])  # noqa: C419 - every build's error must surface
    if not done:
        _log.info("Compiling did not finish. Run `hybrid compile` once, before the next solve.")
    return done
