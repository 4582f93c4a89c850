"""All that the compiled search knows, as structs. `allocation.py` fills them.

A *cell* is an activity in a shift, numbered `activity * shift_count + shift`. A *slot* is a team in a cell. Arrays
named `first_...` say where each item's entries begin in other arrays, and have one more entry for the end.
"""

from hybrid.native import Floats, Ints, Library, RandomGenerator, Struct

LIBRARY = Library("hybrid.shop.heuristics.ruin_recreate", usual_seconds=30)

NONE = -1
NEVER = 1 << 60
IMPOSSIBLE = 1e100

# The totals of a plan. The first five are the objectives. OVERRUN is the jobs' time past a target for the makespan, and
# FLOW the operations' time past their earliest ends: both show progress where an objective stays level.
MAKESPAN, COST, TARDINESS, LATE_JOBS, MOVES, OVERRUN, FLOW, UNPLACED, TOTAL_COUNT = range(9)
OBJECTIVE_COUNT = OVERRUN

# What a piece of work is part of.
OPERATION, SETUP = range(2)


class Operations(Struct):
    """The network's operations and jobs."""

    job: Ints
    rank: Ints  # in a topological order
    pausable: Ints
    resumed: Ints
    earliest_start: Ints
    earliest_end: Ints
    latest_start: Ints
    latest_end: Ints
    previous_mode: Ints
    previous_start: Ints
    family: Ints
    family_class: Ints
    first_mode: Ints
    fastest_mode: Ints
    first_predecessor: Ints
    predecessor: Ints
    predecessor_delay: Ints
    first_successor: Ints
    successor: Ints
    successor_delay: Ints
    first_of_job: Ints
    due: Ints  # by job; NEVER if it has none
    weight: Ints  # by job


class Modes(Struct):
    """The usable modes, and their needs."""

    machine: Ints
    duration: Ints
    first_setup: Ints
    wage_rate: Floats  # the least that its people cost for a unit of time
    first_need: Ints
    activity: Ints  # by need
    need: Ints
    level: Ints  # by need: its demand level, or NONE in a pool


class Machines(Struct):
    """Each machine's open time and set-ups. Machines with the same open time share their stretches."""

    first_stretch: Ints
    end_stretch: Ints
    opens: Ints  # by stretch
    closes: Ints
    shift: Ints
    lead: Ints
    class_count: int  # of families; 0 if there are no set-ups
    change: Ints
    repeat: Ints
    first_related: Ints
    related: Ints  # machines that share operations or people with this one
    near: Ints  # an operation that was lately seen on the machine, from which to look for a time


class Crew(Struct):
    """The slots, by cell and then by cost; the limits on runs of shifts; and the demand levels."""

    shift_count: int
    first_slot: Ints
    team: Ints
    cell: Ints
    shift: Ints
    cost: Ints
    pinned: Ints
    previous: Ints
    first_of_team: Ints  # by team and shift, into `team_slots`
    team_slots: Ints
    run_count: int
    first_run: Ints  # by shift, into `runs`
    runs: Ints
    run_first: Ints
    run_end: Ints
    capacity: Ints  # by team and run
    level_need: Ints  # the levels of one machine and activity stand together, by rising need
    level_first: Ints
    level_end: Ints
    # The price of one more person in each cell, which holds while its stamp is not older than these two.
    hiring_price: Floats
    priced_at: Ints
    changed_at: Ints  # by shift
    all_changed_at: int
    clock: int
    # The cheapest way to hire that was last found: a slot to fill, one that its team leaves, and a stand-in there.
    hired: int
    vacated: int
    substitute: int
    freed: Ints  # slots that were vacated in this iteration
    freed_count: int


