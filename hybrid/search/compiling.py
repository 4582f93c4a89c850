"""The first run on a machine: compile, say so, and still keep to the time limit. If compiling fails, still answer."""

import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from hybrid.native import BuildError, Library
from hybrid.native.cache import folders
from hybrid.search.budget import Budget

_log = logging.getLogger("hybrid")

# Times, as multiples of the usual time to compile.
_WORTH_STARTING = 0.7  # with less left, the fallback has the processor to itself
_WORTH_WAITING = 2.5  # with less left, the fallback runs beside the compiler from the start
_PATIENCE = 1.5  # otherwise it starts after this long


def with_compiled(
    libraries: Sequence[Library],
    budget: Budget,
    work: Callable[[], None],
    fallback: Callable[[Budget], None],
    *,
    interim: bool = True,
) -> None:
    """Do the work once the libraries are built, or run the fallback if they cannot be.

    With `interim`, the fallback also runs until they are built, when time is too short to count on that.
    """
    usual = _usual_seconds(libraries)
    if interim and budget.remaining < _WORTH_STARTING * usual:
        _log.info("The search code is not compiled yet, so CP-SAT stands in. Run `hybrid compile` once, for speed.")
        fallback(budget)
    elif compile_within(libraries, budget, fallback if interim else None):
        work()
    elif any(library.error for library in libraries):
        fallback(budget)


def _usual_seconds(libraries: Sequence[Library]) -> int:
    """How long the libraries that are still to be tried take to compile, side by side."""
    return max(
        (library.usual_seconds for library in libraries if not library.is_built and not library.error), default=0
    )


def compile_within(
    libraries: Sequence[Library], budget: Budget, meanwhile: Callable[[Budget], None] | None = None
) -> bool:
    """Build and load the libraries. Return False, with a notice, if that fails or the budget runs out first."""
    if _usual_seconds(libraries):
        _compile_side_by_side(libraries, budget, meanwhile)
    for library in libraries:
        if library.is_built:
            with suppress(BuildError):  # the library keeps its error
                library.build()
    if all(library.is_built for library in libraries):
        return True
    if error := next((library.error for library in libraries if library.error), None):
        _log.warning("The search code cannot be compiled, so a slower search stands in: %s", error.cause)
    else:
        _log.info("Compiling did not finish. Run `hybrid compile` once, before the next solve.")
    return False


def _compile_side_by_side(
    libraries: Sequence[Library], budget: Budget, meanwhile: Callable[[Budget], None] | None
) -> None:
    missing = [library for library in libraries if not library.is_built]
    usual = _usual_seconds(missing)
    over = threading.Event()  # every library is built, or one cannot be
    _log.info("Compiling the search code. This happens once, and takes about %d s.", usual)

    def build(library: Library) -> None:
        with suppress(BuildError):  # the library keeps its error
            library.build(lambda: over.is_set() or not budget.remaining)
        if library.error or all(each.is_built for each in missing):
            over.set()

    with ThreadPoolExecutor(len(missing)) as pool:
        builds = [pool.submit(build, library) for library in missing]
        try:
            if meanwhile:
                if budget.remaining >= _WORTH_WAITING * usual:
                    budget.wait(_PATIENCE * usual, over)
                if not over.is_set():
                    meanwhile(replace(budget, stops=(*budget.stops, over)))
            for each in builds:
                each.result()
        finally:
            over.set()
    if any(library.is_built and library.path is None for library in missing):
        _log.warning(
            "The compiled code cannot be kept in %s. Set HYBRID_CACHE to a folder that can be written.", folders()[0]
        )
