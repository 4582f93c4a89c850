"""The tuning constants of the tour's `auto` method."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LocalSearchParams:
    """How the local search spends its steps."""

    steps_per_slice: int = 3000
    """Steps between two looks at the clock and the archive."""

    slices_per_cooling: int = 60
    """The temperature falls over so many slices, and then starts again."""

    temperatures: tuple[float, float] = (8.0, 0.3)
    """The first and the last, in minutes."""

    coarse_temperatures: tuple[float, float] = (0.35, 0.1)
    """The same in units of the greatest common divisor of the tasks' lengths, where that is warmer."""

    flatness: float = 30.0
    """About how far outside the band, in first temperatures, the penalty per minute has doubled."""

    shuffles: int = 4
    """Random trades after each try to cover a task."""

    calm_slices: int = 2
    """With `previous` assignments, the first slices make no random trades, since those cost moves."""

    most_quick_gains: int = 200
    """Improvements in a row of which only the last is recorded."""


@dataclass(frozen=True)
class LagrangianParams:
    """How the augmented Lagrangian heuristic moves its multipliers."""

    penalties: tuple[float, float] = (0.03, 0.33)
    """The first and the last weight of the quadratic terms, in mean lengths of a task."""

    sweeps_per_rise: int = 10_000
    """The penalty rises over so many sweeps."""

    step: float = 0.1
    """How far a unit of violation moves a multiplier, as a share of the penalty."""

    noise: float = 0.25
    """The width of the noise on a task's profit, as a share of the penalty. It breaks ties between like people."""

    first_wage: float = 0.8
    """The first price of using an employee, as a share of the mean load."""

    choices_per_slice: int = 1_500_000
    """The work between two looks at the clock and the archive, in pairs of a task and an able person."""

    most_sweeps_per_slice: int = 300
    """The same for a small tour."""

    most_choices: int = 2_000_000
    """The largest tour that it takes."""


@dataclass(frozen=True)
class AutoParams:
    """When the exact models join in. Sizes are in choices: pairs of a task and an able person."""

    head_start: int = 30
    """Slices that the local search has to itself."""

    short_head_start: int = 3
    """The same for the moves, and where any cover will do, as in the many checks of `explain`."""

    tiny: int = 150
    """Up to this size, the exact model joins in at once."""

    provable: int = 30_000
    """The largest tour that the LP and the exact model get whole."""

    first_effort: float = 0.5
    """CP-SAT's deterministic time for a solve in the first round."""

    effort_growth: float = 3.0
    """From one round to the next."""

    choices_per_effort: int = 3000
    """The whole model waits until the effort suits its size."""

    equity_handicap: int = 8
    """For the equity, where the exact model is weak, a tour counts as this many times larger."""

    slices_per_effort: int = 200
    """Slices of a second local search in a round, for each unit of effort."""

    parts_per_round: int = 3
    """Neighbourhoods that are solved exactly in a round."""

    part_effort: float = 0.1
    """The effort for each of those."""

    part_people: int = 5
    """The people in a neighbourhood that spans a week."""

    part_size: int = 1500
    """The size of a neighbourhood that spans a day."""

    most_open_totals: int = 20
    """How many totals of the open places' minutes are listed for a bound on the equity."""

    provable_moves: int = 50_000
    """The largest tour whose fewest moves the exact model seeks whole."""

    choices_per_root_effort: int = 2500
    """A model that leans on its LP gets a unit of effort for every so many choices, which its root LP needs."""

    replanning_rounds: int = 8
    """Rounds of the exact solves for the fewest moves, before the general rounds take over."""

    near_proof: int = 3
    """With fewer moves than this between the plan and the bound, windows are tried before the whole model."""

    window_days: int = 6
    """How many days on either side of a move are solved again, in the first round."""

    replanning_days: tuple[int, ...] = (1, 6, 14)
    """To prove the fewest moves, how many days on either side of the weeks that have some are modelled, in turn."""


LOCAL_SEARCH = LocalSearchParams()
LAGRANGIAN = LagrangianParams()
AUTO = AutoParams()
