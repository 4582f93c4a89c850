"""A part of a schedule set free, with the rest pushed out of its way."""

from dataclasses import dataclass

import numpy as np

from formulations.shop.floor import Floor
from formulations.shop.posts import Posts
from hybrid.native import Ints


@dataclass(frozen=True)
class Neighbourhood:
    free: Ints  # operations of the whole shop
    starts: Ints  # of the whole shop; the free ones are where they were
    floor: Floor  # of the free operations alone, like `posts`
    posts: Posts
    already: Ints  # what the other operations keep staffed

    def whole(self, free_starts: Ints) -> Ints:
        starts = self.starts.copy()
        starts[self.free] = free_starts
        return starts


class Neighbourhoods:
    def __init__(self, floor: Floor, posts: Posts, shift_count: int) -> None:
        self._floor, self._posts, self._shift_count = floor, posts, shift_count

    def around(self, starts: Ints, first: int, count: int, margin: int) -> Neighbourhood:
        """Free `count` operations, from the `first` in order of time.

        The `margin` operations before them move as early, and those after them as late, as the shifts that are
        staffed now allow.
        """
        floor, posts = self._floor, self._posts
        before, free, after = np.split(np.argsort(starts, kind="stable"), [first, first + count])
        staffed, moved = posts.staffed(starts, starts + floor.duration, self._shift_count), starts.copy()
        earliest = _Push(floor, posts, staffed, later=False).move(moved, before, margin)
        latest = _Push(floor, posts, staffed, later=True).move(moved, after[::-1], margin)
        free = np.sort(free)
        part = Floor(
            floor.job[free], floor.machine[free], floor.duration[free], earliest[free], latest[free], floor.downtime
        )
        fixed = np.ones(len(floor), bool)
        fixed[free] = False
        already = posts.among(fixed).staffed(moved[fixed], (moved + floor.duration)[fixed], self._shift_count)
        return Neighbourhood(free, moved, part.tightened(), posts.among(~fixed), already)


def compressed(floor: Floor, posts: Posts, starts: Ints) -> Ints:
    """The same order, each operation moved just early enough for the floor's latest starts. It may start too early."""
    latest = starts.copy()
    _Push(floor, posts, None, later=True).move(latest, np.argsort(starts, kind="stable")[::-1], len(starts))
    return np.minimum(starts, latest)


class _Push:
    """Moving later is moving earlier in mirrored time, where an operation starts at minus its end."""

    def __init__(self, floor: Floor, posts: Posts, staffed: Ints | None, *, later: bool) -> None:
        self._floor, self._posts, self._later = floor, posts, later
        self._staffed = None if staffed is None else staffed.tolist()
        self._stops = {machine: floor.stops(machine) for machine in floor.on_machine}

    def _mirror(self, times: Ints) -> Ints:
        return -times - self._floor.duration if self._later else times.copy()

    def move(self, starts: Ints, operations: Ints, margin: int) -> Ints:
        """Move the last `margin` operations outwards. Return the limit that they all leave on every start."""
        floor = self._floor
        times, limit = self._mirror(starts), self._mirror(floor.latest if self._later else floor.earliest)
        job_ready, machine_ready = (
            np.full(floor.job[-1] + 1, limit.min()),
            np.full(floor.machine.max() + 1, limit.min()),
        )
        still, moving = np.split(operations, [max(0, len(operations) - margin)])
        ends, occupying = times + floor.duration, still[floor.duration[still] > 0]
        np.maximum.at(job_ready, floor.job[still], ends[still])
        np.maximum.at(machine_ready, floor.machine[occupying], ends[occupying])
        for i, job, machine, length in np.stack([np.arange(len(floor)), floor.job, floor.machine, floor.duration])[
            :, moving
        ].T.tolist():
            time = max(limit.item(i), job_ready.item(job))
            if length:
                time = self._first_clear(i, machine, max(time, machine_ready.item(machine)), length)
                machine_ready[machine] = time + length
            times[i], job_ready[job] = time, time + length
        starts[moving] = self._mirror(times)[moving]
        on_machine = np.where(floor.duration > 0, machine_ready[floor.machine], limit)
        return self._mirror(np.maximum(limit, np.maximum(job_ready[floor.job], on_machine)))

    def _first_clear(self, i: int, machine: int, time: int, length: int) -> int:
        """The first time at which an operation meets no downtime and no shift that is not staffed."""
        shift_length = self._posts.shift_length
        rows = [self._staffed[post] for post in self._posts.by_operation.get(i, ())] if self._staffed else []
        while True:
            start = -time - length if self._later else time
            blocks = [(begin, end) for begin, end in self._stops[machine] if begin < start + length and start < end]
            for shift in range(start // shift_length, (start + length - 1) // shift_length + 1):
                if not all(row[shift] for row in rows):
                    blocks.append((shift * shift_length, (shift + 1) * shift_length))
            if not blocks:
                return time
            time = max(-begin if self._later else end for begin, end in blocks)
