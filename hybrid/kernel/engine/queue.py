"""The propagation queue, and the watch lists that fill it."""

import numpy as np
from numpy.typing import ArrayLike

from hybrid.kernel.engine.state import KIND_BITS, KIND_MASK, Queue
from hybrid.kernel.engine.trail import tagged
from hybrid.native import Ints, compiled, ints


def offsets(keys: Ints, count: int) -> Ints:
    """Where each key's entries begin, once they are sorted by key."""
    return np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=count))])


class Watches:
    """Collects which terms wake which propagators, while a model is loaded."""

    def __init__(self) -> None:
        self._terms = [ints(0)]
        self._propagators = [ints(0)]

    def add(self, kind: int, index: int, terms: ArrayLike) -> None:
        """Run the propagator whenever the lower bound of one of these terms rises."""
        watched = np.sort(np.asarray(terms, np.int64), axis=None)
        self._terms.append(watched[np.diff(watched, prepend=-1) > 0])  # `np.unique` takes 20 ms to import what it needs
        self._propagators.append(ints(len(self._terms[-1]), tagged(kind, index)))

    def add_both_bounds(self, kind: int, index: int, terms: ArrayLike) -> None:
        """Run the propagator whenever either bound of one of these terms moves."""
        watched = np.asarray(terms, np.int64)
        self.add(kind, index, [watched, watched ^ 1])

    def queue(self, term_count: int) -> Queue:
        """An empty queue with these watch lists."""
        terms, propagators = np.concatenate(self._terms), np.concatenate(self._propagators)
        return Queue(
            first_watcher=offsets(terms, term_count),
            watchers=propagators[np.argsort(terms, kind="stable")],
            first=ints(KIND_MASK + 1),
            last=ints(KIND_MASK + 1),
            behind=ints(int(propagators.max(initial=0)) + 1),
        )


def make_room(queue: Queue, count: int) -> None:
    """Let the queue hold this many propagators of one kind."""
    missing = (count << KIND_BITS) - len(queue.behind)
    if missing > 0:
        queue.behind = np.concatenate([queue.behind, ints(max(missing, len(queue.behind)))])


@compiled
def enqueue(queue: Queue, propagator: int) -> None:
    """Have a propagator run, unless it is waiting already."""
    if queue.behind[propagator]:
        return
    kind = propagator & KIND_MASK
    if queue.first[kind]:
        queue.behind[queue.last[kind]] = propagator
    else:
        queue.first[kind] = propagator
    queue.last[kind] = propagator
    queue.behind[propagator] = propagator
    queue.size += 1


@compiled
def wake_watchers(queue: Queue, term: int) -> None:
    """Enqueue the propagators that watch a term."""
    for at in range(queue.first_watcher[term], queue.first_watcher[term + 1]):
        enqueue(queue, queue.watchers[at])


@compiled
def dequeue(queue: Queue) -> int:
    """Take the next propagator. The queue must not be empty."""
    kind = 0
    while not queue.first[kind]:
        kind += 1
    propagator = queue.first[kind]
    queue.first[kind] = 0 if queue.behind[propagator] == propagator else queue.behind[propagator]
    queue.behind[propagator] = 0
    queue.size -= 1
    return propagator


@compiled
def drop_queue(queue: Queue) -> None:
    """Empty the queue, after a conflict."""
    while queue.size:
        dequeue(queue)
