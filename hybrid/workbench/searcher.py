"""Runs one search at a time, on a thread of its own, so that no request waits for a solver."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from hybrid import Progress

Purpose = Literal["solve", "replan", "explain", "front"]


@dataclass(eq=False)
class Search:
    """A search that has been asked for, and what it has reported so far."""

    purpose: Purpose
    time_limit: float
    stop: threading.Event = field(default_factory=threading.Event)
    began: float = field(default_factory=time.monotonic)
    progress: dict[str, Progress] = field(default_factory=dict)  # the latest, by objective


class Searcher:
    """Does the latest work that it was given, once the work before has ended. Any work in between is dropped."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._next: Callable[[], None] | None = None
        self._is_working = False
        self._is_closed = False
        self._thread = threading.Thread(target=self._run, name="hybrid-workbench", daemon=True)
        self._thread.start()

    def submit(self, work: Callable[[], None]) -> None:
        """Do this next. It must handle its own errors."""
        with self._changed:
            self._next = work
            self._changed.notify_all()

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until there is nothing left to do, and say whether that is so."""
        with self._changed:
            return self._changed.wait_for(lambda: not (self._next or self._is_working), seconds)

    def close(self) -> None:
        """Finish the work, and end the thread."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        self._thread.join()

    def _run(self) -> None:
        while work := self._take():
            work()

    def _take(self) -> Callable[[], None] | None:
        with self._changed:
            self._is_working = False
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._next or self._is_closed)
            work = self._next
            self._next = None
            self._is_working = work is not None
            return work
