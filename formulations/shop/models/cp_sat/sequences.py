"""Which operation may directly follow which on a machine with set-ups."""

from typing import NamedTuple

import numpy as np

from formulations.shop.data.network import NONE, Bools, Network
from relaxations.lp import Ints

NOTHING = -1  # what a machine's first operation follows


class Change(NamedTuple):
    """A way to come to an operation: from the one at this position among the machine's modes, or from NOTHING."""

    before: int
    setup: int


def setup_times(network: Network, machine: int) -> Ints | None:
    """By pair of the machine's modes, with a last row for NOTHING. None if the machine needs no set-up."""
    modes = network.on_machine[machine]
    if network.setups is None or not len(modes):
        return None
    times = network.setups.matrix(machine, network.modes.operation[modes])
    np.fill_diagonal(times, 0)
    times = np.vstack([times, network.setups.first[modes]])
    return times if times.any() else None


def changes(network: Network, machine: int, times: Ints) -> list[list[Change]]:
    """For each of the machine's modes, those that the windows allow."""
    operations = network.modes.operation[network.on_machine[machine]]
    earliest_end = np.append(network.windows.earliest_end[operations], 0)
    latest_start = network.windows.latest_start[operations]
    possible = earliest_end[:, None] + times <= latest_start
    np.fill_diagonal(possible, val=False)
    possible &= ~_separated(network, operations)
    if network.lead[machine] != NONE:
        is_lead = operations == network.lead[machine]
        possible[:-1, is_lead] = False
        possible[NOTHING, ~is_lead] = False
    positions = [*range(len(operations)), NOTHING]
    return [
        [Change(positions[before], times.item(before, after)) for before in np.flatnonzero(column).tolist()]
        for after, column in enumerate(possible.T)
    ]


def _separated(network: Network, operations: Ints) -> Bools:
    """By pair, with a last row for NOTHING: some operation that has no other machine must lie between the two."""
    is_certain = np.array([len(network.modes_of(operation)) == 1 for operation in operations.tolist()])
    precedes = network.windows.latest_start[operations][:, None] < network.windows.earliest_end[operations]
    np.fill_diagonal(precedes, val=False)
    from_anywhere = np.vstack([precedes, np.ones(len(operations), bool)])
    return from_anywhere[:, is_certain].astype(np.float32) @ precedes[is_certain].astype(np.float32) > 0
