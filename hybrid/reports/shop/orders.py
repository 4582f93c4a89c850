"""When each order ends, against its due date."""

from collections.abc import Sequence
from typing import NamedTuple

from formulations.shop.jobs import Job
from formulations.shop.runs import Run


class Order(NamedTuple):
    """A job as it is planned."""

    job: Job
    start: int
    end: int

    @property
    def name(self) -> str:
        """The job's name."""
        return self.job.name

    @property
    def lateness(self) -> int:
        """How long after its due date it ends, unweighted; 0 if it is on time or has none."""
        return 0 if self.job.due is None else max(0, self.end - self.job.due)

    @property
    def slack(self) -> int | None:
        """How long before its due date it ends, if it has one and is on time."""
        return None if self.job.due is None or self.lateness else self.job.due - self.end


def order_of(route: Sequence[Run]) -> Order:
    """The order of one job's operations. It starts with the first of them that takes any time."""
    end = max(run.end for run in route)
    return Order(route[0].job, min((run.start for run in route if run.pieces), default=end), end)
