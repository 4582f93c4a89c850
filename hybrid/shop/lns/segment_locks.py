"""Which run of shifts a search takes next, so that no two searches meet and every shift has its turn."""

import random
import threading

import numpy as np

_CANDIDATES = 8
_STALLED_ROUNDS = 2
_MOST_LEAD = 4  # in visits


class SegmentLocks:
    """Runs of one length end in a local optimum, so they grow while nothing is gained, up to the whole plan."""

    def __init__(self, shift_count: int, length: int, gap: int, draw: random.Random) -> None:
        self._shortest, self._length, self._gap, self._random = length, length, gap, draw
        self._visits = np.zeros(shift_count, np.int64)
        self._taken: list[range] = []
        self._stalled_shifts = self._refused = 0
        self._lock = threading.Lock()

    @property
    def rounds(self) -> int:
        """How many visits every shift has had."""
        return int(self._visits.min())

    def take(self) -> range | None:
        """Of a few runs clear of those taken, the one that has had the least attention."""
        with self._lock:
            # Many searches would refill the same places for ever, and starve the gaps between them.
            due = self._visits <= self.rounds + _MOST_LEAD
            if not (options := [run for run in self._free_runs() if due[run.start : run.stop].any()]):
                self._refused += 1
                return None
            if self.rounds:
                options = self._random.sample(options, min(len(options), _CANDIDATES))
            shifts = min(options, key=lambda option: (self._visits[option].min(), self._visits[option].mean()))
            self._visits[shifts] += 1
            self._taken.append(shifts)
            return shifts

    def release(self, shifts: range, *, stalled: bool) -> int:
        """Return how many searches have found no room since the last release."""
        with self._lock:
            self._taken.remove(shifts)
            self._stalled_shifts += len(shifts)
            if not stalled:
                self._length, self._stalled_shifts = self._shortest, 0
            elif self._stalled_shifts >= _STALLED_ROUNDS * len(self._visits):
                # Runs overhang the plan's ends, so it takes twice its length for many of them to cover it all.
                self._length, self._stalled_shifts = min(self._length * 3 // 2, 2 * len(self._visits)), 0
            refused, self._refused = self._refused, 0
            return refused

    def _free_runs(self) -> list[range]:
        free, length = np.ones(len(self._visits), bool), self._length
        for other in self._taken:
            free[max(0, other.start - self._gap) : other.stop + self._gap] = False
        edges = np.flatnonzero(np.diff(free, prepend=False, append=False)).reshape(-1, 2).tolist()
        return [
            range(max(opens, first), min(closes, first + length))
            for opens, closes in edges
            if closes - opens >= min(len(free), length // 2)
            for first in range(opens - length // 3, max(opens + 1, closes - length // 2))
        ]
