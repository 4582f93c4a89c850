"""What a run may spend."""

import threading
import time
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Budget:
    deadline: float  # on the monotonic clock
    threads: int = 1
    seed: int = 0
    stops: tuple[threading.Event, ...] = field(default_factory=lambda: (threading.Event(),))  # ours, then the caller's

    @property
    def interrupted(self) -> bool:
        return any(stop.is_set() for stop in self.stops)

    def interrupt(self) -> None:
        self.stops[0].set()

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    def share(self, fraction: float) -> "Budget":
        """A part of what is left."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + (fraction and fraction * self.remaining)))
