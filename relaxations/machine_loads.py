"""The assignment relaxation of a flexible shop: choose the machines, and let each work without a gap."""

from typing import NamedTuple

import numpy as np

from relaxations.lp import UNBOUNDED, Ints, LinearProgram


class MachineLoads(NamedTuple):
    """Each operation takes one of its modes. A machine's load plus its idle time is at most the makespan."""

    operation: Ints  # by mode
    machine: Ints
    duration: Ints
    idle: Ints  # by machine: what it must wait before its first operation and after its last
    least: int  # bounds on the makespan
    most: int

    def lp(self) -> tuple[LinearProgram, Ints]:
        """The LP that minimises the makespan, and its row for each machine."""
        lp, machines = LinearProgram(), np.arange(len(self.idle))
        chosen = lp.add_columns(np.zeros_like(self.operation), 0, 1)
        makespan = lp.add_columns([1], self.least, self.most)
        lp.add_rows(self.operation, chosen, 1, np.ones(self.operation.max() + 1, np.int64), 1)
        rows = lp.add_rows(
            np.concatenate([self.machine, machines]),
            np.concatenate([chosen, np.repeat(makespan, len(machines))]),
            np.concatenate([self.duration, np.full(len(machines), -1)]),
            -UNBOUNDED,
            -self.idle,
        )
        return lp, rows
