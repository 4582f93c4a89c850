"""Short learnt clauses, passed between solvers of one model."""

from collections import deque

import numpy as np

from hybrid.kernel.solver import Solver
from hybrid.native import Ints


class Exchange:
    """A clause may rest on its sender's limit on the objective, so all members must chase the same best plan."""

    def __init__(self) -> None:
        self._inboxes: dict[Solver, deque[Ints]] = {}

    def join(self, solver: Solver) -> None:
        self._inboxes[solver] = deque(maxlen=256)

    def trade(self, solver: Solver) -> None:
        """Call it from the thread that is using the solver."""
        words = solver.export_clauses()
        for other, inbox in list(self._inboxes.items()):
            if other is not solver and len(words):
                inbox.append(words)
        if inbox := self._inboxes[solver]:
            solver.import_clauses(np.concatenate([inbox.popleft() for _ in range(len(inbox))]))
