"""The tuning constants of the roster's searches. None of them decides what is proven."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RosterParams:
    """The constants, by method. Unless it says otherwise, a share is a fraction of the time that is left."""

    # auto
    head_start_seconds: float = 0.3  # of branch-and-cut, before a second search joins
    few_rows: int = 10  # up to here the direct model is small, and connectivity is what makes branch-and-cut slow
    few_crews: int = 5  # the same holds for so few employees, however long their cycle
    without_rest_share: float = 0.2  # for proving that there is no roster even without the weekly rest
    exact_front_share: float = 0.92  # for a front's exact steps, before annealing fills in

    # branch-and-cut
    first_part_share: float = 0.6  # for the working weekends, on the way to their gap or spread
    short_span: int = 4  # weeks of rest that are cheap to remember
    short_step: int = 2  # beyond it, strong branching costs more than it saves
    most_block_lengths: int = 16  # beyond it, the network of single days is the better model

    # explain
    run_reaches: tuple[int, ...] = (0, 1, 2, 3, 5, 7)  # the steps by which a run's bound may move, round by round
    glance_seconds: float = 0.1  # after each round, for a good repair with no proof
    glance_share: float = 0.3  # or, if that is more, this much of the time that the rounds have taken
    precheck_seconds: float = 1.0  # for finding how few rules a failing precheck needs
    guide_share: float = 0.5  # for a search that only suggests a repair
    kept_graphs: int = 3  # for later checks to use again
    most_listed_rows: int = 6  # up to here, one search of the kernel lists all repairs
    further_steps: int = 12  # how many larger values of `step` are tried
    larger_step_seconds: float = 3.0  # for all of them


PARAMS = RosterParams()
