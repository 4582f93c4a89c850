"""Counts the open tabs, so that no search goes on with nobody to see it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from hybrid.workbench.params import PARAMS


class Attendance:
    """Until a first tab has come, it counts as attended: the first search starts before the browser does."""

    def __init__(self) -> None:
        self._tabs = 0
        self._alone_since: float | None = None

    @contextmanager
    def tab(self) -> Iterator[None]:
        """A block for as long as a tab is open. All tabs are served by one thread."""
        self._tabs += 1
        self._alone_since = None
        try:
            yield
        finally:
            self._tabs -= 1
            if not self._tabs:
                self._alone_since = time.monotonic()

    @property
    def is_deserted(self) -> bool:
        """Whether the last tab closed longer ago than a reload takes."""
        since = self._alone_since
        return since is not None and time.monotonic() - since > PARAMS.unattended_seconds
