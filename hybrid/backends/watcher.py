"""Stops a foreign solver when its stage ends."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from relaxations.lp import Clock

_POLL_SECONDS = 0.02


@contextmanager
def stopped_by(clock: Clock, stop: Callable[[], object]) -> Iterator[None]:
    """`stop` is called again and again, since a solver that has not started yet may miss it, or refuse it."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_SECONDS):
            if not clock.remaining:
                with suppress(Exception):
                    stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