class Plan(Struct):
    """What a search changes. Every array is a part of `Trail.memory`, and is changed only by `trail.write`."""

    totals: Ints
    mode: Ints  # by operation; NONE while it is not placed
    start: Ints
    end: Ints
    before: Ints  # its neighbours on its machine
    after: Ints
    setup_length: Ints
    setup_start: Ints
    first_piece: Ints  # by `2 * operation + part`
    job_end: Ints
    first_on: Ints  # by machine
    piece_owner: Ints  # `2 * operation + part`, or NONE
    piece_start: Ints
    piece_end: Ints
    piece_shift: Ints
    next_piece: Ints  # of the same owner; the last entry is the first free piece
    level_users: Ints  # by level and shift
    load: Ints  # by cell, in hundredths of a person
    first_change: Ints  # by cell of a pool: the changes of its load over time, in order
    change_time: Ints
    change_amount: Ints
    next_change: Ints  # the last entry is the first free change
    people: Ints  # by slot
    heads: Ints  # by cell
    worked: Ints  # by team and run


class Trail(Struct):
    """The changes to a plan since it was last accepted, so that they can be undone."""

    memory: Ints
    word: Ints  # of the memory
    old: Ints
    size: int
    overflowed: int  # a change was not recorded, so the plan must be restored from a copy


class Tuning(Struct):
    """The fields of `params.RuinRecreateParams` that the compiled code reads."""

    most_removed: int
    longest_string: int
    focus_chance: float
    route_chance: float
    related_chance: float
    elsewhen_chance: float
    elsewhen_span: float
    whole_shift_chance: float
    suffix_chance: float
    whole_job_chance: float
    job_by_job_chance: float
    longest_first_chance: float
    order_noise: float
    last_step_haste: float
    recovery: float
    crew_chance: float
    blink_chance: float
    least_haste: float
    most_haste: float
    most_wage_share: float


class Choice(Struct):
    """A place for one operation."""

    score: float
    mode: int
    before: int  # the operation that it follows on the machine
    stretch: int  # in which it, or its set-up, begins
    begin: int
    ready: int  # the operation itself starts no earlier
    end: int  # as its trial found
    limit: int  # it must end by then
    threshold: float  # it pauses through any stretch that costs more


class Placer(Struct):
    """The operation that is being placed, how its places are scored, and the last one tried."""

    operation: int
    ready: int
    limit: int
    on_time_by: int  # if it ends later, so does its job's due date pass
    within_target_by: int  # likewise for the target makespan
    haste: float  # the score of ending one unit of time later
    wage_share: float  # of its working time's worth, which counts even in a shift that is staffed anyway
    not_before: Ints  # by mode: places that begin earlier could not be staffed
    may_hire: int
    lookback: int  # how many stretches before it is needed a set-up may begin
    trial: Choice
    best: Choice
    price: float  # of the people whom the trial must hire
    price_limit: float  # a trial is given up at this price
    dearest: float  # of the stretches that it could have paused through
    priced_shift: int
    start: int  # of its first piece


class Search(Struct):
    """One annealing search."""

    operations: Operations
    modes: Modes
    machines: Machines
    crew: Crew
    plan: Plan
    trail: Trail
    tuning: Tuning
    placer: Placer
    rng: RandomGenerator
    weight: Floats  # by total, in the score
    limit: Ints  # by objective: no iteration may take it further beyond this
    cap: Ints  # by objective: the best plan is the one least beyond these
    unit: Floats  # by objective: what counts as much as a typical operation or shift
    objective: int
    target: int  # for the makespan
    temperature: float
    typical_duration: int
    time_rate: float  # what an insertion counts for ending a unit of time later, beside the score
    machine_rate: float  # and for each unit of time that it takes of its machine
    # The operations to place. The arrays after the first are by operation.
    removed: Ints
    removed_count: int
    is_removed: Ints
    key: Floats
    first_key: Floats  # the order of a first plan
    hard_limit: Ints  # when it must end, for those after it to fit
    due_limit: Ints  # likewise, for them to meet their due dates
    target_limit: Ints  # and the target makespan
    steps_after: Ints  # the longest chain of removed operations after it
    job_key: Floats  # by job
    unsettled: Ints  # operations whose predecessor on the machine was taken away
    unsettled_count: int
    accepted: Ints  # the totals of the current plan
    best_memory: Ints
    best_totals: Ints
    best_iteration: int
    iteration: int
    acceptances: int
    work: int
