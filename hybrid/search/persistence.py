"""A search does not end with time left unless it has a proof, or was stopped. This holds any method to that."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from formulations.core.errors import InputError
from hybrid.search.stage import Method, Stage

HANDOVERS = "handovers"  # in a result's stats: how often the method returned early, and another went on

_LAST_MOMENT = 0.1  # seconds; a solver's own clock may end this much before ours, which is not giving up
_PAUSE = 0.05  # seconds between attempts, which may each return at once

_log = logging.getLogger("hybrid")


class Persistent:
    """Runs a method. If that returns early with no proof, a successor goes on, and then both with other seeds."""

    def __init__(self, method: Method, build_successor: Callable[[], Method] | None) -> None:
        self.method = method
        self._build_successor = build_successor

    @cached_property
    def _successor(self) -> Method | None:
        if self._build_successor is None:
            return None
        _log.debug("The method has nothing more to try, so CP-SAT goes on.")
        with suppress(InputError):  # the problem is too large for it
            return self._build_successor()
        return None

    def minimise(self, stage: Stage) -> None:
        """Return only when the stage is settled or out of time."""
        began = time.monotonic()
        self.method.minimise(stage)
        attempt = max(_LAST_MOMENT, time.monotonic() - began)  # another that cannot end in time is not begun
        while stage.remaining:
            if stage.remaining > _LAST_MOMENT and self._successor:
                stage.archive.count(**{HANDOVERS: 1})
                with suppress(InputError):
                    self._successor.minimise(stage)
            if stage.remaining:
                stage.time.wait(_PAUSE)
            if stage.remaining > attempt:
                stage.reseed()
                self.method.minimise(stage)
