"""The constants that tune the tabu search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TabuParams:
    """A tenure is drawn from its value to twice that."""

    least_tenure: int = 5  # iterations for which a changed order may not be changed back
    queue_per_tenure: int = 12  # one more for each so many operations on the busiest machine
    mode_tenure: int = 20  # iterations for which an operation may not return to a machine
    workload_weight: int = 8  # in sixteenths: what a move counts for the time that it adds to the machines' work
    least_patience: int = 10_000  # iterations with no gain that end a run
    patience_per_operation: int = 20
    first_members: int = 3  # of the population, which gains one more each time that it has stagnated
    most_members: int = 20
    runs_per_member: int = 4  # that gain nothing, before it counts as stagnant
    least_distance: float = 0.1  # the share of the operations in which two members must differ
    lean: float = 0.4  # how far from halfway a job may lie between two schedules
    most_operations_whole: int = 2500  # a larger shop is mostly searched a window at a time
    window_chance: float = 0.9
    window_size: int = 1500  # operations, on average
    window_iterations: int = 2500
    work_per_slice: int = 1_500_000  # operations times iterations
    iterations_per_pass: int = 500  # with back-off: a slice is passed up for each so many, per operation, with no gain
    most_searches: int = 16
    most_passes: int = 20


TABU = TabuParams()
