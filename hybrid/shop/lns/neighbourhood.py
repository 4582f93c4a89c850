"""A part of a schedule set free, with the rest pushed out of its way."""

from dataclasses import dataclass

import numpy as np

from formulations.shop.data.demand_levels import DemandLevels
from formulations.shop.data.job_shop import JobShop
from hybrid.native import Ints


@dataclass(frozen=True)
class Neighbourhood:
    free: Ints  # operations of the whole shop
    starts: Ints  # of the whole shop; the free ones are where they were
    job_shop: JobShop  # of the free operations alone, like `demand levels`
    levels: DemandLevels
    already: Ints  # what the other operations keep staffed

    def whole(self, free_starts: Ints) -> Ints:
        starts = self.starts.copy()
        starts[self.free] = free_starts
        return starts


class Neighbourhoods:
    def __init__(self, job_shop: JobShop, levels: DemandLevels, shift_count: int) -> None:
        self._job_shop, self._levels, self._shift_count = job_shop, levels, shift_count

    def around(self, starts: Ints, first: int, count: int, margin: int) -> Neighbourhood:
        """Free `count` operations, from the `first` in order of time.

        The `margin` operations before them move as early, and those after them as late, as the shifts that are
        staffed now allow.
        """
        job_shop, levels = self._job_shop, self._levels
        before, free, after = np.split(np.argsort(starts, kind="stable"), [first, first + count])
        staffed, moved = levels.staffed(starts, starts + job_shop.duration, self._shift_count), starts.copy()
        earliest = _Push(job_shop, levels, staffed, later=False).move(moved, before, margin)
        latest = _Push(job_shop, levels, staffed, later=True).move(moved, after[::-1], margin)
        free = np.sort(free)
        part = JobShop(
            job_shop.job[free],
            job_shop.machine[free],
            job_shop.duration[free],
            earliest[free],
            latest[free],
            job_shop.downtime,
        )
        fixed = np.ones(len(job_shop), bool)
        fixed[free] = False
        already = levels.among(fixed).staffed(moved[fixed], (moved + job_shop.duration)[fixed], self._shift_count)
        return Neighbourhood(free, moved, part.tightened(), levels.among(~fixed), already)


def compressed(job_shop: JobShop, levels: DemandLevels, starts: Ints) -> Ints:
    """The same order, each operation moved just early enough for its latest start. It may start too early."""
    latest = starts.copy()
    _Push(job_shop, levels, None, later=True).move(latest, np.argsort(starts, kind="stable")[::-1], len(starts))
    return np.minimum(starts, latest)


class _Push:
    """Moving later is moving earlier in mirrored time, where an operation starts at minus its end."""

    def __init__(self, job_shop: JobShop, levels: DemandLevels, staffed: Ints | None, *, later: bool) -> None:
        self._job_shop, self._levels, self._later = job_shop, levels, later
        self._staffed = None if staffed is None else staffed.tolist()
        self._stops = {machine: job_shop.stops(machine) for machine in job_shop.on_machine}

    def _mirror(self, times: Ints) -> Ints:
        return -times - self._job_shop.duration if self._later else times.copy()

    def move(self, starts: Ints, operations: Ints, margin: int) -> Ints:
        """Move the last `margin` operations outwards. Return the limit that they all leave on every start."""
        job_shop = self._job_shop
        times, limit = self._mirror(starts), self._mirror(job_shop.latest if self._later else job_shop.earliest)
        job_ready, machine_ready = (
            np.full(job_shop.job[-1] + 1, limit.min()),
            np.full(job_shop.machine.max() + 1, limit.min()),
        )
        still, moving = np.split(operations, [max(0, len(operations) - margin)])
        ends, occupying = times + job_shop.duration, still[job_shop.duration[still] > 0]
        np.maximum.at(job_ready, job_shop.job[still], ends[still])
        np.maximum.at(machine_ready, job_shop.machine[occupying], ends[occupying])
        for i, job, machine, length in np.stack(
            [np.arange(len(job_shop)), job_shop.job, job_shop.machine, job_shop.duration]
        )[:, moving].T.tolist():
            time = max(limit.item(i), job_ready.item(job))
            if length:
                time = self._first_clear(i, machine, max(time, machine_ready.item(machine)), length)
                machine_ready[machine] = time + length
            times[i], job_ready[job] = time, time + length
        starts[moving] = self._mirror(times)[moving]
        on_machine = np.where(job_shop.duration > 0, machine_ready[job_shop.machine], limit)
        return self._mirror(np.maximum(limit, np.maximum(job_ready[job_shop.job], on_machine)))

    def _first_clear(self, i: int, machine: int, time: int, length: int) -> int:
        """The first time at which an operation meets no downtime and no shift that is not staffed."""
        shift_length = self._levels.shift_length
        rows = [self._staffed[level] for level in self._levels.by_operation.get(i, ())] if self._staffed else []
        while True:
            start = -time - length if self._later else time
            blocks = [(begin, end) for begin, end in self._stops[machine] if begin < start + length and start < end]
            for shift in range(start // shift_length, (start + length - 1) // shift_length + 1):
                if not all(row[shift] for row in rows):
                    blocks.append((shift * shift_length, (shift + 1) * shift_length))
            if not blocks:
                return time
            time = max(-begin if self._later else end for begin, end in blocks)
