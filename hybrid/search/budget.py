"""The time, threads and seed that a search has to work with."""

import threading
import time
from dataclasses import dataclass, field, replace

_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Budget:
    """A search ends at the `deadline`, on the monotonic clock, or as soon as one of the `stops` is set.

    The first of the stops is the run's own, and any others are the caller's.
    """

    deadline: float
    threads: int = 1
    seed: int = 0
    stops: tuple[threading.Event, ...] = field(default_factory=lambda: (threading.Event(),))

    @property
    def interrupted(self) -> bool:
        """Whether the search was told to stop."""
        return any(stop.is_set() for stop in self.stops)

    def interrupt(self) -> None:
        """Stop every search that has a share of this budget."""
        self.stops[0].set()

    @property
    def remaining(self) -> float:
        """The seconds left, which are none after a stop."""
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    def share(self, fraction: float) -> "Budget":
        """A budget that ends after this fraction of the time left."""
        seconds = fraction * self.remaining if fraction else 0.0  # the time left may be infinite
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def at_most(self, seconds: float) -> "Budget":
        """A budget that ends after this many seconds, or with this one."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def wait(self, seconds: float, event: threading.Event | None = None) -> None:
        """Sleep for this long, or until the budget ends or the event is set."""
        waiting = self.at_most(seconds)
        event = event or threading.Event()
        while waiting.remaining and not event.wait(min(_POLL_SECONDS, waiting.remaining)):
            pass
