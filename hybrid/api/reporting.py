"""Hands each better plan to the caller while a search runs, from a thread of its own, so that no search waits."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from hybrid.multiobjective.lexicographic import Outcome
from hybrid.search.archive import Archive
from hybrid.search.budget import Budget

Leaders = Callable[[], Sequence[Outcome]]  # what the answer would hold if the search ended now

_POLL_SECONDS = 0.02
_REPORTING_SHARE = 0.2  # of the time; checking a large plan takes long, and holds up the searches' Python


@contextmanager
def reporting(archive: Archive, leaders: Leaders, report: Callable[[Outcome], None], budget: Budget) -> Iterator[None]:
    """Report each plan that comes to lead during the block. One that is beaten before its turn is left out.

    An error in `report` stops the search, and is raised after the block.
    """
    over = threading.Event()
    errors: list[BaseException] = []
    reported: list[Outcome] = []

    def report_new() -> None:
        with archive.lock:
            leading = [outcome for outcome in leaders() if outcome.best]
        known = {id(outcome.best) for outcome in reported}
        reported[:] = leading
        for outcome in leading:
            if id(outcome.best) not in known:
                report(outcome)

    def watch() -> None:
        try:
            while not over.is_set():
                began = time.monotonic()
                report_new()
                over.wait(max(_POLL_SECONDS, (time.monotonic() - began) * (1 / _REPORTING_SHARE - 1)))
            report_new()
        except BaseException as error:  # noqa: BLE001 - raised again below
            errors.append(error)
            budget.interrupt()

    thread = threading.Thread(target=watch, name="hybrid-plans", daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
    if errors:
        raise errors[0]
