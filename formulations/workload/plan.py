"""A workload's plan: for each job, the pieces of each task."""

from typing import Annotated

from formulations.core.records import Integer, Record, sized

Piece = Annotated[tuple[Integer, ...], sized(2, "a piece's start and end")]


class WorkloadPlan(Record):
    """By job's name and then by task, the intervals in which the task is worked."""

    pieces: dict[str, tuple[tuple[Piece, ...], ...]]
