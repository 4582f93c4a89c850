"""The constants that tune the shop's searches."""

from dataclasses import dataclass

from formulations.core.errors import InputError
from formulations.shop.data.job_shop import JobShop

# It has a Boolean for each pair of operations on a machine, at about a kilobyte each.
MOST_PAIRS = 150_000

# About 20 jobs on 20 machines. Beyond that, time is better spent on neighbourhoods than on a proof of the cost.
PROVABLE_PAIRS = 4000

# About 17 jobs on 10 machines. Up to that, the proof of the cost comes first.
LIKELY_PROVEN_PAIRS = 1400

# About 19 jobs on 15 machines. Beyond that a proof of the makespan is unlikely, so tabu search keeps half the threads.
HARD_JOB_SHOP_PAIRS = 2500

# The same three sizes for any other shop, by `model_size`. A week of 12 orders has about 600, and a fortnight of 30
# about 3,000. Loading takes 40 microseconds for each.
LIKELY_PROVEN_SIZE = 5000
PROVABLE_SIZE = 40_000
LARGEST_SIZE = 300_000

FEWEST_PROVERS, MOST_PROVERS = 4, 8  # as far as there are threads; between these, they take half of the threads
MOST_PAIRS_IN_ALL_PROVERS = 600_000
MOST_TABU_SEARCHES = 16
MOST_ANNEALINGS = 16
SLICES_BEFORE_LAST_RESORT = 100  # that a large shop's heuristics get for a first plan, before a prover joins them
INHERITED_CUTS = 60  # the latest Benders cuts, which the next stage starts with

# A classical plan of more segments than this is improved a segment at a time. A proof needs the duals of the whole
# plan, so a shop that is likely to be proven bears with a slower LP.
SEGMENTS_WORTH_CUTTING = 1.2
SEGMENTS_WORTH_PROVING = 4

SHARE_BEFORE_RESTAFFING = 0.9  # of a stage's time, when the makespan alone is asked for

# The work-content LP.
MOST_LP_COLUMNS = 300_000
MOST_LP_ROUNDS = 50
LP_SLICES_AT_ONCE = 8


def prover_count(threads: int) -> int:
    """How many provers a stage gets if a proof is likely."""
    return min(threads, MOST_PROVERS, max(FEWEST_PROVERS, threads // 2))


def helper_count(threads: int) -> int:
    """How many heuristic searches run beside those provers."""
    return max(1, min(threads, MOST_ANNEALINGS) - prover_count(threads))


def require_kernel_size(job_shop: JobShop) -> None:
    """Refuse a shop that is too large for a method that holds all of it in the kernel."""
    if job_shop.pair_count > MOST_PAIRS:
        raise InputError(
            f"this shop has {job_shop.pair_count} pairs of operations that share a machine, "
            f"and only the methods auto and cp-sat take more than {MOST_PAIRS}"
        )


@dataclass(frozen=True)
class RuinRecreateParams:
    """Tunes the ruin and recreate search. A score of 1 is a typical operation's duration, or a typical shift's pay."""

    # Ruin.
    most_removed: int = 14  # operations, before those that go with them; each iteration draws a number up to this
    longest_string: int = 3  # of neighbours on one machine
    focus_chance: float = 0.5  # of starting from an operation that is late, moved or not placed
    route_chance: float = 0.5  # of then clearing the way for its whole job
    related_chance: float = 0.4  # of taking the next string from a machine that shares operations or people
    elsewhen_chance: float = 0.2  # of taking it at another time
    elsewhen_span: float = 30.0  # how far off, in typical durations
    whole_shift_chance: float = 0.1  # of a string being all that a machine does in one stretch
    suffix_chance: float = 0.6  # of each operation taking the later ones of its job along
    whole_job_chance: float = 0.25  # or all of its job
    crew_chance: float = 0.05  # of changing the timetable alone
    # Recreate.
    job_by_job_chance: float = 0.5  # of inserting whole jobs in turn, and not by their old starts
    longest_first_chance: float = 0.0  # of those jobs going by their work, and not at random
    order_noise: float = 20.0  # the most that a job's old starts are shifted, in typical durations
    blink_chance: float = 0.03  # of passing over a better place
    least_haste: float = 0.05  # the range of shifts' pay that a job's whole slack is worth
    most_haste: float = 3.0
    last_step_haste: float = 0.1  # the same for a last step, whose slack serves no other, as a share
    most_wage_share: float = 0.7  # of its working time's worth that an operation counts in a staffed shift
    time_rate: float = 0.1  # what an insertion counts for ending a typical duration later
    machine_rate: float = 0.2  # and for taking a typical duration of its machine
    setup_lookback: int = 1  # how many stretches before it is needed a set-up may begin
    recovery: float = 0.05  # the most that the score is expected to fall after the last insertion
    # The score.
    least_cost_weight: float = 0.01  # so that people are not wasted while the cost is free
    flow_weight: float = 0.002  # for ending any operation a typical duration later
    late_job_tardiness: float = 0.02  # a late job's weight for each typical duration that it is late
    target_margin: float = 0.5  # how far below the best makespan the target lies at first, in typical durations
    least_price: float = 0.002  # the range of a cap's price
    most_price: float = 3.0
    price_step: float = 1.05  # by which it moves in each slice
    cap_reserve: float = 2.0  # a cap binds when less than this is left of it, at first
    # Cooling.
    first_temperature: float = 0.5
    last_temperature: float = 0.02
    first_work: int = 4000  # of the first cooling, for each operation
    growth: float = 3.0  # of each cooling over the one before
    last_cooling: float = 2.0  # how early a cooling is made to fill the time: 1 is when the next would not fit
    back_off: int = 2  # how many more slices it passes up after each cooling that gains nothing, if it is to
    least_steps: int = 20  # of temperature, in one cooling


FOR_TIME = RuinRecreateParams()
FOR_COST = RuinRecreateParams(
    focus_chance=0.1,
    least_haste=0.01,
    most_haste=1.5,
    most_wage_share=1.2,
    elsewhen_chance=0.3,
    whole_shift_chance=0.5,
    suffix_chance=0.25,
    job_by_job_chance=0.8,
    longest_first_chance=0.5,
    crew_chance=0.15,
    time_rate=0.0,
    machine_rate=0.0,
    flow_weight=0.0,
    recovery=0.3,
    first_temperature=0.25,
)
