"""A schedule of a network, and the people that it takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from formulations.shop.amounts import PERSON
from formulations.shop.data.network import Network
from relaxations.lp import Ints

Intervals = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Schedule:
    """By operation, its mode, start and end; and when it and its set-up are worked."""

    mode: Ints
    start: Ints
    end: Ints
    pieces: Ints  # rows of (operation, start, end, shift), one for each stretch worked, by operation and then by time
    setups: Ints  # likewise

    @classmethod
    def of(
        cls,
        network: Network,
        modes: Sequence[int],
        starts: Sequence[int],
        pieces: Sequence[Intervals],
        setups: Sequence[Intervals] = (),
    ) -> "Schedule":
        """From each operation's intervals of work. Whatever part of them is closed time is left out."""
        mode = np.array(modes, np.int64)
        worked, set_up = _cut_at_edges(network, mode, pieces), _cut_at_edges(network, mode, setups)
        start = np.array(starts, np.int64)
        firsts = np.flatnonzero(np.diff(worked[:, 0], prepend=-1))
        start[worked[firsts, 0]] = worked[firsts, 1]
        end = start.copy()
        np.maximum.at(end, worked[:, 0], worked[:, 2])
        return cls(mode, start, end, worked, set_up)

    def demand(self, network: Network) -> Ints:
        """By activity and shift, the people needed, the recorded past included."""
        work, modes = np.concatenate([self.pieces, self.setups]), network.modes
        mode = self.mode[work[:, 0]]
        counts = np.diff(modes.first_need)[mode]
        row = np.repeat(np.arange(len(work)), counts)
        need = modes.first_need[mode[row]] + np.arange(len(row)) - np.repeat(np.cumsum(counts) - counts, counts)
        planned = np.column_stack([modes.machine[mode[row]], modes.needs[need, 1:], work[row, 1:]])
        return demand_of_work(network, np.concatenate([planned, network.recorded]))


def _cut_at_edges(network: Network, mode: Ints, work: Sequence[Intervals]) -> Ints:
    machines = network.modes.machine[mode].tolist()
    rows = [
        (operation, *part)
        for operation, intervals in enumerate(work)
        for start, end in intervals
        for part in network.open_time[machines[operation]].parts(start, end)
    ]
    return np.array(rows, np.int64).reshape(-1, 4)


def demand_of_work(network: Network, work: Ints) -> Ints:
    """The people by activity and shift, for rows of (machine, activity, need, start, end, shift)."""
    machine, activity, need, start, end, shift = work.T
    cell, in_pool = activity * network.shift_count + shift, network.pooled[activity]
    total = np.zeros(len(network.pooled) * network.shift_count, np.int64)
    # Outside a pool, each machine's largest need in the shift counts.
    places, place = np.unique((cell * len(network.open_time) + machine)[~in_pool], return_inverse=True)
    largest = np.zeros(len(places), np.int64)
    np.maximum.at(largest, place, need[~in_pool])
    np.add.at(total, places // len(network.open_time), largest)
    # In a pool, the most that is needed at once. A cell's changes add up to 0, so one running sum serves all cells.
    cells, times = np.tile(cell[in_pool], 2), np.concatenate([start[in_pool], end[in_pool]])
    changes = np.concatenate([need[in_pool], -need[in_pool]])
    order = np.lexsort([changes, times, cells])
    np.maximum.at(total, cells[order], np.cumsum(changes[order]))
    return -(-total // PERSON).reshape(-1, network.shift_count)
